#include "raillab/advice/speed_trace.h"
#include "raillab/advice/strategy.h"
#include "raillab/core/random.h"
#include "raillab/dynamics/energy.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

/// It gains 1 m/s² and brakes at 0.5 m/s² by friction. Its 100 t meet a constant resistance that slows it by 0.1 m/s².
struct Strategies : testing::Test {
    Strategies()
    {
        vehicle.massFactor = 1;
        vehicle.resistance = {100 / 9.81};
        vehicle.drive = Drive{};
        vehicle.levels = SpeedLevels({{1, 1_kmh}});
    }

    [[nodiscard]] SpeedCurve under(Strategy strategy, double time) const
    {
        const DrivingTask task{vehicle, {&profile, 1}, {}, profile.limits.back().from, seconds(time)};
        return task.runUnder(guidanceFor(strategy, task));
    }

    [[nodiscard]] double megajoules(const SpeedCurve& curve) const
    {
        return energyOver(vehicle, curve, profile.slopes).net().si() / 1e6;
    }

    Vehicle vehicle = plainVehicle("RB");
    SpeedProfile profile{{{0_m, 72_kmh}, {3000_m, {}}}, {{}}};
};

TEST_F(Strategies, FlatOutIsEarlyAndTheOthersRunFlatOutWhenLate)
{
    // 20 s and 200 m up to 20 m/s, 120 s for 2400 m, and 40 s and 400 m down.
    EXPECT_NEAR(under(Strategy::FlatOut, 300).back().time.seconds(), 180, 1e-6);
    for (const Strategy strategy : {Strategy::Cruising, Strategy::Coasting, Strategy::Optimal}) {
        EXPECT_NEAR(under(strategy, 100).back().time.seconds(), 180, 1e-6);
    }
}

TEST_F(Strategies, CruisingHoldsOneSpeed)
{
    // 3000 / v + v / 2 + v is 315 s at 10 m/s.
    EXPECT_NEAR(pointAt(under(Strategy::Cruising, 315), 1500_m).speed.si(), 10, 1e-4);
}

TEST_F(Strategies, CoastingBeginsAsEarlyAsTheTimeAllows)
{
    // 20 s up, 60 s for 1200 m, 100 s and 1500 m coasting to 10 m/s, and 20 s and 100 m braking.
    const SpeedCurve curve = under(Strategy::Coasting, 200);
    EXPECT_NEAR(pointAt(curve, 1400_m).speed.si(), 20, 1e-3);
    EXPECT_NEAR(brakingPoint(curve, vehicle.braking).speed.si(), 10, 1e-3);
    // 20 MJ to gain speed, and 10 kN over 1400 m. Under a constant resistance no run needs less.
    EXPECT_NEAR(megajoules(curve), 34, 1e-3);
    EXPECT_NEAR(megajoules(under(Strategy::Optimal, 200)), 34, 1e-3);
}

TEST_F(Strategies, DownhillACoastingTrainGainsSpeedUpToItsLimit)
{
    // It gains 0.0962 m/s² on 20 per mille, so 10 m/s become 14 m/s in 499 m.
    profile.slopes = {{{}, -0.02}};
    const SpeedCurve curve = fastestRun(vehicle, profile, {{}, 36_kmh}, {{.cruise = {}}});
    EXPECT_NEAR(pointAt(curve, 499_m).speed.si(), 14, 1e-3);
    EXPECT_NEAR(pointAt(curve, 2000_m).speed.si(), 20, 1e-6);
}

TEST_F(Strategies, OnAnyLineTheOptimalRunIsOnTimeWithinTheLimitsAndUsesLeast)
{
    vehicle.resistance = {2, 0.01, 0.0003};
    vehicle.drive = Drive{0.8, 0.6};
    Random random(9);
    double gained = 0;
    for (int line = 0; line < 4; ++line) {
        profile = {};
        for (Length at; at < 9000_m; at += metres(500 + 2000 * random.uniform())) {
            profile.limits.push_back({at, kmh(80 + 80 * random.uniform())});
            profile.slopes.push_back({at, 0.03 * (random.uniform() - 0.5)});
        }
        profile.limits.push_back({10000_m, {}});
        const double time = under(Strategy::FlatOut, 0).back().time.seconds() * (1.03 + 0.3 * random.uniform());
        const SpeedCurve optimal = under(Strategy::Optimal, time);
        EXPECT_NEAR(optimal.back().time.seconds(), time, 0.3);
        for (const CurvePoint& point : std::span(optimal).first(optimal.size() - 1)) {
            EXPECT_LE(point.speed, holding<SpeedLimit>(profile.limits, point.at, point.at + 1_m)[0].speed + kmh(1e-3));
        }
        const double other =
            std::min(megajoules(under(Strategy::Cruising, time)), megajoules(under(Strategy::Coasting, time)));
        EXPECT_LE(megajoules(optimal), other);
        gained += other - megajoules(optimal);
    }
    EXPECT_GT(gained, 1);
}

TEST(SpeedTrace, AStepIsSpreadOverTheTriangle)
{
    // Half a reach from the step, an eighth of the triangle lies beyond it.
    std::vector<LoggedSpeed> trace;
    for (int second = 0; second <= 40; second += 5) {
        trace.push_back({seconds(second), metres(20 * second), second < 20 ? 72_kmh : 80_kmh});
    }
    std::vector<double> speeds;
    std::ranges::transform(smoothed(trace, seconds(10)), std::back_inserter(speeds),
                           [](const LoggedSpeed& each) { return each.speed.kmh(); });
    EXPECT_THAT(speeds, testing::Pointwise(testing::DoubleNear(1e-9), {72, 72, 72, 73, 76, 79, 80, 80, 80}));
}

} // namespace
} // namespace raillab
