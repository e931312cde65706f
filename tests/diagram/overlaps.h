#pragma once

#include "raillab/diagram/schematic.h"

#include <gtest/gtest.h>

namespace raillab {

inline double sideOf(const Stroke& line, Point point)
{
    const double side =
        (line.to.x - line.from.x) * (point.y - line.from.y) - (line.to.y - line.from.y) * (point.x - line.from.x);
    return std::abs(side) < 1e-9 ? 0 : side;
}

/// The pairs of strokes that cross, or lie on top of each other for a stretch.
inline std::vector<std::string> overlapsIn(const Infrastructure& infrastructure, const std::vector<Stroke>& strokes)
{
    const auto describe = [&](const Stroke& each) {
        return infrastructure.label(each.circuit) +
               testing::PrintToString(std::array{each.from.x, each.from.y, each.to.x, each.to.y});
    };
    std::vector<std::string> found;
    for (auto a = strokes.begin(); a != strokes.end(); ++a) {
        for (auto b = strokes.begin(); b != a; ++b) {
            if (std::min(a->to.x, b->to.x) - std::max(a->from.x, b->from.x) < 1e-3) {
                continue;
            }
            const bool crosses =
                sideOf(*a, b->from) * sideOf(*a, b->to) < 0 && sideOf(*b, a->from) * sideOf(*b, a->to) < 0;
            if (crosses || (sideOf(*a, b->from) == 0 && sideOf(*a, b->to) == 0)) {
                found.push_back(describe(*a) + " and " + describe(*b));
            }
        }
    }
    return found;
}

} // namespace raillab
