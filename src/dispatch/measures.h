#pragma once

#include "raillab/dispatch/dispatcher.h"
#include "verdict.h"

namespace raillab {

/// All that must be sent before the next request. Nothing if the lab would refuse the routes.
[[nodiscard]] std::optional<std::vector<Decision>> decisionsOf(const Verdict& verdict);

/// Other tracks and lines. Nothing if the lab would refuse them.
[[nodiscard]] std::optional<std::vector<Decision>> routeDecisions(const Verdict& verdict);
/// Bending, early running, dwell changes, and added and dropped stops.
[[nodiscard]] std::vector<Decision> timeDecisions(const Verdict& verdict);
/// `plan` is the working plan with the new routes.
[[nodiscard]] std::vector<Decision> orderDecisions(const Verdict& verdict, const WorkingPlan& plan);

} // namespace raillab
