#include "desk_bench.h"
#include "raillab/core/text.h"
#include "raillab/desk/editor/timetable/timetable_page.h"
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

class TimetableEditorBench : public DeskBench {
protected:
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

class Editing : public TimetableEditorBench {
protected:
    Editing()
    {
        clickRow("scenarios", "elva/concept-1");
        click("editTimetable");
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

TEST_F(Editing, AStopIsDroppedAndTheWayChangedWithNewTimes)
{
    clickRow("runTable", "RB 1/2");
    clickRow("callTable", "NZB");
    EXPECT_EQ(textOf("toggleStop"), "Pass here");
    click("toggleStop");
    const std::string pass = rowsOf("callTable")[1];
    EXPECT_EQ(split(pass, '|')[1], split(pass, '|')[2]);
    EXPECT_EQ(textOf("toggleStop"), "Stop here");
    click("changeWay");
    pick("wayTo", "(NZB)");
    press(Qt::Key_Return);
    EXPECT_THAT(rowsOf("callTable"),
                testing::ElementsAre(HasSubstr("||06:23:10|"), testing::ContainsRegex("NZB.*[|][|]")));
    EXPECT_FALSE(widget("wayForm").isVisible());
}

/// The junction lab with its four vehicles, and a timetable that has no runs.
class EditingFromNothing : public TimetableEditorBench {
protected:
    EditingFromNothing()
    {
        Diagnostics diagnostics;
        desk->edit({.scenario = junctionLab,
                    .choice = {.timetable = folder.write("none.csv", "train,station,arrival,departure\n")}},
                   diagnostics);
        throwOnError(diagnostics);
        settle();
    }

    /// In place of the editor, as the lab editor has it.
    void showPage(const std::string& scenario, const std::string& csv)
    {
        Diagnostics diagnostics;
        const auto lab = loadScenario({.file = scenario, .isForPlanning = true}, diagnostics);
        desk->setCentralWidget(makeTimetablePage(
            lab.value(), csv, [this](std::string text, bool /*amends*/) { changes.push_back(std::move(text)); }));
        settle();
    }

    const std::string junctionLab = inProject("tests/cases/junction-lab/scenario.toml");
    std::vector<std::string> changes;
};

TEST_F(EditingFromNothing, TheGuidesHourOnTheJunctionLabTakesAFewClicksAndRunsOnTime)
{
    click("newTrainBack"); // RB 1 from WA to TE at 8:00 is what it proposes.
    click("newTrainApply");
    pick("newTrainFrom", "(JN)");
    pick("newTrainTo", "(WA)");
    click("newTrainApply");
    EXPECT_THAT(textOf("timetableNotes"), HasSubstr("RB 2/2 waits at Mühlbach on track 2"));
    pick("newTrainFrom", "(TE)");
    pick("newTrainTo", "(JN)");
    click("newTrainRepeat");
    type("newTrainEvery", "30"); // Enter adds it.
    pick("newTrainFrom", "(JN)");
    pick("newTrainTo", "(TE)");
    click("newTrainApply");
    EXPECT_EQ(textOf("draftState"), "Runs: 10 · Conflicts: 0 · not saved");
    EXPECT_THAT(rowsOf("shortcomingTable"), IsEmpty());
    clickRow("runTable", "RB 1/1");
    savePicture("editor.png");

    saveAs("hour.csv");
    EXPECT_EQ(textOf("refusal"), "");
    LabBench bench(bundled(junctionLab, {.timetable = folder / "hour.csv"}));
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    for (const RunId id : bench.scenario.timetable.runs.ids()) {
        EXPECT_LT(bench.scenario.timetable.runs[id].finalDelay(bench.lab.results()[id].calls.back()).value(), 10s);
    }
}

TEST_F(EditingFromNothing, TheKeyboardAloneAddsAndRepeatsATrain)
{
    press(Qt::Key_Down); // To RB 2.
    press(Qt::Key_Tab);
    press(Qt::Key_Tab);
    QTest::keyClicks(QApplication::focusWidget(), "soon");
    press(Qt::Key_Return);
    EXPECT_THAT(textOf("newTrainRefusal"), HasSubstr("“soon” is not a time"));
    press(Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(QApplication::focusWidget(), "9:15");
    press(Qt::Key_Tab);
    press(Qt::Key_Tab);
    press(Qt::Key_M); // From Mühlbach,
    press(Qt::Key_Tab);
    press(Qt::Key_N); // via Neustadt.
    press(Qt::Key_Tab);
    EXPECT_EQ(QApplication::focusWidget()->objectName(), "newTrainVia2");
    press(Qt::Key_Return);
    press(Qt::Key_Escape);
    EXPECT_THAT(rowsOf("runTable"), testing::ElementsAre("RB 2/1|RB 2|09:15:00|Mühlbach – Seestadt"));
    press(Qt::Key_Backtab);
    press(Qt::Key_Backtab);
    press(Qt::Key_Backtab);
    press(Qt::Key_Space);
    press(Qt::Key_Return);
    EXPECT_THAT(rowsOf("runTable").back(), HasSubstr("RB 2/3|RB 2|10:15:00"));
}

TEST_F(EditingFromNothing, ThePageKeepsFaultyRowsAndReportsEachChange)
{
    showPage(junctionLab, "train,station,arrival,departure\nRB 1/1,WA,,8:00\nRB 1/1,XY,8:05,\n");
    EXPECT_EQ(desk->findChild<QWidget*>("undo"), nullptr);
    EXPECT_THAT(rowsOf("runTable"), testing::ElementsAre("RB 1/1||8:00|Cannot run: WA – XY"));
    EXPECT_THAT(rowsOf("shortcomingTable"), testing::ElementsAre(HasSubstr("XY")));
    enter("callTable", "XY", 0, "MB");
    EXPECT_THAT(rowsOf("shortcomingTable"), IsEmpty());
    click("deleteRun");
    EXPECT_THAT(changes, testing::ElementsAre(HasSubstr("RB 1/1,MB,8:05,"), ""));
}

TEST_F(EditingFromNothing, WithoutVehiclesThePageSaysThatOneIsNeeded)
{
    showPage(inProject("tests/cases/junction-lab/infrastructure.xml"), "");
    EXPECT_THAT(textOf("timetableLack"), HasSubstr("needs a vehicle"));
    EXPECT_FALSE(widget("newTrain").isEnabled());
}

TEST_F(EditingFromNothing, SavingATimetableThatCannotRunSaysSo)
{
    pick("newTrainVehicle", "RF 1");
    pick("newTrainFrom", "(JN)");
    pick("newTrainTo", "(WA)");
    click("newTrainBack");
    click("newTrainApply");
    EXPECT_THAT(rowsOf("shortcomingTable"), Contains(HasSubstr("too long to turn")));
    EXPECT_THAT(textOf("draftState"), HasSubstr("Cannot run: 1"));
    saveAs("stuck.csv");
    EXPECT_THAT(textOf("refusal"), HasSubstr("cannot be run with it"));
}

} // namespace
} // namespace raillab
