#include "raillab/advice/trajectory.h"
#include "raillab/dynamics/energy.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

/// It gains 1 m/s² and brakes at 0.5 m/s². Flat out, 20 km take 40 s up to 40 m/s, 440 s at that and 80 s down: 560 s.
struct Trajectories : testing::Test {
    Trajectories()
    {
        vehicle.massFactor = 1;
        vehicle.topSpeed = 144_kmh;
        vehicle.levels = SpeedLevels::evenlySpaced(vehicle.topSpeed);
        vehicle.resistance = {1.5, 0, 0.0003};
        vehicle.drive = Drive{};
    }

    [[nodiscard]] Trajectory under(Strategy strategy, std::vector<Gate> gates = {}, double departure = 0,
                                   double arrival = 640) const
    {
        return trajectoryThrough(
            strategy, {vehicle, hop, {{}, {}, seconds(departure)}, 20000_m, seconds(arrival), 36_kmh}, gates);
    }

    Vehicle vehicle = plainVehicle("IC");
    SpeedProfile hop{{{0_m, 144_kmh}, {20000_m, {}}}, {{}}};
};

/// The first acceptance check for MOTIONAL's D15.2.
TEST_F(Trajectories, TheFourStrategiesAreOnTimeAndInOrder)
{
    const std::array runs{under(Strategy::Coasting), under(Strategy::Optimal), under(Strategy::Cruising),
                          under(Strategy::FlatOut, {}, 640 - 560)};
    const auto energyOf = [&](const Trajectory& run) { return energyOver(vehicle, run.curve, hop.slopes).net(); };
    for (std::size_t index = 0; index < runs.size(); ++index) {
        EXPECT_NEAR(runs[index].curve.back().time.seconds(), 640, 0.3) << index;
        EXPECT_LE(energyOf(runs[1]), energyOf(runs[index])) << index;
        for (Length at = 500_m; index > 0 && at < 20000_m; at += 500_m) {
            EXPECT_LE(pointAt(runs[index - 1].curve, at).time.seconds(),
                      pointAt(runs[index].curve, at).time.seconds() + 0.3)
                << index;
        }
    }
}

TEST_F(Trajectories, AGateIsMetByCruisingAndTheRestIsOnTime)
{
    // 5000 / v + v / 2 is 212.5 s at 25 m/s.
    const Trajectory run = under(Strategy::Optimal, {{5000_m, seconds(212.5)}});
    EXPECT_NEAR(pointAt(run.curve, 5000_m).time.seconds(), 212.5, 0.1);
    EXPECT_NEAR(pointAt(run.curve, 2500_m).speed.kmh(), 90, 3);
    EXPECT_NEAR(run.curve.back().time.seconds(), 640, 0.3);
}

TEST_F(Trajectories, AGateThatIsNoHindranceChangesNothing)
{
    EXPECT_EQ(under(Strategy::Optimal, {{5000_m, seconds(100)}}).guidance, under(Strategy::Optimal).guidance);
}

TEST_F(Trajectories, BelowTheLeastSpeedItWaitsAndIsThenLate)
{
    // From rest at 400 s, the other 18 km take 40 + 390 + 80 s.
    const Trajectory run = under(Strategy::Cruising, {{2000_m, seconds(400)}});
    EXPECT_EQ(pointAt(run.curve, 2000_m).speed, Speed());
    EXPECT_NEAR(run.curve.back().time.seconds(), 910, 0.1);
}

TEST_F(Trajectories, ADriverIsLateAndOffWithinTheModelAndRepeatably)
{
    const Speed advised = vehicle.levels.within(108_kmh);
    const Trajectory run{{{0_m, advised, advised}, {.from = 3000_m, .cruise = {}}},
                         {{0_m, advised, {}}, {9000_m, advised, 9000_m / advised}}};
    std::set<Speed> speeds;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        Random random(seed);
        Random same(seed);
        const Guidance driven = asDriven(run, {}, vehicle, {4s, 0.05}, random);
        EXPECT_EQ(driven, asDriven(run, {}, vehicle, {4s, 0.05}, same));
        ASSERT_EQ(driven.size(), 3U);
        EXPECT_THAT(((driven[2].from - 3000_m) / advised).seconds(), testing::AllOf(testing::Ge(2), testing::Le(6)));
        EXPECT_NEAR(driven[1].cruise / advised, 1, 0.05 + 0.015); // And half a level.
        speeds.insert(driven[1].cruise);
    }
    EXPECT_GT(speeds.size(), 2U);
}

} // namespace
} // namespace raillab
