#pragma once

#include "station_graph.h"

namespace raillab {

/// A station's picture, which begins in column 0.
struct StationPlan {
    std::vector<Point> nodes;
    std::vector<std::vector<Point>> links; ///< The corners of each, with its nodes.
    std::map<ElementId, double> marks;     ///< Their columns.
    double width = 0;
};

/// Keeps the order of the tracks, and of the switches of neighbouring tracks, and otherwise makes the picture as small
/// and straight as it can be. `labels` has the columns that each end needs beyond it, by node.
[[nodiscard]] StationPlan planOf(const Infrastructure& infrastructure, const StationGraph& graph,
                                 const std::map<std::size_t, double>& labels);

} // namespace raillab
