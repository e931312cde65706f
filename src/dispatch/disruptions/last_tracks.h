#pragma once

#include "disruptions/closures.h"
#include "raillab/dispatch/dispatcher.h"

namespace raillab {

/// Finds another track for a run that is to end on a closed one, and that no run of its vehicle follows there. The
/// search moves a run's end only together with the next run's start.
[[nodiscard]] std::vector<Decision> moveClosedLastTracks(const TrafficState& traffic, const Closures& closures);

} // namespace raillab
