#include "raillab/model/brakes.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Acceleration leastBraking = 0.05_mps2;

} // namespace

Acceleration netBraking(const Vehicle& vehicle, double gradient)
{
    const Acceleration help = (gravity * gradient + vehicle.resistance.at({})) / vehicle.massFactor;
    return gradient < 0 ? vehicle.braking + std::min(help, Acceleration()) : vehicle.braking;
}

Acceleration brakingOn(const Vehicle& vehicle, double gradient)
{
    return std::max(netBraking(vehicle, gradient), std::min(leastBraking, vehicle.braking));
}

Acceleration brakingAt(const Vehicle& vehicle, Speed speed, double gradient)
{
    const Drive drive = vehicle.drive.value_or(Drive());
    const Acceleration all =
        (drive.regeneration(speed) + drive.friction) / vehicle.mass + vehicle.resistance.at(speed) + gravity * gradient;
    return std::max(std::min(all / vehicle.massFactor, vehicle.braking), leastBraking);
}

void evenOutBraking(Vehicle& vehicle)
{
    if (!vehicle.drive || !brakesByForce(vehicle)) {
        return;
    }
    constexpr int steps = 100;
    Length way;
    for (int step = 0; step < steps; ++step) {
        const Speed speed = vehicle.topSpeed * ((step + 0.5) / steps);
        way += speed * (vehicle.topSpeed / steps) / brakingAt(vehicle, speed, 0);
    }
    vehicle.braking = vehicle.topSpeed * vehicle.topSpeed / (2 * way);
    vehicle.drive->friction = Force::unlimited();
}

} // namespace raillab
