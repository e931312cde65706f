#pragma once

#include "raillab/diagram/schematic.h"

namespace raillab {

[[nodiscard]] inline Point operator-(Point a, Point b)
{
    return {a.x - b.x, a.y - b.y};
}

/// Positive if `b` points to the right of `a`, since y counts downward.
[[nodiscard]] inline double crossProduct(Point a, Point b)
{
    return a.x * b.y - a.y * b.x;
}

/// In radians, with the same sign.
[[nodiscard]] inline double angleBetween(Point a, Point b)
{
    return std::atan2(crossProduct(a, b), a.x * b.x + a.y * b.y);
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
