#include "support/faulty_lab.h"
#include "support/field_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(LaggingRailway, IsNotAskedAgainUntilItAnswersAPing)
{
    FieldBench bench(networkOf(threeStations, {plainVehicle("RB")}));
    bench.field.forget();
    int questions = 0;
    QObject::connect(&bench.railwayLink, &FieldLink::received, [&](const FieldMessage& message) {
        questions += holds_alternative<field::Query>(message) || holds_alternative<field::ReportAll>(message) ? 1 : 0;
    });
    for (int beat = 0; beat < 100; ++beat) {
        bench.field.insist();
    }
    bench.wait(1s);
    EXPECT_EQ(questions, 0);
    const auto unheard = std::ssize(bench.field.detection().unheard());
    ASSERT_GT(unheard, 0);
    bench.field.receive(field::Alive{});
    bench.field.insist();
    bench.wait(1s);
    EXPECT_EQ(questions, unheard);
}

TEST(LaggingRailway, AStopJustAfterPoweringUpIsAnAlarmOnlyIfItLasts)
{
    for (const bool isEcho : {true, false}) {
        FaultyLab bench("", "z21 = '127.0.0.1'");
        const auto wait = [&](Duration time) { bench.lab.scheduler().runUntil(bench.lab.now() + time); };
        FieldLink& bus = bench.lab.railway().links().bus();
        while (bench.lab.trains()[bench.vehicle("RB")].isUnder(Restraint::Railway)) {
            wait(10ms);
        }
        bus.send(field::StopAll{});
        wait(100ms);
        if (isEcho) {
            bus.send(field::SetPower{true});
        }
        wait(1s);
        EXPECT_EQ(std::ranges::count(bench.alarms(), "stop_button"), isEcho ? 0 : 1);
        EXPECT_EQ(bench.lab.railway().model()->lab.station().power(), isEcho ? TrackPower::On : TrackPower::Stopped);
    }
}

TEST(SoundRailway, GivesTheSameTimesOnEveryKindOfHardware)
{
    LabBench plain(twoTrainsCrossing());
    plain.runToEnd();
    for (const char* setUp : setUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab("", setUp);
        lab.expectSafeEnd();
        EXPECT_EQ(lab.lab.results().alarms(), 0) << lab.story();
        EXPECT_NEAR(lab.arrival("RB/1", "C", "08:10"), plain.arrival("RB/1", "C", "08:10"), 0.1);
        EXPECT_NEAR(lab.arrival("RE/1", "A", "08:11"), plain.arrival("RE/1", "A", "08:11"), 0.1);
    }
}

TEST(StartUp, EverythingIsOccupiedAndNothingMovesUntilTheRailwayAnswers)
{
    FaultyLab lab("[frames]\nlost_percent = 100");
    lab.runUntil("08:03");
    const auto circuits = lab.scenario.network->infrastructure.circuits().ids();
    EXPECT_TRUE(
        std::ranges::all_of(circuits, [&](CircuitId id) { return lab.lab.field().detection().isOccupied(id); }));
    EXPECT_THAT(lab.alarms(), ElementsAre("bus_lost", "station_lost"));
    EXPECT_THAT(lab.events<event::RouteLocked>(), IsEmpty());
    EXPECT_THAT(lab.events<event::LevelChanged>(), IsEmpty());
}

TEST(LostLink, StopsEveryTrainWithinTwoSecondsUntilTheOperatorReleasesThem)
{
    for (const auto& [faults, alarm] :
         {std::pair(faultAt("08:02", "bus-lost"), "bus_lost"),
          {faultAt("08:02", "station-lost"), "station_lost"},
          {faultAt("08:02", "bus-lost") + faultAt("08:02", "station-lost"), "bus_lost"}}) {
        SCOPED_TRACE(faults);
        FaultyLab lab(faults);
        lab.runUntil("08:02:02");
        EXPECT_FALSE(lab.moves("RB") || lab.moves("RE"));
        EXPECT_THAT(lab.alarms(), Contains(alarm));
        EXPECT_THAT(lab.command(command::StopAll{false}), HasSubstr("does not answer"));
        lab.runUntil("08:02:50");
        EXPECT_FALSE(lab.moves("RB"));
        EXPECT_THAT(lab.alarms(), ElementsAre("all_stopped"));
        EXPECT_EQ(lab.command(command::StopAll{false}), "done");
        lab.expectSafeEnd();
    }
}

TEST(PowerCut, TrainsDoNotLeapToTheirOldSpeed)
{
    for (const char* setUp : setUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab(faultAt("08:02", "power-cut", "", "for_s = 5"), setUp);
        lab.runUntil("08:02:20");
        EXPECT_THAT(lab.alarms(), ElementsAre("power_off", "all_stopped"));
        EXPECT_FALSE(lab.moves("RB"));
        EXPECT_EQ(lab.command(command::StopAll{false}), "done");
        lab.runUntil("08:02:25");
        // At 1 m/s² it has reached 18 km/h.
        EXPECT_NEAR(lab.model().train(lab.vehicle("RB")).speed().kmh(), 18, 2.5);
        EXPECT_THAT(lab.alarms(), IsEmpty());
        lab.expectSafeEnd();
    }
}

TEST(PowerCut, JustAfterAReleaseIsNotOverridden)
{
    FaultyLab lab(faultAt("08:02:01", "power-cut", "", "for_s = 0.6"));
    lab.runUntil("08:02");
    lab.command(command::StopAll{true});
    lab.command(command::StopAll{false});
    lab.runUntil("08:02:10");
    EXPECT_THAT(lab.alarms(), ElementsAre("power_off", "all_stopped"));
}

TEST(LostLink, ASwitchThatDoesNotReportIsThrownAgainAfterwards)
{
    FaultyLab lab("recover_after_s = 20\n" + faultAt("08:02:20", "bus-lost", "", "for_s = 10") +
                      faultAt("08:02:25", "switch-lever", "B W1"),
                  std::string(setUps[3]) + "\nz21 = '127.0.0.1'");
    lab.expectSafeEnd();
    EXPECT_THAT(lab.story(), testing::Not(HasSubstr("overdue")));
}

TEST(LostLink, WhatHasGotIntoACircuitMeanwhileRaisesAnAlarm)
{
    // RB runs away from its stop at B, and only the dead man stops it.
    FaultyLab lab("recover_after_s = 60\n" + faultAt("08:05:30", "bus-lost", "", "for_s = 5") +
                      faultAt("08:05:30", "runaway", "RB"),
                  setUps[2]);
    lab.runUntil("08:05:50");
    EXPECT_THAT(lab.alarms(), testing::IsSupersetOf({"runaway RB", "unexplained B W2"}));
    lab.runToEnd();
    EXPECT_THAT(lab.lab.unfinishedWork(), IsEmpty()) << lab.story();
}

TEST(ShortCircuit, ThatIsStillThereStopsTheTrainsAgain)
{
    FaultyLab lab(faultAt("08:02", "short-circuit"));
    lab.runUntil("08:02:10");
    EXPECT_EQ(lab.command(command::StopAll{false}), "done");
    lab.runUntil("08:02:40");
    EXPECT_THAT(lab.alarms(), ElementsAre("short_circuit", "all_stopped"));
    EXPECT_EQ(lab.command(command::StopAll{false}), "done");
    lab.expectSafeEnd();
}

TEST(FaultySwitch, ThatDoesNotArriveKeepsItsSignalAtStop)
{
    FaultyLab lab(faultAt("08:00", "switch-stuck", "B W2"));
    lab.runUntil("08:06");
    EXPECT_THAT(lab.alarms(), ElementsAre("switch_late B W2"));
    EXPECT_EQ(lab.lab.trains()[lab.vehicle("RE")].routeList().end().element, lab.element("B F"));
    EXPECT_EQ(lab.command(command::PassSignal{lab.element("B F")}), "switch B W2 is not yet in position");
    EXPECT_EQ(lab.command(command::Fail{lab.element("B W2"), false}), "done");
    lab.expectSafeEnd();
}

TEST(FaultySwitch, ThatLosesDetectionStopsOnlyTheTrainThatHasPassedItsSignal)
{
    FaultyLab lab(faultAt("08:02:52", "switch-detection", "B W1", "for_s = 30"));
    lab.runUntil("08:02:51");
    ASSERT_TRUE(lab.moves("RB") && !lab.lab.field().aspects().aspect(lab.element("B A")).proceed);
    lab.runUntil("08:02:53");
    EXPECT_TRUE(!lab.moves("RB") && lab.moves("RE"));
    EXPECT_THAT(lab.alarms(), ElementsAre("switch_lost B W1"));
    lab.expectSafeEnd();
}

TEST(FaultySignal, IsPassedOnOrderAtFortyKilometresAnHour)
{
    FaultyLab lab(faultAt("07:59:50", "signal-failure", "A N1"));
    lab.runUntil("08:00:30");
    EXPECT_THAT(lab.alarms(), ElementsAre("signal_failed A N1"));
    EXPECT_EQ(lab.command(command::PassSignal{lab.element("A N2")}), "no train has a route from A N2");
    EXPECT_EQ(lab.command(command::PassSignal{lab.element("A N1")}), "done");
    lab.runUntil("08:04");
    EXPECT_EQ(lab.model().train(lab.vehicle("RB")).speed(), 40_kmh);
    EXPECT_THAT(lab.story(), HasSubstr(R"("command":"pass_signal","signal":"A N1")"));
    lab.expectSafeEnd();
}

TEST(FaultyDetector, ThatFiresInARouteStopsItsTrainUntilTheCircuitIsReset)
{
    FaultyLab lab(faultAt("08:00:40", "bounce", "B C2"), "detection = 'occupancy'");
    lab.runUntil("08:01:30");
    EXPECT_THAT(lab.alarms(), ElementsAre("unexplained B C2"));
    EXPECT_TRUE(!lab.moves("RB") && lab.moves("RE"));
    EXPECT_EQ(lab.command(command::ResetCircuit{lab.circuit("B G1")}),
              "circuit B G1 has no fault that a reset could mend");
    EXPECT_THAT(lab.command(command::ResetCircuit{
                    lab.scenario.network->infrastructure.circuitAhead(lab.model().train(lab.vehicle("RB")).heading())}),
                HasSubstr("RB/1 may be in"));
    EXPECT_EQ(lab.command(command::ResetCircuit{lab.circuit("B C2")}), "done");
    lab.expectSafeEnd();
}

TEST(FaultyDetector, NeverMakesACircuitVacantUnderATrain)
{
    for (const char* setUp : {setUps[0], setUps[2]}) {
        for (int seed = 1; seed <= 10; ++seed) {
            FaultyLab lab(
                fmt::format("seed = {}\nrecover_after_s = 5\n[[fault]]\nkind = 'miscount'\nper_hour = 30", seed),
                setUp);
            QObject::connect(&lab.lab.field().detection(), &TrainDetection::circuitChanged, [&](CircuitId circuit) {
                EXPECT_TRUE(lab.lab.field().detection().isOccupied(circuit) || lab.model().vehiclesIn(circuit).empty())
                    << setUp << " seed " << seed;
            });
            lab.expectSafeEnd();
        }
    }
}

TEST(StalledTrain, IsStoppedAndGoesOnFromWhereItIsPut)
{
    FaultyLab lab(faultAt("08:01", "stall", "RB"));
    lab.runUntil("08:02");
    ASSERT_THAT(lab.alarms(), ElementsAre("overdue RB"));
    // 10 m before the counter at 1500 m is 3010 m before the signal at 4500 m, or 1505 cm at 1:200.
    EXPECT_THAT(toString(lab.lab.supervisor()->alarms().open().begin()->second.remedy),
                HasSubstr("1505 cm before B A"));
    EXPECT_EQ(lab.command(command::PlaceVehicle{lab.vehicle("RE")}), "RE/1 must first stand");
    EXPECT_EQ(lab.command(command::PlaceVehicle{lab.vehicle("RB")}), "done");
    lab.expectSafeEnd();
}

TEST(RunawayTrain, LosesItsPowerBeforeItReachesTheSwitch)
{
    for (const char* setUp : setUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab("recover_after_s = 20\n" + faultAt("08:05:30", "runaway", "RB"), setUp);
        lab.runUntil("08:05:35");
        EXPECT_THAT(lab.alarms(), Contains("runaway RB"));
        EXPECT_FALSE(lab.moves("RB") || lab.moves("RE") ||
                     lab.model().train(lab.vehicle("RB")).standsOn(lab.element("B W2")));
        EXPECT_THAT(lab.command(command::StopAll{false}), HasSubstr("has run away"));
        lab.runToEnd();
        EXPECT_THAT(lab.lab.unfinishedWork(), IsEmpty()) << lab.story();
        for (const auto& [time, violation] : lab.events<Violation>()) {
            EXPECT_THAT(violation.kind,
                        testing::AnyOf(Violation::Kind::SignalPassedAtStop, Violation::Kind::Overspeed));
        }
    }
}

TEST(RunawayTrain, IsStoppedInAStudyByTheSameLogicAsOnHardware)
{
    // It is 30 % too fast, which shows at the first counter that is far enough from the start.
    Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\n").scenario;
    scenario.settings.virtualLab.speedErrors[VehicleId(0)] = 0.3;
    LabBench study(scenario);
    FaultyLab hardware("", "", scenario);
    study.runUntil("08:02");
    hardware.runUntil("08:02");
    EXPECT_EQ(study.events<event::Alarmed>().at(0).second.kind, "runaway");
    EXPECT_EQ(study.events<event::Alarmed>().at(0).first, hardware.events<event::Alarmed>().at(0).first);
    EXPECT_TRUE(study.lab.trains()[VehicleId(0)].isStanding());
    EXPECT_EQ(study.command(command::PlaceVehicle{VehicleId(0)}), "done");
}

TEST(MissingVehicle, KeepsEveryTrainStoppedUntilItsPlaceIsConfirmed)
{
    FaultyLab lab(faultAt("07:59:10", "dead-detector", "A G1"), "detection = 'occupancy'");
    lab.runUntil("08:00:05");
    EXPECT_THAT(lab.alarms(), ElementsAre("undetected RB", "all_stopped"));
    EXPECT_EQ(lab.command(command::PlaceVehicle{lab.vehicle("RB")}), "done");
    EXPECT_EQ(lab.command(command::StopAll{false}), "done");
    lab.expectSafeEnd();
}

TEST(Drift, IsReportedWithItsSize)
{
    FaultyLab lab(faultAt("07:59:50", "drift", "RB", "percent = -6"));
    lab.expectSafeEnd();
    ASSERT_THAT(lab.alarms(), ElementsAre("drift RB"));
    EXPECT_EQ(lab.events<event::Alarmed>().at(0).second.what, "RB runs -6.0 % off its speed table");
}

TEST(LeverFrame, ItsRouteIsLockedAndTakenByTheNextTrain)
{
    // The timetable has track 1, but the levers set the route to track 2. RE stays away.
    const Scenario alone = ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\n").scenario;
    for (const char* setUp : {setUps[0], setUps[3]}) {
        FaultyLab lab(faultAt("08:00:30", "switch-lever", "B W1") + faultAt("08:00:40", "signal-lever", "B A"), setUp,
                      alone);
        lab.runUntil("08:00:41");
        EXPECT_THAT(lab.command(command::ThrowSwitch{lab.element("B W1")}), HasSubstr("is locked for RB/1"));
        lab.expectSafeEnd();
        EXPECT_EQ(lab.call("RB/1", "B").track, "2");
        EXPECT_EQ(lab.lab.results().alarms(), 0) << lab.story();
    }
}

TEST(LeverFrame, PuttingItsSignalBackCancelsTheRouteAndAConflictRaisesAnAlarm)
{
    FaultyLab lab(faultAt("07:59:20", "signal-lever", "B N1", "for_s = 30") +
                  faultAt("08:01", "signal-lever", "B P1", "for_s = 10"));
    lab.runUntil("07:59:30");
    EXPECT_TRUE(lab.lab.interlocking().setByHandFrom(lab.element("B N1")));
    lab.runUntil("08:01:05");
    EXPECT_FALSE(lab.lab.interlocking().routeAt(lab.element("B N1")));
    EXPECT_THAT(lab.alarms(), ElementsAre("lever_conflict B P1"));
    lab.expectSafeEnd();
}

TEST(LeverFrame, ASwitchMovedUnderARouteDropsItsSignalUntilItIsThrownBack)
{
    FaultyLab lab(faultAt("08:02:20", "switch-lever", "B W1"));
    lab.runUntil("08:03");
    EXPECT_THAT(lab.alarms(), ElementsAre("switch_wrong B W1"));
    EXPECT_FALSE(lab.model().trackside()[lab.element("B A")].aspect.proceed);
    EXPECT_EQ(lab.command(command::ThrowSwitch{lab.element("B W1")}), "done");
    lab.expectSafeEnd();
}

TEST(ReleaseRoute, SparesTheTimeLockOnlyOnceTheTrainStands)
{
    FaultyLab lab("");
    const ElementId signal = lab.element("B A");
    lab.runUntil("08:02:15");
    ASSERT_EQ(lab.command(command::CancelRoute{signal}), "done");
    EXPECT_EQ(lab.command(command::ReleaseRoute{signal}), "a train is moving towards B A");
    lab.runUntil("08:03:40");
    ASSERT_TRUE(lab.lab.interlocking().isTimeLocked(lab.circuit("B W1")));
    EXPECT_EQ(lab.command(command::ReleaseRoute{signal}), "done");
    EXPECT_FALSE(lab.lab.interlocking().locks().on(lab.circuit("B W1")));
}

} // namespace
} // namespace raillab
