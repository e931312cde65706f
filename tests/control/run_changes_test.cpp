#include "raillab/dispatch/missed_links.h"
#include "raillab/evaluation/run_score.h"
#include "raillab/formats/disruption_table.h"
#include "raillab/formats/passenger_table.h"
#include "raillab/study/delay_bound.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// One vehicle goes from A to C and back, with three minutes to spare on each leg.
constexpr std::string_view thereAndBack = "RB 1,A,,08:00:00,1\nRB 1,B,08:08:00,08:09:00,1\nRB 1,C,08:17:00,,1\n"
                                          "RB 2,C,,08:30:00,1\nRB 2,B,08:38:00,08:39:00,1\nRB 2,A,08:47:00,,1\n";

Scenario shuttle(const std::string& disruptions = "", std::string_view delays = "")
{
    Scenario scenario =
        scenarioOf(networkOf(threeStations, {plainVehicle("RB"), plainVehicle("RE")}), thereAndBack, delays);
    Diagnostics diagnostics;
    scenario.disruptions =
        readDisruptions({"disruptions.csv", "kind,station,part,train,begin,end,expected_end,speed_kmh\n" + disruptions},
                        *scenario.network, scenario.timetable, diagnostics);
    EXPECT_THAT(messages(diagnostics), IsEmpty());
    return scenario;
}

Score endOf(LabBench& bench)
{
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    return summarise(bench.lab.results()).total;
}

Seconds floorOf(const Scenario& scenario)
{
    const WorkingPlan plan = planOf(scenario);
    const Run& run = scenario.timetable.runs[RunId(0)];
    return DelayBound(scenario.network, scenario.settings, run, plan.itineraries()[run.vehicle].trips.front())
        .under(scenario.delays[RunId(0)], scenario.disruptions);
}

TEST(RunChanges, ATrainTurnsShortAndEachLostArrivalCountsAnHour)
{
    LabBench bench(shuttle());
    bench.runUntil("08:01");
    ASSERT_EQ(bench.tell({"0|endRunAt|RB 1|B", "0|startRunAt|RB 2|B"}), "done");
    const Score total = endOf(bench);
    EXPECT_EQ(total.runsShortened, 2);
    EXPECT_NEAR(bench.departure("RB 2", "B", "08:39"), 0, 5);
    // RB 1 loses C, and RB 2 its arrival in B.
    EXPECT_NEAR(total.stopDelay.seconds(), 2 * 3600, 10);
    EXPECT_EQ(RunScore(bench.lab.results(), bench.run("RB 1")).statusOf(2), RunScore::Status::Cancelled);
}

TEST(RunChanges, AreTakenAllOrNotAtAll)
{
    LabBench bench(shuttle());
    bench.runUntil("08:01");
    EXPECT_NE(bench.tell({"0|cancelRun|RB 2", "0|cancelRun|RB 1"}), "done"); // RB 1 is under way.
    const Score total = endOf(bench);
    EXPECT_EQ(total.runsCancelled, 0);
    EXPECT_EQ(total.runsCompleted, 2);
}

TEST(RunChanges, ACancelledRunIsNotUnfinishedAndAnAddedOneIsListed)
{
    LabBench bench(shuttle());
    bench.runUntil("08:01");
    ASSERT_EQ(bench.tell({"0|cancelRun|RB 2", "0|addRun|RB 9|RB|C,B|08:40:00|08:48:00"}), "done");
    const Score total = endOf(bench);
    EXPECT_EQ(total.runsCancelled, 1);
    EXPECT_NEAR(total.stopDelay.seconds(), 2 * 3600, 10);
    EXPECT_EQ(bench.lab.results().addedCalls().size(), 2);
}

TEST(Disruptions, HoldATrainUntilTheirTrueEnd)
{
    LabBench bench(shuttle("block,B,C,,07:50:00,08:20:00,08:15:00,\n"));
    EXPECT_EQ(endOf(bench).runsCompleted, 2);
    EXPECT_NEAR(bench.departure("RB 1", "B", "08:20"), 5, 5);
    EXPECT_GT(bench.lab.results().alarms(), 0);
}

TEST(Disruptions, AStrandedRunCountsAtLeastAsMissed)
{
    LabBench bench(shuttle("block,B,C,,07:50:00,,,\n"));
    bench.runToEnd();
    const Score total = summarise(bench.lab.results()).total;
    EXPECT_EQ(total.runsStranded, 2);
    // C for RB 1, and B and A for RB 2.
    EXPECT_GE(total.stopDelay, seconds(3 * 3600));
}

TEST(Disruptions, AutoTurnsBeforeALineThatIsClosedForGood)
{
    LabBench bench(shuttle("block,B,C,,07:50:00,,,\n"));
    bench.dispatch();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_EQ(summarise(bench.lab.results()).total.runsStranded, 0);
    EXPECT_THAT(bench.decisions(), testing::Contains(HasSubstr("is out of use")));
}

TEST(Disruptions, AWrongRowIsNamed)
{
    const Scenario scenario = shuttle();
    Diagnostics diagnostics;
    std::ignore = readDisruptions(
        {"d.csv", "kind,station,part,begin,end\nflood,B,C,08:00,\nblock,B,C,08:00,07:59\nblock,B,Q,08:00,\n"},
        *scenario.network, scenario.timetable, diagnostics);
    EXPECT_THAT(messages(diagnostics), ElementsAre(HasSubstr("flood"), HasSubstr("end"), HasSubstr("Q")));
}

TEST(DelayBound, KnowsSpareTimeClosuresAndTheCostOfCancelling)
{
    EXPECT_EQ(floorOf(shuttle()), Seconds());
    EXPECT_EQ(floorOf(shuttle("", "train,A\nRB 1,2\n")), Seconds());
    EXPECT_EQ(floorOf(shuttle("", "train,A\nRB 1,120\n")), seconds(3600));
    // It is due in C at 08:17, and cannot be there before the line opens at 08:40.
    EXPECT_EQ(floorOf(shuttle("block,B,C,,07:50:00,08:40:00,,\n")), seconds(23 * 60));
    EXPECT_EQ(floorOf(shuttle("block,C,track 1,,07:50:00,08:40:00,,\n")), Seconds());
}

TEST(Passengers, AreAsLateAsTheirTrainOrLoseAnHour)
{
    Scenario scenario = shuttle();
    Diagnostics diagnostics;
    scenario.passengers =
        readPassengers({"p.csv", "origin,destination,time,count\nA,C,07:55,10\nA,B,07:55,7\n"}, scenario, diagnostics);
    LabBench bench(scenario);
    bench.runUntil("08:01");
    ASSERT_EQ(bench.tell({"0|endRunAt|RB 1|B", "0|startRunAt|RB 2|B"}), "done");
    bench.runToEnd();
    EXPECT_NEAR(passengerDelayOf(bench.lab.results()).value().seconds(), 10 * 3600, 7 * 5);
}

TEST(MissedLinks, ALateTrainMissesItsTurnaround)
{
    const Scenario scenario = shuttle();
    TrafficState traffic(scenario, planOf(scenario));
    EXPECT_THAT(missedLinksOf(traffic, forecastOf(traffic), {}), IsEmpty());
    LabBench bench(shuttle("block,B,C,,07:50:00,08:40:00,08:40:00,\n"));
    QObject::connect(&bench.lab.reporter(), &Reporter::reported, &bench.lab,
                     [&](const Message& message) { traffic.overhear(message, bench.lab.now()); });
    bench.runUntil("08:05");
    const auto missed = missedLinksOf(traffic, forecastOf(traffic), {});
    ASSERT_EQ(missed.size(), 1);
    EXPECT_EQ(missed.front().run, bench.run("RB 2"));
    // It leaves B at 08:40 and takes some minutes to C, where it was to leave at 08:30.
    EXPECT_GT(missed.front().shortfall, 10min);
}

} // namespace
} // namespace raillab
