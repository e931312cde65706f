#include "raillab/model/survey.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

//   A >--- W1 ------ 1 --- N1> --- W2 ------- B> ------
//            \ <P2 -- 2 --- W3 ---/
//                             \--| trap
constexpr std::string_view stationWithTrap = R"(
    S: 0 bumper, 600 signal> A, 1000 toe W1
    S: 0 straight W1, 60 counter, 300 track 1, 600 signal> N1, 700 straight W2
    S: 0 diverging W1, 100 signal< P2, 300 track 2, 550 signal> N2, 600 toe W3
    S: 0 straight W3, 50 bumper
    S: 0 diverging W3, 50 counter, 100 diverging W2
    S: 0 toe W2, 50 counter, 2000 signal> B, 5000 bumper)";

struct DerivedProtection : testing::Test {
    static Layout derived(std::string_view sketch, bool addsCounters = true)
    {
        Diagnostics notes;
        return withProtection(networkOf(sketch)->infrastructure.layout(), addsCounters, notes);
    }

    Network network{derived(stationWithTrap), {}};
    Names names{network};
};

TEST_F(DerivedProtection, AnOverlapIs200MetresBeforeASwitchAnd50OnPlainLine)
{
    EXPECT_EQ(network.infrastructure[names.element("S N1")].as<Signal>()->overlap, 200_m);
    EXPECT_EQ(network.infrastructure[names.element("S B")].as<Signal>()->overlap, 50_m);
}

TEST_F(DerivedProtection, ALongCircuitIsDividedWhereTheOverlapEndsUnlessTheDetectorsAreReal)
{
    const auto endsOfOverlap = [](const Network& of) {
        const CircuitId circuit = Names(of).route("S N1", "S B")->overlap.back().circuit;
        return std::ranges::count_if(of.infrastructure.elements().ids(), [&](ElementId id) {
            return of.infrastructure[id].is<TrackEnd>() &&
                   of.infrastructure.circuitAhead({id, Direction::Down}) == circuit;
        });
    };
    EXPECT_EQ(endsOfOverlap(network), 0);
    EXPECT_EQ(endsOfOverlap(Network(derived(stationWithTrap, false), {})), 1);
}

TEST_F(DerivedProtection, AFlankIsProtectedByTheFirstSwitchThatCanDivertOrElseByASignal)
{
    const auto straightOver = [&](std::string_view label) {
        return pick(network.infrastructure[names.element(label)].as<Switch>()->flank, SwitchPosition::Straight);
    };
    EXPECT_THAT(straightOver("S W2").switches,
                testing::ElementsAre(SwitchSetting{names.element("S W3"), SwitchPosition::Straight}));
    EXPECT_THAT(straightOver("S W1").signalsAtStop, testing::ElementsAre(names.element("S P2")));
}

TEST_F(DerivedProtection, ALayoutThatHasOverlapsKeepsJustThose)
{
    const Network own(derived("S: 0 bumper, 600 signal> A Overlap=80, 2000 signal> B, 5000 bumper"), {});
    EXPECT_EQ(own.infrastructure[Names(own).element("S A")].as<Signal>()->overlap, 80_m);
    EXPECT_EQ(own.infrastructure[Names(own).element("S B")].as<Signal>()->overlap, 0_m);
}

} // namespace
} // namespace raillab
