#pragma once

#include "raillab/model/plane.h"

namespace raillab {

struct OutlinePoint {
    Length offset;
    Point point;
};

/// How a section is drawn on the track editor's page, from its first element to its last. Between two points it is
/// straight and to scale, so a long line can be drawn short and still leave room for the signals at its ends.
using Outline = std::vector<OutlinePoint>;

/// The outline must not be empty. An offset beyond an end is at that end.
[[nodiscard]] Point pointAt(const Outline& outline, Length offset);

/// A step of one column's length along it, towards the last element. It is zero if the outline is a single point.
[[nodiscard]] Point directionAt(const Outline& outline, Length offset);

/// The part between two offsets. Its own offsets count from `from`.
[[nodiscard]] Outline partOf(const Outline& outline, Length from, Length to);

/// The place on it that is nearest to the point.
[[nodiscard]] OutlinePoint footOf(Point point, const Outline& outline);

} // namespace raillab
