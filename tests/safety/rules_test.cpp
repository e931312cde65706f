#include "raillab/safety/rules.h"

#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab::safety {
namespace {

using testing::HasSubstr;
using testing::Optional;

//       A          B   W1      C
//  |----o----------o----*------o--|      The overlap of B lies over W1. D protects the flank of W1.
//  |---------------o---/
//                  D
struct SafetyRules : testing::Test {
    SafetyRules()
    {
        std::ranges::for_each(now.elements, [](auto& each) { each.detected = SwitchPosition::Straight; });
    }

    Situation::OfElement& operator[](std::string_view label) { return now.elements[names.element(label)]; }
    void clear(std::string_view signal, Situation::Cleared cleared = Situation::Cleared::ForTrain)
    {
        (*this)[signal].cleared = cleared;
    }
    [[nodiscard]] Breach breach() const { return breachIn(network->infrastructure, now); }

    std::shared_ptr<Network> network = networkOf(R"(
        S: 0 bumper, 500 signal> A, 1000 signal> B Overlap=200, 1100 straight W1
        S: 0 bumper, 1000 signal> D, 1100 diverging W1
        S: 1100 toe W1 Straight:D, 1500 signal> C, 1600 bumper)");
    Names names{*network};
    Situation now{network->infrastructure};
};

TEST_F(SafetyRules, AllowARouteThatContinuesAnOverlapUnlessItIsForShunting)
{
    clear("S A");
    clear("S B");
    EXPECT_EQ(breach(), std::nullopt);
    clear("S B", Situation::Cleared::ForShunting);
    EXPECT_THAT(breach(), Optional(HasSubstr("the overlap of cleared signal S A: it shares circuit S W1")));
}

TEST_F(SafetyRules, WantTheOverlapVacantAndItsFlankSignalAtStop)
{
    clear("S A");
    (*this)["S D"].showsProceed = true;
    EXPECT_EQ(breach(), "the overlap of cleared signal S A: flank signal S D is not at stop");
    now.circuits[names.circuit("S W1")].isOccupied = true;
    EXPECT_EQ(breach(), "the overlap of cleared signal S A: circuit S W1 is occupied");
}

TEST_F(SafetyRules, LetAnOverlapSwingButNotAsItsSignalClears)
{
    clear("S A");
    (*this)["S W1"] = {.isMoving = true};
    EXPECT_EQ(breach(), std::nullopt);
    EXPECT_THAT(breachByClearing(network->infrastructure, now, names.element("S A")),
                Optional(HasSubstr("switch S W1 is not in position")));
}

TEST_F(SafetyRules, KeepTheWayOfATrainThatIsPastItsSignal)
{
    now.trains.push_back({VehicleId(0), names.path({"S B", "S C"})});
    EXPECT_EQ(breach(), std::nullopt);
    (*this)["S W1"].commanded = SwitchPosition::Diverging;
    EXPECT_EQ(breach(), "the way of train 1: switch S W1 is not in position");
}

TEST_F(SafetyRules, ForbidThrowingASwitchInAnOccupiedCircuit)
{
    EXPECT_EQ(breachByThrowing(network->infrastructure, now, names.element("S W1")), std::nullopt);
    now.circuits[names.circuit("S W1")].isOccupied = true;
    EXPECT_EQ(breachByThrowing(network->infrastructure, now, names.element("S W1")),
              "switch S W1 is thrown while it is in an occupied circuit");
}

} // namespace
} // namespace raillab::safety
