#include "raillab/protocol/frame_table.h"
#include "support/faulty_lab.h"

namespace raillab {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

/// RB runs from A through B to C. RE comes from D to track 3 of B, which lies in the overlap of B N1, and stays there.
///
///        N1         A     1   N1  W1  P3    3    G       P1
///    A |--o---------o---------o----*--o----------o-------o---| D
///                   B               \-------o-------o--| C
///                                           A       N1
Scenario overlapAtB()
{
    return scenarioOf(networkOf(R"(
        A: -300 bumper, 0 track 1, 195 stop>, 200 signal> N1, 1000 border AB Track=1
        B: 1000 border AB Track=1, 1001 counter, 3000 signal> A, 3300 track 1, 3500 signal> N1 Overlap=200, 3550 toe W1 Diverging:P3
        B: 3550 straight W1, 3620 signal< P3, 3625 stop<, 3800 track 3, 4200 signal< G, 5000 border BD Track=3
        B: 3550 diverging W1, 3600 counter, 4500 border BC Track=2
        C: 4500 border BC Track=2, 4501 counter, 5000 signal> A, 5300 track 1, 5495 stop>, 5500 signal> N1, 5600 bumper
        D: 5000 border BD Track=3, 5001 counter, 5100 signal< P1, 5105 stop<, 5300 track 1, 5600 bumper)",
                                {plainVehicle("RB"), plainVehicle("RE")}),
                      "RB/1,A,,08:00,1\nRB/1,B,08:03,08:03,1\nRB/1,C,08:07,,1\nRE/1,D,,08:00,1\nRE/1,B,08:02,,3");
}

/// At 08:00:10, RB has left A and holds all its routes as far as C A.
struct RoutesSetAhead : testing::Test, FaultyLab {
    explicit RoutesSetAhead(std::string_view faults = "") : FaultyLab(faults, "", overlapAtB())
    {
        runUntil("07:59:50");
        EXPECT_EQ(command(command::SetRoute{element("B A"), element("C A")}), "done");
    }

    [[nodiscard]] bool isClear(std::string_view signal) const
    {
        return model().trackside()[element(signal)].aspect.proceed;
    }
};

/// The counter just before or just after the signal, in a section that is listed in the signal's direction.
ElementId counterBeside(const Names& names, std::string_view signal, int step)
{
    return ElementId(static_cast<std::size_t>(static_cast<int>(names.element(signal).index()) + step));
}

/// When the first axle comes to the counter, in a run with the given faults.
LabTime firstAxleAt(ElementId counter, const Scenario& scenario, std::string_view faults = "")
{
    FaultyLab lab(faults, "", scenario);
    LabTime first = LabTime::max();
    QObject::connect(&lab.lab.field().detection(), &TrainDetection::axlePassed,
                     [&](Heading each) { first = each.element == counter ? std::min(first, lab.lab.now()) : first; });
    lab.runToEnd();
    return first;
}

TEST(MissingReport, OfTheFirstAxleDoesNotTakeATrainPastItsSignal)
{
    // The second axle, 100 m / 5 = 20 m behind, is taken for the head. The train aims at 10 m + 4 % of 140 m = 16 m
    // before C A, and would overrun that by 20 m.
    const Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,C,08:07,,1\n").scenario;
    const std::string faults = "recover_after_s = 90\n" + faultAt("08:01", "signal-failure", "C A");
    const ElementId locator = counterBeside(Names(*scenario.network), "C A", -1);
    const LabTime due = firstAxleAt(locator, scenario, faults);
    FaultyLab lab(faults, "", scenario);
    Detectors& detectors = lab.lab.railway().model()->lab.detectors();
    lab.lab.scheduler().runUntil(due - 100ms);
    detectors.setDead(locator, true);
    lab.lab.scheduler().runUntil(due + 100ms);
    detectors.setDead(locator, false);
    lab.expectSafeEnd();
    EXPECT_THAT(lab.events<event::Halted>(), testing::SizeIs(1));
}

TEST(FalseReport, ThatCannotBeToldFromTheTrainDoesNotDropTheSignalInItsFace)
{
    const Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,C,08:07,,1\n").scenario;
    for (const char* signal : {"A N1", "B A", "C A"}) {
        const ElementId counter = counterBeside(Names(*scenario.network), signal, 1);
        const LabTime due = firstAxleAt(counter, scenario);
        for (Duration early = 100ms; early < 12s; early *= 2) {
            for (const int seed : {1, 2, 3}) { // They give bounces in both directions.
                FaultyLab lab("recover_after_s = 20\nseed = " + std::to_string(seed), "", scenario);
                lab.lab.scheduler().runUntil(due - early);
                lab.lab.railway().model()->lab.detectors().bounce(counter);
                lab.expectSafeEnd();
            }
        }
    }
}

TEST(SignalReplacement, ComesOnceTheTrainMustBePast)
{
    // The doubt is 12 m + 4 % of the 155 m from the locator, or 0.6 s at 120 km/h. It is looked at every 0.25 s.
    const Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,C,08:05,,1\n").scenario;
    FaultyLab lab("", "", scenario);
    lab.lab.scheduler().runUntil(firstAxleAt(counterBeside(lab, "B A", 1), scenario) + 100ms);
    EXPECT_TRUE(lab.model().trackside()[lab.element("B A")].aspect.proceed);
    EXPECT_FALSE(lab.lab.field().aspects().mayPass(lab.element("B A")));
    lab.lab.scheduler().runUntil(lab.lab.now() + 750ms);
    EXPECT_FALSE(lab.model().trackside()[lab.element("B A")].aspect.proceed);
}

TEST(FalseReport, ThatMakesATrainStopShortDoesNotLetItRunTooFastOnceItHasTurned)
{
    // RB stops short on track 2, so it has less room than it reckons to speed up and brake for the sign of 30.
    const Scenario scenario = scenarioOf(networkOf(R"(
        A: -300 bumper, -200 signal< P1, -195 stop<, 0 track 1, 195 stop>, 200 signal> N1, 500 signal< F, 1000 border AB Track=1
        B: 1000 border AB Track=1, 1001 counter, 1500 signal> A, 1900 sign< 30, 2000 signal< P1, 2050 track 1, 2250 locator, 2350 stop>, 2400 bumper)",
                                                   {plainVehicle("RB")}),
                                         "RB/1,A,,08:00,1\nRB/1,B,08:03,,1\nRB/2,B,,08:05,1\nRB/2,A,08:08,,1");
    const ElementId locator = counterBeside(Names(*scenario.network), "B P1", 2);
    const LabTime due = firstAxleAt(locator, scenario);
    for (Duration early = 2s; early < 8s; early += 1s) {
        FaultyLab lab("recover_after_s = 20", setUps[2], scenario);
        lab.lab.scheduler().runUntil(due - early);
        lab.lab.railway().model()->lab.detectors().bounce(locator);
        lab.expectSafeEnd();
    }
}

TEST(OrderToPass, IsSentAgainUntilTheSignalShowsIt)
{
    FaultyLab lab(faultAt("07:59:50", "signal-failure", "A N1") + faultAt("08:00:30", "bus-lost", "", "for_s = 0.2"));
    lab.runUntil("08:00:30.1");
    ASSERT_EQ(lab.command(command::PassSignal{lab.element("A N1")}), "done");
    lab.runUntil("08:00:30.15");
    ASSERT_FALSE(lab.model().trackside()[lab.element("A N1")].aspect.isOnOrder());
    lab.expectSafeEnd();
}

TEST(OrderToPass, IsTakenBackByALeverThatPutsTheSignalToStop)
{
    FaultyLab lab(faultAt("07:59:50", "signal-failure", "A N1"));
    lab.runUntil("08:00:30");
    ASSERT_EQ(lab.command(command::PassSignal{lab.element("A N1")}), "done");
    lab.runUntil("08:00:35");
    lab.lab.railway().model()->lab.showAspect(lab.element("A N1"), {});
    lab.runUntil("08:01:30");
    EXPECT_FALSE(lab.moves("RB"));
    EXPECT_THAT(lab.alarms(), testing::ElementsAre("signal_failed A N1"));
    EXPECT_EQ(lab.command(command::PassSignal{lab.element("A N1")}), "done");
    lab.expectSafeEnd();
}

TEST(Lever, ThatPutsASignalToStopIsNoticedBeforeTheTrainComesThoughItsReportIsLost)
{
    const Scenario scenario = twoTrainsCrossing();
    for (const char* setUp : setUps) {
        // RB passes B A at 08:02:45.
        FaultyLab lab(faultAt("08:02:35", "bus-lost", "", "for_s = 0.2"), setUp, scenario);
        lab.runUntil("08:02:35.1");
        lab.lab.railway().model()->lab.showAspect(lab.element("B A"), {});
        lab.runUntil("08:03");
        EXPECT_THAT(lab.events<Violation>(), IsEmpty()) << setUp;
        EXPECT_EQ(lab.moves("RB"), setUp == setUps[3]) << "Märklin's bus cannot ask, so the signal is cleared again.";
    }
}

TEST(Lever, ThatClearsAFlankSignalIsNoticedBeforeTheTrainComesThoughItsReportIsLost)
{
    const Scenario scenario = overlapAtB();
    const LabTime due = firstAxleAt(counterBeside(Names(*scenario.network), "B N1", 1), scenario);
    FaultyLab lab(faultAt(formatClockExactly(due - 12s).c_str(), "bus-lost", "", "for_s = 0.2"), "", scenario);
    lab.lab.scheduler().runUntil(due - 12s + 100ms);
    lab.lab.railway().model()->lab.showAspect(lab.element("B P3"), {true});
    lab.lab.scheduler().runUntil(due + 20s);
    EXPECT_THAT(lab.events<Violation>(), IsEmpty());
    EXPECT_FALSE(lab.moves("RB"));
}

TEST(MissingReport, DoesNotLetATrainThatIsFastWithinItsToleranceBreakALimit)
{
    // 3 % of the 3,350 m from the last counter to the locator are 100 m, and only 150 m are left to the limit of 40.
    Scenario scenario = scenarioOf(networkOf(R"(
        A: -300 bumper, 0 track 1, 195 stop>, 200 signal> N1, 1000 border AB Track=1
        B: 1000 border AB Track=1, 1001 counter, 4350 locator, 4500 sign> 40, 4700 signal> A, 5000 track 1, 5195 stop>, 5200 signal> N1, 5300 bumper)",
                                             {plainVehicle("RB")}),
                                   "RB/1,A,,08:00,1\nRB/1,B,08:02,,1");
    scenario.settings.virtualLab.speedErrors[VehicleId(0)] = 0.03;
    FaultyLab lab("recover_after_s = 20", "", scenario);
    lab.runUntil("08:00");
    lab.lab.railway().model()->lab.detectors().setDead(counterBeside(lab, "B A", -2), true);
    lab.runUntil("08:04");
    EXPECT_THAT(lab.events<Violation>(), IsEmpty());
}

TEST(StalledTrain, ThatIsPutBackBeforeASignalWhichHasDroppedWaitsForIt)
{
    const Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\n").scenario;
    const LabTime due = firstAxleAt(counterBeside(Names(*scenario.network), "B A", 1), scenario);
    FaultyLab lab(faultAt(formatClockExactly(due - 2s).c_str(), "stall", "RB"), "", scenario);
    lab.lab.scheduler().runUntil(due + 30s);
    lab.lab.railway().model()->lab.showAspect(lab.element("B A"), {});
    lab.lab.scheduler().runUntil(due + 40s);
    ASSERT_EQ(lab.command(command::PlaceVehicle{lab.vehicle("RB")}), "done");
    lab.lab.scheduler().runUntil(due + 60s);
    EXPECT_THAT(lab.events<Violation>(), IsEmpty());
    EXPECT_EQ(lab.command(command::PassSignal{lab.element("B A")}), "done");
    lab.expectSafeEnd();
}

TEST(FalseReport, ThatMakesATrainStopShortOfClearingASwitchRaisesAnAlarm)
{
    // RB is 320 m long and stops with its rear 40 m past B P1's counter. RE needs the switch behind it.
    const Scenario scenario = scenarioOf(networkOf(threeStations, {plainVehicle("RB", 320_m), plainVehicle("RE")}),
                                         "RB/1,A,,08:00,1\nRB/1,B,08:04,,1\nRE/1,C,,08:03,2\nRE/1,A,08:12,,2");
    const ElementId counter = counterBeside(Names(*scenario.network), "B P1", -1);
    const LabTime due = firstAxleAt(counter, scenario);
    for (Duration early = 2s; early < 8s; early += 1s) {
        for (const int seed : {1, 2, 3}) {
            FaultyLab lab("recover_after_s = 20\nseed = " + std::to_string(seed), "", scenario);
            lab.lab.scheduler().runUntil(due - early);
            lab.lab.railway().model()->lab.detectors().bounce(counter);
            lab.expectSafeEnd();
        }
    }
}

TEST(PlacedTrain, InAnothersRouteDropsItsSignalOnlyForAsLongAsItIsThere)
{
    FaultyLab lab("");
    lab.runUntil("08:02:25");
    Interlocking state = lab.lab.interlocking();
    interlocking::Outputs outputs;
    ASSERT_TRUE(state.step(interlocking::CircuitReport{lab.circuit("B W1"), true, lab.vehicle("RE")}, outputs));
    EXPECT_FALSE(state.routeAt(lab.element("B A")).value().isCleared);
    ASSERT_TRUE(state.step(interlocking::CircuitReport{lab.circuit("B W1"), false, std::nullopt}, outputs));
    EXPECT_TRUE(state.routeAt(lab.element("B A")).value().isCleared);
}

TEST(Overrun, OnSoundDetectorsNamesTheSignal)
{
    // 8 % of the 1,000 m since the last counter are more than the 10 m and 4 % by which RB aims short of B A.
    Scenario scenario = scenarioOf(networkOf(R"(
        A: -300 bumper, 0 track 1, 195 stop>, 200 signal> N1, 1000 border AB Track=1
        B: 1000 border AB Track=1, 1001 counter, 2000 signal> A, 2300 track 1, 2495 stop>, 2500 signal> N1, 2600 bumper)",
                                             {plainVehicle("RB")}),
                                   "RB/1,A,,08:00,1\nRB/1,B,08:03,,1");
    scenario.settings.virtualLab.speedErrors[VehicleId(0)] = 0.08;
    LabBench lab(scenario);
    lab.runUntil("07:59:50");
    lab.command(command::SetAutomatic{lab.station("B"), false});
    lab.runUntil("08:05");
    EXPECT_EQ(lab.events<event::EmergencyStop>().at(0).second.cause, "passed signal B A at stop");
    EXPECT_EQ(lab.events<event::Alarmed>().at(0).second.kind, "runaway");
}

TEST(LeverRoute, ThatKeepsATrainWaitingForFiveMinutesRaisesAnAlarm)
{
    // The route from B P1 leads into the line that RB is to take from the other end.
    const Scenario alone = ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:04,,2\n").scenario;
    FaultyLab lab(faultAt("07:59:20", "signal-lever", "B P1"), "", alone);
    lab.runUntil("08:04:15");
    EXPECT_THAT(lab.alarms(), IsEmpty());
    lab.runUntil("08:04:25");
    ASSERT_THAT(lab.alarms(), testing::ElementsAre("lever_route B P1"));
    EXPECT_EQ(lab.command(commandFor(lab.lab.alarms().open().begin()->first).value()), "done");
    lab.expectSafeEnd();
    EXPECT_THAT(lab.alarms(), IsEmpty());
}

TEST(Standstill, OfMoreThanAnHourStaysSupervisedWhileAnExerciseHasMoreToCome)
{
    Scenario scenario = twoTrainsCrossing();
    const CircuitId line = Names(*scenario.network).circuit("B C2");
    scenario.exercise.disturbances = {{at("07:59:30"), command::Block{line, true}},
                                      {at("10:00"), command::Block{line, false}}};
    FaultyLab lab("", "", scenario);
    lab.expectSafeEnd();
    EXPECT_EQ(lab.lab.results().alarms(), 0);
}

TEST(SimulatedOperator, GivesUpAtTheTenthCollisionSoThatTheRunEnds)
{
    FaultyLab lab("recover_after_s = 5\n" + faultAt("08:01", "power-cut", "", "for_s = 1"));
    lab.runUntil("08:00:30");
    for (int count = 0; count < 10; ++count) {
        emit lab.lab.railway().model()->lab.violated({Violation::Kind::Collision, lab.vehicle("RB"), "with RE"});
    }
    lab.runToEnd();
    EXPECT_THAT(lab.alarms(), testing::Contains("all_stopped"));
    EXPECT_LT(lab.lab.now(), at("08:03"));
}

TEST(MissingReport, NeverMakesATrainFasterThanItsCurve)
{
    // RB brakes from 120 km/h for the 40 that B A shows. At the locator, 150 m before, it still has 59.
    const Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:03,,2\n").scenario;
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const ElementId locator = counterBeside(Names(*scenario.network), "B A", -1);
    for (const char* setUp : {setUps[0], setUps[1]}) {
        FaultyLab lab("recover_after_s = 20\n" +
                          faultAt("08:01", "dead-detector", infrastructure.label(locator).c_str(), "for_s = 150"),
                      setUp, scenario);
        lab.expectSafeEnd();
    }
}

TEST(FalseReport, FromBehindASignalStopsTheTrainThatIsAboutToPassIt)
{
    FaultyLab sound("", setUps[2]);
    sound.runToEnd();
    const auto passages = sound.events<event::SignalReached>();
    const LabTime passes =
        std::ranges::find(passages, sound.element("B A"), [](const auto& each) { return each.second.signal; })->first;
    for (const Duration early : {1s, 2s, 4s}) {
        FaultyLab lab("recover_after_s = 20\n" + faultAt(formatClock(passes - early).c_str(), "bounce", "B W1"),
                      setUps[2]);
        lab.expectSafeEnd();
    }
}

TEST(SlowTrain, IsStoppedForASignalThatDropsWhenItsReckoningIsAlreadyPast)
{
    // 3 % of the 2000 m from the last counter are 60 m, so the reckoning passes B A over a second before the train.
    Scenario scenario = overlapAtB();
    scenario.settings.virtualLab.speedErrors[VehicleId(0)] = -0.03;
    FaultyLab sound("", "", scenario);
    sound.runToEnd();
    const auto passages = sound.events<event::SignalReached>();
    const LabTime passes =
        std::ranges::find(passages, sound.element("B A"), [](const auto& each) { return each.second.signal; })->first;
    FaultyLab lab("", "", scenario);
    lab.lab.scheduler().runUntil(passes - 1s);
    lab.lab.railway().model()->lab.showAspect(lab.element("B A"), {});
    lab.lab.scheduler().runUntil(passes + 10s);
    EXPECT_FALSE(lab.moves("RB"));
    EXPECT_THAT(lab.events<Violation>(), IsEmpty());
}

TEST_F(RoutesSetAhead, TheOverlapIsStillLockedWhenTheRouteThatTookItIsCancelled)
{
    runUntil("08:00:10");
    ASSERT_EQ(command(command::CancelRoute{element("B N1")}), "done");
    runUntil("08:01:45"); // Past the time lock.
    command(command::ReleaseRoute{element("B N1")});
    ASSERT_TRUE(isClear("B A"));
    EXPECT_THAT(command(command::ThrowSwitch{element("B W1")}), testing::Ne("done"));
    command(command::SetThrottle{vehicle("RB"), Speed()});
    runUntil("08:04");
    ASSERT_FALSE(lab.interlocking().routeAt(element("B N1")));
    EXPECT_EQ(command(command::ThrowSwitch{element("B W1")}), "switch B W1 is locked for RB/1");
}

TEST(ShuntingRoute, DoesNotTakeTheOverlapFromATrainThatRunsIn)
{
    FaultyLab lab("", "", overlapAtB());
    lab.runUntil("07:59:50");
    ASSERT_EQ(lab.command(command::SetRoute{lab.element("B A"), lab.element("B N1")}), "done");
    EXPECT_EQ(lab.command(command::SetRoute{lab.element("B N1"), lab.element("C A"), true}),
              "the route set by hand from B A is in the way");
}

TEST_F(RoutesSetAhead, SeveralRoutesAreCancelledAllOrNone)
{
    // RE may now enter track 3 for good, so RB could never again get the route to B N1 with its own overlap.
    runUntil("08:01:30");
    ASSERT_LT(locked("RE", "B G"), lab.now());
    EXPECT_THAT(command(command::CancelRoute{element("B A")}), HasSubstr("could end in a deadlock"));
    EXPECT_TRUE(isClear("B A"));
    EXPECT_TRUE(isClear("B N1"));
    expectSafeEnd();
}

TEST(EmergencyStop, DoesNotSpareACancelledRouteItsTimeLock)
{
    FaultyLab lab("");
    lab.runUntil("08:02:15");
    const Seconds rollOut = lab.model().train(lab.vehicle("RB")).speed() / 0.5_mps2;
    lab.command(command::StopAll{true});
    ASSERT_EQ(lab.command(command::CancelRoute{lab.element("B A")}), "done");
    EXPECT_TRUE(lab.lab.interlocking().isTimeLocked(lab.circuit("B W1")));
    lab.lab.scheduler().runUntil(lab.lab.now() + toDuration(rollOut) - 1s);
    EXPECT_EQ(lab.command(command::ReleaseRoute{lab.element("B A")}), "a train is moving towards B A");
    lab.lab.scheduler().runUntil(lab.lab.now() + 2s);
    EXPECT_EQ(lab.command(command::ReleaseRoute{lab.element("B A")}), "done");
}

TEST(EmergencyStop, OfATrainWhosePlaceIsUnknownKeepsTheTimeLockUntilItIsFound)
{
    FaultyLab lab(faultAt("08:01:30", "stall", "RB"));
    lab.runUntil("07:59:50");
    lab.command(command::SetRoute{lab.element("B A"), lab.element("B N1")});
    lab.runUntil("08:03");
    ASSERT_THAT(lab.alarms(), testing::Contains("overdue RB"));
    ASSERT_EQ(lab.command(command::CancelRoute{lab.element("B A")}), "done");
    lab.runUntil("08:10");
    EXPECT_TRUE(lab.lab.interlocking().isTimeLocked(lab.circuit("B W1")));
    lab.command(command::PlaceVehicle{lab.vehicle("RB")});
    lab.runUntil("08:15");
    EXPECT_FALSE(lab.lab.interlocking().isTimeLocked(lab.circuit("B W1")));
}

struct FlankLever : RoutesSetAhead {
    FlankLever() : RoutesSetAhead(faultAt("08:00:20", "signal-lever", "B P3", "for_s = 10")) {}
};

TEST_F(FlankLever, ThatClearsItsSignalDropsTheSignalThatThisProtects)
{
    runUntil("08:00:19");
    ASSERT_TRUE(isClear("B N1"));
    runUntil("08:00:21");
    EXPECT_FALSE(isClear("B N1"));
    runUntil("08:00:31");
    EXPECT_TRUE(isClear("B N1"));
    expectSafeEnd();
}

TEST(LateSwitch, IsNotThrownAgainWhileItsCircuitCountsAsOccupied)
{
    FaultyLab lab(faultAt("07:59:20", "switch-stuck", "C W1") + faultAt("07:59:32", "bounce", "C W1"),
                  "detection = 'occupancy'");
    std::vector<LabTime> throws;
    QObject::connect(&lab.lab.railway().links().bus(), &FieldLink::carried, [&](const CanFrame& frame, bool isSent) {
        for (const FieldMessage& message : FrameTable::own().decode(frame)) {
            throws.insert(throws.end(), isSent && holds_alternative<field::SetSwitch>(message) ? 1 : 0, lab.lab.now());
        }
    });
    lab.runUntil("07:59:30");
    ASSERT_EQ(lab.command(command::ThrowSwitch{lab.element("C W1")}), "done");
    lab.runUntil("07:59:32.5");
    ASSERT_GT(std::exchange(throws, {}).size(), 1);
    lab.runUntil("07:59:50");
    EXPECT_THAT(throws, IsEmpty());
    ASSERT_EQ(lab.command(command::ResetCircuit{lab.circuit("C W1")}), "done");
    lab.runUntil("07:59:51");
    EXPECT_THAT(throws, testing::SizeIs(1));
}

} // namespace
} // namespace raillab
