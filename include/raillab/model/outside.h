#pragma once

#include "raillab/model/infrastructure.h"
#include "raillab/model/timetable.h"
#include "raillab/model/vehicle.h"

namespace raillab {

/// The station that withOutside() adds. A route names an open border as its line, as in `OUT(A)`.
inline constexpr std::string_view outsideCode = "OUT";

/// Whether the layout has an open border and no fiddle yard.
[[nodiscard]] bool needsOutside(const Layout& layout);

/// Adds a fiddle yard beyond the open borders. Each vehicle with a run has a track of its own there, which is long
/// enough to gain speed and is joined to the borders nearest to where its runs begin and end. So trains hinder each
/// other only on the layout. The vehicles' initial signals are set to those tracks.
[[nodiscard]] Layout withOutside(const Infrastructure& infrastructure, const Timetable& timetable, Fleet& fleet);

} // namespace raillab
