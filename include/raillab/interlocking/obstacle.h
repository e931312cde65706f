#pragma once

#include "raillab/core/phrase.h"
#include "raillab/model/trip.h"

namespace raillab {

/// Why a route cannot be set, or another command is refused.
struct Obstacle {
    enum class Kind : std::uint8_t {
        Occupied,
        Locked,
        OpposingDirection,
        Superseded,
        DeadlockRisk,
        SetByHand, ///< A route that no train has taken over.
        TimeLocked,
        Blocked,
        LockedByHand, ///< A single switch.
        Failed,
        Ordered, ///< A dispatcher has put the holder first, at the signal.
        NotSet,
        NotProved, ///< The route is locked, but not safe.
        Entered,
        Approached,
        Moving, ///< The holder, whose routes would be freed.
        NothingBehind,
    };

    Kind kind;
    std::variant<std::monostate, CircuitId, ElementId> place;
    std::optional<VehicleId> holder;

    friend bool operator==(const Obstacle&, const Obstacle&) = default;
};

/// Names the element in the way and who holds it.
[[nodiscard]] Phrase explain(const Infrastructure& infrastructure, const Obstacle& obstacle,
                             const std::string& holder = {});

[[nodiscard]] inline std::string describe(const Network& network, const Obstacle& obstacle)
{
    return toString(
        explain(network.infrastructure, obstacle, obstacle.holder ? network.fleet[*obstacle.holder].name : ""));
}

} // namespace raillab
