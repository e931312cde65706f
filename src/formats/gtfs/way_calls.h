#pragma once

#include "gtfs/way_finder.h"

namespace raillab {

/// Writes a trip down as calls with tracks, lines and times, so that planning finds the same way again. `calls` are
/// those for which the trip was searched.
[[nodiscard]] FoundWay wayOf(const Network& network, const Vehicle& vehicle, const PublishedRun& run,
                             std::span<const Call> calls, Trip trip);

} // namespace raillab
