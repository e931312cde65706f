#pragma once

#include "raillab/diagram/schematic.h"

namespace raillab {

/// Whether every section has an outline, and each of those runs from left to right or from right to left. A diagram
/// cannot show track that stands upright or doubles back.
[[nodiscard]] bool isAllOutlined(const Infrastructure& infrastructure);

/// As the track editor has drawn it.
[[nodiscard]] Schematic arrangeByOutlines(const Infrastructure& infrastructure);

} // namespace raillab
