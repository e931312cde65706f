#pragma once

#include "raillab/model/vehicle.h"

namespace raillab {

/// Whether the forces of its brakes are known. Its `braking` is then the most that is allowed.
[[nodiscard]] inline bool brakesByForce(const Vehicle& vehicle)
{
    return vehicle.drive && vehicle.drive->friction < Force::unlimited();
}

/// Of a vehicle that brakes by force. It is never too little to stop.
[[nodiscard]] Acceleration brakingAt(const Vehicle& vehicle, Speed speed, double gradient);

/// What is left of its braking rate on a fall, less what the running resistance gives back. It may be less than
/// nothing. On a climb the driver brakes more gently, so the rate is never exceeded.
[[nodiscard]] Acceleration netBraking(const Vehicle& vehicle, double gradient);

/// The same, but never too little to stop: a model does not run away.
[[nodiscard]] Acceleration brakingOn(const Vehicle& vehicle, double gradient);

/// For the lab, where a train brakes at one rate: that which stops it from its top speed in the same distance.
void evenOutBraking(Vehicle& vehicle);

} // namespace raillab
