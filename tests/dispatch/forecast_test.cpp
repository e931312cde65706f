#include "raillab/dispatch/forecast.h"
#include "raillab/dispatch/impossible_times.h"
#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// A dispatcher's picture with no lab behind it: the test writes the messages.
struct Desk : Names {
    explicit Desk(std::string_view timetable, std::string_view sketch = threeStations)
        : Desk(scenarioOf(networkOf(sketch, {plainVehicle("RB"), plainVehicle("RE")}), timetable))
    {
    }

    explicit Desk(Scenario given)
        : Names(*given.network), scenario(std::move(given)), traffic(scenario, planOf(scenario))
    {
    }

    /// The lines are given without their `1|`.
    void hear(const std::vector<std::string>& lines)
    {
        for (const std::string& line : lines) {
            const auto taken = traffic.receive(*decodeMessage("1|" + line));
            EXPECT_TRUE(taken) << line << ": " << taken.error().reason;
        }
    }

    [[nodiscard]] RunForecast run(std::string_view train = "RB/1") const
    {
        return forecastOf(traffic).runs[scenario.timetable.find(train).value()];
    }

    /// In seconds after `clock`.
    [[nodiscard]] double arrival(std::size_t call, std::string_view clock, std::string_view train = "RB/1") const
    {
        return toSeconds(run(train).calls.at(call).arrival.value() - at(clock)).seconds();
    }

    [[nodiscard]] double departure(std::size_t call, std::string_view clock) const
    {
        return toSeconds(run().calls.at(call).departure.value() - at(clock)).seconds();
    }

    [[nodiscard]] std::vector<std::string> conflicts() const
    {
        std::vector<std::string> lines;
        for (const auto& [first, second, circuit, begin, overlap] : forecastOf(traffic).conflicts) {
            const Network& network = *scenario.network;
            lines.push_back(fmt::format("{} {} behind {} in {}", formatClock(begin), network.fleet[second.vehicle].name,
                                        network.fleet[first.vehicle].name, network.infrastructure.label(circuit)));
        }
        return lines;
    }

    Scenario scenario;
    TrafficState traffic;
};

// Flat out from A, the head passes the counter behind A N1 after 10 s, that behind B A after 147.2 s, and stops at B
// after 200 s or at C after 350 s. The picture takes a reported second for its middle.
constexpr std::string_view hurried = "RB/1,A,,08:00,1\nRB/1,B,08:00:10,08:00:10,1\nRB/1,C,08:00:20,,1\n";
constexpr std::string_view hurriedStop = "RB/1,A,,08:00,1\nRB/1,B,08:00:10,08:00:20,1\nRB/1,C,08:00:30,,1\n";
constexpr std::string_view leisurely = "RB/1,A,,08:00,1\nRB/1,B,08:04,08:06,1\nRB/1,C,08:10,,1\n";
const std::string leftA = "reachedSignal|RB/1|A|N1|08:00:10";

TEST(Forecast, KeepsTheTimetableWhereItCanAndElseRunsFlatOut)
{
    const Desk onTime(leisurely);
    EXPECT_NEAR(onTime.arrival(1, "08:04"), 0, 0.01);
    EXPECT_NEAR(onTime.departure(1, "08:06"), 0, 0.01);
    EXPECT_NEAR(Desk(hurried).arrival(2, "08:00"), 350, 0.1);
    EXPECT_NEAR(Desk(hurriedStop).arrival(2, "08:00"), 200 + 30 + 200, 0.1);
}

TEST(Forecast, AMissingClaimProlongsTheStop)
{
    Desk desk(hurried);
    desk.hear({"synchronizeTime|08:02:30", "requestDispatching"});
    EXPECT_NEAR(desk.departure(0, "08:03"), 0, 0.01);
    EXPECT_NEAR(desk.arrival(2, "08:03"), 350, 0.1);
}

TEST(Forecast, AMissingClaimKeepsARunningTrainAtItsSignal)
{
    // From rest 10 m before B A, at 4490 m, to 10155 m: 5665 m at 33.3 m/s, and 16.7 s + 33.3 s to start and stop.
    Desk desk(hurried);
    desk.hear({leftA, "synchronizeTime|08:10:00"});
    EXPECT_NEAR(desk.arrival(2, "08:10"), 5665 / (120 / 3.6) + 50, 0.1);
}

TEST(Forecast, AMissingSignalBendsTheBlockAndShiftsTheRest)
{
    Desk desk(hurried);
    desk.hear(
        {leftA, "trainRouteClaimed|RB/1|B|A|B|N1", "trainRouteClaimed|RB/1|B|N1|C|A", "synchronizeTime|08:03:00"});
    EXPECT_NEAR(desk.arrival(2, "08:03"), 350 - 147.2, 0.1);
}

TEST(Forecast, Case1ASignalOffTheRouteDivertsTheTrain)
{
    Desk desk(leisurely);
    desk.hear({leftA, "reachedSignal|RB/1|B|N2|08:07:10"});
    EXPECT_EQ(desk.run().calls[1].track, "2");
    EXPECT_NEAR(desk.departure(1, "08:07"), 0.5, 0.1);
}

TEST(Forecast, AClaimOffTheRouteDivertsTheTrainAndItsNextRun)
{
    Desk desk("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\nRB/2,B,,08:09,1\nRB/2,A,08:14,,1\n");
    desk.hear({leftA, "trainRouteClaimed|RB/1|B|A|B|N2"});
    EXPECT_EQ(desk.run().calls[1].track, "2");
    EXPECT_EQ(desk.run("RB/2").calls[0].track, "2");
}

TEST(Forecast, Case2ALateExitSignalProlongsTheDwell)
{
    Desk desk(leisurely);
    desk.hear({leftA, "reachedSignal|RB/1|B|N1|08:09:10"});
    EXPECT_NEAR(desk.arrival(1, "08:04"), 0, 0.01);
    EXPECT_NEAR(desk.departure(1, "08:09"), 0.5, 0.1);
    EXPECT_NEAR(desk.arrival(2, "08:09"), 200.5, 0.1);
}

TEST(Forecast, Case3ALateEntryMovesTheWholeRun)
{
    Desk desk(bundled("elva/concept-1"));
    const Forecast before = forecastOf(desk.traffic);
    const VehicleId ice = desk.scenario.timetable.runs[desk.scenario.timetable.find("ICE 1/2").value()].vehicle;
    const auto& steps = before.vehicles[ice].steps;
    const auto entry =
        std::ranges::find(steps, desk.element("NM A"), [](const auto& each) { return each.step.route->start; });
    const LabTime due = toLabTime(timeOfReaching(before.vehicles[ice].trajectory, entry->startSignal));
    desk.hear({"reachedSignal|ICE 1/2|NM|A|" + formatClock(due + 5min)});
    EXPECT_NEAR(desk.arrival(0, "06:15:55", "ICE 1/2"), 300, 1.5);
}

TEST(Forecast, Case4ATrainThatIsLateAtASignalHasBraked)
{
    // So late that it must have stood there. It has 15 m from its stop to the counter, which take 5.5 s.
    Desk desk(hurried);
    desk.hear({leftA, "reachedSignal|RB/1|B|A|08:10:05"});
    EXPECT_NEAR(desk.arrival(2, "08:10"), 5665 / (120 / 3.6) + 50, 0.3);
}

TEST(Forecast, Case5ATrainThatIsEarlyAtASignalHasUsedItsReserve)
{
    Desk desk("RB/1,A,,08:00,1\nRB/1,B,08:05,08:05,1\nRB/1,C,08:05:10,,1\n");
    desk.hear({leftA, "reachedSignal|RB/1|B|A|08:04:00"});
    const VehicleForecast day = forecastOf(desk.traffic).vehicles[desk.vehicle("RB")];
    EXPECT_NEAR((timeOfReaching(day.trajectory, 4505_m - 155_m) - toSeconds(at("08:04"))).seconds(), 0.5, 0.01);
    EXPECT_NEAR(desk.arrival(1, "08:05"), 0, 0.01);
}

TEST(Forecast, APositionReportPlacesTheTrain)
{
    // 2000 m before B A is 7655 m from the stop at C. Braking from 120 km/h loses 33.3 s.
    Desk desk(hurried);
    desk.hear({"trainRouteClaimed|RB/1|A|N1|B|A", leftA, "trainPosition|RB/1|08:05:00|B|A|2000|120"});
    EXPECT_NEAR(desk.arrival(2, "08:05"), 7655 / (120 / 3.6) + 33.3, 0.1);
}

TEST(Forecast, FollowsTheMeasuresThatTheLabHasTaken)
{
    Desk desk(leisurely);
    desk.hear({"routeChanged|RB/1|B|A(1) - 2 - C(1)", "timeChanged|RB/1|B|08:05:00|08:08:00"});
    EXPECT_EQ(desk.run().calls[1].track, "2");
    EXPECT_NEAR(desk.arrival(1, "08:05"), 0, 0.01);
    EXPECT_NEAR(desk.departure(1, "08:08"), 0, 0.01);
}

TEST(Forecast, RepeatedMessagesChangeNothing)
{
    Desk desk(hurried);
    const std::vector<std::string> lines{"trainRouteClaimed|RB/1|A|N1|B|A", leftA, "reachedSignal|RB/1|B|A|08:04:00"};
    desk.hear(lines);
    const auto arrival = desk.run().calls[2].arrival;
    desk.hear(lines);
    EXPECT_EQ(desk.run().calls[2].arrival, arrival);
}

TEST(Forecast, AnEstimateCountsFromItsThresholdOn)
{
    // As in MOTIONAL's D15.2, §15.4: with a threshold of 120 s, 10:43:00 becomes 10:45:00.
    Desk desk(scenarioOf(networkOf(threeStations, {plainVehicle("RB")}),
                         "RB/1,A,,10:31,1\nRB/1,B,10:43,10:44:30,1,90\nRB/1,C,11:03,,1\n", "",
                         {.forecast = {.estimateThreshold = 120s}}));
    desk.hear({"arrivalEstimate|RB/1|B|10:44:59"});
    EXPECT_NEAR(desk.arrival(1, "10:43"), 0, 0.01);
    desk.hear({"arrivalEstimate|RB/1|B|10:45:00"});
    EXPECT_NEAR(desk.arrival(1, "10:45"), 0, 0.01);
    EXPECT_NEAR(desk.departure(1, "10:46:30"), 0, 0.01);
}

TEST(Forecast, ADelayShrinksByTheReserveOfEachStop)
{
    // The twelfth acceptance check for MOTIONAL's D15.2, with the tests of blocked tracks below.
    // Its §15.5 has runs of 600, 270, 240, 420 and 240 s. At 120 km/h, a run of t s is (t - 50) * 33.3 m.
    std::string sketch = "S0: -300 bumper, ";
    double place = 0;
    int index = 0;
    for (const int run : {200, 600, 270, 240, 420, 240, 0}) {
        sketch += fmt::format("{0:.3f} locator, {0:.3f} track 1, {1:.3f} stop>, {2:.3f} signal> N, ", place - 100,
                              place, place + 5);
        sketch += run == 0 ? fmt::format("{:.3f} bumper", place + 200)
                           : fmt::format("{0:.3f} sign> 120, {1:.3f} border L{2}\nS{3}: {1:.3f} border L{2}, ",
                                         place + 50, place + 500, index, index + 1);
        place += (run - 50) * 120 / 3.6;
        ++index;
    }
    Desk desk("RB/1,S0,,11:11,1\nRB/1,S1,11:19,11:20,1\nRB/1,S2,11:30,11:31,1\nRB/1,S3,11:36,11:37,1\n"
              "RB/1,S4,11:41,11:42,1\nRB/1,S5,11:49,11:50,1\nRB/1,S6,11:55,,1\n",
              sketch);
    desk.hear({"arrivalEstimate|RB/1|S1|11:24:00"});
    std::vector<double> minutesLate;
    for (const char* planned : {"11:19", "11:30", "11:36", "11:41", "11:49", "11:55"}) {
        minutesLate.push_back(std::round(desk.arrival(minutesLate.size() + 1, planned)) / 60);
    }
    EXPECT_THAT(minutesLate, ElementsAre(5, 4.5, 3.5, 3, 2.5, 1));
}

/// `B|C2`, for the line from 2501 m to 3500 m.
std::string lineCircuit(const Desk& desk)
{
    const Infrastructure& infrastructure = desk.scenario.network->infrastructure;
    const auto& sections = desk.route("A N1", "B A")->sections;
    const auto found = std::ranges::find(sections, 2501_m - 200_m, &RouteSection::from);
    return infrastructure[infrastructure[found->circuit].station].code + '|' + infrastructure[found->circuit].name;
}

TEST(Forecast, ASpeedRestrictionCostsItsTimeWhileItHolds)
{
    // At half speed, 999 m and the train's 100 m take 33.0 s more. Braking to it loses 8.3 s, and gaining speed 4.2 s.
    Desk desk(hurried);
    desk.hear({"trackRestricted|" + lineCircuit(desk) + "|60|07:00|09:00"});
    EXPECT_NEAR(desk.arrival(2, "08:00"), 350 + 33.0 + 8.3 + 4.2, 0.1);
    desk.hear({"trackRestricted|" + lineCircuit(desk) + "|60|08:05|09:00"});
    EXPECT_NEAR(desk.arrival(2, "08:00"), 350, 0.1);
}

TEST(Forecast, ABlockedTrackIsPassedByAnother)
{
    Desk desk(leisurely);
    const std::string& track1 =
        desk.scenario.network->infrastructure[desk.route("B A", "B N1")->sections.back().circuit].name;
    desk.hear({"trackRestricted|B|" + track1 + "|0|07:00|"});
    EXPECT_EQ(desk.run().calls[1].track, "2");
    EXPECT_EQ(desk.run().calls[2].track, "1");
    EXPECT_NEAR(desk.arrival(2, "08:10"), 0, 0.01);
}

TEST(Forecast, ASwitchThatIsOutOfUseIsPassedByAWayThatSharesItsCircuit)
{
    Desk desk("RB/1,A,,08:00,1\nRB/1,B,08:10,,2", R"(
A: -300 bumper, 0 track 1, 195 stop>, 200 signal> N1, 1000 border AB Track=1
B: 1000 border AB Track=1, 1500 signal> A, 1600 toe W1
B: 1600 straight W1, 1700 counter, 1900 track 1, 2095 stop>, 2100 bumper
B: 1600 diverging W1, 1650 toe W2
B: 1650 straight W2, 1700 counter, 1900 track 2, 2095 stop>, 2100 bumper
B: 1650 diverging W2, 1700 counter, 1900 track 3, 2095 stop>, 2100 bumper)");
    desk.hear({"trackRestricted|B|W1|0|07:00|"});
    EXPECT_TRUE(desk.run().blockedBy);
    desk.hear({"switchOutOfUse|B|W2"});
    EXPECT_FALSE(desk.run().blockedBy);
    EXPECT_EQ(desk.run().calls[1].track, "1");
}

TEST(Forecast, ABlockedLineIsWaitedForOrEndsTheForecast)
{
    Desk desk(std::string(hurried) + "RB/2,C,,09:00,1\nRB/2,B,09:05,,1\n");
    desk.hear({"trackRestricted|" + lineCircuit(desk) + "|0|07:00|08:20"});
    EXPECT_NEAR(desk.arrival(2, "08:20"), 350, 0.1);
    desk.hear({"trackRestricted|" + lineCircuit(desk) + "|0|07:00|"});
    EXPECT_TRUE(desk.run().blockedBy && desk.run("RB/2").blockedBy);
    EXPECT_FALSE(desk.run().calls[0].departure || desk.run().calls[2].arrival || desk.run("RB/2").calls[1].arrival);
}

TEST(Conflicts, AriseWhenADelayMovesAStairwayAndPassWithTime)
{
    Desk desk(std::string(leisurely) + "RE/1,C,,08:00,2\nRE/1,B,08:05,08:06,2\nRE/1,A,08:11,,2\n");
    EXPECT_THAT(desk.conflicts(), IsEmpty());
    desk.hear({"timeChanged|RB/1|A||08:04:00"});
    EXPECT_THAT(desk.conflicts(), ElementsAre(testing::MatchesRegex("08:05:55 RE behind RB in B .*")));
    desk.hear({"reachedSignal|RB/1|B|N1|08:20:00", "reachedSignal|RE/1|B|P2|08:20:00"});
    EXPECT_THAT(desk.conflicts(), IsEmpty());
}

TEST(Conflicts, AVehicleHoldsItsTrackBetweenItsRuns)
{
    Desk desk("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\nRB/2,B,,08:30,1\nRB/2,C,08:35,,1\nRE/1,A,,08:10,2\nRE/1,B,08:15,,1\n");
    EXPECT_THAT(desk.conflicts(), ElementsAre(testing::MatchesRegex("08:1.:.. RE behind RB in B .*")));
}

TEST(ImpossibleTimes, AreRunsDwellsAndTurnsBelowTheirMinimum)
{
    const Desk desk(
        "RB/1,A,,08:00,1\nRB/1,B,08:03,08:03:10,1\nRB/1,C,08:06:30,,1\nRB/2,C,,08:06:40,1\nRB/2,B,08:12,,1\n");
    std::vector<std::string> lines;
    for (const auto& [kind, run, call, allowed, needed] : impossibleTimesOf(desk.traffic.plan())) {
        lines.push_back(fmt::format("{} {}: {:.0f} < {:.0f}", desk.scenario.timetable.runs[run].number, call,
                                    allowed.seconds(), needed.seconds()));
    }
    EXPECT_THAT(lines, ElementsAre("RB/1 1: 180 < 200", "RB/1 1: 10 < 30", "RB/2 0: 10 < 30"));
}

} // namespace
} // namespace raillab
