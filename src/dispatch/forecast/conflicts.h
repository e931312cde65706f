#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// Joins the clashes of neighbouring steps, and leaves out those that are over or lie in the fiddle yard.
[[nodiscard]] std::vector<Conflict> conflictsOf(const Forecast& forecast, std::span<const Clash> clashes,
                                                const TrafficState& traffic);

/// Leaves out the overlaps that a coarse unit has room for.
[[nodiscard]] std::vector<Clash> clashesOf(const Forecast& forecast, const Scale* scale);

} // namespace raillab
