#include "raillab/interlocking/interlocking.h"

#include "support/lab_bench.h"

namespace raillab::interlocking {
namespace {

using testing::Contains;
using testing::ElementsAre;

/// An interlocking by itself, on a vacant layout whose switches lie straight and whose signals are at stop.
struct Panel : Names {
    explicit Panel(std::string_view sketch) : Panel(networkOf(sketch, {plainVehicle("RB"), plainVehicle("RE")})) {}

    explicit Panel(std::shared_ptr<Network> shared)
        : Names(*shared), network(std::move(shared)), state(network->infrastructure, network->fleet.size())
    {
        for (const CircuitId id : network->infrastructure.circuits().ids()) {
            tell(CircuitReport{id, false});
        }
        for (const ElementId id : network->infrastructure.elements().ids()) {
            network->infrastructure[id].is<Switch>() ? tell(SwitchReport{id, SwitchPosition::Straight})
                                                     : tell(SignalReport{id, true});
        }
    }

    /// Returns `done`, or the refusal. A refusal must change nothing.
    std::string tell(const Input& input)
    {
        const std::size_t before = hashOf(state);
        Outputs outputs;
        const auto result = state.step(input, outputs);
        for (const Output& output : outputs) {
            if (const auto* show = std::get_if<ShowAspect>(&output)) {
                aspects[show->signal] = *show;
            } else if (const auto* timer = std::get_if<StartTimer>(&output)) {
                timers.push_back(*timer);
            } else if (const auto* command = std::get_if<ThrowSwitch>(&output)) {
                thrown.push_back(command->setting);
            }
        }
        EXPECT_TRUE(result || (outputs.empty() && hashOf(state) == before));
        return result ? "done" : describe(*network, result.error());
    }

    std::string set(std::string_view name, std::string_view from, std::string_view to)
    {
        return tell(SetRoute{route(from, to), vehicle(name)});
    }
    void switchesArrive()
    {
        for (const SwitchSetting setting : std::exchange(thrown, {})) {
            tell(SwitchReport{setting.toe, setting.position});
        }
    }
    void enter(std::string_view name, CircuitId id) { tell(CircuitReport{id, true, vehicle(name)}); }
    void moves(std::string_view name, bool isMoving = true) { tell(TrainReport{vehicle(name), !isMoving}); }
    void timeRunsOut() { tell(TimeOut(timers.back().timeOut)); }
    bool isClear(std::string_view signal) { return aspects[element(signal)].kind == ShowAspect::Kind::Proceed; }

    std::shared_ptr<Network> network;
    Interlocking state;
    std::map<ElementId, ShowAspect> aspects;
    std::vector<StartTimer> timers;
    std::vector<SwitchSetting> thrown;
};

TEST(Interlocking, ClearsTheSignalOnlyOnceTheSwitchIsDetected)
{
    Panel panel(threeStations);
    EXPECT_EQ(panel.set("RB", "A N2", "B A"), "done");
    EXPECT_THAT(panel.thrown, ElementsAre(SwitchSetting{panel.element("A W2"), SwitchPosition::Diverging}));
    EXPECT_FALSE(panel.isClear("A N2"));
    panel.switchesArrive();
    EXPECT_TRUE(panel.isClear("A N2"));
    EXPECT_EQ(panel.aspects[panel.element("A N2")].speed, 60_kmh);
}

TEST(Interlocking, DropsTheSignalWhileASwitchIsUndetectedOrTheTrackFalselyOccupied)
{
    Panel panel(threeStations);
    panel.set("RB", "A N1", "B A");
    panel.tell(SwitchReport{panel.element("A W2"), std::nullopt, true});
    EXPECT_FALSE(panel.isClear("A N1"));
    panel.tell(SwitchReport{panel.element("A W2"), SwitchPosition::Straight});
    EXPECT_TRUE(panel.isClear("A N1"));
    panel.tell(CircuitReport{panel.circuit("B C2"), true});
    EXPECT_FALSE(panel.isClear("A N1"));
    panel.tell(CircuitReport{panel.circuit("B C2"), false});
    EXPECT_TRUE(panel.isClear("A N1"));
}

TEST(Interlocking, RestoresTheSignalBehindTheHeadAndReleasesSectionBySectionBehindTheRear)
{
    Panel panel(threeStations);
    panel.set("RB", "B A", "B N1");
    panel.enter("RB", panel.circuit("B W1"));
    EXPECT_FALSE(panel.isClear("B A"));
    panel.enter("RB", panel.circuit("B G1"));
    EXPECT_EQ(panel.set("RE", "B A", "B N2"), "circuit B W1 is occupied by RB");
    panel.tell(CircuitReport{panel.circuit("B W1"), false});
    EXPECT_EQ(panel.set("RE", "B A", "B N2"), "done");
    EXPECT_EQ(panel.state.locks().on(panel.circuit("B G1")).value().holder, RouteHolder(panel.vehicle("RB")));
}

TEST(Interlocking, KeepsASectionThatReadsVacantUntilTheTrainIsSeenInTheNext)
{
    Panel panel(threeStations);
    panel.set("RB", "B A", "B N1");
    panel.enter("RB", panel.circuit("B W1"));
    panel.tell(CircuitReport{panel.circuit("B W1"), false});
    EXPECT_EQ(panel.set("RE", "B A", "B N2"), "circuit B W1 is locked for RB");
    panel.enter("RB", panel.circuit("B G1"));
    EXPECT_EQ(panel.set("RE", "B A", "B N2"), "done");
}

TEST(Interlocking, ARefusalNamesWhatIsInTheWay)
{
    Panel panel(threeStations);
    panel.enter("RB", panel.circuit("B G2"));
    EXPECT_EQ(panel.set("RE", "B A", "B N2"), "circuit B G2 is occupied by RB");
    EXPECT_EQ(panel.set("RE", "B A", "B N1"), "done");
    EXPECT_EQ(panel.set("RB", "B F", "B P1"), "circuit B G1 is locked for RE");
}

TEST(Interlocking, ACopyGoesItsOwnWayAndTheHashTellsThemApart)
{
    Panel panel(threeStations);
    const Interlocking copy = panel.state;
    panel.set("RB", "B A", "B N1");
    EXPECT_FALSE(copy.routeAt(panel.element("B A")));
    EXPECT_NE(hashOf(copy), hashOf(panel.state));
    panel.tell(Cancel{panel.element("B A")});
    EXPECT_EQ(hashOf(copy), hashOf(panel.state));
}

TEST(Interlocking, LocksTheDirectionOfASingleTrackWithBlockSignals)
{
    Panel panel("S: 0 bumper, 500 signal> A, 2000 signal> B, 3000 signal< G, 4000 circuit East, "
                "4500 signal< F, 5000 bumper");
    EXPECT_EQ(panel.set("RB", "S F", "S G"), "done");
    EXPECT_EQ(panel.set("RE", "S A", "S B"), "the line is locked in the opposite direction, by RB in circuit S East");
}

TEST(ApproachLocking, HoldsACancelledRouteForNinetySecondsAndThenUntilTheTrainIsAtRest)
{
    Panel panel(threeStations);
    panel.set("RB", "A N1", "B A");
    panel.moves("RB");
    EXPECT_EQ(panel.tell(Cancel{panel.element("A N1")}), "done");
    EXPECT_EQ(panel.timers.back().after, 90s);
    panel.timeRunsOut();
    EXPECT_EQ(panel.timers.back().after, 10s);
    EXPECT_EQ(panel.tell(Release{panel.element("A N1")}), "a train is moving towards A N1");
    panel.moves("RB", false);
    EXPECT_EQ(panel.set("RE", "A N2", "B A"), "the cancelled route from A N1 is under its time lock");
    panel.timeRunsOut();
    EXPECT_EQ(panel.set("RE", "A N2", "B A"), "done");
}

TEST(ApproachLocking, IsNotEscapedBySettingTheRouteByHandAndCancellingItAgain)
{
    Panel panel(threeStations);
    panel.set("RB", "A N1", "B A");
    panel.moves("RB");
    panel.tell(Cancel{panel.element("A N1")});
    EXPECT_EQ(panel.tell(SetByHand{{panel.route("A N1", "B A")}}), "done");
    panel.tell(Cancel{panel.element("A N1")});
    EXPECT_TRUE(panel.state.isTimeLocked(panel.circuit("A W2")));
}

//       A        R1          N1
//  |----o--------o-----------o------*--------o B --|
//                            N2    / W1
//  |-------------------------o----*---| W2 protects the flank.
constexpr std::string_view junction = R"(
    S: 0 bumper, 500 signal> A, 800 intermediate> R1, 805 counter, 1000 signal> N1 Overlap=200, 1100 straight W1
    S: 1100 toe W1 Straight:W2:Diverging, 1500 counter, 2000 signal> B, 2100 bumper
    S: 0 bumper, 1000 signal> N2, 1050 toe W2
    S: 1050 straight W2, 1070 counter, 1100 diverging W1
    S: 1050 diverging W2, 1070 counter, 1300 signal> E, 1400 bumper)";

/// RB has run from A to the last section before N1.
Panel runIn()
{
    Panel panel(junction);
    panel.set("RB", "S A", "S N1");
    panel.switchesArrive();
    panel.moves("RB");
    for (const RouteSection& section : panel.route("S A", "S N1")->sections) {
        panel.enter("RB", section.circuit);
    }
    return panel;
}

TEST(Overlap, IsHeldUntilTheTrainMustHaveStopped)
{
    Panel panel = runIn();
    // The last section is 195 m long, which takes 19.5 s at 36 km/h. 30 s are added.
    EXPECT_EQ(panel.timers.back().after, 49'500ms);
    EXPECT_THAT(panel.set("RE", "S N2", "S B"), testing::EndsWith("is locked for RB"));
    panel.timeRunsOut();
    EXPECT_EQ(panel.set("RE", "S N2", "S B"), "done");
}

TEST(Overlap, GivesWayToTheNextRouteAndIsStillThereWhenThatIsCancelled)
{
    Panel panel(junction);
    panel.set("RB", "S A", "S N1");
    EXPECT_EQ(panel.set("RB", "S N1", "S B"), "done");
    EXPECT_EQ(panel.tell(Cancel{panel.element("S N1")}), "done");
    EXPECT_THAT(panel.set("RE", "S N2", "S B"), testing::EndsWith("is locked for RB"));
}

TEST(Overlap, GivesWayToAShuntingRouteOnlyOnceTheTrainStandsBeforeTheSignal)
{
    Panel panel = runIn();
    const SetByHand shunt{{searchShuntingRoutes(panel.network->infrastructure, panel.element("S N1")).front()}};
    EXPECT_THAT(panel.tell(shunt), testing::EndsWith("is locked for RB"));
    panel.moves("RB", false);
    EXPECT_EQ(panel.tell(shunt), "done");

    Panel other(panel.network);
    other.tell(shunt);
    EXPECT_EQ(other.set("RB", "S A", "S N1"), "the route set by hand from S N1 is in the way");
}

TEST(Overlap, SwingsWithoutDroppingTheSignalBehind)
{
    Panel panel(R"(S: 0 bumper, 500 signal> A, 1000 signal> B Overlap=200, 1050 toe W1
                   S: 1050 straight W1, 1500 signal> C, 1600 bumper
                   S: 1050 diverging W1, 1500 signal> D, 1600 bumper)");
    panel.set("RB", "S A", "S B");
    panel.set("RB", "S B", "S D");
    EXPECT_TRUE(panel.isClear("S A"));
    EXPECT_FALSE(panel.isClear("S B"));
    panel.tell(SwitchReport{panel.element("S W1"), std::nullopt, true});
    EXPECT_FALSE(panel.isClear("S A"));
}

TEST(FlankProtection, BySwitchIsThrownAndLockedButShared)
{
    Panel panel(junction);
    panel.set("RB", "S N1", "S B");
    EXPECT_THAT(panel.thrown, Contains(SwitchSetting{panel.element("S W2"), SwitchPosition::Diverging}));
    EXPECT_FALSE(panel.isClear("S N1"));
    panel.switchesArrive();
    EXPECT_TRUE(panel.isClear("S N1"));
    EXPECT_EQ(panel.set("RE", "S N2", "S B"), "switch S W2 is locked for RB");
    EXPECT_EQ(panel.set("RE", "S N2", "S E"), "done");
}

TEST(FlankProtection, BySignalIsLockedAndProvedAtStop)
{
    Panel panel(R"(S: 0 bumper, 500 signal> A, 600 toe W1 Straight:C
                   S: 600 straight W1, 900 signal> B, 1000 bumper
                   S: 600 diverging W1, 700 bumper
                   S: 0 bumper, 500 signal> C, 900 signal> D, 1000 bumper)");
    panel.set("RB", "S A", "S B");
    EXPECT_EQ(panel.set("RE", "S C", "S D"), "signal S C is locked for RB");
    panel.tell(SignalReport{panel.element("S C"), false});
    EXPECT_FALSE(panel.isClear("S A"));
    panel.tell(SignalReport{panel.element("S C"), true});
    EXPECT_TRUE(panel.isClear("S A"));
}

TEST(Interlocking, ClearsAnIntermediateSignalWithItsRouteAndRestoresItInTurn)
{
    Panel panel(junction);
    panel.set("RB", "S A", "S N1");
    panel.switchesArrive();
    const RoutePtr route = panel.route("S A", "S N1");
    panel.enter("RB", route->sections[0].circuit);
    EXPECT_FALSE(panel.isClear("S A"));
    EXPECT_TRUE(panel.isClear("S R1"));
    panel.enter("RB", route->sections[1].circuit);
    EXPECT_FALSE(panel.isClear("S R1"));
}

TEST(Interlocking, ReleasesTheTrackBehindATrainThatWasNeverSeenInIt)
{
    Panel panel(threeStations);
    panel.set("RB", "B A", "B N1");
    EXPECT_EQ(panel.tell(ReleaseBehind{panel.element("B A")}), "no vacant track is locked behind a train from B A");
    panel.enter("RB", panel.circuit("B G1"));
    EXPECT_TRUE(panel.state.locks().on(panel.circuit("B W1")));
    EXPECT_EQ(panel.tell(ReleaseBehind{panel.element("B A")}), "done");
    EXPECT_FALSE(panel.state.locks().on(panel.circuit("B W1")));
}

} // namespace
} // namespace raillab::interlocking
