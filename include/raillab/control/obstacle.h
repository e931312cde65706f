#pragma once

#include "raillab/model/trip.h"

namespace raillab {

/// Why a route cannot be set.
struct Obstacle {
    enum class Kind : std::uint8_t { Occupied, Locked, OpposingDirection, Superseded, DeadlockRisk };

    Kind kind;
    std::variant<std::monostate, CircuitId, ElementId> place;
    std::optional<VehicleId> holder;

    friend bool operator==(const Obstacle&, const Obstacle&) = default;
};

/// Names the element in the way and who holds it.
[[nodiscard]] std::string describe(const Network& network, const Obstacle& obstacle);

} // namespace raillab
