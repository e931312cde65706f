#pragma once

#include "raillab/model/vehicle.h"

namespace raillab {

/// A feed tells nothing of vehicles. These are usual ones for a class of train, from the slowest to the fastest.
[[nodiscard]] std::vector<Vehicle> usualVehiclesOf(TrainClass trainClass);

} // namespace raillab
