#include "raillab/dynamics/energy.h"

namespace raillab {

double poweringEfficiency(Speed speed)
{
    const double v = speed.kmh();
    return (v + 0.1) / (0.0006 * v * v + v + 10);
}

Energy energyOver(const Vehicle& vehicle, const Stretch& stretch)
{
    // Liebhold's §9.2.2 has the power as M v (a + R(v)), with v in km/h and R in newtons. The units only agree if
    // v is in m/s there and R is a force per mass, which its factor of 9.81e-3 confirms. Over a stretch, M v a
    // integrates to the gain in kinetic energy and M v R to the work against resistance.
    const Speed mean = (stretch.from + stretch.to) / 2;
    const Energy work = vehicle.mass * ((stretch.to * stretch.to - stretch.from * stretch.from) / 2 +
                                        vehicle.resistance.at(mean) * stretch.length + gravity * stretch.rise);
    if (const auto& drive = vehicle.drive) {
        const Energy atWheels = work + vehicle.mass * ((stretch.to * stretch.to - stretch.from * stretch.from) *
                                                       ((vehicle.massFactor - 1) / 2));
        return atWheels > Energy()
                   ? atWheels / drive->efficiency
                   : std::max(atWheels, -drive->regeneration(mean) * stretch.length) * drive->regenerativeEfficiency;
    }
    return work > Energy() ? work / poweringEfficiency(mean) : work * (poweringEfficiency(mean) / 2);
}

} // namespace raillab
