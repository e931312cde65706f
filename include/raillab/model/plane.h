#pragma once

#include "raillab/model/element.h"

#include <algorithm>

namespace raillab {

// The geometry of drawings.

[[nodiscard]] inline Point operator+(Point a, Point b)
{
    return {a.x + b.x, a.y + b.y};
}

[[nodiscard]] inline Point operator-(Point a, Point b)
{
    return {a.x - b.x, a.y - b.y};
}

[[nodiscard]] inline Point operator*(Point point, double factor)
{
    return {point.x * factor, point.y * factor};
}

[[nodiscard]] inline double dot(Point a, Point b)
{
    return a.x * b.x + a.y * b.y;
}

/// Positive if `b` points to the right of `a`, since lanes count downward.
[[nodiscard]] inline double crossProduct(Point a, Point b)
{
    return a.x * b.y - a.y * b.x;
}

[[nodiscard]] inline double norm(Point way)
{
    return std::sqrt(dot(way, way));
}

[[nodiscard]] inline Point between(Point a, Point b, double share)
{
    return a + (b - a) * share;
}

/// Whether they are one point of the drawing. Files keep a thousandth of a column.
[[nodiscard]] inline bool coincide(Point a, Point b)
{
    return norm(a - b) < 0.01;
}

/// How far along the line between the other two its nearest point lies, from 0 to 1.
[[nodiscard]] inline double shareAlong(Point point, Point from, Point to)
{
    const Point way = to - from;
    return dot(way, way) > 0 ? std::clamp(dot(point - from, way) / dot(way, way), 0.0, 1.0) : 0;
}

/// To the nearest point of the line between the other two.
[[nodiscard]] inline double distanceTo(Point point, Point from, Point to)
{
    return norm(point - between(from, to, shareAlong(point, from, to)));
}

/// In radians, and positive to the right.
[[nodiscard]] inline double angleBetween(Point a, Point b)
{
    return std::atan2(crossProduct(a, b), dot(a, b));
}

/// If two straight lines cross: how far along each, from 0 to 1.
[[nodiscard]] inline std::optional<std::pair<double, double>> intersectionOf(Point from, Point to, Point otherFrom,
                                                                             Point otherTo)
{
    const double whole = crossProduct(to - from, otherTo - otherFrom);
    if (whole == 0) {
        return std::nullopt;
    }
    const double own = crossProduct(otherFrom - from, otherTo - otherFrom) / whole;
    const double other = crossProduct(otherFrom - from, to - from) / whole;
    return own >= 0 && own <= 1 && other >= 0 && other <= 1 ? std::optional(std::pair(own, other)) : std::nullopt;
}

} // namespace raillab
