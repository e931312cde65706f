#include "overlaps.h"
#include "raillab/diagram/corridor.h"
#include "raillab/diagram/labeller.h"
#include "raillab/diagram/sheet.h"
#include "raillab/formats/layout_file.h"
#include "support/lab_bench.h"
#include "support/tangled_railway.h"

#include <cmath>

namespace raillab {
namespace {

void expectClean(const Infrastructure& infrastructure, double aspect)
{
    const Schematic schematic = arrange(infrastructure);
    const Sheet sheet = Sheet::ofNetwork(infrastructure, schematic, aspect);
    EXPECT_THAT(overlapsIn(infrastructure, sheet.strokes()), testing::IsEmpty());
    std::vector<std::pair<ElementId, Point>> symbols;
    for (const ElementId id : infrastructure.elements().ids()) {
        const Point point = sheet.map(schematic.points[id]);
        EXPECT_TRUE(point.x > 0 && point.x < sheet.size().x && point.y > 0 && point.y < sheet.size().y)
            << infrastructure.label(id);
        if (infrastructure[id].as<Signal>() != nullptr || infrastructure[id].as<Switch>() != nullptr) {
            for (const auto& [other, place] : symbols) {
                EXPECT_GT(std::hypot(point.x - place.x, point.y - place.y), 0.7)
                    << infrastructure.label(id) << ", " << infrastructure.label(other);
            }
            symbols.emplace_back(id, point);
        }
    }
}

TEST(Schematic, TheBundledLayoutsHaveNoOverlapsInAnyWindow)
{
    for (const char* name : {"example", "elva/concept-2"}) {
        for (const double aspect : {0.5, 1.8, 4.5, 30.0}) {
            SCOPED_TRACE(name + (' ' + std::to_string(aspect)));
            expectClean(bundled(name).network->infrastructure, aspect);
        }
    }
}

TEST(Schematic, RandomRailwaysHaveNoOverlaps)
{
    for (std::uint64_t seed = 1; seed <= seedCount() && !HasFailure(); ++seed) {
        const RandomRailway railway(seed);
        SCOPED_TRACE(railway.sketch);
        expectClean(railway.scenario.network->infrastructure, 3);
    }
}

TEST(Schematic, TracksLieOnTheSideThatTheFileSays)
{
    const Scenario scenario = bundled("elva/concept-2");
    const Names names(*scenario.network);
    const Schematic schematic = arrange(scenario.network->infrastructure);
    const auto lane = [&](const char* signal) { return schematic.points[names.element(signal)].y; };
    EXPECT_THAT(
        (std::array{lane("NM N2") - lane("NM N1"), lane("NM N3") - lane("NM N2"), lane("NM N4") - lane("NM N3")}),
        testing::Each(1));
}

TEST(Schematic, AnOvalAndAReversingLoopAreCutOnce)
{
    for (const char* sketch :
         {"A: 0 border X, 100 signal> N1, 500 counter, 900 border X",
          "A: 0 bumper, 100 signal> N1, 200 toe W1\nA: 200 straight W1, 300 counter, 600 counter, 900 diverging W1"}) {
        const auto network = networkOf(sketch);
        const Schematic schematic = arrange(network->infrastructure);
        EXPECT_THAT(schematic.continuations, testing::Contains(testing::Field(&Continuation::isCut, true)));
        EXPECT_THAT(overlapsIn(network->infrastructure, schematic.strokes), testing::IsEmpty());
    }
}

TEST(Schematic, OfRingsLoopsAndWyesEverySwitchShowsBothLegsAndNoTrackTouchesASignal)
{
    for (std::uint64_t seed = 1; seed <= seedCount() && !HasFailure(); ++seed) {
        const TangledRailway railway(seed);
        SCOPED_TRACE(railway.sketch);
        const auto network = networkOf(railway.sketch);
        const Infrastructure& infrastructure = network->infrastructure;
        const Schematic schematic = arrange(infrastructure);
        for (const ElementId id : infrastructure.elements().ids()) {
            const Point point = schematic.points[id];
            std::set<SwitchPosition> legs;
            for (const Stroke& stroke : schematic.strokes) {
                const double distance = distanceTo(point, stroke.from, stroke.to);
                if (stroke.leg && stroke.leg->toe == id && distance < 1e-6) {
                    legs.insert(stroke.leg->position);
                }
                if (infrastructure[id].is<Signal>() && stroke.section != infrastructure[id].section) {
                    EXPECT_GT(distance, 0.4) << infrastructure.label(id);
                }
            }
            EXPECT_EQ(legs.size(), infrastructure[id].is<Switch>() ? 2 : 0) << infrastructure.label(id);
        }
    }
}

TEST(Schematic, ASignalMakesWayForATrackThatCrossesItsOwn)
{
    // As the file draws it, the link from the first track to the third passes the second in the middle, at its signal.
    Diagnostics diagnostics;
    Layout layout = readLayout({"sketch", xmlOf(R"(
A: 0 bumper, 100 toe W1
A: 100 straight W1, 1000 bumper
A: 100 diverging W1, 900 diverging W2
A: 0 bumper, 900 straight W2
A: 900 toe W2, 1000 bumper
A: 0 bumper, 500 shunting> S, 1000 bumper)")},
                               diagnostics);
    const std::array<Point, 13> drawn{
        {{0, 0}, {1, 0}, {1, 0}, {10, 0}, {1, 0}, {9, 2}, {0, 2}, {9, 2}, {9, 2}, {10, 2}, {0, 1}, {5, 1}, {10, 1}}};
    for (const ElementId id : layout.elements.ids()) {
        layout.elements[id].drawnAt = drawn.at(id.index());
    }
    const Infrastructure infrastructure(std::move(layout));
    const Schematic schematic = arrange(infrastructure);
    const ElementId signal = infrastructure.find<Signal>(StationId(0), "S").value();
    for (const Stroke& stroke : schematic.strokes) {
        if (stroke.section != infrastructure[signal].section) {
            EXPECT_GT(distanceTo(schematic.points[signal], stroke.from, stroke.to), 0.4);
        }
    }
}

TEST(Sheet, NoRowBreaksInsideAStation)
{
    for (std::uint64_t seed = 1; seed <= seedCount() / 2; ++seed) {
        const auto network = networkOf(TangledRailway(seed).sketch);
        const Infrastructure& infrastructure = network->infrastructure;
        const Schematic schematic = arrange(infrastructure);
        const Sheet sheet = Sheet::ofNetwork(infrastructure, schematic, 0.7 * static_cast<double>(1 + seed % 4));
        std::map<StationId, double> shifts;
        for (const ElementId id : infrastructure.elements().ids()) {
            if (infrastructure[id].is<Signal>() || infrastructure[id].is<Switch>()) {
                const double shift = sheet.map(schematic.points[id]).y - schematic.points[id].y;
                EXPECT_NEAR(shifts.try_emplace(infrastructure[id].station, shift).first->second, shift, 1e-6) << seed;
            }
        }
    }
}

TEST(Labeller, TakesTheFirstFreePlaceOffTheTrackThenOneOnItAndThenNone)
{
    Labeller labeller;
    labeller.addSymbol({{0, 0}, {2, 2}});
    labeller.addTrack({0, -10}, {20, 10});
    const std::array<Point, 3> centres{{{1, 0}, {10, 0}, {20, 0}}};
    EXPECT_EQ(labeller.place({4, 2}, centres).value().x, 20);
    EXPECT_EQ(labeller.place({4, 2}, centres).value().x, 10);
    EXPECT_FALSE(labeller.place({4, 2}, centres));
}

TEST(Corridor, OfOneStationShowsTrainsComingAndGoingInTheirDirections)
{
    const ScratchFolder folder;
    const Scenario scenario =
        bundled(folder.write("layout.xml", xmlOf("A: -1000 open West, -500 signal> A, -200 signal< P1, -195 stop<, 0 "
                                                 "track 1, 195 stop>, 200 signal> N1, 500 signal< F, 1000 open East")),
                {.companions = {folder.write("timetable.csv", "train,station,arrival,departure,track\n"
                                                              "RB 1,A,08:00,08:01,OUT(West) - 1 - OUT(East)\n"
                                                              "RB 2,A,08:10,08:11,OUT(East) - 1 - OUT(West)\n")}});
    const WorkingPlan plan = planOf(scenario);
    const DelayForecast outlook = DelayForecast(TrafficState(scenario, plan));
    const Corridor corridor(scenario.network->infrastructure, plan, RunId(0));
    const auto [first, last] = corridor.extent();
    EXPECT_GE(last - first, 1000_m); // From one entry signal to the other.
    for (const auto& [run, from, to] : {std::tuple(RunId(0), first, last), {RunId(1), last, first}}) {
        const auto parts = corridor.path(outlook, run);
        ASSERT_EQ(parts.size(), 3);
        EXPECT_NEAR(parts[0].points.front().at.metres(), from.metres(), 1);
        EXPECT_NEAR(parts[1].points.back().at.metres(), to.metres(), 1);
        EXPECT_TRUE(parts[2].isDwell);
    }
}

TEST(Corridor, ThatComesToAStationTwiceDoesNotTurnARunRound)
{
    // RB goes from A to C and back to B. RE goes from C to A, and so lies along the first half.
    const Scenario scenario =
        ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:05,08:06,1\nRB/1,C,08:11,08:15,1\nRB/1,B,08:20,,1\n"
                      "RE/1,C,,09:00,2\nRE/1,B,09:05,09:06,2\nRE/1,A,09:11,,2\n")
            .scenario;
    const Corridor corridor(scenario.network->infrastructure, planOf(scenario), RunId(0));
    const auto& posts = corridor.posts();
    EXPECT_THAT(corridor.placesOf(scenario.timetable.runs[RunId(1)]),
                testing::ElementsAre(posts[2].at, posts[1].at, posts[0].at));
}

TEST(Corridor, BetweenTwoStationsHasEveryRunThatUsesAPartOfIt)
{
    // No run goes all the way from C to A.
    const Scenario scenario =
        ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:05,,1\nRE/1,C,,09:00,2\nRE/1,B,09:05,,2\n").scenario;
    const Names names(*scenario.network);
    const auto between = [&](const char* from, const char* to) {
        return Corridor::through(scenario.network->infrastructure, planOf(scenario),
                                 std::array{names.station(from), names.station(to)});
    };
    const Corridor corridor = between("C", "A").value();
    const auto& posts = corridor.posts();
    ASSERT_EQ(posts.size(), 3);
    EXPECT_EQ(posts[1].station, names.station("B"));
    EXPECT_NEAR(posts[2].at.metres(), 2 * 5000, 50);
    EXPECT_THAT(corridor.placesOf(scenario.timetable.runs[RunId(0)]), testing::ElementsAre(posts[2].at, posts[1].at));
    EXPECT_THAT(corridor.placesOf(scenario.timetable.runs[RunId(1)]), testing::ElementsAre(posts[0].at, posts[1].at));
    // Only RE goes in its direction, so only the first half has blocking times.
    ASSERT_FALSE(corridor.axis().empty());
    for (const auto& [circuit, stretch] : corridor.axis()) {
        EXPECT_LE(stretch.first, posts[1].at);
    }
    EXPECT_FALSE(between("B", "B"));
}

} // namespace

} // namespace raillab
