#pragma once

#include "raillab/dynamics/speed_curve.h"
#include "raillab/model/scenario.h"

namespace raillab {

/// A log's speeds come in steps, which would take any force to follow. Each is held until the next, and that is
/// averaged over a triangle that reaches so far to either side (Kaeslin and Gerber's §3.5.4).
[[nodiscard]] std::vector<LoggedSpeed> smoothed(std::span<const LoggedSpeed> trace, Seconds reach);

/// Drives as the smoothed trace says, by the nearest levels, and flat out beyond its end.
[[nodiscard]] Guidance guidanceAlong(std::span<const LoggedSpeed> trace, const Vehicle& vehicle);

} // namespace raillab
