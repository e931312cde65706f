#pragma once

#include "raillab/editing/selection.h"

namespace raillab {

/// Gives each selected section this length. The widest gap on it takes up the change, so that signals keep their
/// distance from the switches. The drawing stays.
[[nodiscard]] TrackResult withLength(const Layout& layout, const Selection& selection, Length length);

/// Over this border, from the middle of one station's track to that of the other's.
[[nodiscard]] Length distanceAcross(const Infrastructure& infrastructure, ElementId border);
/// The part of that which lies between their outermost switches.
[[nodiscard]] Length lineAcross(const Infrastructure& infrastructure, ElementId border);
/// The line takes up the change on both sides of the border, and so do the tracks beside it.
[[nodiscard]] TrackResult withDistanceAcross(const Infrastructure& infrastructure, ElementId border, Length distance);

/// From its stopping position for one direction to that for the other.
[[nodiscard]] std::optional<Length> usableLengthOf(const Layout& layout, SectionId section);

/// As `750`, `750 m` or `3,5 km` on the railway; or as `3.75 m`, `375 cm` or `3750 mm` on a model of that `scale`,
/// which is 1 for the railway. Kilometres are always the railway's, and centimetres and millimetres need a model.
[[nodiscard]] Result<Length, Phrase> parseLength(std::string_view typed, double scale);

} // namespace raillab
