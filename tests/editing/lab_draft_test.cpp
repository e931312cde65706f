#include "editing/example_lab.h"
#include "raillab/editing/recovery.h"
#include "raillab/formats/layout_file.h"
#include "support/samples.h"

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Key;
using testing::Not;
using testing::StartsWith;

using LabDocument = ExampleLab;

TEST_F(LabDocument, ABlankOneCanBeSavedAndOpenedAgain)
{
    LabDraft blank = LabDraft::blank("Our \"new\" lab");
    EXPECT_FALSE(blank.save());
    ASSERT_TRUE(blank.saveAs(folder / "new/lab/"));
    EXPECT_EQ(blank.file(), folder / "new/lab/scenario.toml");
    const LabDraft again = opened(folder / "new/lab");
    EXPECT_EQ(again.name(), "Our \"new\" lab");
    EXPECT_TRUE(again.infrastructure().elements().empty());
    EXPECT_EQ(again.infrastructure().defaultLineSpeed(), 100_kmh);
    EXPECT_EQ(again.timetableText(), "");
}

TEST_F(LabDocument, TrackAloneLoadsWithoutRunsAndIsTriedByASampleTrain)
{
    LabDraft lab = LabDraft::blank("New");
    lab.changeTrack(draft().infrastructure().layout());
    Diagnostics diagnostics;
    const Scenario scenario = lab.load(diagnostics, true).value().scenario;
    EXPECT_TRUE(scenario.timetable.runs.empty() && scenario.network->fleet.empty());
    EXPECT_FALSE(lab.openForRun(diagnostics).value().loaded.scenario.timetable.runs.empty());
    lab.changeTimetable("train,station,arrival,departure\nRB 1,AD,,08:00\nRB 1,BH,08:06,\n");
    EXPECT_EQ(lab.load(diagnostics).value().scenario.timetable.runs.size(), 1);
    lab.changeTimetable("train,station,arrival,departure\n");
    EXPECT_EQ(lab.timetableText(), "");
    EXPECT_TRUE(lab.openForRun(diagnostics));
    EXPECT_EQ(diagnostics.errorCount(), 0);
}

TEST_F(LabDocument, UnfinishedWorkIsSavedAndOpened)
{
    remove(105);           // N1 has no counter behind it.
    rename({{114, "N1"}}); // Two signals have one name.
    draft().changeTimetable("train,station,arrival,departure\nRB 1,Nowhere,,soon\n");
    ASSERT_TRUE(draft().save());
    const LabDraft again = opened(home);
    EXPECT_EQ(writeLayout(again.infrastructure().layout()), writeLayout(draft().infrastructure().layout()));
    Diagnostics diagnostics;
    EXPECT_FALSE(again.load(diagnostics));
    EXPECT_THAT(messages(diagnostics), Contains(StartsWith("timetable.csv:2: error")));
}

TEST_F(LabDocument, AFaultyRunIsLeftOutAndTheOthersAreLoaded)
{
    draft().changeTimetable(draft().timetableText() + "RB 9/9,Nowhere,,09:00,\n");
    Diagnostics diagnostics;
    EXPECT_EQ(draft().load(diagnostics).value().scenario.timetable.runs.size(), 5);
    EXPECT_THAT(messages(diagnostics), ElementsAre(StartsWith("timetable.csv:12: error")));
}

TEST_F(LabDocument, UndoRestoresEveryFileAndAnAmendmentIsNoStep)
{
    ASSERT_TRUE(draft().writeCopy(folder / "before"));
    rename({{204, "E"}, {102, "7"}});
    draft().changeTimetable("", true);
    draft().rename("Other");
    ASSERT_TRUE(draft().writeCopy(folder / "after"));
    EXPECT_TRUE(draft().hasUnsavedChanges());
    draft().undo();
    draft().undo();
    EXPECT_FALSE(draft().canUndo() || draft().hasUnsavedChanges());
    ASSERT_TRUE(draft().writeCopy(folder / "undone"));
    EXPECT_EQ(readFolder(folder / "undone"), readFolder(folder / "before"));
    draft().redo();
    draft().redo();
    ASSERT_TRUE(draft().writeCopy(folder / "redone"));
    EXPECT_EQ(readFolder(folder / "redone"), readFolder(folder / "after"));
}

TEST_F(LabDocument, SavingWritesOnlyWhatHasChanged)
{
    auto before = readFolder(home);
    const auto written = last_write_time(home / "timetable.csv");
    std::ignore = draft();
    append("trains.xml", "<!-- Changed by hand meanwhile. -->\n");
    ASSERT_TRUE(draft().save());
    EXPECT_THAT(readFile(home / "infrastructure.xml"), HasSubstr("<Outline>"));
    EXPECT_EQ(readFile(home / "infrastructure.xml.original"), before.at("infrastructure.xml"));
    EXPECT_THAT(readFile(home / "trains.xml"), HasSubstr("meanwhile"));
    EXPECT_EQ(readFile(home / "scenario.toml"), before.at("scenario.toml"));
    EXPECT_EQ(last_write_time(home / "timetable.csv"), written);
}

TEST_F(LabDocument, AFileThatHasChangedOnTheDiskIsNotOverwritten)
{
    rename({{102, "7"}});
    append("timetable.csv", "# Changed by hand meanwhile.\n");
    const auto before = readFolder(home);
    EXPECT_THAT(toString(draft().save().error()), HasSubstr("timetable.csv"));
    EXPECT_EQ(readFolder(home), before);
    EXPECT_TRUE(draft().hasUnsavedChanges());
}

TEST_F(LabDocument, SavingElsewhereTakesAllAlongAndSparesAnotherLab)
{
    LabDraft elva = opened("elva/concept-2");
    EXPECT_EQ(elva.file(), "");
    elva.rename("Ours");
    const auto before = readFolder(home);
    EXPECT_THAT(toString(elva.saveAs(home).error()), HasSubstr("already has"));
    EXPECT_EQ(readFolder(home), before);
    ASSERT_TRUE(elva.saveAs(folder / "elva"));
    EXPECT_THAT(readFolder(folder / "elva"), Contains(Key("delays/case-05.csv")));
    EXPECT_THAT(readFile(folder / "elva/scenario.toml"), HasSubstr("passengers = \"passengers.csv\" # Made up."));
    // What was done before can still be undone, and is then saved to the new place.
    elva.undo();
    ASSERT_TRUE(elva.save());
    Diagnostics diagnostics;
    EXPECT_EQ(openScenario(folder / "elva", {.delays = "case-05"}, diagnostics).value().loaded.scenario.name,
              "ELVA, concept 2");
}

TEST_F(LabDocument, AScenarioOnAForeignFileIsConvertedAndKeepsItsSettings)
{
    write("line.railml", readFile(sample("line.railml")));
    write("scenario.toml", "infrastructure = \"line.railml\"\ntrains = []\ntimetable = "
                           "\"line.railml\"\n[driving]\nrestart_s = 7 # Measured.\n");
    const auto before = readFolder(home);
    EXPECT_FALSE(draft().save());
    ASSERT_TRUE(draft().saveAs(folder / "own"));
    EXPECT_EQ(readFolder(home), before);
    EXPECT_THAT(readFolder(folder / "own"), Not(Contains(Key("line.railml"))));
    EXPECT_THAT(textOf("scenario.toml"), HasSubstr("restart_s = 7 # Measured."));
    EXPECT_THAT(draft().timetableText(), StartsWith("train,station"));
    EXPECT_THAT(faultsOfRun(), IsEmpty());
}

TEST_F(LabDocument, WorkIsRecoveredOnceItsKeeperIsGoneAndSavesToItsOldPlace)
{
    rename({{102, "7"}});
    Recovery next(folder / "recovery");
    {
        Recovery crashing(folder / "recovery");
        ASSERT_TRUE(crashing.keep(draft()));
        EXPECT_THAT(next.left(), IsEmpty());
    }
    const auto left = next.left();
    ASSERT_EQ(left.size(), 1);
    EXPECT_EQ(left[0].name, "Altdorf to Bergheim");
    EXPECT_EQ(left[0].file, home / "scenario.toml");
    Diagnostics diagnostics;
    LabDraft restored = next.restore(left[0], diagnostics).value();
    EXPECT_FALSE(Recovery(folder / "recovery").restore(left[0], diagnostics));
    EXPECT_TRUE(restored.hasUnsavedChanges());
    ASSERT_TRUE(restored.save());
    ASSERT_TRUE(draft().writeCopy(folder / "expected"));
    std::filesystem::remove(home / "infrastructure.xml.original");
    EXPECT_EQ(readFolder(home), readFolder(folder / "expected"));
    next.discard();
    EXPECT_THAT(readFolder(folder / "recovery"), IsEmpty());
}

TEST_F(LabDocument, ARecoveryFileThatIsCutOffIsReportedAndALaterOneIsLeftAlone)
{
    ASSERT_TRUE(Recovery(folder / "recovery").keep(LabDraft::blank("New")));
    Recovery next(folder / "recovery");
    const Recovery::Left left = next.left().at(0);
    const std::string bytes = readFile(left.keptIn);
    for (std::size_t size = 0; size + 1 < bytes.size(); size += 7) {
        folder.write(left.keptIn.string(), bytes.substr(0, size));
        Diagnostics diagnostics;
        EXPECT_FALSE(next.restore(left, diagnostics)) << size;
    }
    folder.write(left.keptIn.string(), replaced(bytes, "version 1", "version 2"));
    EXPECT_THAT(next.left(), IsEmpty());
    folder.write(left.keptIn.string(), bytes);
    next.discard(left);
    EXPECT_THAT(readFolder(folder / "recovery"), IsEmpty());
}

} // namespace
} // namespace raillab
