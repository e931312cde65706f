#include "raillab/dynamics/energy.h"
#include "raillab/dynamics/level_plan.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

/// It gains 1 m/s² and brakes at 0.5 m/s².
struct SpeedCurves : testing::Test {
    Vehicle vehicle = plainVehicle("RB");

    [[nodiscard]] SpeedCurve from(Speed speed, std::vector<SpeedLimit> limits, double gradient = 0) const
    {
        return fastestRun(vehicle, {std::move(limits), {{{}, gradient}}}, {{}, speed});
    }

    [[nodiscard]] static double kmhAt(const SpeedCurve& curve, double place)
    {
        return pointAt(curve, metres(place)).speed.kmh();
    }
};

TEST_F(SpeedCurves, AccelerateCruiseAndBrake)
{
    // 72 km/h are 20 m/s: 20 s and 200 m up, 40 s and 400 m down, and 70 s for the 1400 m between.
    const SpeedCurve curve = from({}, {{0_m, 72_kmh}, {2000_m, {}}});
    EXPECT_NEAR(curve.back().time.seconds(), 130, 1e-9);
    EXPECT_NEAR(brakingPoint(curve, 0.5_mps2).at.metres(), 1600, 1e-9);
}

TEST_F(SpeedCurves, FollowTheBandsOfTable8)
{
    vehicle.acceleration = {{kmh(0), 0.503_mps2}, {kmh(5), 0.498_mps2}, {kmh(7.98), 0.494_mps2}};
    const SpeedCurve curve = from({}, {{0_m, kmh(11.3)}, {2000_m, {}}});
    EXPECT_NEAR(curve.at(3).time.seconds(), (5 / 0.503 + 2.98 / 0.498 + 3.32 / 0.494) / 3.6, 1e-9);
}

TEST_F(SpeedCurves, Figure32OverlappingCurvesTurnAtALowerLevel)
{
    // v² / 2 + v² / 1 = 1000 m gives 25.8 m/s, or 92.95 km/h. The highest level below that is 92.
    const LevelPlan plan = toLevels(from({}, {{0_m, 160_kmh}, {1000_m, {}}}), vehicle.levels, 0);
    const Stage top = std::ranges::max(plan.stages, {}, &Stage::level);
    EXPECT_NEAR(vehicle.levels[top.level].speed.kmh(), 92, 1e-9);
    EXPECT_NEAR(plan.stages.back().until.metres(), 1000, 1e-6);
}

TEST_F(SpeedCurves, Figure33ASecondAccelerationBeginsWhereTheFirstEnds)
{
    // 160 km/h are allowed from 300 m, but 120 km/h, 33.3 m/s, are reached only at 555.6 m, and 160 at 987.7 m.
    const SpeedCurve curve = from({}, {{0_m, 120_kmh}, {300_m, 160_kmh}, {9000_m, {}}});
    EXPECT_NEAR(kmhAt(curve, 555.56), 120, 0.01);
    EXPECT_NEAR(kmhAt(curve, 987.65), 160, 0.01);
    EXPECT_NEAR(pointAt(curve, metres(987.65)).time.seconds(), 160 / 3.6, 0.01);
}

TEST_F(SpeedCurves, Figure34AnEarlierBrakingEndsWhereTheLaterBegins)
{
    // From 120 km/h a stop takes 1111.1 m, more than the 500 m from that limit. From 160 km/h it takes 1975.3 m.
    const SpeedCurve curve = from(160_kmh, {{0_m, 160_kmh}, {4500_m, 120_kmh}, {5000_m, {}}});
    EXPECT_NEAR(kmhAt(curve, 5000 - 1111.1), 120, 0.01);
    EXPECT_NEAR(brakingPoint(curve, 0.5_mps2).at.metres(), 5000 - 1975.3, 0.1);
}

TEST_F(SpeedCurves, AClimbTakesItsShareOfGravity)
{
    vehicle.massFactor = 1;
    EXPECT_NEAR(pointAt(from({}, {{0_m, 160_kmh}, {9000_m, {}}}, 0.02), 100_m).speed.si(),
                std::sqrt(2 * (1 - 0.02 * 9.81) * 100), 1e-9);
}

TEST_F(SpeedCurves, AModelNeverStalls)
{
    EXPECT_NEAR(kmhAt(from(100_kmh, {{0_m, 160_kmh}, {9000_m, {}}}, 0.15), 8000), 10, 1e-6);
}

TEST_F(SpeedCurves, BendingFindsTheHighestLevelThatIsNotEarly)
{
    // At v, 2000 m from rest to rest take 2000 / v + 1.5 v: 130 s at 72 km/h, and 128.1 s at 74.
    const SpeedProfile profile{{{0_m, 160_kmh}, {2000_m, {}}}};
    EXPECT_NEAR(bend(vehicle, profile, {}, 2000_m, seconds(129)).kmh(), 72, 1e-9);
    EXPECT_NEAR(bend(vehicle, profile, {}, 2000_m, seconds(128)).kmh(), 74, 1e-9);
    EXPECT_EQ(bend(vehicle, profile, {}, 2000_m, seconds(60)), Speed::unlimited());
    EXPECT_EQ(bend(vehicle, profile, {}, 2000_m, seconds(9999)), 10_kmh);
}

TEST_F(SpeedCurves, LevelsCoverTheCurvesDistanceInItsTime)
{
    vehicle.levels = SpeedLevels({{3, 14_kmh}, {4, 15_kmh}, {9, 31_kmh}, {15, 41_kmh}, {18, 50_kmh}, {30, 72_kmh}});
    const SpeedCurve curve = from({}, {{0_m, 72_kmh}, {900_m, 41_kmh}, {1200_m, 72_kmh}, {2000_m, {}}});
    const LevelPlan plan = toLevels(curve, vehicle.levels, 0);
    Seconds time = plan.leadIn + plan.runOut;
    Length place;
    for (const auto [level, until] : plan.stages) {
        time += (until - std::exchange(place, until)) / vehicle.levels[level].speed;
    }
    EXPECT_NEAR(place.metres(), 2000, 1e-6);
    EXPECT_NEAR(time.seconds(), curve.back().time.seconds(), 1e-6);
    // Equation 8 under constant acceleration: half of the 14 / 3.6 s to the first level are spent at rest.
    EXPECT_NEAR(plan.leadIn.seconds(), 14 / 3.6 / 2, 1e-9);
}

TEST(LevelPlan, Table11AJumpOf135MetresLeads0768SecondsBeforeTheNextLevel)
{
    const SpeedLevels levels({{1, 40_kmh}, {2, 43_kmh}, {3, 46_kmh}, {4, 50_kmh}, {5, 53_kmh}});
    const LevelPlan plan{
        .stages = {{1, 100_m}, {2, metres(102.39)}, {3, metres(131.78)}, {4, metres(145.67)}, {5, 200_m}}};
    const auto [level, until] = plan.stages.at(stageAt(plan, 135_m));
    EXPECT_EQ(levels[level].speed, 50_kmh);
    EXPECT_NEAR(((until - 135_m) / levels[level].speed).seconds(), 0.768, 0.0005);
}

TEST(Energy, IsTheWorkAtTheWheelsOverTheEfficiency)
{
    Vehicle vehicle = plainVehicle("RB");
    vehicle.resistance = {.a = 2};
    // At 100 km/h the efficiency is 100.1 / 116. Two per mille of 100 t's weight over 1 km are 1.962 MJ.
    EXPECT_NEAR(energyOver(vehicle, {100_kmh, 100_kmh, 1000_m}).net().kwh(), 1.962 / 3.6 * 116 / 100.1, 1e-9);
    // A rise of 10 m takes another 9.81 MJ.
    EXPECT_NEAR(energyOver(vehicle, {100_kmh, 100_kmh, 1000_m, 10_m}).net().kwh(), 11.772 / 3.6 * 116 / 100.1, 1e-9);
    // From 30 m/s to 20 m/s frees 25 MJ. At their mean of 90 km/h, half of 90.1 / 104.86 is fed back.
    EXPECT_NEAR(energyOver(vehicle, {108_kmh, 72_kmh}).net().kwh(), -25 / 3.6 * 90.1 / 104.86 / 2, 1e-9);
}

TEST(Bending, ThePassingLimitLeavesRoomToLoseTheTime)
{
    // From 30 m/s, 20 s at 0.5 m/s² cover 500 m. From 10 km/h + 20 m/s, braking gains 400 m on a crawl of 500 m in 180
    // s.
    const Vehicle vehicle = plainVehicle("T");
    EXPECT_NEAR(passingLimit(vehicle, 501_m, seconds(20)).kmh(), 108, 1e-9);
    EXPECT_NEAR(passingLimit(vehicle, 901_m, seconds(180)).kmh(), 82, 1e-9);
    EXPECT_EQ(passingLimit(vehicle, 5000_m, seconds(180)), Speed::unlimited());
}

} // namespace
} // namespace raillab
