#include "raillab/advice/signal_advice.h"
#include "raillab/dynamics/energy.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

/// A train at its limit of 40 m/s, 10 km from a signal. It gains 0.4 and brakes at 0.8 m/s², and has a level at every
/// km/h. Its 400 t meet 20 kN, and its motors brake with 200 kN.
struct BeforeASignal : testing::Test {
    BeforeASignal()
    {
        vehicle.acceleration = {{{}, 0.4_mps2}};
        vehicle.braking = 0.8_mps2;
        vehicle.mass = tonnes(400);
        vehicle.resistance = {20 / (400 * 9.81) * 1000};
        vehicle.drive = Drive{1, 1, {kilonewtons(200), Power::unlimited()}};
        std::vector<SpeedLevel> levels;
        for (std::uint8_t step = 1; step <= 144; ++step) {
            levels.push_back({step, kmh(step)});
        }
        vehicle.levels = SpeedLevels(levels);
    }

    [[nodiscard]] SignalApproach approach() const { return {vehicle, rules, profile, start, leastSpeed}; }

    [[nodiscard]] std::optional<CrossingAdvice> adviceFor(double clears) const
    {
        return crossingAdvice(approach(), 10000_m, seconds(clears));
    }

    /// To 12 km, where the signal clears at that time. After a stop it takes 20 s to restart.
    [[nodiscard]] SpeedCurve drive(const Guidance& guidance, double clears) const
    {
        const SpeedProfile toSignal{{profile.limits.front(), {10000_m, {}}}};
        SpeedCurve curve = upTo(fastestRun(vehicle, toSignal, start, guidance), seconds(clears));
        const CurvePoint from = curve.back();
        const Seconds restart = from.time + seconds(from.speed > Speed() ? 0 : 20);
        for (const CurvePoint& point : fastestRun(vehicle, profile, {from.at, from.speed}, guidance)) {
            curve.push_back({point.at, point.speed, restart + point.time});
        }
        return upTo(curve, pointAt(curve, 12000_m).time);
    }

    Vehicle vehicle = plainVehicle("IC");
    DrivingRules rules{.signalMargin = {}};
    SpeedProfile profile{{{0_m, 144_kmh}, {20000_m, {}}}, {{}}};
    Motion start{{}, 144_kmh};
    Speed leastSpeed = 1_kmh;
};

using Crossings = BeforeASignal;
using Corridors = BeforeASignal;

TEST_F(Crossings, BrakingDistancesAndTheBrakeEntrancePoint)
{
    EXPECT_NEAR(brakingDistance(200_kmh, {}, 0.8_mps2).metres(), 1929, 0.5);
    EXPECT_NEAR(brakingDistance(100_kmh, {}, 0.6_mps2).metres(), 643, 0.5);
    EXPECT_NEAR(approach().entranceUnder({}, 10000_m).at.metres(), 9000, 0.02);
}

TEST_F(Crossings, TheLaterTheSignalClearsTheLowerTheAdvice)
{
    for (const auto& [clears, speed] : {std::pair(225, 144), {250, 129}, {300, 105}, {360, 84}}) {
        const CrossingAdvice advice = adviceFor(clears).value();
        EXPECT_NEAR(advice.speed.kmh(), speed, 1e-6);
        EXPECT_NEAR(advice.target.kmh(), 144, 1e-6);
    }
    const CurvePoint entrance = approach().entranceUnder(adviceFor(300).value().guidance(), 10000_m);
    EXPECT_NEAR(entrance.time.seconds(), 301.0, 0.05);
    EXPECT_NEAR(entrance.speed.si(), 40, 1e-3);
}

TEST_F(Crossings, AdviceGainsTimeAndEnergyOnAFullStop)
{
    // The exact advice is 29.28 m/s, held until (40² - 29.28²) / 0.8 = 928.4 m before the brake entrance point.
    const SpeedCurve advised = drive(CrossingAdvice{Speed::fromSi(29.28), metres(8071.6)}.guidance(), 300);
    const SpeedCurve stopped = drive({}, 300);
    EXPECT_NEAR(timeOfReaching(stopped, 10000_m).seconds(), 275, 1e-6);
    EXPECT_NEAR(stopped.back().time.seconds(), 420, 1e-6);
    EXPECT_NEAR(advised.back().time.seconds(), 375, 0.1);
    EXPECT_NEAR(energyOver(vehicle, stopped, profile.slopes).traction.kwh(), 155.3, 0.05);
    EXPECT_NEAR(energyOver(vehicle, advised, profile.slopes).traction.kwh(), 107.8, 0.1);
}

TEST_F(Crossings, AdviceLosesTimeOnAShortBraking)
{
    // At 250 s the train without advice has slowed to 20 m/s. With exact advice it passes 12 km 75 s after the signal
    // clears, and the whole km/h cost under a second more. At 258.3 s the two are level.
    EXPECT_NEAR(drive({}, 250).back().time.seconds(), 318.75, 1e-6);
    EXPECT_THAT(drive(adviceFor(250).value().guidance(), 250).back().time.seconds(),
                testing::AllOf(testing::Ge(325), testing::Le(326)));
    EXPECT_NEAR(drive({}, 258.33).back().time.seconds(), 258.33 + 75, 0.01);
}

TEST_F(Crossings, AShortApproachNeedsACrawlOrALowerTarget)
{
    start = {8500_m, 72_kmh};
    EXPECT_NEAR(adviceFor(120).value().target.kmh(), 92, 1e-6);
    EXPECT_NEAR(adviceFor(120).value().speed.kmh(), 2, 1e-6);
    leastSpeed = 40_kmh;
    EXPECT_NEAR(adviceFor(120).value().speed.kmh(), 40, 1e-6);
    EXPECT_LT(adviceFor(120).value().target, 60_kmh);
    start = {9100_m, 144_kmh};
    EXPECT_FALSE(adviceFor(120));
}

TEST_F(Crossings, SimpleDynamicsFallShortOfTheTargetOnAClimb)
{
    profile.slopes = {{{}, 0.01}};
    const auto speedUnder = [&](const std::optional<CrossingAdvice>& advice) {
        return approach().entranceUnder(advice.value().guidance(), 10000_m).speed.kmh();
    };
    EXPECT_NEAR(speedUnder(adviceFor(300)), 144, 0.01);
    // From 105 km/h, 8063 m out: v² = 29.17² + 2 × 0.3075 × (1937 - v² / 1.6) gives 38.4 m/s.
    EXPECT_NEAR(speedUnder(simpleCrossingAdvice(approach(), 10000_m, seconds(300))), 138.3, 0.1);
}

TEST_F(Crossings, ForcesSplitIntoTractionAndTwoKindsOfBraking)
{
    const auto kilonewtonsOver = [](Energy work) { return work / 1000_m / kilonewtons(1); };
    const EnergyBalance steady = energyOver(vehicle, {144_kmh, 144_kmh, 1000_m, 10_m});
    EXPECT_NEAR(kilonewtonsOver(steady.traction), 59.24, 1e-6);
    EXPECT_NEAR(steady.traction.kwh(), 16.46, 0.005);
    const EnergyBalance braking = energyOver(vehicle, {144_kmh, {}, 1000_m, 10_m});
    EXPECT_NEAR(kilonewtonsOver(braking.regenerative), 200, 1e-6);
    EXPECT_NEAR(kilonewtonsOver(braking.friction), 79.96, 1e-6);

    profile.slopes = {{{}, 0.01}};
    const CurvePoint coasted = pointAt(fastestRun(vehicle, profile, start, {{.cruise = {}}}), 1000_m);
    EXPECT_NEAR(((start.speed - coasted.speed) / coasted.time).si(), 0.140, 0.0005);
}

TEST_F(Corridors, TheLastSignalWhoseCorridorIsMissedSetsTheSpeed)
{
    // Braking from 40 m/s to v gains (40 - v)² / 1.6 m on a train that holds v throughout.
    const auto adviceFor = [&](const std::vector<TimeCorridor>& corridors) {
        const CruisingAdvice advice = cruisingThrough(approach(), corridors);
        return std::pair(std::round(advice.speed.kmh()), advice.until.metres());
    };
    // As in the thesis's figure 53. 30 m/s take 331.25 s to the last signal.
    const TimeCorridor last{10000_m, seconds(331.2)};
    EXPECT_EQ(adviceFor({last}), std::pair(108.0, 10000.0));
    // That is early at the one before, where 20 m/s take 287.5 s.
    const TimeCorridor before{6000_m, seconds(287.4)};
    EXPECT_EQ(adviceFor({before, last}), std::pair(72.0, 6000.0));
    // Which is late at the first, where 25 m/s take 114.4 s.
    EXPECT_EQ(adviceFor({{3000_m, {}, seconds(114.5)}, before, last}), std::pair(90.0, 3000.0));
}

TEST_F(Corridors, ATrainThatCannotBeEarlyGetsNoAdviceAndNoneIsToldToCrawl)
{
    EXPECT_EQ(cruisingThrough(approach(), std::array{TimeCorridor{10000_m, seconds(240)}}).speed, Speed::unlimited());
    leastSpeed = 40_kmh;
    EXPECT_EQ(cruisingThrough(approach(), std::array{TimeCorridor{10000_m, seconds(3600)}}).speed, 40_kmh);
}

TEST_F(Corridors, ATrainCoastsWhereThatLosesTheTimeToo)
{
    // Coasting at 20 kN / 424 t = 0.0472 m/s² for 100 s takes it to 35.28 m/s over 3764 m. It then needs 778 m to stop,
    // so it begins at 5458 m, after 136.4 s.
    std::array corridors{TimeCorridor{.signal = 10000_m, .earliest = seconds(236.4), .lacksApproach = true}};
    const auto coasting = [&] {
        return coastingThrough(approach(), corridors, cruisingThrough(approach(), corridors));
    };
    EXPECT_NEAR(coasting().value().front().from.metres(), 5458, 15);
    corridors[0].earliest = seconds(400);
    EXPECT_FALSE(coasting());
}

TEST_F(Corridors, WithoutTheApproachTimeTheBrakingPointCounts)
{
    // At 30 m/s it lies 562.5 m before the signal, and so 18.75 s.
    const TimeCorridor corridor{.signal = 10000_m, .earliest = seconds(312.4), .lacksApproach = true};
    EXPECT_EQ(cruisingThrough(approach(), {&corridor, 1}).speed, 108_kmh);
}

} // namespace
} // namespace raillab
