#pragma once

#include "problem/dispatch_solution.h"
#include "raillab/dispatch/dispatcher.h"

namespace raillab {

/// All that must be sent before the next request. Nothing if the lab would refuse the routes.
[[nodiscard]] std::optional<std::vector<Decision>> decisionsOf(const DispatchSolution& verdict);

/// Other tracks and lines. Nothing if the lab would refuse them.
[[nodiscard]] std::optional<std::vector<Decision>> routeDecisions(const DispatchSolution& verdict);
/// Bending, early running, dwell changes, and added and dropped stops.
[[nodiscard]] std::vector<Decision> timeDecisions(const DispatchSolution& verdict);
/// `plan` is the working plan with the new routes.
[[nodiscard]] std::vector<Decision> orderDecisions(const DispatchSolution& verdict, const WorkingPlan& plan);

} // namespace raillab
