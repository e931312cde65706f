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

TEST(MissingReport, NeverMakesATrainFasterThanItsCurve)
{
    // RB brakes from 120 km/h for the 40 that B A shows. At the locator, 150 m before, it still has 59.
    const Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:03,,2\n").scenario;
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const ElementId locator(Names(*scenario.network).element("B A").index() - 1);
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
