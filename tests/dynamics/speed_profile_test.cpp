#include "raillab/dynamics/speed_profile.h"

#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

using Tuples = std::vector<std::pair<long, long>>; // Metres and km/h.

Tuples tuplesOf(const SpeedProfile& profile)
{
    Tuples tuples;
    for (const auto [from, speed] : profile.limits) {
        tuples.emplace_back(std::lround(std::max(from.metres(), 0.0)), std::lround(speed.kmh()));
    }
    return tuples;
}

/// Both green signals lead over a diverging switch.
struct Figure29 : testing::Test {
    std::shared_ptr<Network> network = networkOf(R"(
        S: -500 bumper, 0 signal> A, 300 toe W1
        S: 300 straight W1, 400 bumper
        S: 300 diverging W1, 1000 sign> 60, 1500 signal> B, 1600 diverging W2
        S: 1500 bumper, 1600 straight W2
        S: 1600 toe W2, 1800 sign> 160, 6000 counter, 6500 stop> H, 7010 signal> C, 7100 bumper)",
                                                 {}, {.speedTolerance = 0});
    Names names{*network};
    Path path = names.path({"S A", "S B", "S C"});
    Vehicle vehicle = plainVehicle("RB", 200_m);

    [[nodiscard]] Tuples track() const
    {
        return tuplesOf(trackProfile(*network, vehicle, path, {160_kmh}, path.back()));
    }
    [[nodiscard]] Tuples driving() const
    {
        return tuplesOf(drivingProfile(*network, vehicle, path, {160_kmh}, path.back()));
    }
};

TEST_F(Figure29, GivesTheTuplesOfTheText)
{
    EXPECT_EQ(track(), (Tuples{{0, 40}, {1000, 60}, {1500, 40}, {1800, 160}, {7000, 0}}));
}

TEST_F(Figure29, AHigherSpeedWaitsForTheRear)
{
    EXPECT_EQ(driving(), (Tuples{{0, 40}, {1200, 60}, {1500, 40}, {2000, 160}, {7000, 0}}));
}

TEST_F(Figure29, FromEtcsLevel2ASwitchRestrictsOnlyItself)
{
    vehicle.protection = ProtectionSystem::EtcsLevel2;
    EXPECT_EQ(driving(),
              (Tuples{{0, 160}, {300, 40}, {501, 160}, {1000, 60}, {1600, 40}, {1801, 60}, {2000, 160}, {7000, 0}}));
}

TEST_F(Figure29, AStopIs40MetresBeforeItsPositionAnd20BeforeABumper)
{
    const auto stop = std::ranges::find(path, names.element("S H"), [](const auto& at) { return at.heading.element; });
    EXPECT_EQ(trackProfile(*network, vehicle, path, {160_kmh}, *stop).limits.back().from, 6460_m);
    append(path, network->routes.from(names.element("S C")).front()->path);
    EXPECT_EQ(track().back(), (Tuples::value_type{7080, 0}));
}

TEST_F(Figure29, TheDoubtAboutThePositionGrowsFromTheLastAxleCounter)
{
    network->rules.speedTolerance = 0.04;
    EXPECT_EQ(track().back(), (Tuples::value_type{7000 - 40, 0})); // 4 % of the 1000 m since the counter at 6000.
}

TEST(SpeedProfile, ASignCountsForVehiclesWithItsProtectionSystem)
{
    const auto network = networkOf("S: -100 bumper, 0 signal> A, 500 sign> 250 Train_protection_system=LZB, "
                                   "500 sign> 140, 900 sign< 30, 5010 signal> B, 5100 bumper",
                                   {}, {.speedTolerance = 0});
    const Path path = Names(*network).path({"S A", "S B"});
    Vehicle vehicle = plainVehicle("ICE");
    EXPECT_EQ(tuplesOf(trackProfile(*network, vehicle, path, {100_kmh}, path.back())),
              (Tuples{{0, 100}, {500, 140}, {5000, 0}}));
    vehicle.protection = ProtectionSystem::Lzb;
    EXPECT_EQ(tuplesOf(trackProfile(*network, vehicle, path, {100_kmh}, path.back())),
              (Tuples{{0, 100}, {500, 250}, {5000, 0}}));
}

} // namespace
} // namespace raillab
