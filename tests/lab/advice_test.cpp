#include "raillab/formats/trace_table.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Advice = AdviceSettings::Kind;

/// RE runs flat out from A through B to C. Its head passes the entry signal of B at 08:02:36.
constexpr std::string_view expressAlone = "RE/1,A,,08:00,1\nRE/1,B,08:02:50,08:02:50,1\nRE/1,C,08:06,,1\n";

LabTime reached(const LabBench& bench, std::string_view vehicle, std::string_view signal)
{
    for (const auto& [time, event] : bench.events<event::SignalReached>()) {
        if (event.vehicle == bench.vehicle(vehicle) && event.signal == bench.element(signal)) {
            return time;
        }
    }
    return {};
}

const RunResult& resultOf(LabBench& bench, std::string_view train)
{
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    return bench.lab.results()[bench.run(train)];
}

TEST(SentCorridor, TheTrainPassesTheSignalAsItsCorridorBegins)
{
    ThreeStations line(expressAlone);
    line.runUntil("08:00:20");
    EXPECT_EQ(line.tell({"0|timeCorridor|RE/1|B|A|08:04:00|"}), "done");
    // 4.1 km in 220 s are 67 km/h.
    EXPECT_NEAR(line.lab.advisor().advisedSpeed(line.vehicle("RE")).value().kmh(), 66, 2.1);
    EXPECT_EQ(resultOf(line, "RE/1").unplannedStops, 0);
    EXPECT_GE(reached(line, "RE", "B A"), at("08:04:00"));
    EXPECT_LE(reached(line, "RE", "B A"), at("08:04:05"));
    EXPECT_FALSE(line.events<event::Advised>().back().second.speed);
}

TEST(SentCorridor, OneWithoutTimesTakesItBack)
{
    ThreeStations line(expressAlone);
    line.runUntil("07:59:50");
    EXPECT_EQ(line.tell({"0|timeCorridor|RE/1|B|A|08:04:00|08:05:00", "0|timeCorridor|RE/1|B|A||"}), "done");
    line.finish();
    EXPECT_THAT(line.events<event::Advised>(), IsEmpty());
}

TEST(SentCorridor, IsRefusedWithItsReason)
{
    ThreeStations line(expressAlone);
    line.runUntil("08:01");
    EXPECT_EQ(line.tell({"0|timeCorridor|RE/1|A|N1|08:04:00|"}), "RE/1 has passed A N1");
    EXPECT_EQ(line.tell({"0|timeCorridor|RE/1|B|F|08:04:00|"}), "RE/1 does not pass B F");
    EXPECT_EQ(line.tell({"0|timeCorridor|RE/1|B|A|08:04:00|08:03:00"}), "the corridor of RE/1 ends before it begins");
    EXPECT_THAT(line.lab.advisor().corridors().corridorsOf(line.vehicle("RE")), IsEmpty());
}

/// RB holds the single track from C to B until 08:04, and RE wants it at 08:02:20.
constexpr std::string_view crossingAtB = "RE/1,A,,08:00,1\nRE/1,B,08:02:50,08:02:50,1\nRE/1,C,08:06,,1\n"
                                         "RB/1,C,,07:59,2\nRB/1,B,08:04:30,,2\n";

TEST(Advice, EachKindSparesATrainItsStopAtACrossing)
{
    ThreeStations unadvised(crossingAtB);
    const RunResult stopped = resultOf(unadvised, "RE/1");
    EXPECT_EQ(stopped.unplannedStops, 1);
    for (const Advice kind : {Advice::Corridor, Advice::Crossing, Advice::Simple}) {
        ThreeStations line(crossingAtB, "", {.advice = {.kind = kind}});
        const RunResult advised = resultOf(line, "RE/1");
        EXPECT_EQ(advised.unplannedStops, 0);
        EXPECT_LT(advised.energy.net(), stopped.energy.net());
        EXPECT_EQ(line.call("RB/1", "B"), unadvised.call("RB/1", "B"));
    }
}

TEST(Advice, WithAWrongForecastTheTrainStillStopsAtItsSignal)
{
    for (const Advice kind : {Advice::Corridor, Advice::Crossing}) {
        ThreeStations line(crossingAtB, "", {.advice = {.kind = kind}});
        line.runUntil("08:03");
        EXPECT_TRUE(line.lab.advisor().advisedSpeed(line.vehicle("RE")));
        line.command(command::SetThrottle{line.vehicle("RB"), Speed()});
        line.runUntil("08:20");
        const Train& express = line.lab.trains()[line.vehicle("RE")];
        EXPECT_TRUE(express.isStanding());
        EXPECT_EQ(express.routeList().end().element, line.element("B N1"));
        line.command(command::SetThrottle{line.vehicle("RB"), std::nullopt});
        line.finish();
    }
}

TEST(Advice, ATrainThatIsSlowedAsksForItsRouteNoLater)
{
    const auto asked = [](Advice kind) {
        ThreeStations line(crossingAtB, "", {.advice = {.kind = kind}});
        line.finish();
        return toSeconds(line.events<event::RouteDelayed>().front().first).seconds();
    };
    EXPECT_NEAR(asked(Advice::Corridor), asked(Advice::None), 6);
}

TEST(Advice, ATrainThatIsSlowedDoesNotHurryAheadOfTheOneItWaitsFor)
{
    // In this draw, a late ICE asks for the way through M-Heim five seconds before an RE.
    const auto delayOfIce = [](const std::string& kind) {
        LabBench bench(bundled("elva/concept-2", {.delays = "draw", .seed = 101, .settings = {"advice.kind=" + kind}}));
        bench.runUntil("08:15");
        return bench.arrival("ICE 2/4", "NM", "07:43:27");
    };
    EXPECT_NEAR(delayOfIce("corridor"), delayOfIce("none"), 15);
}

TEST(Advice, AfterAHaltTheRestartTakesItsTime)
{
    const auto arrival = [](Duration restart) {
        LabBench bench(scenarioOf(
            networkOf(threeStations, {plainVehicle("RB"), plainVehicle("RE")}, {.restart = restart}), crossingAtB));
        bench.runToEnd();
        return bench.arrival("RE/1", "C", "08:00");
    };
    EXPECT_NEAR(arrival(20s) - arrival(0s), 20, 0.1);
}

TEST(Strategy, EachIsDrivenThroughSpeedLevelsWithinFittedBounds)
{
    Vehicle vehicle = plainVehicle("RE");
    vehicle.resistance = {3, 0, 0.0004};
    std::map<Strategy, double> energy;
    for (const Strategy strategy : {Strategy::FlatOut, Strategy::Cruising, Strategy::Coasting, Strategy::Optimal}) {
        // Flat out, 5 km at 120 km/h take 150 s, and 50 s more to start and stop.
        LabBench bench(scenarioOf(networkOf(threeStations, {vehicle}), "RE/1,A,,08:00,1\nRE/1,B,08:03:40,,1\n", "",
                                  {.advice = {.strategy = strategy}}));
        bench.runUntil("08:02:20");
        EXPECT_EQ(bench.lab.trains()[VehicleId(0)].mode() == DrivingMode::Coasting, strategy > Strategy::Cruising);
        energy[strategy] = resultOf(bench, "RE/1").energy.net().kwh();
        EXPECT_NEAR(bench.arrival("RE/1", "B", "08:03:40"), strategy == Strategy::FlatOut ? -19 : 0.5, 2);
    }
    EXPECT_LT(energy[Strategy::Cruising], energy[Strategy::FlatOut]);
    EXPECT_LT(energy[Strategy::Optimal], energy[Strategy::Cruising]);
    EXPECT_LT(energy[Strategy::Optimal], energy[Strategy::Coasting] * 1.01);
}

TEST(Trace, ATrainDrivesAsItsLogSays)
{
    Scenario scenario = scenarioOf(networkOf(threeStations, {plainVehicle("RE")}), expressAlone, "",
                                   {.advice = {.kind = Advice::Logged}});
    Diagnostics diagnostics;
    scenario.traces = readTraces({"log.csv", "Train;time_s;speed_kmh;distance_m\nre/1;0;0;0\nRE/1;20;72,0;200\n"
                                             "RE/1;120;72;2200\nRE/1;220;72;4200\nRE;500;10;0\n"},
                                 scenario.timetable, scenario.network->fleet, {}, diagnostics);
    EXPECT_THAT(messages(diagnostics), IsEmpty());
    LabBench bench(std::move(scenario));
    bench.runUntil("08:02");
    EXPECT_NEAR(bench.lab.trains()[VehicleId(0)].speed().kmh(), 72, 1e-6);
    bench.runUntil("08:05");
    EXPECT_NEAR(bench.lab.trains()[VehicleId(0)].speed().kmh(), 120, 1e-6);
}

TEST(Trace, AFaultNamesItsLine)
{
    const Scenario scenario = scenarioOf(networkOf(threeStations, {plainVehicle("RE")}), expressAlone);
    Diagnostics diagnostics;
    std::ignore = readTraces({"log.csv", "time_s,train,speed_kmh,distance_m\n5,RE/1,fast,0\n5,RE/2,0,0\n"
                                         "9,RE/1,10,50\n10,RE/1,10,40\n"},
                             scenario.timetable, scenario.network->fleet, {}, diagnostics);
    EXPECT_THAT(messages(diagnostics),
                ElementsAre(HasSubstr("log.csv:2: error: speed_kmh is \"fast\""), HasSubstr("log.csv:3: error: "),
                            HasSubstr("log.csv:5: error: the time or")));
}

TEST(Trace, DistancesInKilometresAreRefused)
{
    const Scenario scenario = scenarioOf(networkOf(threeStations, {plainVehicle("RE")}), expressAlone);
    Diagnostics diagnostics;
    std::ignore = readTraces({"log.csv", "time_s,train,speed_kmh,distance_m\n0,RE/1,72,0\n100,RE/1,72,2\n"},
                             scenario.timetable, scenario.network->fleet, {}, diagnostics);
    // 20 m/s for 100 s.
    EXPECT_THAT(messages(diagnostics),
                ElementsAre("log.csv:3: error: RE/1 covers 2 m by its distances, but 2000 m by its times and speeds"));
}

TEST(EnergyCase, TheFartherTheHorizonTheLessTheExpressUsesWithinFittedBounds)
{
    std::vector<RunResult> runs;
    for (const char* setting : {"kind=none", "horizon_min=2", "horizon_min=5", "horizon_min=8"}) {
        LabBench bench(
            bundled("elva/energy", {.settings = {"advice.kind=corridor", std::string("advice.") + setting}}));
        runs.push_back(resultOf(bench, "RE"));
    }
    EXPECT_TRUE(std::ranges::is_sorted(runs, std::greater(), [](const RunResult& each) { return each.energy.net(); }));
    EXPECT_LT(runs.back().energy.net(), runs.front().energy.net() * 0.595); // The README's 41 %, rounded.
    EXPECT_EQ(runs.back().unplannedStops, 0);
}

} // namespace
} // namespace raillab
