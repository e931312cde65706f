#include "desk_bench.h"
#include "raillab/core/random.h"
#include "raillab/core/text.h"
#include "raillab/planning/timetable_edits.h"
#include "support/lab_bench.h"

#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

class Editing : public DeskBench {
protected:
    Editing()
    {
        clickRow("scenarios", "elva/concept-1");
        click("editTimetable");
    }

    /// Into the first row that holds the words.
    void enter(const char* table, const std::string& words, int column, const QString& typed)
    {
        clickRow(table, words);
        for (int step = 0; step < column; ++step) {
            press(Qt::Key_Right);
        }
        press(Qt::Key_F2);
        auto* field = widget(table).findChild<QLineEdit*>();
        ASSERT_NE(field, nullptr);
        QTest::keyClick(field, Qt::Key_Backspace);
        QTest::keyClicks(field, typed);
        QTest::keyClick(field, Qt::Key_Return);
        settle();
    }

    void saveAs(const std::string& name)
    {
        click("saveDraft");
        auto* dialog = desk->findChild<QFileDialog*>();
        ASSERT_NE(dialog, nullptr);
        QTest::keyClicks(dialog->findChild<QLineEdit*>(), text(folder / name));
        static_cast<QDialog*>(dialog)->accept();
        settle();
        activate();
    }
};

TEST_F(Editing, AnEditShowsItsConflictAtOnceAndCanBeUndone)
{
    EXPECT_THAT(rowsOf("shortcomingTable"), IsEmpty());
    // The ICE leaves E-City at 06:27:53, on the same line.
    enter("runTable", "IC 1/2|IC|", 2, "6:27");
    EXPECT_THAT(rowsOf("callTable"), Contains(HasSubstr("|06:33:22|06:33:52|2"))); // All is 20:52 earlier.
    EXPECT_THAT(rowsOf("shortcomingTable"),
                Contains(testing::ContainsRegex("IC 1/2.E-Werk.*ICE 1/2 has the track for")));
    EXPECT_THAT(textOf("draftState"), HasSubstr("not saved"));
    savePicture("editor.png");
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_THAT(rowsOf("shortcomingTable"), IsEmpty());
    EXPECT_EQ(textOf("draftState"), "Runs: 34 · Conflicts: 0");
    press(Qt::Key_Y, Qt::ControlModifier);
    EXPECT_THAT(rowsOf("runTable"), Contains(HasSubstr("IC 1/2|IC|06:27:00")));
}

TEST_F(Editing, ATimeMovesWhatFollowsAndATurnKeepsOneTrack)
{
    clickRow("runTable", "RB 1/2");
    enter("callTable", "NZB", 1, "-2");
    EXPECT_THAT(rowsOf("callTable"), testing::ElementsAre(HasSubstr("||06:23:10|"), HasSubstr("|06:27:34|06:28:04|"),
                                                          HasSubstr("|06:35:29||2")));
    EXPECT_THAT(rowsOf("shortcomingTable"),
                Contains(testing::ContainsRegex("RB 1/2.ZSB-Berg.The way here takes .*, and has 4:24")));
    enter("callTable", "NZT", 3, "1");
    clickRow("runTable", "RB 2/2");
    EXPECT_THAT(rowsOf("callTable").front(), testing::EndsWith("||06:38:29|1"));
}

TEST_F(Editing, WhatNoRunCouldTakeIsRefusedWithItsCause)
{
    clickRow("runTable", "RB 1/2");
    const auto before = std::pair(rowsOf("runTable"), rowsOf("callTable"));
    for (const auto& [table, row, column, typed, cause] :
         {std::tuple("callTable", "NZB", 3, "9", "NZB has no track 9"),
          {"callTable", "NZB", 1, "soon", "neither a time"},
          {"callTable", "NZB", 2, "6:00", "earlier than the time before it"},
          {"callTable", "NZT", 2, "7:00", "begins or ends here"},
          {"runTable", "RB 1/2", 0, "rb 2/2", "a number of its own"},
          {"runTable", "RB 1/2", 1, "TGV", "TGV"}}) {
        enter(table, row, column, typed);
        EXPECT_THAT(textOf("refusal"), HasSubstr(cause));
        EXPECT_EQ(std::pair(rowsOf("runTable"), rowsOf("callTable")), before);
    }
}

TEST_F(Editing, DraggingMovesARunOrProlongsItsStop)
{
    clickRow("runTable", "RB 1/2");
    auto& graph = widget<PathChart>("draftGraph");
    const RunId run = bundled("elva/concept-1").timetable.find("RB 1/2").value();
    const QPointF start = graph.pointOf(run, 0, true).value();
    const QPointF arrival = graph.pointOf(run, 1, false).value();
    const QPointF minute(0, (arrival.y() - start.y()) / 6.4); // From 06:23:10 to 06:29:34.
    const auto timeIn = [this](std::size_t row, std::size_t column) {
        return toSeconds(at(split(rowsOf("callTable")[row], '|')[column]) - at("06:00")).seconds();
    };
    drag(graph, (start + arrival) / 2, (start + arrival) / 2 - 5 * minute);
    EXPECT_NEAR(timeIn(0, 2), 18 * 60 + 10, 15);
    EXPECT_EQ(timeIn(1, 2) - timeIn(0, 2), 6 * 60 + 54);

    const QPointF departure = graph.pointOf(run, 1, true).value();
    drag(graph, departure, departure + 2 * minute);
    EXPECT_NEAR(timeIn(1, 2) - timeIn(1, 1), 30 + 120, 15);
    click("undo");
    click("undo");
    EXPECT_EQ(timeIn(0, 2), 23 * 60 + 10);
    EXPECT_FALSE(widget("undo").isEnabled());
}

TEST_F(Editing, WhatIsSavedIsRunNextAndNothingElseIsLostUnasked)
{
    clickRow("runTable", "ICE 1/2");
    click("copyRun");
    EXPECT_THAT(rowsOf("runTable").back(), testing::ContainsRegex("^ICE 1/[0-9]+.ICE 1.[0-9]+:15:55"));
    clickRow("runTable", "ICE 2/2");
    click("deleteRun");
    EXPECT_FALSE(desk->close());
    desk->findChild<QDialog*>("confirmation")->reject();
    activate();

    for (const char* name : {"edited.railml", "edited.csv"}) {
        saveAs(name);
        const Finished done = raillab({"run", "elva/concept-1", "--timetable", folder / name, "--json"});
        ASSERT_EQ(done.status, 0) << done.err;
        EXPECT_EQ(nlohmann::json::parse(done.out)["runs_completed"], 34);
    }
    EXPECT_THAT(textOf("refusal"), HasSubstr("no longer apply to ICE 2/2."));
    click("leaveEditor");
    EXPECT_EQ(widget<QComboBox>("timetableChoice").currentText(), "edited.csv");
    click("start");
    EXPECT_FALSE(place().scenario().timetable.find("ICE 2/2"));
}

TEST_F(Editing, AQuestionDoesNotOutliveTheEditor)
{
    click("deleteRun");
    click("leaveEditor");
    ASSERT_NE(desk->findChild<QDialog*>("confirmation"), nullptr);
    click("undo");
    click("leaveEditor");
    EXPECT_EQ(desk->findChild<QDialog*>("confirmation"), nullptr);
}

TEST_F(Editing, ATimetableThatSpoilsTheExerciseIsSavedWithAWarningAndOpensAgain)
{
    click("leaveEditor");
    clickRow("scenarios", "elva/exercise-4");
    click("editTimetable");
    enter("callTable", "(NE)", 2, "-0.5");
    saveAs("pass.csv");
    EXPECT_THAT(textOf("refusal"), testing::ContainsRegex("cannot be run with it: .*ICE 1/2 does not stop"));
    click("leaveEditor");
    click("editTimetable");
    EXPECT_THAT(rowsOf("callTable"), Contains(HasSubstr("(NE)|06:36:02|06:36:02")));
}

TEST(TimetableDraft, EveryBundledTimetableComesThroughAnEditAndItsUndoingWhole)
{
    for (const std::string& name : bundledScenarios(bundledFolder())) {
        const Scenario scenario = bundled(name);
        TimetableDraft draft(scenario);
        const auto before = draft.outlook().forecast.runs;
        const auto changed = draft.change(withRunShifted(draft.timetable(), RunId(0), -5s));
        ASSERT_TRUE(changed) << name << ": " << changed.error().reason;
        draft.undo();
        EXPECT_FALSE(draft.hasUnsavedChanges()) << name;
        EXPECT_TRUE(
            std::ranges::equal(draft.outlook().forecast.runs, before, {}, &RunForecast::calls, &RunForecast::calls))
            << name;
    }
}

TEST(TimetableDraft, RandomEditsAreTakenOrRefusedAndAllCanBeUndone)
{
    for (const char* name : {"example", "single-track"}) {
        TimetableDraft draft(bundled(name));
        Random random(7);
        for (int step = 0; step < 40; ++step) {
            const Timetable& now = draft.timetable();
            const RunId run(random.below(now.runs.size()));
            const std::size_t call = random.below(now.runs[run].calls.size());
            const Duration by = toDuration(seconds(std::round(7200 * (random.uniform() - 0.5))));
            const std::array edits{withRunShifted(now, run, by),
                                   withTimeShifted(now, run, call, random.chance(0.5), by, 30s),
                                   withTrack(now, run, call, std::to_string(1 + random.below(2))), withCopyOf(now, run),
                                   now.runs.size() > 1 ? withoutRun(now, run) : now};
            const auto changed = draft.change(edits.at(random.below(edits.size())));
            EXPECT_TRUE(changed || !changed.error().reason.empty());
        }
        EXPECT_TRUE(draft.hasUnsavedChanges());
        while (draft.canUndo()) {
            draft.undo();
        }
        EXPECT_FALSE(draft.hasUnsavedChanges());
    }
}

} // namespace
} // namespace raillab
