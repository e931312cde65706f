#pragma once

#include "orientation.h"

#include <set>

namespace raillab {

/// The stations of a layout that lies on a map, each turned along its own axis, and strung together into lines.
struct StationChains {
    std::vector<SectionRow> sections;
    /// The direction on the ground that is to the right in the picture, as a way of one metre.
    Table<StationId, Displacement> axes;
    /// Each from left to right, and the longest first. At a junction only one line goes on.
    std::vector<std::vector<StationId>> chains;
    /// The joints at which a station is drawn to its neighbour in the chain.
    std::set<ElementId> drawnBorders;
};

/// Whether there is track, and all of it has a shape.
[[nodiscard]] bool isAllOnMap(const Infrastructure& infrastructure);

[[nodiscard]] StationChains chainStations(const Infrastructure& infrastructure);

} // namespace raillab
