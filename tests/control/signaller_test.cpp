#include "raillab/dispatch/forecast.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using namespace command;
using testing::Contains;
using testing::HasSubstr;

/// RB runs A - B - C on track 1 and stops at each. It is at A until 08:00, passes B A at about 08:04:30, and is at B
/// from 08:05 to 08:06.
struct ByHand : testing::Test, ThreeStations {
    ByHand() : ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:05,08:06,1\nRB/1,C,08:11,,1") { runUntil("07:59:10"); }

    std::string set(std::string_view from, std::string_view to, bool isShunting = false)
    {
        return command(SetRoute{element(from), element(to), isShunting});
    }
    void wait(Duration time) { lab.scheduler().runUntil(lab.now() + time); }
    template <typename Condition>
    void waitUntil(Condition condition)
    {
        while (!condition() && lab.scheduler().step()) {
        }
    }
    [[nodiscard]] bool isClear(std::string_view signal) const
    {
        return lab.field().aspects().aspect(element(signal)).proceed;
    }
    [[nodiscard]] std::string why(std::string_view signal) const
    {
        return toString(lab.explainer().explainSignal(element(signal)));
    }
    [[nodiscard]] const Train& train() const { return lab.trains()[rb]; }

    VehicleId rb = vehicle("RB");
};

TEST_F(ByHand, ARouteNeedsNoTrainAndIsReleasedAtOnceWhenNoneApproaches)
{
    EXPECT_EQ(set("C A", "C N2"), "done");
    EXPECT_EQ(why("C A"), "switch C W1 is not yet in position");
    wait(2s);
    EXPECT_EQ(why("C A"), "it is clear to C N2, set by hand");
    EXPECT_EQ(command(ThrowSwitch{element("C W1")}), "the route set by hand from C A is in the way");
    EXPECT_EQ(set("C P1", "B F"), "the route set by hand from C A is in the way");

    EXPECT_EQ(command(CancelRoute{element("C A")}), "done");
    EXPECT_FALSE(isClear("C A"));
    EXPECT_EQ(command(ThrowSwitch{element("C W1")}), "done");
    EXPECT_EQ(command(CancelRoute{element("C A")}), "no route is set from C A");
    finish();
}

TEST_F(ByHand, RoutesAcrossSeveralSignalsAreSetAllOrNone)
{
    command(Block{element("C A"), true});
    EXPECT_EQ(set("B A", "C N1"), "signal C A is blocked");
    EXPECT_FALSE(isClear("B A"));
    command(Block{element("C A"), false});
    EXPECT_EQ(set("B A", "C N1"), "done");
    EXPECT_TRUE(isClear("B A") && isClear("B N1") && isClear("C A"));
    EXPECT_EQ(set("C A", "B A"), "no train route leads from C A to B A");
    finish();
    EXPECT_NEAR(departure("RB/1", "B", "08:06"), 0, 1); // A clear signal does not send it off early.
}

TEST_F(ByHand, RoutesThatLieEndToEndAreCancelledTogether)
{
    set("B A", "C N1");
    command(CancelRoute{element("B N1")});
    EXPECT_EQ(std::tuple(isClear("B A"), isClear("B N1"), isClear("C A")), std::tuple(true, false, false));
}

TEST_F(ByHand, AnythingOnARouteServesAsItsDestination)
{
    EXPECT_EQ(set("B N2", "B F"), "done");
    EXPECT_EQ(lab.interlocking().setByHandFrom(element("B N2"))->end, element("C A"));
}

TEST(RoutesByHand, NeverGoRoundTheRing)
{
    LabBench bench(bundled("elva/concept-2"));
    bench.runUntil("06:14");
    const auto set = [&](const char* from, const char* to) {
        return bench.command(SetRoute{bench.element(from), bench.element(to)});
    };
    EXPECT_EQ(set("NEH N3", "NEH N2"), "no train route leads from NEH N3 to NEH N2");
    EXPECT_EQ(set("NEH N3", "NE N8"), "no train route leads from NEH N3 to NE N8");
    EXPECT_EQ(set("ND N2", "NSCH ZR1"), "done");
}

TEST_F(ByHand, ATrainTakesTheRouteThatIsSetForItAndGoesOnFromThere)
{
    set("B A", "B N2");
    finish();
    EXPECT_EQ(call("RB/1", "B").track, "2");
    EXPECT_EQ(call("RB/1", "C").track, "1");
    EXPECT_THAT(wire(), Contains(HasSubstr("1|trainRouteClaimed|RB/1|B|A|B|N2")));
}

TEST_F(ByHand, ATrainStopsBeforeARouteThatItCannotTake)
{
    set("B A", "B N2", true);
    runUntil("08:07");
    EXPECT_TRUE(isClear("B A") && train().isStanding());
    EXPECT_EQ(toString(*lab.explainer().explainTrain(rb)), "RB/1 cannot make its calls by the route set from B A");
    command(CancelRoute{element("B A")});
    finish();
}

TEST_F(ByHand, ARouteThatIsCancelledBeforeAnApproachingTrainStaysLockedForNinetySeconds)
{
    waitUntil([&] { return isClear("B A"); });
    EXPECT_EQ(command(CancelRoute{element("B A")}), "done");
    EXPECT_FALSE(isClear("B A"));
    wait(89s);
    EXPECT_TRUE(train().isStanding());
    EXPECT_EQ(why("B A"), "the cancelled route from B A is under its time lock");
    EXPECT_EQ(set("B A", "B N2"), "the cancelled route from B A is under its time lock");
    wait(1s);
    EXPECT_EQ(why("B A"), "RB/1 waits for a route set by hand");
    EXPECT_EQ(set("B A", "B N2"), "done");
    finish(); // The routes after that are automatic again.
    EXPECT_EQ(call("RB/1", "B").track, "2");
}

TEST_F(ByHand, ADispatcherHearsOfACancelledRouteAndCanChangeIt)
{
    TrafficState traffic(scenario, planOf(scenario));
    QObject::connect(&lab.reporter(), &Reporter::reported,
                     [&](const Message& message) { EXPECT_TRUE(traffic.receive(message)); });
    waitUntil([&] { return isClear("B A"); });
    EXPECT_THAT(tell({"0|routeChange|RB/1|B|2"}), HasSubstr("already claimed"));
    command(CancelRoute{element("B A")});
    EXPECT_EQ(tell({"0|routeChange|RB/1|B|2"}), "done");
    EXPECT_EQ(forecastOf(traffic).runs[run("RB/1")].calls[1].track, "2");
    command(SetAutomatic{rb, true});
    finish();
}

TEST_F(ByHand, ARouteCannotBeTakenFromATrainThatWouldPassItsSignal)
{
    const auto distance = [&] {
        return locate(train().routeList().path(), element("B A")).value_or(Length::unlimited()) - train().position();
    };
    while (distance() > 10_m) {
        wait(100ms);
    }
    EXPECT_EQ(command(CancelRoute{element("B A")}), "RB/1 is too close to the signal to be stopped before it");
    finish();
}

TEST_F(ByHand, WithoutAutomaticRouteSettingATrainWaitsForTheOperator)
{
    command(SetAutomatic{station("B"), false});
    runUntil("08:10");
    EXPECT_EQ(why("B A"), "automatic route setting is off in B");
    set("B A", "C A");
    finish();
    EXPECT_GT(arrival("RB/1", "B", "08:10"), 0);
}

TEST_F(ByHand, ALockedSwitchServesRoutesAsItLiesAndABlockedOneServesNone)
{
    command(LockSwitch{element("B W1"), true});
    EXPECT_EQ(command(ThrowSwitch{element("B W1")}), "switch B W1 is locked by hand");
    EXPECT_EQ(set("B A", "B N2"), "switch B W1 is locked by hand");
    command(Block{element("B W2"), true});
    runUntil("08:08");
    EXPECT_NEAR(arrival("RB/1", "B", "08:05"), 0, 2);
    EXPECT_EQ(why("B N1"), "switch B W2 is blocked");
    command(Block{element("B W2"), false});
    finish();
}

TEST_F(ByHand, ASwitchIsNotThrownUnderATrain)
{
    waitUntil([&] { return lab.field().detection().isOccupied(circuit("B W1")); });
    EXPECT_EQ(command(ThrowSwitch{element("B W1")}), "switch B W1 is locked for RB/1");
}

TEST_F(ByHand, TheThrottleSetsTheSpeedButTheTrainStillStopsWhereItMust)
{
    command(SetThrottle{rb, 40_kmh});
    runUntil("08:02");
    EXPECT_EQ(train().speed(), 40_kmh);
    EXPECT_EQ(train().mode(), DrivingMode::Cruising);
    const Length from = train().position();
    command(SetThrottle{rb, Speed()});
    runUntil("08:03");
    // (40 / 3.6)² / (2 * 0.5) = 123 m.
    EXPECT_NEAR((train().position() - from).metres(), 123, 3);
    EXPECT_EQ(toString(*lab.explainer().explainTrain(rb)), "the throttle of RB/1 is shut");
    command(SetThrottle{rb, 300_kmh});
    finish();
}

TEST_F(ByHand, TheEmergencyStopHoldsEveryTrainUntilItIsReleased)
{
    runUntil("08:02");
    command(StopAll{true});
    const Length at = train().position();
    runUntil("08:20");
    EXPECT_EQ(train().position(), at);
    command(StopAll{false});
    runToEnd();
    const Summary summary = summarise(lab.results());
    EXPECT_EQ(std::tuple(summary.emergencyStops, summary.safetyViolations, summary.total.runsCompleted),
              std::tuple(1, 0, 1));
}

TEST_F(ByHand, AVehicleShuntsOutAndBackAndThenWorksItsRun)
{
    const auto moveUntil = [&](auto condition) {
        command(SetThrottle{rb, 100_kmh});
        waitUntil(condition);
        EXPECT_LE(train().speed(), shuntingSpeed);
        command(SetThrottle{rb, Speed()});
        wait(30s);
    };
    EXPECT_EQ(command(SetShunting{rb, true}), "done");
    EXPECT_EQ(set("A N1", "B A", true), "done");
    // 400 m on, its rear is past A F, which faces the station.
    moveUntil([&, from = train().position()] { return train().position() > from + 480_m; });
    EXPECT_EQ(command(SetShunting{rb, false}), "RB/1 must first stand on its track before A N1 again");
    EXPECT_EQ(set("A F", "A P1", true), "done");
    moveUntil([&] {
        return train().speed() == Speed() && !lab.field().detection().isOccupied(circuit("A W2")) && !isClear("A F");
    });
    EXPECT_EQ(command(SetShunting{rb, false}), "done");
    finish();
    EXPECT_THAT(wire(), Contains(HasSubstr("trainRouteClaimed|RB/1|A|N1")).Times(1));
}

TEST_F(ByHand, ATrainUnderWayCannotShunt)
{
    runUntil("08:01");
    EXPECT_EQ(command(SetShunting{rb, true}), "RB/1 can shunt only from a stop, before it has its route");
}

TEST_F(ByHand, ARestrictionHoldsUntilTheRearHasLeftAndIsToldToDispatchers)
{
    const CircuitId line = scenario.network->infrastructure.circuitAhead({element("B A"), Direction::Down});
    command(Restrict{line, 20_kmh});
    waitUntil([&] { return lab.field().detection().isOccupied(line); });
    Speed fastest;
    waitUntil([&] {
        fastest = std::max(fastest, train().speed());
        return !lab.field().detection().isOccupied(line);
    });
    EXPECT_NEAR(fastest.kmh(), 20, 2.1); // Within a level.
    EXPECT_THAT(wire(), Contains(testing::ContainsRegex(R"(trackRestricted\|B\|[^|]+\|20.0\|07:59:10\|$)")));
    finish();
}

TEST_F(ByHand, AFailedSwitchOrSignalHoldsTheTrainUntilItIsRepaired)
{
    command(Fail{element("B W1"), true});
    command(Fail{element("B A"), true});
    runUntil("08:07");
    EXPECT_EQ(why("B A"), "switch B W1 has failed");
    EXPECT_THAT(wire(), Contains(HasSubstr("1|trackRestricted|B|W1|0.0|07:59:10|")));
    command(Fail{element("B W1"), false});
    runUntil("08:08");
    EXPECT_EQ(why("B A"), "the route to B N1 is set, but the signal does not clear");
    command(Fail{element("B A"), false});
    finish();
}

TEST_F(ByHand, AnElementFailsOnlyOnceItsRouteHasLetGoOfIt)
{
    waitUntil([&] { return isClear("B A"); });
    command(Fail{element("B W1"), true});
    finish();
    EXPECT_NEAR(arrival("RB/1", "B", "08:05"), 0, 2);
    EXPECT_TRUE(lab.field().switches().hasFailed(element("B W1")));
}

TEST_F(ByHand, AnInjectedDelayCountsAsOneFromTheTable)
{
    runUntil("08:05:30");
    EXPECT_EQ(command(SetDelay{run("RB/1"), 0, 1min}), "RB/1 can no longer be delayed there");
    EXPECT_EQ(command(SetDelay{run("RB/1"), 1, 3min}), "done");
    finish();
    EXPECT_NEAR(departure("RB/1", "B", "08:09"), 0, 1);
    EXPECT_EQ(lab.results().startingDelay(run("RB/1")), 3min);
    const auto [time, commanded] = events<event::Commanded>().at(1);
    EXPECT_EQ(journalLine(scenario, {.time = time, .event = commanded, .isInput = true}),
              R"({"time_s":29130,"event":"command","command":"set_delay","train":"RB/1","call":1,"delay_s":180})");
}

TEST_F(ByHand, ASignalAtStopSaysWhy)
{
    EXPECT_EQ(why("A N1"), "RB/1 is not yet ready to leave");
    EXPECT_EQ(why("C A"), "no train needs a route from here yet");
    runUntil("08:01");
    EXPECT_EQ(why("B A"), "the route for RB/1 is set when the train is near enough");
}

} // namespace

} // namespace raillab
