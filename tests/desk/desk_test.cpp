#include "desk_bench.h"
#include "raillab/evaluation/summary.h"

#include <QAbstractEventDispatcher>
#include <QAbstractItemModelTester>
#include <QApplication>
#include <QComboBox>
#include <QDockWidget>
#include <QFileDialog>
#include <QImage>
#include <QLineEdit>
#include <QSvgRenderer>
#include <fmt/format.h>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using Window = DeskBench;

TEST_F(Window, OneClickStartsTheChosenCase)
{
    clickRow("scenarios", "elva/concept-1");
    widget("delays").setFocus();
    // Each letter that picks an entry loads the scenario, which on a slow machine would end the word.
    QApplication::setKeyboardInputInterval(600'000);
    QTest::keyClicks(&widget("delays"), "case-02");
    click("start");
    ASSERT_NE(desk->workplace(), nullptr);
    EXPECT_EQ(place().scenario().name, "ELVA, concept 1");
    EXPECT_TRUE(state().clock.isRunning);
    EXPECT_EQ(readFile(state().session.folder / "inputs/chosen/delays.csv"),
              readFile(bundledFolder() / "elva/concept-1/delays/case-02.csv"));

    press(Qt::Key_F5);
    const LabTime paused = lab().now();
    press(Qt::Key_F6);
    EXPECT_TRUE(QTest::qWaitFor([&] { return !state().clock.isRunning; }, 60'000));
    EXPECT_EQ(lab().now(), paused + 10s);
}

TEST_F(Window, FaultsAreListedWithTheirPlaces)
{
    Diagnostics diagnostics;
    const std::string table = folder.write("late.csv", "train,entry\nRB 1/2,0\n<b>RB 9/9,4\n");
    EXPECT_FALSE(desk->open({.scenario = "example", .choice = {.delays = table}}, diagnostics));
    EXPECT_THAT(rowsOf("faultTable"),
                testing::ElementsAre(testing::AllOf(StartsWith("error|late.csv|3|"), HasSubstr("<b>RB 9/9"))));
}

TEST_F(Window, TwoClicksSetARouteAndItsMenuCancelsIt)
{
    begin("elva/concept-2", "none", "06:14");
    const ElementId start = names().element("ND A");
    clickInDiagram(start);
    EXPECT_THAT(textOf("hint"), HasSubstr("Signal ND A is at stop: no train needs a route from here yet"));
    clickInDiagram(names().element("ND N2"));
    runTo("+0.1");
    EXPECT_TRUE(lab().field().aspects().aspect(start).proceed);
    EXPECT_EQ(lab().interlocking().setByHandFrom(start)->end, names().element("ND N2"));

    clickInDiagram(names().element("ND P2"));
    clickInDiagram(names().element("NEH F"));
    EXPECT_EQ(textOf("notice"), "06:14:06  Refused: the route set by hand from ND A is in the way");

    clickInDiagram(start, Qt::RightButton);
    choose("Cancel the route");
    EXPECT_FALSE(lab().field().aspects().aspect(start).proceed);
    EXPECT_FALSE(lab().interlocking().routeAt(start));
}

TEST_F(Window, InAStationTheEndOfALineIsADestination)
{
    begin("elva/concept-2", "none", "06:14");
    widget<TrackView>("trackView").showStation(names().station("NEH"));
    const RoutePtr exit = names().route("NEH N3", "ND A");
    const auto border = std::ranges::find_if(exit->path, [&](const PathPoint& point) {
        return place().infrastructure()[point.heading.element].as<Joint>() != nullptr;
    });
    clickInDiagram(exit->start);
    clickInDiagram(border->heading.element);
    EXPECT_EQ(lab().interlocking().setByHandFrom(exit->start), exit);
}

TEST_F(Window, KeysAloneSetAndCancelARoute)
{
    begin("example", "none", "07:59:10");
    press(Qt::Key_F, Qt::ControlModifier);
    QTest::keyClicks(QApplication::focusWidget(), "ad n2");
    if (QWidget* completions = QApplication::activePopupWidget()) {
        QTest::keyClick(completions, Qt::Key_Escape);
    }
    activate();
    press(Qt::Key_Return);
    press(Qt::Key_Return);
    for (int steps = 0; steps < 12 && !textOf("hint").starts_with("Signal BH A"); ++steps) {
        press(Qt::Key_Right);
    }
    press(Qt::Key_Return);
    ASSERT_NE(lab().interlocking().setByHandFrom(names().element("AD N2")), nullptr)
        << textOf("hint") << textOf("notice");
    widget<TrackView>("trackView").seek(names().element("AD N2"));
    press(Qt::Key_Delete);
    EXPECT_FALSE(lab().interlocking().routeAt(names().element("AD N2")));
}

TEST_F(Window, AdviceIsChosenAtTheStartAndShownWithItsTrain)
{
    clickRow("scenarios", "elva/energy");
    widget<QComboBox>("advice").setCurrentText("Time corridors");
    click("start");
    runTo("06:04");
    const auto advised = lab().advisor().advisedSpeed(names().vehicle("RE"));
    ASSERT_TRUE(advised);
    press(Qt::Key_4, Qt::ControlModifier);
    EXPECT_THAT(rowsOf("trainTable"), Contains(HasSubstr(fmt::format("|{:.0f}|coasting|", advised->kmh()))));
}

TEST_F(Window, ShowsEachTrainsEnvelope)
{
    begin("corridor/on-time", "", "06:10:30");
    widget<QDockWidget>("ato").raise();
    runTo("06:10:40");
    EXPECT_THAT(rowsOf("envelopeTable"), Contains(HasSubstr("IC 1/1|ATO|+0 s|Cedar S4|06:17:3")));
    EXPECT_THAT(rowsOf("atoLog"), Contains(HasSubstr("IC 1/1 is not to pass CE S4 before 06:17:3")));
    EXPECT_THAT(textOf("atoState"), HasSubstr("Architecture: distributed."));
    savePicture("ato.png");
}

/// §9.1.1: ICE 1/2 is 8 minutes late in E-City, and so meets IC 1/2 between E-Hausen and D-Stadt. As in §9.1.2, the IC
/// is held in E-Hausen until the ICE has passed.
TEST_F(Window, DraggingResolvesTheFourthConflictSituation)
{
    begin("elva/concept-2", "case-05", "06:46");
    const auto isTheirs = testing::AnyOf(HasSubstr("|IC 1/2|ICE 1/2|"), HasSubstr("|ICE 1/2|IC 1/2|"));
    clickRow("conflictTable", "|IC 1/2|ICE 1/2|E-Hausen");
    auto& graph = widget<GraphView>("graphView");
    const QPointF departure = graph.pointOf(run("IC 1/2"), 1, true).value();
    // Down to a little after the ICE's arrival in D-Stadt, its last call.
    const double clear = graph.pointOf(run("ICE 1/2"), 8, true).value().y() + 4;
    drag(graph, departure, {departure.x(), clear});
    EXPECT_THAT(rowsOf("conflictTable"), Not(Contains(isTheirs)));
    EXPECT_THAT(textOf("effect"), StartsWith("Preview: weighted delay"));
    EXPECT_EQ(lab().plan().timetable().runs[run("IC 1/2")].calls[1].departure, at("06:47:43")); // Nothing is sent yet.
    savePicture("preview.png");

    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_THAT(rowsOf("conflictTable"), Contains(isTheirs));
    press(Qt::Key_Y, Qt::ControlModifier);
    click("submit");
    EXPECT_THAT(rowsOf("messageTable"), Contains(HasSubstr("received|0|timeChange|IC 1/2|NEH|06:47:13|06:5")));
    EXPECT_THAT(rowsOf("conflictTable"), Not(Contains(isTheirs)));

    runTo("07:05");
    const Results& results = lab().results();
    EXPECT_LT(results[run("ICE 1/2")].calls[7].arrival, results[run("IC 1/2")].calls[2].arrival); // At E-Werk.
    EXPECT_EQ(results[run("IC 1/2")].unplannedStops, 0);
    EXPECT_EQ(results.messagesRejected(), 0);
}

/// With the figures that docs/operating/guide.md promises.
TEST_F(Window, TheGuidesRouteChangeBeatsDoingNothing)
{
    begin("elva/concept-2", "case-05", "06:46");
    clickRow("conflictTable", "|IC 1/2|ICE 1/2|E-Hausen");
    press(Qt::Key_0, Qt::ControlModifier);
    clickRow("callTable", "E-Werk|");
    chooseFrom("route", "Track 2, from E-Hausen on the wrong line (2), to D-Stadt on the wrong line (2)");
    savePicture("route.png");
    EXPECT_LT(place().dispatcher().preview().weightedDelay, place().dispatcher().outlook().weightedDelay);
    click("submit");
    runTo("11:00");
    EXPECT_THAT(rowsOf("punctualityTable").back(), HasSubstr("|6:18:23 h|"));
    EXPECT_THAT(raillab({"run", "elva/concept-2", "--delays", "case-05"}).out, HasSubstr("6:35:59"));
}

TEST_F(Window, TheGuidesTwoTrainsTurnShortOfAClosedLine)
{
    begin("elva/exercise-5", "", "07:16");
    click("rate3");
    press(Qt::Key_2, Qt::ControlModifier);
    auto& graph = widget<GraphView>("graphView");
    click(graph, graph.pointOf(run("RE 2/2"), 3, true).value(), Qt::RightButton);
    choose("Turn short at NE");
    settle();
    EXPECT_THAT(textOf("effect"), StartsWith("Preview: weighted delay"));
    settle();
    savePicture("turning.png");
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(place().dispatcher().preview().picture.planned().runs[run("RE 2/2")].calls.size(), 7);
    press(Qt::Key_Y, Qt::ControlModifier);
    click("submit");

    place().select(run("RE_2 1/4"));
    press(Qt::Key_0, Qt::ControlModifier);
    clickRow("callTable", "E-City|");
    chooseFrom("changeRun", "Turn short at NE");
    click("submit");
    runTo("13:00");
    const Results& results = lab().results();
    EXPECT_EQ(results.messagesRejected(), 0);
    EXPECT_TRUE(lab().timetable().isFinished());
    // Each vehicle takes its next run up in E-City, within five minutes of its time there.
    for (const char* train : {"RE 1/4", "RE_2 2/4"}) {
        EXPECT_EQ(results[run(train)].cancelledCalls.size(), 3) << train;
        EXPECT_LT(results[run(train)].calls[3].departure.value(),
                  place().scenario().timetable.runs[run(train)].calls[3].lastTime() + 5min)
            << train;
    }
}

TEST_F(Window, AProposalIsSentOnlyOnceItIsAccepted)
{
    begin("elva/concept-2", "case-05", "06:45:30");
    desk->view()->showPanel("automatic");
    widget<QComboBox>("method").setCurrentText("auto");
    runTo("06:46:10");
    const auto isRerouting = testing::ContainsRegex("ICE 1/2 runs by way of .*: conflict with LDF 2/2 at ");
    ASSERT_THAT(rowsOf("decisionTable"), Contains(testing::AllOf(testing::StartsWith("proposed|"), isRerouting)));
    EXPECT_THAT(rowsOf("messageTable"), Not(Contains(HasSubstr("received"))));

    clickRow("decisionTable", "ICE 1/2 runs by way of");
    savePicture("proposal.png");
    click("accept");
    EXPECT_THAT(rowsOf("decisionTable"), Contains(testing::AllOf(testing::StartsWith("06:46:10|"), isRerouting)));
    EXPECT_THAT(rowsOf("messageTable"), Contains(HasSubstr("received|0|routeChange|ICE 1/2|")));
    EXPECT_EQ(lab().results().messagesRejected(), 0);
}

TEST_F(Window, ARejectedRouteGivesWayToAnotherRemedy)
{
    begin("elva/concept-2", "case-05", "06:45:30");
    desk->view()->showPanel("automatic");
    widget<QComboBox>("method").setCurrentText("auto");
    runTo("06:46:10");
    clickRow("decisionTable", "ICE 1/2 runs by way of");
    click("reject");
    runTo("06:47:10");
    EXPECT_THAT(rowsOf("decisionTable"),
                testing::AllOf(Not(Contains(HasSubstr("|ICE 1/2 runs by way of"))), Contains(HasSubstr("proposed|"))));
    EXPECT_THAT(lab().results().decisions(), testing::IsEmpty());

    widget<QComboBox>("mode").setCurrentText("It acts");
    runTo("06:50");
    EXPECT_THAT(lab().results().decisions(), Not(testing::IsEmpty()));
    EXPECT_THAT(rowsOf("decisionTable"), Not(Contains(HasSubstr("proposed|"))));
}

TEST_F(Window, TypedTimesAndChosenRoutesArePreviewedUntilTheyAreDiscarded)
{
    begin("elva/concept-2", "none", "06:14");
    type("find", "ICE 1/2");
    press(Qt::Key_0, Qt::ControlModifier);
    clickRow("callTable", "E-City|");
    type("departure", "+2");
    settle();
    EXPECT_THAT(rowsOf("callTable"), Contains("E-City *|06:36:02|06:38:32|+2:00 min|8"));
    chooseFrom("route", "Track 5, from E-City West on the wrong line (2)");
    EXPECT_THAT(rowsOf("callTable"), testing::IsSupersetOf({testing::MatchesRegex("E-City \\*.*\\|5"),
                                                            testing::MatchesRegex("E-City Ost \\*.*\\|2")}));
    click("discard");
    EXPECT_THAT(rowsOf("callTable"), Contains("E-City|06:36:02|06:36:32|+0 s|8"));
}

TEST_F(Window, TheEmergencyKeyStopsEverythingEvenBehindADialog)
{
    begin("elva/concept-2", "none", "06:46");
    const auto moving = [&] {
        return std::ranges::count_if(lab().trains().vehicles(),
                                     [&](VehicleId id) { return lab().trains()[id].speed() > Speed(); });
    };
    const auto before = moving();
    ASSERT_GT(before, 3);
    {
        QDialog dialog(desk.get());
        dialog.open();
        QTest::keyClick(&dialog, Qt::Key_F12);
    }
    activate();
    // Neither the key nor the button ever releases them.
    press(Qt::Key_F12);
    click("stopAll");
    runTo("06:50");
    EXPECT_EQ(moving(), 0);
    EXPECT_THAT(rowsOf("alarmTable"),
                Contains(HasSubstr("the operator stopped all trains")).Times(testing::Ge(before)));

    click("release");
    runTo("06:51");
    EXPECT_GT(moving(), 3);
    EXPECT_EQ(summarise(lab().results()).safetyViolations, 0);
}

TEST_F(Window, TheTrainsPanelTakesAThrottleAndHandsItBack)
{
    begin("elva/concept-2", "none", "06:27");
    press(Qt::Key_4, Qt::ControlModifier);
    clickRow("trainTable", "ICE 1/2");
    click("drives");
    widget("throttle").setFocus();
    press(Qt::Key_Home);
    runTo("06:29");
    EXPECT_THAT(rowsOf("trainTable"), Contains(testing::MatchesRegex("ICE 1/2.*\\|0\\|\\|standing.*")));
    click("drives");
    runTo("06:30");
    EXPECT_GT(lab().trains()[names().vehicle("ICE 1")].speed(), 50_kmh);
}

TEST_F(Window, AnInstructorInjectsADelayAndAFailure)
{
    begin("example", "none", "07:59:10");
    press(Qt::Key_I, Qt::ControlModifier | Qt::ShiftModifier);
    EXPECT_THAT(rowsOf("delayTable"), testing::IsEmpty());
    click("setDelay");
    click("disrupt");
    EXPECT_THAT(rowsOf("delayTable"), testing::ElementsAre("RB 1/2|Altdorf|+5:00 min"));
    runTo("08:05:10");
    EXPECT_EQ(toString(lab().explainer().explainSignal(names().element("AD N1"))), "switch AD W1 has failed");
    clickRow("disruptionTable", "Altdorf W1");
    click("lift");
    runTo("08:05:20");
    EXPECT_TRUE(lab().results()[run("RB 1/2")].calls[0].departure);
}

TEST_F(Window, ATraineeSeesNothingOfADelayBeforeItShows)
{
    std::vector<QImage> pictures;
    for (const char* delays : {"none", "late-freight"}) {
        Diagnostics diagnostics;
        ASSERT_TRUE(
            desk->open({.scenario = "example", .choice = {.delays = delays}, .isForTrainee = true}, diagnostics));
        settle();
        runTo("08:02");
        EXPECT_EQ(desk->findChild<QWidget*>("instructor"), nullptr);
        for (QDockWidget* dock : desk->view()->docks()) {
            desk->view()->showPanel(dock->objectName());
            settle();
            pictures.push_back(dock->grab().toImage());
        }
        desk.reset();
        std::filesystem::remove(folder / "desk.ini");
        openWindow();
    }
    for (std::size_t panel = 0; panel < pictures.size() / 2; ++panel) {
        EXPECT_TRUE(pictures[panel] == pictures[panel + pictures.size() / 2]) << panel;
    }
}

TEST_F(Window, ResultsEqualThoseOfAHeadlessRun)
{
    begin("elva/concept-2", "case-05", "06:46");
    const std::filesystem::path results = state().session.folder;
    for (QDockWidget* dock : desk->view()->docks()) {
        desk->view()->showPanel(dock->objectName());
        for (auto* view : dock->findChildren<QAbstractItemView*>()) {
            new QAbstractItemModelTester(view->model(), QAbstractItemModelTester::FailureReportingMode::Fatal, view);
        }
        settle();
    }
    qDeleteAll(desk->findChildren<QAbstractItemModelTester*>());
    place().request(request::SetSpeed{600});
    press(Qt::Key_F5);
    QTest::qWait(200);
    runTo("12:00");
    EXPECT_TRUE(state().session.isClosed);
    ASSERT_EQ(raillab({"run", "elva/concept-2", "--delays", "case-05", "--out", folder / "headless"}).status, 0);
    EXPECT_TRUE(readFolder(results) == readFolder(folder / "headless"));
}

TEST_F(Window, QuittingDuringARunAsksFirstAndKeepsItsResults)
{
    begin("example", "none", "08:10");
    const std::filesystem::path results = state().session.folder;
    press(Qt::Key_Q, Qt::ControlModifier);
    ASSERT_FALSE(state().session.isClosed);
    desk->findChild<QDialog*>("confirmation")->findChild<QPushButton*>("confirm")->click();
    QCoreApplication::processEvents();
    EXPECT_FALSE(desk->isVisible());
    EXPECT_THAT(readFile(results / "summary.json"), HasSubstr("\"runs_completed\": 1"));
    EXPECT_THAT(readFile(results / "calls.csv"), HasSubstr("RB 1/2,BH,08:05:00.000,,08:05:0"));
}

TEST_F(Window, APausedDeskSetsNoTimer)
{
    begin("example", "none", "08:01");
    const auto timers = [&] {
        QObjectList owners =
            desk->findChildren<QObject*>() + desk->view()->findChildren<QObject*>() + session().pacer().children();
        return std::ranges::count_if(owners, [](QObject* each) {
            return !QAbstractEventDispatcher::instance()->registeredTimers(each).empty();
        });
    };
    press(Qt::Key_F5);
    EXPECT_GE(timers(), 2);
    press(Qt::Key_F5);
    press(Qt::Key_1, Qt::ControlModifier);
    EXPECT_TRUE(QTest::qWaitFor([&] { return timers() == 0; }, 60'000));
}

TEST_F(Window, PanelsLanguageAndThemeAreRemembered)
{
    begin("example", "none", "08:01");
    press(Qt::Key_8, Qt::ControlModifier);
    press(Qt::Key_F, Qt::ControlModifier | Qt::ShiftModifier);
    desk->findChild<QAction*>("dark")->trigger();
    settle();
    const QSize size = widget("trackView").size();
    desk->findChild<QAction*>("language")->trigger();
    settle();
    EXPECT_EQ(widget("trackView").size(), size);
    EXPECT_EQ(textOf("stopAll"), "NOTHALT · F12");
    EXPECT_EQ(lab().now(), at("08:01"));

    openWindow();
    EXPECT_EQ(textOf("start"), "Betrieb starten");
    EXPECT_EQ(desk->palette().color(QPalette::Window), Theme::light().window);
    click("start");
    EXPECT_EQ(place().scenario().name, "Altdorf to Bergheim");
    EXPECT_TRUE(widget<QDockWidget>("bus").isFloating());
}

TEST_F(Window, TheEmergencyStopCanBeClickedWhileAFileIsChosen)
{
    begin("example", "none", "08:01");
    click(*widget("track").findChild<QWidget*>("export"), {5, 5});
    auto* dialog = desk->findChild<QFileDialog*>();
    ASSERT_NE(dialog, nullptr);
    click("stopAll");
    EXPECT_TRUE(lab().isAllStopped());
    QTest::keyClicks(dialog->findChild<QLineEdit*>(), text(folder / "diagram"));
    static_cast<QDialog*>(dialog)->accept();
    EXPECT_FALSE(QImage(text(folder / "diagram.png")).isNull());
}

TEST_F(Window, DiagramsExportAsPngSvgAndPdf)
{
    begin("elva/concept-2", "case-05", "06:46");
    for (const char* name : {"trackView", "graphView", "occupationChart", "speedPlot"}) {
        auto& chart = widget<Chart>(name);
        EXPECT_FALSE(chart.save(text(folder / "a.png")) || chart.save(text(folder / "a.svg")) ||
                     chart.save(text(folder / "a.PDF")));
        EXPECT_EQ(QImage(text(folder / "a.png")).size(), chart.size() * 2);
        EXPECT_TRUE(QSvgRenderer(text(folder / "a.svg")).isValid());
        EXPECT_THAT(readFile(folder / "a.PDF"), StartsWith("%PDF"));
        EXPECT_TRUE(chart.save(text(folder / "a.txt")));
        EXPECT_TRUE(chart.save(text(folder / "missing/a.png")).value_or("").endsWith("No such file or directory"));
    }
    EXPECT_FALSE(widget<Chart>("trackView").save(text(folder / "a.svg")));
    EXPECT_THAT(readFile(folder / "a.svg"), HasSubstr(">ICE 1/2 +7 min<"));
}

} // namespace

} // namespace raillab
