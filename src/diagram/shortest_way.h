#pragma once

#include "raillab/diagram/corridor.h"

namespace raillab {

/// Each station on the shortest way through these, at its reference point. A train turns on the way only if there is no
/// other. Of a station's reference points, those of tracks that the timetable uses come first. It is empty if there is
/// no way at all.
[[nodiscard]] std::vector<Corridor::Post> postsOnShortestWay(const Infrastructure& infrastructure,
                                                             const Timetable& timetable,
                                                             std::span<const StationId> stations);

} // namespace raillab
