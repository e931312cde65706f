#include "raillab/diagram/corridor.h"
#include "raillab/dispatch/draft.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;

std::vector<std::string> wireOf(const Result<Edit, Phrase>& edit)
{
    if (!edit) {
        return {toString(edit.error())};
    }
    std::vector<std::string> lines(edit->size());
    std::ranges::transform(*edit, lines.begin(), [](const Message& each) { return encode(each); });
    return lines;
}

/// RB stops at B, and RE passes it a quarter of an hour later.
struct Drafting : testing::Test, ThreeStations {
    Drafting()
        : ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:05,08:06,1\nRB/1,C,08:11,,1\n"
                        "RE/1,A,,08:15,2\nRE/1,B,08:20,08:20,1\nRE/1,C,08:25,,2")
    {
        QObject::connect(&lab.reporter(), &Reporter::reported,
                         [this](const Message& message) { EXPECT_TRUE(traffic.receive(message)); });
    }

    TrafficState traffic{scenario, lab.plan()};
    RunId rb = run("RB/1");
    RunId re = run("RE/1");
};

TEST_F(Drafting, ALaterArrivalKeepsTheMinimumDwell)
{
    EXPECT_THAT(wireOf(arriveAt(traffic, rb, 1, at("08:05:20"))), ElementsAre("0|timeChange|RB/1|B|08:05:20|08:06:00"));
    EXPECT_THAT(wireOf(arriveAt(traffic, rb, 1, at("08:07"))), ElementsAre("0|timeChange|RB/1|B|08:07:00|08:07:30"));
    EXPECT_THAT(wireOf(arriveAt(traffic, re, 1, at("08:21"))), ElementsAre("0|timeChange|RE/1|B|08:21:00|08:21:00"));
}

TEST_F(Drafting, APassengerTrainIsNeverSentOffEarly)
{
    EXPECT_THAT(wireOf(departAt(traffic, rb, 1, at("08:05:40"))), ElementsAre("0|timeChange|RB/1|B|08:05:00|08:06:00"));
}

TEST_F(Drafting, OnlyAStopThatWasAddedCanBeDropped)
{
    Draft draft;
    draft.add(*departAt(traffic, re, 1, at("08:22")));
    EXPECT_THAT(wireOf(draft.measures()), ElementsAre("0|timeChange|RE/1|B|08:20:00|08:22:00"));
    draft.add(*dropStop(draft.appliedTo(traffic), re, 1));
    EXPECT_THAT(wireOf(draft.measures()), ElementsAre("0|timeChange|RE/1|B|08:20:00|08:20:00"));
    EXPECT_THAT(wireOf(dropStop(traffic, rb, 1)), ElementsAre("RB/1 must stop at B"));
}

TEST_F(Drafting, WhatHasHappenedCannotBeChanged)
{
    runUntil("08:02");
    EXPECT_THAT(wireOf(departAt(traffic, rb, 0, at("08:03"))), ElementsAre("it is too late to change RB/1 at A"));
}

TEST_F(Drafting, ThePreviewShowsTheEffectOnWeightedDelayAndCanBeUndone)
{
    Draft draft;
    draft.add(*arriveAt(traffic, rb, 2, at("08:13")));
    const auto added = [&] {
        return (DelayForecast(draft.appliedTo(traffic)).weightedDelay - DelayForecast(traffic).weightedDelay).seconds();
    };
    const double weight = scenario.network->fleet[vehicle("RB")].weight;
    EXPECT_NEAR(added(), 120 * weight, weight);
    draft.undo();
    EXPECT_EQ(added(), 0);
    draft.redo();
    EXPECT_NEAR(added(), 120 * weight, weight);
}

TEST_F(Drafting, ABlockedTrackHoldsTheTrainUntilItIsSentAnotherWay)
{
    traffic.expectNoDetours();
    runUntil("07:59:10");
    const CircuitId track = scenario.network->infrastructure.circuitAhead({element("B N1"), Direction::Down});
    command(command::Block{track, true});
    EXPECT_EQ(forecastOf(traffic).runs[rb].blockedBy, track);
    tell({"0|routeChange|RB/1|B|2"});
    EXPECT_EQ(forecastOf(traffic).runs[rb].blockedBy, std::nullopt);
}

TEST_F(Drafting, AGraphLaysEachRunAlongTheCorridorsStations)
{
    const Corridor corridor(scenario.network->infrastructure, traffic.plan(), re);
    const auto parts = corridor.path(DelayForecast(traffic), rb);
    const auto dwell = std::ranges::find_if(parts, [](const PathPart& part) { return part.isDwell && part.call == 1; });
    ASSERT_NE(dwell, parts.end());
    // RE starts 40 m before its stopping position at 195 m, and B's reference point is at 5000 m.
    EXPECT_NEAR(dwell->points.front().at.metres(), 5000 - 155, 1);
    EXPECT_NEAR((dwell->points.back().time - dwell->points.front().time).seconds(), 60, 1);
}

TEST(KnockOnDelays, AreCloseToWhatTheLabMakesOfOneLateTrain)
{
    const Scenario scenario = bundled("elva/concept-2");
    int close = 0;
    int cases = 0;
    for (const RunId id : scenario.timetable.runs.ids()) {
        const auto& late = scenario.timetable.runs[id];
        const auto call = std::ranges::find_if(late.calls, canBeDelayed);
        if (call == late.calls.end()) {
            continue;
        }
        LabBench bench(scenario);
        TrafficState traffic(scenario, bench.lab.plan());
        QObject::connect(&bench.lab.reporter(), &Reporter::reported,
                         [&](const Message& each) { std::ignore = traffic.receive(each); });
        bench.lab.scheduler().runUntil(std::max(call->lastTime() - 5min, bench.lab.now()));
        const auto edit =
            departAt(traffic, id, static_cast<std::size_t>(call - late.calls.begin()), call->lastTime() + 8min);
        ASSERT_EQ(bench.tell(wireOf(edit)), "done");
        const Seconds estimate = DelayForecast(traffic).weightedDelay;
        bench.runToEnd();
        const Seconds truth = summarise(bench.lab.results()).total.weightedFinalDelay;
        close += abs(estimate - truth) < truth * 0.2 ? 1 : 0;
        ++cases;
    }
    std::cout << close << " of " << cases << " estimates are within 20 %\n";
    EXPECT_GT(close, cases * 2 / 3);
}

TEST(RouteOptions, TheLabTakesEachOneWithItsNeighbours)
{
    const Scenario scenario = bundled("elva/concept-2");
    const RunId ice = scenario.timetable.find("ICE 1/2").value();
    const auto options = routeOptions(TrafficState(scenario, planOf(scenario)), ice, 4);
    // Track 5 of E-City lies on the other track of the line, and so do the timing points on either side of it.
    const auto wrongLine = std::ranges::find(options, "5", [](const RouteOption& each) { return each.route.track; });
    ASSERT_NE(wrongLine, options.end());
    EXPECT_THAT(wireOf(wrongLine->edit),
                testing::AllOf(testing::SizeIs(testing::Gt(1)),
                               testing::Contains("0|routeChange|ICE 1/2|NE|NEW(2) - 5 - NEO(2)")));
    EXPECT_THAT(options, testing::Contains(testing::Field(&RouteOption::isCurrent, true)).Times(1));
    for (const auto& [route, edit, isCurrent] : options) {
        LabBench bench(scenario);
        bench.runUntil("06:14");
        EXPECT_EQ(bench.tell(wireOf(edit)), "done") << toString(route);
        bench.runUntil("07:30");
        EXPECT_EQ(bench.call("ICE 1/2", "NE").track, route.track);
    }
}

} // namespace

} // namespace raillab
