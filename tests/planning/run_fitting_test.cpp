#include "raillab/planning/run_fitting.h"
#include "raillab/planning/run_way.h"
#include "raillab/planning/timetable_edits.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

/// Fits the last of these runs, on the three stations, among those before it.
FittedRuns lastRunFitted(std::string_view rows)
{
    const Scenario scenario = scenarioOf(networkOf(threeStations, {plainVehicle("RB"), plainVehicle("RE")}), rows);
    const RunId last(scenario.timetable.runs.size() - 1);
    return fitRuns({scenario, scenario.network}, withoutRun(scenario.timetable, last), {scenario.timetable.runs[last]});
}

TEST(RunFitting, ARunThatIsFreeKeepsItsTimesToTheSecond)
{
    const FittedRuns fitted = lastRunFitted("RB 1,A,,8:00,1\nRB 1,B,8:05,,1\nRE 1,C,,8:00:07,\nRE 1,B,8:05:11,,2\n");
    EXPECT_TRUE(fitted.adjustments.empty() && !fitted.firstUnfitted);
    EXPECT_EQ(fitted.runs[0].calls[1].arrival, at("8:05:11"));
    EXPECT_EQ(fitted.runs[0].calls[0].route.track, "1");
}

TEST(RunFitting, AVehicleDoesNotWaitForItsFirstRunWhereAnotherIsToPass)
{
    const FittedRuns fitted =
        lastRunFitted("RB 1,A,,8:00,1\nRB 1,B,8:05,8:06,1\nRB 1,C,8:11,,1\nRE 1,B,,9:00,\nRE 1,A,9:06,,\n");
    EXPECT_EQ(fitted.runs[0].calls[0].route.track, "2");
    EXPECT_EQ(fitted.runs[0].calls[0].departure, at("9:00"));
}

TEST(RunFitting, AFollowingTrainStartsOnceTheLineIsClear)
{
    // The line has one block, which the first train has left shortly before it stops at 8:05.
    const FittedRuns fitted = lastRunFitted("RB 1,A,,8:00,1\nRB 1,B,8:05,,1\nRE 1,A,,8:01,2\nRE 1,B,8:06,,2\n");
    EXPECT_THAT(*fitted.runs[0].calls[0].departure,
                testing::AllOf(testing::Gt(at("8:04")), testing::Le(at("8:05:30"))));
    EXPECT_FALSE(fitted.firstUnfitted);
}

TEST(RunWay, HasOnlyTheViaStationsThatTheShortestWayWouldMiss)
{
    const Scenario scenario =
        scenarioOf(networkOf(threeStations, {plainVehicle("RB")}), "RB 1,A,,8:00\nRB 1,B,8:05,8:06\nRB 1,C,8:11,\n"
                                                                   "RB 2,C,,9:00\nRB 2,A,9:10,9:15\nRB 2,B,9:20,\n");
    const TimetableRouter router(scenario, scenario.network);
    EXPECT_THAT(wayOf(router, scenario.timetable.runs[RunId(0)]).stations,
                testing::ElementsAre(StationId(0), StationId(2)));
    EXPECT_THAT(wayOf(router, scenario.timetable.runs[RunId(1)]).stations,
                testing::ElementsAre(StationId(2), StationId(0), StationId(1)));
}

} // namespace
} // namespace raillab
