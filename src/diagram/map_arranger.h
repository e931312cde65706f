#pragma once

#include "raillab/diagram/schematic.h"
#include "station_chains.h"

namespace raillab {

/// Arranges each station as it lies on the ground, and puts the stations of a line in a row. See isAllOnMap().
[[nodiscard]] Schematic arrangeByMap(const Infrastructure& infrastructure);

} // namespace raillab
