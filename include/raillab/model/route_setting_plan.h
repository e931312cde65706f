#pragma once

#include "raillab/model/route.h"
#include "raillab/model/vehicle.h"

namespace raillab {

/// Says from when on the route from a signal may be requested for an approaching train.
struct RouteSettingRule {
    CircuitId trigger;
    Length distance; ///< From where the train enters that circuit to the signal.
    /// The rule is for trains whose route to the signal was set from this one.
    std::optional<ElementId> conditionSignal;
};

/// The rules of each signal.
using RouteSettingPlan = Table<ElementId, std::vector<RouteSettingRule>>;

/// For every way to each main signal, picks the last circuit from which any vehicle can still brake after the route
/// has taken `setUpTime` to set.
[[nodiscard]] RouteSettingPlan deriveRouteSettingPlan(const Infrastructure& infrastructure, const RouteTable& routes,
                                                      const Fleet& fleet, Duration setUpTime);

} // namespace raillab
