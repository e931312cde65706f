#pragma once

#include "raillab/diagram/corridor.h"

namespace raillab {

/// Each station on the shortest way through these, at its reference point. A train turns on the way only if there is no
/// other. It is empty if there is no way at all.
[[nodiscard]] std::vector<Corridor::Post> postsOnShortestWay(const Infrastructure& infrastructure,
                                                             std::span<const StationId> stations);

} // namespace raillab
