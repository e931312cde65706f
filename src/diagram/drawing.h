#pragma once

#include "raillab/model/infrastructure.h"

namespace raillab {

/// The points that a file's drawing gives to the ends and corners of sections, each within its own station. Both
/// coordinates count in lanes.
using Drawing = std::map<ElementId, Point>;

/// Empty unless every end of a section has a place.
[[nodiscard]] Drawing drawingOf(const Infrastructure& infrastructure);

} // namespace raillab
