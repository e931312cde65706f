#pragma once

#include "raillab/interlocking/claims.h"

namespace raillab {

/// What the interlocking has been told of the railway. Until it is told, it assumes the worst of the track.
struct Indications {
    struct OfCircuit {
        bool isOccupied = true;
        std::optional<VehicleId> train;
    };

    struct OfElement {
        std::optional<SwitchPosition> position;
        std::optional<SwitchPosition> awaited; ///< Since the interlocking has thrown it.
        bool hasFailed = false;
        bool isProvedAtStop = false;
    };

    struct OfTrain {
        bool isAtRest = true;
    };

    Table<CircuitId, OfCircuit> circuits;
    Table<ElementId, OfElement> elements;
    Table<VehicleId, OfTrain> trains;

    /// Whether the switch is detected, or the flank signal seen at stop, as the claim wants.
    [[nodiscard]] bool proves(RouteClaim claim) const
    {
        const OfElement& element = elements[claim.element];
        return claim.isOnSwitch() ? element.position == claim.setting().position : element.isProvedAtStop;
    }
};

} // namespace raillab
