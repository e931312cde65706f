#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Trains aim a little behind their time, and the next slower level costs a few seconds on 5 km.
auto onTime()
{
    return testing::AllOf(testing::Ge(0), testing::Le(4));
}

constexpr std::string_view passing = "RB/1,A,,08:00,1\nRB/1,B,08:04,08:04,1\nRB/1,C,08:08,,1\n";
constexpr std::string_view stopping = "RB/1,A,,08:00,1\nRB/1,B,08:04,08:06,1,0\nRB/1,C,08:10,,1\n";

struct TimedLine : ThreeStations {
    using ThreeStations::ThreeStations;

    std::string changeTime(std::string_view code, std::string_view arrival, std::string_view departure)
    {
        return tell({fmt::format("0|timeChange|RB/1|{}|{}|{}", code, arrival, departure)});
    }

    std::string changeRoute(std::string_view code, std::string_view route)
    {
        return tell({fmt::format("0|routeChange|RB/1|{}|{}", code, route)});
    }
};

TEST(Timetable, Table13RunsAsItsItemsSay)
{
    // Table 13's items on three of its stations, with the times that our 5 km need.
    TimedLine line("RB/1,A,,08:00:00,1 - B(1)\nRB/1,B,08:15:30,08:18:00,A(1) - 2 - C(1)\nRB/1,C,08:25:12,,B(1) – 1\n");
    line.finish();
    EXPECT_THAT(line.departure("RB/1", "A", "08:00:00"), onTime());
    EXPECT_THAT(line.arrival("RB/1", "B", "08:15:30"), DoubleNear(5, 5));
    EXPECT_THAT(line.departure("RB/1", "B", "08:18:00"), onTime());
    EXPECT_THAT(line.arrival("RB/1", "C", "08:25:12"), DoubleNear(5, 5));
    EXPECT_EQ(line.call("RB/1", "B").track, "2");
}

TEST(Timetable, ARouteThatATrainHasEndedItsDayShortOfCannotBeCancelled)
{
    // Its stop lies between the signal and the counter behind it.
    const auto network = networkOf(R"(
A: 0 bumper, 200 track 1, 390 stop>, 400 signal> N1, 1000 border AB
B: 1000 border AB, 2000 signal> A Counter=300, 2100 track 1, 2200 stop>, 2400 bumper)",
                                   {plainVehicle("RB")});
    LabBench bench(scenarioOf(network, "RB/1,A,,08:00\nRB/1,B,08:05,\n"));
    bench.runToEnd();
    EXPECT_THAT(bench.command(command::CancelRoute{bench.element("B A")}), testing::HasSubstr("too close"));
}

TEST(Timetable, ImpossibleTimesAreRunFlatOut)
{
    // From 155 m at A to 10155 m at C at 120 km/h, 33.3 m/s: 300 s, and 16.7 s to gain speed and 33.3 s to lose it.
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:00:10,08:00:10,1\nRB/1,C,08:00:20,,1\n");
    line.finish();
    EXPECT_NEAR(line.arrival("RB/1", "C", "08:00"), 350, 0.1);
}

TEST(Timetable, ALateTrainKeepsItsMinimumDwell)
{
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:01,08:02,1,45\nRB/1,C,08:10,,1\n");
    line.finish();
    EXPECT_NEAR(line.departure("RB/1", "B", "08:00") - line.arrival("RB/1", "B", "08:00"), 45, 0.01);
}

TEST(Timetable, APrimaryDelayAddsToThePlannedDeparture)
{
    TimedLine line(stopping, "train,B\nRB/1,2.5\n");
    line.finish();
    EXPECT_NEAR(line.departure("RB/1", "B", "08:06"), 150, 0.01);
}

TEST(Timetable, HoldingATrainAbsorbsItsPrimaryDelay)
{
    TimedLine line(stopping, "train,B\nRB/1,2.5\n");
    line.runUntil("08:01");
    EXPECT_EQ(line.changeTime("B", "08:04", "08:09"), "done");
    line.finish();
    EXPECT_NEAR(line.departure("RB/1", "B", "08:09"), 0, 0.01);
}

TEST(Timetable, AVehicleWorksItsRunsInTurnAndTheirDelayIsCountedOnce)
{
    // Liebhold's §9.1.2: 9 minutes late, 5 minutes to turn and 6 planned give a starting delay of 8 minutes.
    // Flat out, the 5000 m take 150 s + 16.7 s + 33.3 s.
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:03:20,,1\nRB/2,B,,08:09:20,1,300\nRB/2,A,08:20,,1\n",
                   "train,A\nRB/1,9\n");
    line.finish();
    const Results& results = line.lab.results();
    EXPECT_NEAR(toSeconds(results.finalDelay(line.run("RB/1")).value()).seconds(), 9 * 60, 0.1);
    EXPECT_NEAR(toSeconds(results.startingDelay(line.run("RB/2"))).seconds(), 8 * 60, 0.1);
    EXPECT_NEAR(line.departure("RB/2", "B", "08:09:20"), 8 * 60, 0.1);
}

TEST(Timetable, RunsPastMidnight)
{
    TimedLine line("RB/1,A,,23:58,1\nRB/1,B,00:02,00:03,1\nRB/1,C,00:07,,1\n");
    line.finish();
    EXPECT_THAT(line.arrival("RB/1", "C", "24:07"), onTime());
}

TEST(Timetable, TheClockStartsWhereItIsSet)
{
    TimedLine line(passing, "", {.control = {.start = at("08:02")}});
    line.finish();
    EXPECT_NEAR(line.departure("RB/1", "A", "08:02"), 0, 0.01);
}

TEST(TimeChange, Case1BendsAPass)
{
    TimedLine line(passing);
    line.runUntil("08:01");
    EXPECT_EQ(line.changeTime("B", "08:05:30", "08:05:30"), "done");
    line.finish();
    EXPECT_THAT(line.arrival("RB/1", "B", "08:05:30"), onTime());
    EXPECT_EQ(line.lab.results()[line.run("RB/1")].unplannedStops, 0);
    EXPECT_EQ(line.scenario.timetable.runs[line.run("RB/1")].calls[1].arrival, at("08:04"));
}

TEST(TimeChange, Case2ProlongsAStopEvenAfterArrival)
{
    TimedLine line(stopping);
    line.runUntil("08:05");
    EXPECT_EQ(line.changeTime("B", "08:04", "08:07:30"), "done");
    line.finish();
    EXPECT_THAT(line.departure("RB/1", "B", "08:07:30"), onTime());
}

TEST(TimeChange, Case3AddsAStop)
{
    TimedLine line(passing);
    line.runUntil("08:01");
    EXPECT_EQ(line.changeTime("B", "08:04:30", "08:06"), "done");
    line.finish();
    EXPECT_THAT(line.arrival("RB/1", "B", "08:04:30"), onTime());
    EXPECT_THAT(line.departure("RB/1", "B", "08:06"), onTime());
}

TEST(TimeChange, Case4CancelsAStop)
{
    TimedLine line(stopping);
    line.runUntil("08:01");
    EXPECT_EQ(line.changeTime("B", "08:03:40", "08:03:40"), "done");
    line.finish();
    EXPECT_THAT(line.arrival("RB/1", "B", "08:03:40"), onTime());
    EXPECT_EQ(line.call("RB/1", "B").arrival, line.call("RB/1", "B").departure);
}

TEST(TimeChange, AStopCanBeCancelledBeyondTheReferencePoint)
{
    TimedLine line(stopping);
    line.runUntil("08:03:52"); // Braking at 0.5 m/s², it is some 20 m short of its stop, and 135 m past the point.
    EXPECT_EQ(line.changeTime("B", "08:04", "08:04"), "done");
    line.finish();
    EXPECT_THAT(line.arrival("RB/1", "B", "08:03:52"), DoubleNear(0, 0.01));
}

TEST(TimeChange, IsRefusedWhenItCannotBeMet)
{
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:04,08:06,1\nRB/1,C,08:10,,1\n");
    line.runUntil("08:01");
    EXPECT_EQ(line.changeTime("A", "08:02", "08:02"), "RB/1 at A: the train has left");
    EXPECT_THAT(line.changeTime("B", "08:00:30", "08:06"), HasSubstr("in the past"));
    EXPECT_THAT(line.changeTime("B", "08:07", "08:06"), HasSubstr("before the arrival"));
    EXPECT_THAT(line.changeTime("B", "08:04", "08:05"), HasSubstr("may not leave before its planned 08:06:00"));
    EXPECT_THAT(line.changeTime("B", "08:04", "08:04"), HasSubstr("minimum dwell"));
    line.finish();
    EXPECT_THAT(line.departure("RB/1", "B", "08:06"), onTime());
}

TEST(TimeChange, AStopIsRefusedWithinTheBrakingDistance)
{
    TimedLine line(passing);
    line.runUntil("08:03:55");
    EXPECT_THAT(line.changeTime("B", "08:04:20", "08:06"), HasSubstr("can no longer brake"));
}

TEST(RouteChange, TakesTheTrainToAnotherTrack)
{
    TimedLine line(stopping);
    line.runUntil("08:01");
    EXPECT_EQ(line.changeRoute("B", "A(1) - 2 - C(1)"), "done");
    line.finish();
    EXPECT_EQ(line.call("RB/1", "B").track, "2");
}

TEST(RouteChange, MovesTheStartOfTheVehiclesNextRunToo)
{
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\nRB/2,B,,08:09,1\nRB/2,A,08:14,,1\n");
    line.runUntil("08:01");
    EXPECT_EQ(line.changeRoute("B", "A(1) - 2"), "done");
    line.finish();
    EXPECT_EQ(line.call("RB/2", "B").track, "2");
}

TEST(RouteChange, IsRefusedOnceTheRouteIsClaimed)
{
    TimedLine line(stopping);
    line.runUntil("08:03:45");
    EXPECT_THAT(line.changeRoute("B", "2"), HasSubstr("claimed"));
    line.finish();
    EXPECT_EQ(line.call("RB/1", "B").track, "1");
}

TEST(RouteChange, IsRefusedIfItMustEndInADeadlock)
{
    TimedLine line(std::string(stopping) + "RE/1,C,,08:00,2\nRE/1,B,08:04,08:06,2\nRE/1,A,08:10,,2\n");
    line.runUntil("08:01");
    EXPECT_THAT(line.changeRoute("B", "2"), HasSubstr("would block each other"));
    line.finish();
}

TEST(RouteSetting, AsksAtTheLastMomentThatSparesBraking)
{
    // Flat out at 33.3 m/s, the head is at 710.6 m after 33.3 s. It would stop at 4490 m less 4 % of the 140 m from the
    // last counter, and brake 1111.1 m before that: after another 79.9 s. The route is set 5 s earlier.
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:00:10,08:00:10,1\nRB/1,C,08:00:20,,1\n");
    line.finish();
    EXPECT_NEAR(toSeconds(line.locked("RB", "B A") - at("08:00")).seconds(), 33.3 + 79.9 - 5, 0.2);
}

TEST(RouteSetting, Figure49TheTimerRunsFromTheTriggeringCircuit)
{
    // t = 3.6 (d - d_br) / v, with 1411 m to brake from 160 km/h at 0.7 m/s².
    EXPECT_NEAR(timeBeforeBraking({.distance = 6547_m}, 160_kmh, 0.7_mps2).seconds(), 3.6 * (6547 - 1411) / 160, 0.01);
}

TEST(RouteSetting, Figure50AnApproachingTrainDoesNotClearTheSignalOfTheOneAhead)
{
    // RB stands before S, which is B N1. RE enters the circuit that triggers both S and C, which is B A.
    TimedLine line("RB/1,B,,08:10,1\nRB/1,C,08:14,,1\nRE/1,A,,08:00,1\nRE/1,B,08:03,08:03,1\nRE/1,C,08:07,,2\n");
    line.finish();
    EXPECT_EQ(line.locked("RB", "B N1"), at("08:10"));
    EXPECT_GT(line.locked("RE", "B A"), at("08:10"));
    EXPECT_GT(line.locked("RE", "B N1"), line.locked("RE", "B A"));
}

TEST(RouteSetting, HoldsATrainThatWouldMeetAnotherHeadOnAtAStationTrack)
{
    // Both are to use track 1 at B. RB comes first, so RE must stay at C until RB is in.
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:04,08:04,1\nRB/1,C,08:08,,1\n"
                   "RE/1,C,,08:01,2\nRE/1,B,08:05,08:05,1\nRE/1,A,08:09,,2\n");
    line.finish();
    EXPECT_THAT(line.arrival("RB/1", "C", "08:08"), onTime());
    // No longer than that needs: it is let go in the millisecond in which RB clears the switch at C.
    const auto occupations = line.events<event::Occupation>();
    const auto cleared = std::ranges::find_if(occupations, [&](const auto& each) {
        return each.second.circuit == line.circuit("C W1") && !each.second.begins;
    });
    EXPECT_EQ(line.locked("RE", "C P2"), cleared->first);
    EXPECT_EQ(line.events<event::RouteDelayed>().at(0).second.reason, "the route could end in a deadlock with RB");
}

TEST(RouteSetting, LetsTrainsGoThatCanCross)
{
    TimedLine line(std::string(stopping) + "RE/1,C,,08:00,2\nRE/1,B,08:05,08:06,2\nRE/1,A,08:11,,2\n");
    line.finish();
    EXPECT_THAT(line.events<event::RouteDelayed>(), IsEmpty());
}

TEST(RouteSetting, DoesNotSendATrainTowardsAFullStationWhoseTrainsMustComeOut)
{
    TimedLine line("RB/1,B,,08:00,1\nRB/1,C,08:04,,1\nRE/1,C,,08:10,1\nRE/1,B,08:15,,2\n");
    line.finish();
    EXPECT_GT(line.locked("RB", "B N1"), at("08:14"));
}

TEST(RouteChange, LetsGoATrainThatWasHeldForTheOldRoute)
{
    TimedLine line("RB/1,A,,08:00,1\nRB/1,B,08:06,08:06,1\nRB/1,C,08:10,,1\n"
                   "RE/1,C,,08:01,2\nRE/1,B,08:05,08:05,1\nRE/1,A,08:09,,2\n");
    line.runUntil("08:02");
    EXPECT_EQ(line.changeRoute("B", "2"), "done");
    line.finish();
    EXPECT_EQ(line.locked("RE", "C P2"), at("08:02"));
}

TEST(SystemClock, BeatsOnTheMinuteAndTheHalfMinute)
{
    Scheduler scheduler(at("23:59:10"));
    SystemClock clock(scheduler, {});
    std::vector<std::string> beats;
    QObject::connect(&clock, &SystemClock::synchronisationDue,
                     [&](LabTime time) { beats.push_back(formatClock(time)); });
    QObject::connect(&clock, &SystemClock::dispatchingDue, [&] { beats.push_back(formatClock(clock.now()) + '!'); });
    scheduler.at(at("25:00"), [] {});
    clock.start();
    scheduler.runUntil(at("24:00:45"));
    EXPECT_THAT(beats, ElementsAre("23:59:10", "23:59:30", "24:00:00!", "24:00:30"));
}

} // namespace
} // namespace raillab
