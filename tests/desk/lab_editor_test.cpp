#include "desk_bench.h"
#include "raillab/desk/editor/track/track_canvas.h"
#include "raillab/formats/layout_file.h"
#include "support/lab_bench.h"

#include <QApplication>
#include <QFileDialog>
#include <QLineEdit>

namespace raillab {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

/// Counts what the user does: each click, drag and key, and each field that is filled in.
class LabEditorBench : public DeskBench {
protected:
    [[nodiscard]] Workshop& workshop() { return *desk->workshop(); }
    [[nodiscard]] const Layout& layout() { return workshop().layout(); }
    [[nodiscard]] TrackCanvas& canvas() { return widget<TrackCanvas>("trackCanvas"); }

    void push(const char* name)
    {
        ++actions;
        click(name);
    }

    void key(Qt::Key key, Qt::KeyboardModifiers modifiers = {})
    {
        ++actions;
        press(key, modifiers);
    }

    /// Into whatever has the keyboard, and then Enter.
    void enter(std::string_view words)
    {
        ++actions;
        for (const QChar each : text(words)) {
            QTest::sendKeyEvent(QTest::Click, QApplication::focusWidget(),
                                static_cast<Qt::Key>(each.toUpper().unicode()), QString(each), {});
        }
        press(Qt::Key_Return);
    }

    /// The click into the field counts too.
    void fill(const char* field, const QString& words)
    {
        actions += 2;
        type(field, words);
        settle();
    }

    /// One click opens the list, and one picks.
    void pick(const char* name, const QString& words)
    {
        actions += 2;
        DeskBench::pick(name, words);
        settle();
    }

    void clickAt(Point point)
    {
        ++actions;
        click(canvas(), workshop().view.onScreen(point));
    }

    void clickOn(const std::string& station, const std::string& name)
    {
        ++actions;
        const Infrastructure& infrastructure = workshop().infrastructure();
        const auto& all = infrastructure.elementsOf(infrastructure.findStation(station).value());
        click(canvas(), canvas().scene().symbolOf(
                            *std::ranges::find(all, name, [&](ElementId id) { return infrastructure[id].name; })));
    }

    void dragOver(Point from, Point to)
    {
        ++actions;
        drag(canvas(), workshop().view.onScreen(from), workshop().view.onScreen(to));
    }

    void saveIn(const std::string& path)
    {
        key(Qt::Key_S, Qt::ControlModifier);
        auto& field = *widget<QFileDialog>("folderDialog").findChild<QLineEdit*>("fileNameEdit");
        ++actions;
        field.selectAll();
        QTest::keyClicks(&field, text(path));
        QTest::keyClick(&field, Qt::Key_Return);
        activate();
        settle();
    }

    [[nodiscard]] std::size_t countOf(const std::function<bool(const Element&)>& test)
    {
        return static_cast<std::size_t>(std::ranges::count_if(layout().elements, test));
    }

    ///  Waldau      Mühlbach     Au Halt      Neustadt Jn             Seestadt
    ///                                          /--1--\                 /--1--|
    ///  |--1-- .. --*--1--*-- .. --1-- .. --*--*---2---*-*-*-- .. --*-*-*--2--|
    ///               \-2-/                   \-----3---*--*--- .. ---*--*--3--|
    ///                                        \----4--/                 \--4--|
    void drawJunctionLab()
    {
        push("newLab");
        push("terminus");
        enter("1");
        key(Qt::Key_M);
        clickAt({-39, 0});
        enter("Waldau");
        push("passingLoop");
        clickAt({-24, 0});
        enter("Mühlbach");
        push("halt");
        clickAt({-9, 0});
        enter("Au Halt");
        push("throughStation");
        enter("4");
        push("partDoubleRight");
        QTest::mouseMove(desk->windowHandle(), canvas().mapTo(desk.get(), workshop().view.onScreen({8, 0})).toPoint());
        savePicture("lab-parts.png");
        clickAt({8, 0});
        enter("Neustadt Jn");
        push("terminus");
        enter("4");
        clickAt({35, 0});
        enter("Seestadt");

        push("drawTool");
        for (const auto& [from, to, distance] :
             {std::tuple(-33.0, -31.0, "3850"), {-17, -15, "2470"}, {-3, 0, "3480"}}) {
            dragOver({from, 0}, {to, 0});
            enter(distance);
        }
        dragOver({19, 0}, {24, 0});
        dragOver({19, 1}, {24, 1});
        enter("6 km");
        savePicture("lab-lines.png");
        push("signalIt");
    }

    int actions = 0;
};

TEST_F(LabEditorBench, TheJunctionLabIsBuiltFromAnEmptyPageAndRunsOnTime)
{
    drawJunctionLab();
    EXPECT_THAT(rowsOf("findingTable"), IsEmpty());
    // Seestadt's track 4 is a siding, and the road crosses beyond the halt.
    clickAt({37, 2});
    push("platform");
    clickOn("SE", "P4");
    pick("signalKind", "Shunting signal");
    pick("placeElement", "Level crossing");
    clickAt({-2.5, 0});
    key(Qt::Key_Escape);
    clickOn("NE", "A");
    savePicture("lab-routes.png");

    // As in the lab that was written by hand.
    EXPECT_EQ(layout().stations.size(), 5);
    EXPECT_EQ(countOf(&Element::is<Switch>), 2 + 9 + 6);
    EXPECT_EQ(countOf(isMainSignalPost), 2 + 6 + 11 + 5);
    EXPECT_EQ(countOf(&Element::is<ReferencePoint>), 1 + 2 + 1 + 4 + 4);
    EXPECT_EQ(countOf(&Element::is<DistantSignal>), 8);

    key(Qt::Key_2, Qt::ControlModifier);
    push("addVehicle");
    fill("vehicleLength", "54");
    push("copyVehicle");
    for (const auto& [kind, length] : {std::pair("Regional express", "130"), {"Local freight", "240"}}) {
        pick("vehicleClass", kind);
        push("addVehicle");
        fill("vehicleLength", length);
    }
    savePicture("lab-vehicles.png");

    key(Qt::Key_3, Qt::ControlModifier);
    push("newTrainBack");
    push("newTrainApply");
    for (const auto& [from, to] :
         {std::pair("Neustadt", "Waldau"), {"Seestadt", "Neustadt"}, {"Neustadt", "Seestadt"}}) {
        pick("newTrainFrom", from);
        pick("newTrainTo", to);
        if (from == std::string("Seestadt")) {
            push("newTrainRepeat");
            fill("newTrainEvery", "30");
        } else {
            push("newTrainApply");
        }
    }
    savePicture("lab-timetable.png");
    saveIn(folder / "lab");
    EXPECT_THAT(textOf("labMessage"), HasSubstr("It is saved"));
    RecordProperty("actions", actions);
    EXPECT_LE(actions, 120);

    LabBench bench(bundled(folder / "lab"));
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_EQ(bench.scenario.network->fleet.size(), 4);
    const auto& runs = bench.scenario.timetable.runs;
    EXPECT_EQ(runs.size(), 2 + 2 + 4 + 2);
    for (const RunId id : runs.ids()) {
        for (std::size_t call = 1; call < runs[id].calls.size(); ++call) {
            EXPECT_LT(bench.lab.results()[id].calls[call].arrival.value() - runs[id].calls[call].arrival.value(), 15s)
                << runs[id].number;
        }
    }
    EXPECT_GT(bench.lab.now(), at("9:00"));
}

TEST_F(LabEditorBench, TrackIsDrawnByKeysAlone)
{
    push("newLab");
    const auto walk = [this](std::initializer_list<Qt::Key> keys, Qt::KeyboardModifiers modifiers = {}) {
        std::ranges::for_each(keys, [&](Qt::Key each) { key(each, modifiers); });
    };
    walk({Qt::Key_D, Qt::Key_Return});
    walk({Qt::Key_Right, Qt::Key_Right, Qt::Key_Right}, Qt::ControlModifier); // Five cells each.
    key(Qt::Key_Return);
    enter("1,5 km");
    EXPECT_EQ(layout().elements[layout().sections[SectionId(0)].last].offset, 1500_m);
    walk({Qt::Key_Left, Qt::Key_Left, Qt::Key_Return, Qt::Key_Down});
    key(Qt::Key_Left, Qt::ControlModifier);
    key(Qt::Key_Return);
    EXPECT_EQ(countOf(&Element::is<Switch>), 1);
    walk({Qt::Key_Escape, Qt::Key_Delete});
    EXPECT_EQ(countOf(&Element::is<Switch>), 0);
    key(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(countOf(&Element::is<Switch>), 1);
}

TEST_F(LabEditorBench, AStationIsFramedCopiedMovedAndUndone)
{
    push("newLab");
    push("passingLoop");
    clickAt({0, 0});
    enter("Aach");
    const std::string first = writeLayout(layout());
    dragOver({-9, -3}, {9, 3});
    key(Qt::Key_C, Qt::ControlModifier);
    key(Qt::Key_V, Qt::ControlModifier);
    clickAt({20, 4.5});
    EXPECT_EQ(layout().stations[StationId(1)].name, "Aach 2");
    dragOver({18, 4}, {12, 0}); // Its loose end comes to lie on the other's.
    EXPECT_EQ(countOf(&Element::is<Joint>), 2);
    push("undo");
    push("undo");
    EXPECT_EQ(writeLayout(layout()), first);
    push("redo");
    EXPECT_EQ(layout().stations.size(), 2);
}

TEST_F(LabEditorBench, AClickEndsTheTypingAndStillCounts)
{
    push("newLab");
    push("terminus");
    click("partTracks");
    press(Qt::Key_A, Qt::ControlModifier);
    press(Qt::Key_5);
    push("partMirrored");
    EXPECT_EQ(workshop().part.tracks, 5);
    EXPECT_TRUE(workshop().part.isMirrored);
}

TEST_F(LabEditorBench, WhilePastingItIsTheCopyThatIsMirrored)
{
    push("newLab");
    push("terminus");
    clickAt({0, 0});
    enter("Aach");
    key(Qt::Key_C, Qt::ControlModifier);
    key(Qt::Key_V, Qt::ControlModifier);
    key(Qt::Key_M);
    clickAt({-30, 0.5});
    std::vector<double> switches;
    for (const ElementId id : layout().elements.ids()) {
        if (layout().elements[id].is<Switch>()) {
            switches.push_back(pointOf(layout(), id).x);
        }
    }
    // A terminus has its switch to the left of its middle.
    EXPECT_THAT(switches, testing::ElementsAre(testing::Lt(0), testing::Gt(-30)));
}

TEST_F(LabEditorBench, LengthsAreTypedInMetresOfTheModel)
{
    push("newLab");
    fill("lengthScale", "1:100");
    push("drawTool");
    dragOver({0, 0}, {10, 0});
    EXPECT_EQ(textOf("length"), "5 m");
    enter("240 cm");
    EXPECT_EQ(layout().elements[layout().sections[SectionId(0)].last].offset, 240_m);
    enter("2 feet");
    EXPECT_THAT(textOf("labMessage"), HasSubstr("2 feet is no length"));
}

TEST_F(LabEditorBench, AFindingIsMendedByItsButtonAndThenATrainIsTried)
{
    drawJunctionLab();
    clickOn("MU", "N2");
    EXPECT_THAT(rowsOf("routeTable"), testing::ElementsAre("MU N2-NE A|W2-"));
    EXPECT_THAT(widget("excludedRoutes").property("plainText").toString().toStdString(), HasSubstr("NE P1-MU F"));
    key(Qt::Key_Delete);
    EXPECT_THAT(rowsOf("findingTable"),
                testing::ElementsAre("warning|Track 2 of Mühlbach has no exit signal at this end"));
    push("remedy");
    EXPECT_THAT(rowsOf("findingTable"), IsEmpty());

    key(Qt::Key_F5);
    ASSERT_NE(desk->workplace(), nullptr);
    runTo("7:06");
    savePicture("lab-trial.png");
    EXPECT_EQ(state().vehicles().size(), 1);
    push("backToEditor");
    EXPECT_EQ(layout().stations.size(), 5);
    EXPECT_TRUE(workshop().draft().canUndo());
}

TEST_F(LabEditorBench, AnExerciseIsWrittenForTheDrawnLabAndFollowsANewName)
{
    drawJunctionLab();
    key(Qt::Key_3, Qt::ControlModifier);
    EXPECT_THAT(textOf("timetableLack"), HasSubstr("vehicle"));
    key(Qt::Key_2, Qt::ControlModifier);
    push("addVehicle");
    key(Qt::Key_3, Qt::ControlModifier);
    push("newTrainApply");
    key(Qt::Key_4, Qt::ControlModifier);
    push("exerciseBriefing");
    enter("An entry signal of Neustadt will fail. Keep the trains moving.");
    const Infrastructure& track = workshop().infrastructure();
    auto& diagram = widget<SheetView>("exerciseDiagram");
    click(diagram, diagram.pointOf(*track.lookUpSignal("NE", "F")).value());
    savePicture("lab-exercise.png");

    key(Qt::Key_1, Qt::ControlModifier);
    clickOn("NE", "F");
    key(Qt::Key_F2);
    enter("F1");
    saveIn(folder / "lab");
    push("leaveEditor");
    push("start");
    EXPECT_EQ(place().scenario().disruptions.at(0).name(), "NE F1");
    EXPECT_EQ(place().scenario().name, "lab");
}

TEST_F(LabEditorBench, UnsavedWorkIsOfferedAgainUnlessItWasDiscarded)
{
    push("newLab");
    push("halt");
    clickAt({0, 0});
    enter("Au");
    openWindow(); // Without asking, as when the program is killed.
    push("restoreLab");
    EXPECT_EQ(layout().stations[StationId(0)].name, "Au");
    openWindow();
    push("newLab");
    push("restoreWork");
    EXPECT_EQ(layout().stations.size(), 1);
    push("leaveEditor");
    push("confirm");
    activate();
    push("newLab");
    EXPECT_EQ(desk->findChild<QWidget*>("restoreWork"), nullptr);
}

TEST_F(LabEditorBench, OpensFromTheCommandLine)
{
    for (const Arguments& scenario : {Arguments{}, Arguments{"elva/concept-2"}}) {
        const Finished finished =
            raillab(Arguments{"desk"} + scenario + Arguments{"--edit-track", "--screenshot", folder / "editor.png"});
        EXPECT_EQ(finished.status, 0) << finished.err;
        EXPECT_EQ(QImage(text(folder / "editor.png")).width(), 1920);
    }
}

} // namespace
} // namespace raillab
