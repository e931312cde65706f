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
        Overspeed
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
    case Violation::Kind::Overspeed:
        break;
    }
    return "overspeed";
}

} // namespace raillab
