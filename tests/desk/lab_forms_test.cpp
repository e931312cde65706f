#include "editing/example_lab.h"
#include "raillab/desk/editor/forms/exercise_page.h"
#include "raillab/desk/editor/forms/vehicle_page.h"
#include "raillab/desk/track/sheet_view.h"
#include "raillab/desk/widgets/words.h"
#include "raillab/editing/exercise_edits.h"
#include "raillab/editing/vehicle_edits.h"

#include <QAbstractItemView>
#include <QApplication>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QTest>

namespace raillab {
namespace {

/// A page in a window of its own.
class LabForms : public ExampleLab {
protected:
    using MakePage = QWidget* (*)(LabDraft&, std::function<void()>);

    void show(MakePage make, LabDraft& lab)
    {
        Theme::dark().apply();
        page.reset(make(lab, [this] { ++changes; }));
        page->resize(1366, 700); // What a small screen leaves beside the editor's tabs.
        page->show();
        page->activateWindow();
        ASSERT_TRUE(QTest::qWaitForWindowActive(page.get(), 60'000));
    }

    template <typename Widget = QWidget>
    Widget& widget(const char* name)
    {
        auto* found = page->findChild<QWidget*>(name);
        return found != nullptr ? dynamic_cast<Widget&>(*found) : throw std::runtime_error(name);
    }

    void click(const char* name, std::optional<QPointF> point = std::nullopt)
    {
        QWidget& target = widget(name);
        QTest::mouseClick(page->windowHandle(), Qt::LeftButton, {},
                          target.mapTo(page.get(), point.value_or(target.rect().center())).toPoint());
        QCoreApplication::processEvents();
    }

    void type(const char* name, const QString& words, Qt::Key last = Qt::Key_Return)
    {
        click(name);
        QTest::keyClick(page->windowHandle(), Qt::Key_A, Qt::ControlModifier);
        QTest::keyClicks(QApplication::focusWidget(), words);
        QTest::keyClick(page->windowHandle(), last);
    }

    void pressIn(const char* name, Qt::Key key)
    {
        widget(name).setFocus();
        QTest::keyClick(page->windowHandle(), key);
        QCoreApplication::processEvents();
    }

    std::string wordsOf(const char* name) { return widget(name).property("text").toString().toStdString(); }

    std::unique_ptr<QWidget> page;
    int changes = 0;
};

TEST_F(LabForms, AClickAddsAVehicleAndEachFieldIsOneStep)
{
    LabDraft lab = LabDraft::blank("New");
    show(makeVehiclePage, lab);
    click("addVehicle");
    pressIn("vehicleClass", Qt::Key_Up);
    pressIn("vehicleTable", Qt::Key_Insert);
    EXPECT_EQ(wordsOf("vehicleName"), "RE 1");
    EXPECT_EQ(widget<QLineEdit>("vehicleMass").placeholderText(), "332");
    type("vehicleLength", "99,5", Qt::Key_Tab);
    type("vehicleAddress", "1");
    EXPECT_EQ(wordsOf("vehicleNotice"), "Another vehicle has the address 1");
    EXPECT_EQ(wordsOf("vehicleAddress"), "2");
    click("copyVehicle");
    EXPECT_EQ(vehiclesOf(lab).at(2).at("Length_m"), "99.5");
    EXPECT_EQ(changes, 4);
    lab.undo();
    lab.undo();
    EXPECT_EQ(vehiclesOf(lab).at(1).at("Length_m"), "130");
}

TEST_F(LabForms, WhatIsHalfTypedAtAnUndoChangesNothing)
{
    show(makeVehiclePage, draft());
    click("addVehicle");
    type("vehicleName", "Half", Qt::Key_End);
    draft().undo();
    page->hide();
    page.reset();
    EXPECT_FALSE(draft().canUndo());
}

TEST_F(LabForms, DeletingAVehicleShowsWhatStillNeedsIt)
{
    show(makeVehiclePage, draft());
    pressIn("vehicleTable", Qt::Key_Delete);
    EXPECT_THAT(wordsOf("vehicleNotice"), testing::StartsWith("timetable.csv, line 2: there is no vehicle for RB 1/2"));
}

TEST_F(LabForms, DisruptionsArePickedOnTheDiagramAndTheExerciseRuns)
{
    show(makeExercisePage, draft());
    const auto pickOnDiagram = [&](Target target) {
        click("exerciseDiagram", widget<SheetView>("exerciseDiagram").pointOf(target).value());
    };
    const Infrastructure& track = draft().infrastructure();
    pickOnDiagram(track.findAddress<Signal>(204).value());
    type("eventBegin", "8:01");
    pickOnDiagram(track.findCircuit(StationId(0), "Line west").value());
    pressIn("eventKind", Qt::Key_Down);
    type("eventSpeed", "40");
    pickOnDiagram(track.findAddress<Signal>(204).value());
    EXPECT_EQ(wordsOf("eventEnd"), "08:21:00");
    click("addDelay");
    type("eventMinutes", "3");
    type("exercisePauses", "8:20");
    type("labName", "A bad day");
    type("exerciseBriefing", "Keep calm.", Qt::Key_Tab);

    Diagnostics diagnostics;
    const Scenario scenario = draft().openForRun(diagnostics).value().loaded.scenario;
    EXPECT_EQ(scenario.name, "A bad day");
    EXPECT_EQ(scenario.exercise.briefing, "Keep calm.");
    EXPECT_EQ(scenario.exercise.pauses, std::vector{at("08:20")});
    EXPECT_EQ(std::get<command::SetDelay>(scenario.exercise.disturbances.at(0).command).delay, 3min);
    EXPECT_EQ(scenario.disruptions.at(0).name(), "BH A");
    EXPECT_EQ(scenario.disruptions.at(1).speed, 40_kmh);
    draft().undo();
    EXPECT_EQ(briefingOf(draft()), "");
}

TEST_F(LabForms, BothFitASmallScreenInEitherLanguageWithAndWithoutTrack)
{
    std::array labs{LabDraft::blank("New"), opened("elva/exercise-5")};
    ASSERT_TRUE(
        addEvent(labs[1], {.kind = ExerciseEvent::Kind::Fail, .station = "NE", .part = "N3", .begin = "07:30"}));
    ASSERT_TRUE(addEvent(labs[1], {.kind = ExerciseEvent::Kind::Breakdown, .train = "Gone", .begin = "07:40"}));
    for (const Language language : {Language::German, Language::English}) {
        const Translation translation(language);
        for (int number = 0; LabDraft & lab : labs) {
            for (const MakePage make : {makeVehiclePage, makeExercisePage}) {
                show(make, lab);
                EXPECT_EQ(page->size(), QSize(1366, 700));
                if (const QString pictures = qEnvironmentVariable("RAILLAB_PICTURES"); !pictures.isEmpty()) {
                    page->grab().save(pictures +
                                      QString("/form-%1-%2.png").arg(++number).arg(static_cast<int>(language)));
                }
            }
        }
    }
    page.reset();
}

} // namespace
} // namespace raillab
