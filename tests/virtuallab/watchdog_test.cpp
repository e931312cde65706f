// These tests bypass the interlocking and the train control, and send the railway whatever they like.

#include "support/field_bench.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::StartsWith;

//            A              G          N1
//   |--------o-----*--------o----------o----|
//               W1  \-------o---------------|
//                           H
struct WatchedRailway : testing::Test, FieldBench {
    WatchedRailway()
        : FieldBench(networkOf(R"(
            S: 0 bumper, 500 signal> A, 700 toe W1
            S: 700 straight W1, 800 signal< G, 1200 sign> 80, 2000 signal> N1, 2100 bumper
            S: 700 diverging W1, 800 signal< H, 2100 bumper)",
                               {plainVehicle("RB"), plainVehicle("RE")}))
    {
    }

    void clear(std::string_view signal, std::uint16_t speed = 0)
    {
        field.aspects().showAspect(element(signal), {true, speed});
    }
    void divert() { field.switches().throwSwitch({element("S W1"), SwitchPosition::Diverging}); }
};

TEST_F(WatchedRailway, WatchdogIsSilentWhileAllIsWell)
{
    place("RB", before("S A"));
    clear("S A");
    drive("RB", 72_kmh);
    wait(70s);
    EXPECT_EQ(railway.train(vehicle("RB")).head(), -20_m + 1400_m);
    EXPECT_THAT(violations, IsEmpty());
}

TEST_F(WatchedRailway, WatchdogSeesASignalPassedAtStop)
{
    place("RB", before("S A"));
    drive("RB", 36_kmh);
    wait(1999ms);
    EXPECT_THAT(violations, IsEmpty());
    wait(2ms);
    EXPECT_THAT(violations, ElementsAre("RB: signal passed at stop at S A"));
}

TEST_F(WatchedRailway, WatchdogSeesACollisionFromBehind)
{
    place("RB", before("S A"));
    place("RE", before("S N1"));
    clear("S A");
    drive("RB", 72_kmh);
    wait(69s); // The rear of RE is at 1880, 1400 m or 70 s ahead.
    EXPECT_THAT(violations, IsEmpty());
    wait(2s);
    EXPECT_THAT(violations, ElementsAre(AllOf(StartsWith("RB: collision"), testing::EndsWith("with RE"))));
    EXPECT_EQ(railway.train(vehicle("RB")).speed(), Speed());
}

TEST_F(WatchedRailway, WatchdogSeesACollisionHeadOn)
{
    place("RB", before("S A"));
    place("RE", before("S G"));
    clear("S A");
    clear("S G");
    drive("RB", 72_kmh);
    drive("RE", 72_kmh);
    wait(1min);
    EXPECT_THAT(violations, ElementsAre(testing::HasSubstr(": collision")));
}

TEST_F(WatchedRailway, WatchdogSeesACollisionInTheFlank)
{
    place("RB", before("S G"));
    place("RE", before("S H"));
    clear("S G");
    clear("S H");
    drive("RB", 36_kmh);
    wait(17s); // It stands with its middle on the switch.
    drive("RB", {});
    drive("RE", 36_kmh);
    wait(1min);
    EXPECT_THAT(violations, ElementsAre("RE: switch run through at S W1", StartsWith("RE: collision")));
}

TEST_F(WatchedRailway, WatchdogSeesACollisionWithTheBumper)
{
    place("RB", before("S N1"));
    clear("S N1");
    drive("RB", 36_kmh);
    wait(1min);
    EXPECT_THAT(violations, ElementsAre(testing::EndsWith("with the end of the track")));
}

TEST_F(WatchedRailway, WatchdogSeesASwitchThrownUnderATrain)
{
    place("RB", before("S A"));
    clear("S A");
    drive("RB", 36_kmh);
    wait(27s); // The head is at 750.
    divert();
    wait(1s);
    EXPECT_THAT(violations, ElementsAre("RB: switch thrown under a train at S W1"));
}

TEST_F(WatchedRailway, WatchdogSeesASwitchRunThrough)
{
    place("RB", before("S H"));
    clear("S H");
    drive("RB", 36_kmh);
    wait(15s);
    EXPECT_THAT(violations, ElementsAre("RB: switch run through at S W1"));
}

TEST_F(WatchedRailway, WatchdogSeesATrainRunOntoAMovingSwitch)
{
    place("RB", before("S A"));
    clear("S A");
    drive("RB", 36_kmh);
    wait(21s); // One second before the switch.
    divert();
    wait(5s);
    EXPECT_THAT(violations, ElementsAre("RB: switch run through at S W1"));
}

TEST_F(WatchedRailway, WatchdogSeesOverspeedAtASign)
{
    place("RB", before("S A"));
    clear("S A");
    drive("RB", 100_kmh);
    wait(40s);
    EXPECT_THAT(violations,
                ElementsAre(AllOf(StartsWith("RB: overspeed"), testing::EndsWith("100 km/h where 80 are allowed"))));
}

TEST_F(WatchedRailway, WatchdogSeesOverspeedAtASpeedAspect)
{
    place("RB", before("S A"));
    clear("S A", 40);
    drive("RB", 60_kmh);
    wait(5s);
    EXPECT_THAT(violations, ElementsAre(testing::EndsWith("60 km/h where 40 are allowed")));
}

TEST_F(WatchedRailway, WatchdogSeesOverspeedWhileTheRearIsOnADivergingSwitch)
{
    place("RB", before("S A"));
    clear("S A");
    divert();
    drive("RB", 36_kmh);
    wait(31s); // The rear is at 690.
    EXPECT_THAT(violations, IsEmpty());
    drive("RB", 60_kmh);
    wait(1s);
    EXPECT_THAT(violations, ElementsAre(testing::EndsWith("60 km/h where 40 are allowed")));
}

TEST_F(WatchedRailway, AVehicleRunsAtItsTrueSpeed)
{
    railway.place(vehicle("RB"), before("S A", 300_m), 0.03);
    drive("RB", 36_kmh);
    wait(10s);
    EXPECT_NEAR(railway.train(vehicle("RB")).head().metres(), -300 + 103, 1e-9);
}

TEST_F(WatchedRailway, ASwitchIsUndetectedWhileItMoves)
{
    EXPECT_EQ(field.switches().position(element("S W1")), SwitchPosition::Straight);
    divert();
    wait(1999ms);
    EXPECT_EQ(field.switches().position(element("S W1")), std::nullopt);
    wait(1ms);
    EXPECT_EQ(field.switches().position(element("S W1")), SwitchPosition::Diverging);
}

TEST_F(WatchedRailway, AxlesAreCountedInAndOutInBothDirections)
{
    int axles = 0;
    QObject::connect(&field.detection(), &TrainDetection::axlePassed,
                     [&](Heading at) { axles += at.direction == Direction::Up ? 1 : -1; });
    place("RB", before("S A"));
    clear("S A");
    drive("RB", 36_kmh);
    wait(7s); // The head is 45 m past the counter, and the axles are 20 m apart.
    EXPECT_EQ(axles, 3);
    EXPECT_TRUE(field.detection().isOccupied(circuit("S W1")));
    drive("RB", 36_kmh, true);
    wait(7s);
    EXPECT_EQ(axles, 0);
    EXPECT_FALSE(field.detection().isOccupied(circuit("S W1")));
}

//       A        B  W1     C
//  |----o--------o---*-----o--|      The overlap of B lies over W1. D protects the flank of W1.
//  |-------------o--/
//                D
struct ProtectedRailway : testing::Test, FieldBench {
    ProtectedRailway()
        : FieldBench(networkOf(R"(
            S: 0 bumper, 500 signal> A, 1000 signal> B Overlap=200, 1100 straight W1
            S: 0 bumper, 1000 signal> D, 1100 diverging W1
            S: 1100 toe W1 Straight:D, 1300 signal> C, 1600 bumper)",
                               {plainVehicle("RB"), plainVehicle("RE")}))
    {
    }

    void clear(std::string_view signal) { field.aspects().showAspect(element(signal), {true}); }
};

TEST_F(ProtectedRailway, WatchdogSeesAVehicleInTheOverlapOfATrainButNotOfAShuntingMove)
{
    place("RE", before("S C"));
    place("RB", before("S A"));
    clear("S A");
    drive("RB", 20_kmh);
    wait(10s);
    EXPECT_THAT(violations, IsEmpty());
    railway.carry(vehicle("RB"), before("S A"), false);
    drive("RB", 40_kmh);
    wait(10s);
    EXPECT_THAT(violations, ElementsAre(testing::AllOf(StartsWith("RB: overlap obstructed"),
                                                       testing::EndsWith("RE is behind signal S B"))));
}

TEST_F(ProtectedRailway, WatchdogSeesAFlankSignalThatIsClearedBeforeATrain)
{
    place("RB", before("S B"));
    clear("S B");
    drive("RB", 36_kmh);
    wait(5s);
    clear("S D");
    wait(10s);
    EXPECT_THAT(violations, ElementsAre("RB: flank unprotected at S W1, signal S D is not at stop"));
}

TEST_F(ProtectedRailway, WatchdogBlamesALeverInTheFlankOnlyIfTheSignalCouldHaveDropped)
{
    place("RB", before("S B"));
    clear("S B");
    railway.showAspect(element("S D"), {true});
    drive("RB", 36_kmh); // It is at B after 2 s.
    wait(15s);
    EXPECT_THAT(violations, IsEmpty());
    railway.carry(vehicle("RB"), before("S B"), false);
    drive("RB", 40_kmh);
    wait(15s);
    EXPECT_THAT(violations, ElementsAre("RB: flank unprotected at S B, signal S D is not at stop"));
}

} // namespace
} // namespace raillab
