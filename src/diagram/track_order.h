#pragma once

#include "station_graph.h"

namespace raillab {

/// What lies beside what in a station. A picture that keeps to it has no crossing that the ground lacks.
struct TrackOrder {
    struct Visit {
        std::size_t node;
        std::optional<std::size_t> above; ///< The nearest link that passes the node.
        std::optional<std::size_t> below;
        std::vector<std::size_t> ending; ///< The links that end at the node, from top to bottom.
    };

    std::vector<Visit> visits;                                 ///< Of all nodes, from left to right.
    std::set<std::pair<std::size_t, std::size_t>> neighbours;  ///< Links, the upper one first.
    std::set<std::pair<std::size_t, std::size_t>> successions; ///< Nodes with no track between them, the left first.
};

/// Sweeps along the station's axis, and keeps a list of the tracks that are there from top to bottom.
[[nodiscard]] TrackOrder trackOrderOf(const StationGraph& graph);

} // namespace raillab
