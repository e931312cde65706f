#pragma once

#include "raillab/core/units.h"

#include <optional>
#include <vector>

namespace raillab {

/// A place on the Earth, in degrees of WGS 84.
struct Location {
    double latitude = 0;
    double longitude = 0;

    friend bool operator==(Location, Location) = default;
};

/// The way from one place to another. The Earth is taken to be flat between them, which is wrong by less than a
/// thousandth within 300 km.
struct Displacement {
    Length east;
    Length north;

    [[nodiscard]] Length length() const { return metres(std::hypot(east.metres(), north.metres())); }
};

[[nodiscard]] Displacement displacement(Location from, Location to);
[[nodiscard]] Location displaced(Location from, Displacement by);

[[nodiscard]] inline Length distanceBetween(Location a, Location b)
{
    return displacement(a, b).length();
}

/// In degrees from -180 to 180, and positive if `to` points to the left of `from`.
[[nodiscard]] double turnBetween(Displacement from, Displacement to);

struct ShapePoint {
    Length offset;
    Location location;
};

/// Where a section lies, by rising offsets. Between two points it is straight.
using Shape = std::vector<ShapePoint>;

/// Nothing if the shape is empty. An offset beyond an end is at that end.
[[nodiscard]] std::optional<Location> locationAt(const Shape& shape, Length offset);

/// The part between two offsets. Its own offsets count from `from`.
[[nodiscard]] Shape partOf(const Shape& shape, Length from, Length to);

/// Without the points that lie within `tolerance` of the line through those that are kept.
[[nodiscard]] Shape simplified(const Shape& shape, Length tolerance);

/// From the place to the nearest point of the straight line between the other two, and how far along that is, from 0
/// to 1.
[[nodiscard]] std::pair<Length, double> footOf(Location place, Location from, Location to);

} // namespace raillab
