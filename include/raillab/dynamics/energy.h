#pragma once

#include "raillab/model/vehicle.h"

namespace raillab {

/// Part of a run, over which the speed goes from one value to another.
struct Stretch {
    Speed from;
    Speed to;
    Length length;
    Length rise;
};

/// The share of the electrical power that reaches the wheels. Braking returns half this share.
[[nodiscard]] double poweringEfficiency(Speed speed);

/// The electrical energy that a full-size train draws over the stretch; negative if it feeds back.
[[nodiscard]] Energy energyOver(const Vehicle& vehicle, const Stretch& stretch);

} // namespace raillab
