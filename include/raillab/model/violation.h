#pragma once

#include "raillab/core/id.h"

#include <string>
#include <string_view>

namespace raillab {

/// Something that must never happen on a railway.
struct Violation {
    enum class Kind : std::uint8_t {
        Collision,
        SignalPassedAtStop,
        SwitchThrownUnderTrain,
        SwitchRunThrough,
        Overspeed,
        OverlapObstructed, ///< A train was let up to a signal at stop that has a vehicle close behind it.
        FlankUnprotected   ///< A train was let over a switch that is open to vehicles from the side.
    };

    Kind kind;
    VehicleId vehicle;
    std::string detail; ///< Where, and with whom or by how much.
};

[[nodiscard]] constexpr std::string_view nameOf(Violation::Kind kind)
{
    switch (kind) {
    case Violation::Kind::Collision:
        return "collision";
    case Violation::Kind::SignalPassedAtStop:
        return "signal passed at stop";
    case Violation::Kind::SwitchThrownUnderTrain:
        return "switch thrown under a train";
    case Violation::Kind::SwitchRunThrough:
        return "switch run through";
    case Violation::Kind::OverlapObstructed:
        return "overlap obstructed";
    case Violation::Kind::FlankUnprotected:
        return "flank unprotected";
    case Violation::Kind::Overspeed:
        break;
    }
    return "overspeed";
}

} // namespace raillab
