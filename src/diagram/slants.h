#pragma once

#include "station_graph.h"

namespace raillab {

/// Tells from the ground which links keep their lanes, and which lead across: crossovers, ladders, and one of each two
/// tracks that cross.
void findSlants(StationGraph& graph);

} // namespace raillab
