#include "raillab/dispatch/coarse_units.h"
#include "raillab/dispatch/multi_scale.h"
#include "support/lab_bench.h"

#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::ElementsAre;

std::vector<Detail> detailsIn(const Table<StationId, Detail>& details)
{
    return {details.begin(), details.end()};
}

TEST(Liang, Check3CoarseLevels)
{
    EXPECT_DOUBLE_EQ(steadyTime({{{0_m, 72_kmh}, {1000_m, {}}}}, 0_m, 1000_m).seconds(), 50);
    // 300 m at 20 m/s, and 500 m at 10 m/s.
    EXPECT_DOUBLE_EQ(steadyTime({{{0_m, 72_kmh}, {500_m, 36_kmh}, {2000_m, {}}}}, 200_m, 1000_m).seconds(), 15 + 50);

    const Predecessor ahead{seconds(100), seconds(400), seconds(120), seconds(30)};
    EXPECT_EQ(ahead.admits(false), seconds(220));
    EXPECT_EQ(ahead.admits(true), seconds(430));
}

TEST(Liang, Check4Merging)
{
    const std::array chances{0.5, 0.5, 0.5};
    EXPECT_EQ(expectedConflict(chances, 1, seconds(1)), seconds(0.75));
    EXPECT_EQ(expectedConflict(chances, 2, seconds(1)), seconds(0.25));

    // Without trains no merge has an error, so only a signal stops one.
    const auto network = networkOf("A: 0 bumper, 100 circuit G1, 200 signal> N1, 300 circuit G2, 400 counter, "
                                   "500 circuit G3, 600 signal> N2, 700 circuit G4, 800 bumper");
    const Names names(*network);
    const auto units = mesoscopicUnits(*network, {}, Seconds::unlimited());
    EXPECT_EQ(units[names.circuit("A G2")].first, units[names.circuit("A G3")].first);
    EXPECT_NE(units[names.circuit("A G3")].first, units[names.circuit("A G4")].first);
}

TEST(Liang, TheMergeWithTheLeastErrorComesFirstAndGetsItsBestThroughput)
{
    const auto network = networkOf("A: 0 bumper, 200 signal> N1, 300 circuit G1, 400 counter, 500 circuit G2, "
                                   "600 counter, 700 circuit G3, 800 bumper");
    const Names names(*network);
    // Two trains hold G1 and G3 at once, and never meet. Each merge with the unused G2 is exact.
    Table<VehicleId, Stairway> stairways;
    for (const char* circuit : {"A G1", "A G3"}) {
        stairways.add({{.circuit = names.circuit(circuit), .begin = seconds(0), .end = seconds(600)}});
    }
    const auto units = mesoscopicUnits(*network, stairways, seconds(0));
    EXPECT_EQ(units[names.circuit("A G1")].first, units[names.circuit("A G3")].first);
    EXPECT_EQ(units[names.circuit("A G1")].throughput, 2U);

    // If both hold both, they have two conflicts. One unit would have one, or with room for two, none.
    stairways[VehicleId(0)].push_back({.circuit = names.circuit("A G3"), .begin = seconds(0), .end = seconds(600)});
    stairways[VehicleId(1)].push_back({.circuit = names.circuit("A G1"), .begin = seconds(0), .end = seconds(600)});
    const auto parted = mesoscopicUnits(*network, stairways, seconds(1));
    EXPECT_NE(parted[names.circuit("A G1")].first, parted[names.circuit("A G3")].first);
}

TEST(Liang, Check5Significance)
{
    Table<StationId, Significance> stations;
    for (const auto& [isInScope, error] : {std::pair(true, 1), {false, 900}, {false, 20}, {true, 5}}) {
        stations.add({isInScope, seconds(error), {10, 6, 3}});
    }
    EXPECT_THAT(detailsIn(chooseDetails(stations, 40)), testing::Each(Detail::Microscopic));
    EXPECT_THAT(detailsIn(chooseDetails(stations, 36)),
                ElementsAre(Detail::Microscopic, Detail::Microscopic, Detail::Mesoscopic, Detail::Microscopic));
    EXPECT_THAT(detailsIn(chooseDetails(stations, 29)),
                ElementsAre(Detail::Microscopic, Detail::Mesoscopic, Detail::Macroscopic, Detail::Microscopic));
    EXPECT_THAT(detailsIn(chooseDetails(stations, 22)),
                ElementsAre(Detail::Mesoscopic, Detail::Macroscopic, Detail::Macroscopic, Detail::Microscopic));
}

TEST(MultiScale, OnlyWhatALateTrainReachesIsMicroscopicAndItsTimesAreExact)
{
    const Scenario scenario = bundled("elva/concept-1");
    const Names names(*scenario.network);
    const MultiScale model(scenario, planOf(scenario));
    TrafficState traffic(scenario, planOf(scenario));
    EXPECT_THAT(detailsIn(model.mixed(traffic, 0).scale.stations), testing::Each(Detail::Macroscopic));
    EXPECT_THAT(detailsIn(model.mixed(traffic, 1).scale.stations), testing::Each(Detail::Microscopic));
    EXPECT_EQ(model.mixed(traffic, 1).forecast.conflicts.size(), forecastOf(traffic).conflicts.size());

    const RunId late = scenario.timetable.find("ICE 1/2").value();
    Delays delays = noDelays(scenario.timetable);
    delays[late].entry = 15min;
    traffic.foresee(delays);
    const auto [scale, forecast] = model.mixed(traffic, 0);
    EXPECT_EQ(scale.stations[names.station("NE")], Detail::Microscopic);
    EXPECT_EQ(scale.stations[names.station("NZT")], Detail::Macroscopic);
    const auto lastTimeOf = [&](const Forecast& each) { return *each.runs[late].calls.back().departure; };
    EXPECT_LT(abs(toSeconds(lastTimeOf(forecast) - lastTimeOf(forecastOf(traffic)))), seconds(3));
}

TEST(MultiScale, WithoutABudgetEvenAStationThatMergesWellIsMacroscopic)
{
    const Scenario scenario = bundled("elva/concept-3");
    const auto mixed = MultiScale(scenario, planOf(scenario)).mixed(TrafficState(scenario, planOf(scenario)), 0);
    EXPECT_THAT(detailsIn(mixed.scale.stations), testing::Each(Detail::Macroscopic));
}

TEST(MultiScale, EachLevelSeesOpposingTrainsOnSingleTrackAndLetsOneFollowAnother)
{
    const auto conflictsAt = [](Detail detail, const std::string& second) {
        const Scenario scenario = scenarioOf(
            bundled("elva/concept-2").network,
            "RF 1/2,NM,06:30:00,06:30:00\nRF 1/2,NZB,06:38:00,06:38:00\nRF 1/2,NZT,06:46:00,06:46:00\n" + second);
        const TrafficState traffic(scenario, planOf(scenario));
        return MultiScale(scenario, planOf(scenario)).uniform(traffic, detail).forecast.conflicts.size();
    };
    for (const Detail detail : {Detail::Microscopic, Detail::Mesoscopic, Detail::Macroscopic}) {
        EXPECT_GT(
            conflictsAt(detail,
                        "RF 2/2,NZT,06:38:00,06:38:00\nRF 2/2,NZB,06:46:00,06:46:00\nRF 2/2,NM,06:54:00,06:54:00"),
            0U);
        EXPECT_EQ(
            conflictsAt(detail,
                        "RF 2/2,NM,06:45:00,06:45:00\nRF 2/2,NZB,06:53:00,06:53:00\nRF 2/2,NZT,07:01:00,07:01:00"),
            0U);
    }
}

TEST(MultiScale, TheCommandKeepsARestrictedStationMicroscopic)
{
    const ScratchFolder folder;
    const Finished done = raillab({"forecast", "elva/concept-1", "--scale", "macro", "--json", "--messages",
                                   folder.write("m.log", "1|trackRestricted|NE|G3|40|06:00:00|\n")});
    ASSERT_EQ(done.status, 0) << done.err;
    EXPECT_EQ(nlohmann::json::parse(done.out)["scales"]["NE"], "micro");
    EXPECT_EQ(nlohmann::json::parse(done.out)["scales"]["ND"], "macro");
}

} // namespace
} // namespace raillab
