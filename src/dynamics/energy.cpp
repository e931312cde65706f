#include "raillab/dynamics/energy.h"

namespace raillab {

double poweringEfficiency(Speed speed)
{
    const double v = speed.kmh();
    return (v + 0.1) / (0.0006 * v * v + v + 10);
}

EnergyBalance energyOver(const Vehicle& vehicle, const Stretch& stretch)
{
    // Liebhold's §9.2.2 has the power as M v (a + R(v)), with v in km/h and R in newtons. The units only agree if
    // v is in m/s there and R is a force per mass, which its factor of 9.81e-3 confirms. Over a stretch, M v a
    // integrates to the gain in kinetic energy and M v R to the work against resistance.
    const Speed mean = (stretch.from + stretch.to) / 2;
    const auto& drive = vehicle.drive;
    const SpeedSquared gain = (stretch.to * stretch.to - stretch.from * stretch.from) / 2;
    const Energy work = vehicle.mass * (gain * (drive ? vehicle.massFactor : 1) +
                                        vehicle.resistance.at(mean) * stretch.length + gravity * stretch.rise);
    if (work >= Energy()) {
        return {.traction = work, .drawn = work / (drive ? drive->efficiency : poweringEfficiency(mean))};
    }
    // The thesis brakes at half the powering efficiency. That is as if the motors did half of the work.
    const Energy regenerative = drive ? std::min(-work, drive->regeneration(mean) * stretch.length) : -work / 2;
    return {.regenerative = regenerative,
            .friction = -work - regenerative,
            .fedBack = regenerative * (drive ? drive->regenerativeEfficiency : poweringEfficiency(mean))};
}

EnergyBalance energyOver(const Vehicle& vehicle, const SpeedCurve& curve, std::span<const Slope> slopes)
{
    EnergyBalance energy;
    for (std::size_t i = 1; i < curve.size(); ++i) {
        const CurvePoint& from = curve[i - 1];
        const CurvePoint& to = curve[i];
        energy += energyOver(
            vehicle, {from.speed, to.speed, to.at - from.at, rise(holding(slopes, from.at, to.at), from.at, to.at)});
    }
    return energy;
}

} // namespace raillab
