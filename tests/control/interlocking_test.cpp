#include "raillab/control/routesetting/interlocking.h"

#include "support/field_bench.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;

struct SignalBox : FieldBench {
    explicit SignalBox(std::string_view sketch, WaitingOrder order = WaitingOrder::FirstCome)
        : FieldBench(networkOf(sketch, {plainVehicle("RB"), plainVehicle("RE", 100_m, TrainClass::RegionalExpress),
                                        plainVehicle("ICE", 100_m, TrainClass::HighSpeed)})),
          interlocking(*network, scheduler, field, order)
    {
        QObject::connect(&field, &FieldLevel::circuitChanged, &interlocking, &Interlocking::circuitChanged);
        QObject::connect(&field, &FieldLevel::switchChanged, &interlocking, &Interlocking::switchChanged);
        QObject::connect(&interlocking, &Interlocking::routeLocked, [this](const RouteRequest& request) {
            granted.push_back(network->fleet[request.vehicle].name);
        });
    }

    /// Returns `set`, or the refusal.
    std::string set(std::string_view name, std::string_view from, std::string_view to)
    {
        const auto result = interlocking.set({route(from, to), vehicle(name)});
        return result ? "set" : describe(*network, result.error());
    }

    Interlocking interlocking;
    std::vector<std::string> granted;
};

TEST(Interlocking, ClearsTheSignalOnlyOnceTheSwitchIsDetected)
{
    SignalBox box(threeStations);
    EXPECT_EQ(box.set("RB", "A N2", "B A"), "set");
    box.wait(1999ms);
    EXPECT_FALSE(box.showsProceed("A N2"));
    box.wait(1ms);
    EXPECT_EQ(box.railway.trackside()[box.element("A N2")].aspect, (Aspect{true, 60}));
}

TEST(Interlocking, RestoresTheSignalWhenASwitchLosesItsPosition)
{
    SignalBox box(threeStations);
    EXPECT_EQ(box.set("RB", "A N1", "B A"), "set");
    box.wait(1s);
    EXPECT_TRUE(box.showsProceed("A N1"));
    box.railwayLink.send(field::SwitchState{box.network->infrastructure[box.element("A W2")].address, false, false});
    box.wait(1ms);
    EXPECT_FALSE(box.showsProceed("A N1"));
}

TEST(Interlocking, RestoresTheSignalWhenTheFirstAxleIsBehindIt)
{
    SignalBox box(threeStations);
    box.place("RB", box.before("A N1"));
    EXPECT_EQ(box.set("RB", "A N1", "B A"), "set");
    box.drive("RB", 36_kmh);
    box.wait(2499ms); // The counter is 25 m ahead.
    EXPECT_TRUE(box.showsProceed("A N1"));
    box.wait(2ms);
    EXPECT_FALSE(box.showsProceed("A N1"));
}

TEST(Interlocking, ReleasesSectionBySectionBehindTheRear)
{
    SignalBox box(threeStations);
    box.place("RB", box.before("B A"));
    EXPECT_EQ(box.set("RB", "B A", "B N1"), "set");
    box.drive("RB", 36_kmh);
    box.wait(41s); // The rear leaves the switch's circuit at 4795, 415 m on.
    EXPECT_EQ(box.set("RE", "B A", "B N2"), "circuit B W1 is occupied by RB");
    box.wait(1s);
    EXPECT_EQ(box.set("RE", "B A", "B N2"), "set");
    EXPECT_EQ(box.interlocking.locks().holder(box.circuit("B G1")), box.vehicle("RB"));
    box.wait(10s);
    EXPECT_THAT(box.violations, testing::IsEmpty());
}

TEST(Interlocking, ARefusalNamesWhatIsInTheWayAndChangesNothing)
{
    SignalBox box(threeStations);
    box.place("RB", box.before("B N2"));
    EXPECT_EQ(box.set("RE", "B A", "B N2"), "circuit B G2 is occupied by RB");
    EXPECT_EQ(box.field.position(box.element("B W1")), SwitchPosition::Straight);
    EXPECT_EQ(box.set("RE", "B A", "B N1"), "set");
    EXPECT_EQ(box.set("ICE", "B F", "B P1"), "circuit B G1 is locked for RE");
}

TEST(Interlocking, LocksTheDirectionOfASingleTrackWithBlockSignals)
{
    SignalBox box("S: 0 bumper, 500 signal> A, 2000 signal> B, 3000 signal< G, 4000 circuit East, "
                  "4500 signal< F, 5000 bumper");
    EXPECT_EQ(box.set("RB", "S F", "S G"), "set");
    EXPECT_EQ(box.set("RE", "S A", "S B"), "the line is locked in the opposite direction, by RB in circuit S East");
}

/// RB and then ICE ask in one millisecond for routes over the same switch.
std::vector<std::string> grantedUnder(WaitingOrder order)
{
    SignalBox box(threeStations, order);
    box.interlocking.request({box.route("A N1", "B A"), box.vehicle("RB")});
    box.interlocking.request({box.route("A N2", "B A"), box.vehicle("ICE")});
    box.wait(1min);
    return box.granted;
}

TEST(Interlocking, GrantsOneOfTwoRequestsOfOneMillisecondByOrderOrPriority)
{
    EXPECT_THAT(grantedUnder(WaitingOrder::FirstCome), ElementsAre("RB"));
    EXPECT_THAT(grantedUnder(WaitingOrder::ByWeight), ElementsAre("ICE"));
}

TEST(Interlocking, GrantsAWaitingRequestAsSoonAsItsTrackIsFree)
{
    SignalBox box(threeStations);
    box.place("RB", box.before("B A"));
    EXPECT_EQ(box.set("RB", "B A", "B N1"), "set");
    box.interlocking.request({box.route("B A", "B N2"), box.vehicle("RE")});
    box.drive("RB", 36_kmh);
    box.wait(41499ms);
    EXPECT_THAT(box.granted, ElementsAre("RB"));
    box.wait(2ms);
    EXPECT_THAT(box.granted, ElementsAre("RB", "RE"));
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

TEST(Interlocking, HoldsTheOverlapUntilTheTrainMustHaveStopped)
{
    SignalBox box(junction);
    box.place("RB", box.before("S A"));
    EXPECT_EQ(box.set("RB", "S A", "S N1"), "set");
    box.wait(2s);
    box.drive("RB", 36_kmh);
    box.wait(50s);
    box.drive("RB", {});
    // It entered the last section, of 195 m, after 32.5 s. The overlap is held for 19.5 s and 30 s more.
    box.wait(31s);
    EXPECT_THAT(box.set("RE", "S N2", "S B"), testing::EndsWith("is locked for RB"));
    box.wait(2s);
    EXPECT_EQ(box.set("RE", "S N2", "S B"), "set");
}

TEST(Interlocking, AnOverlapGivesWayToItsOwnTrainsNextRoute)
{
    SignalBox box(junction);
    EXPECT_EQ(box.set("RB", "S A", "S N1"), "set");
    EXPECT_EQ(box.set("RB", "S N1", "S B"), "set");
}

TEST(Interlocking, ThrowsAndLocksAFlankSwitchButSharesIt)
{
    SignalBox box(junction);
    EXPECT_EQ(box.set("RB", "S N1", "S B"), "set");
    box.wait(1s);
    EXPECT_FALSE(box.showsProceed("S N1"));
    box.wait(1s);
    EXPECT_TRUE(box.showsProceed("S N1"));
    EXPECT_EQ(box.set("RE", "S N2", "S B"), "switch S W2 is locked for RB");
    EXPECT_EQ(box.set("RE", "S N2", "S E"), "set");
}

TEST(Interlocking, KeepsAFlankSignalAtStop)
{
    SignalBox box(R"(
        S: 0 bumper, 500 signal> A, 600 toe W1 Straight:C
        S: 600 straight W1, 900 signal> B, 1000 bumper
        S: 600 diverging W1, 700 bumper
        S: 0 bumper, 500 signal> C, 900 signal> D, 1000 bumper)");
    EXPECT_EQ(box.set("RB", "S A", "S B"), "set");
    EXPECT_EQ(box.set("RE", "S C", "S D"), "signal S C is locked for RB");
}

TEST(Interlocking, ClearsAnIntermediateSignalWithItsRouteAndRestoresItInTurn)
{
    SignalBox box(junction);
    box.place("RB", box.before("S A"));
    EXPECT_EQ(box.set("RB", "S A", "S N1"), "set");
    box.wait(2s);
    box.drive("RB", 36_kmh);
    box.wait(20s);
    EXPECT_FALSE(box.showsProceed("S A"));
    EXPECT_TRUE(box.showsProceed("S R1"));
    box.wait(20s);
    EXPECT_FALSE(box.showsProceed("S R1"));
    EXPECT_THAT(box.violations, testing::IsEmpty());
}

} // namespace
} // namespace raillab
