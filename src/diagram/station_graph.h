#pragma once

#include "station_chains.h"

namespace raillab {

/// A station's track as it lies on the ground, in metres along its axis and to the right of that. Tracks meet only at
/// nodes, and no way from left to right comes back to where it began.
struct StationGraph {
    /// A switch, a slip, a crossing, a bridge over another track, or an end.
    struct Node {
        Point place;
        std::vector<std::size_t> left; ///< Its links, from top to bottom.
        std::vector<std::size_t> right;
        int edge = 0;         ///< -1 or 1 if it is drawn to the neighbouring station on the left or right.
        bool isBridge = true; ///< No element lies there.
    };

    /// A part of a section, from left to right.
    struct Link {
        static constexpr int slantStiffness = 1;
        static constexpr int branchStiffness = 4;
        static constexpr int throughStiffness = 12;

        SectionId section;
        std::array<std::size_t, 2> nodes;
        std::array<Length, 2> offsets;
        std::vector<Point> shape;
        std::vector<ElementId> marks;   ///< Its signals of any kind, and its reference points.
        bool isSlant = false;           ///< It only leads from one track to another, and needs no lane of its own.
        std::array<int, 2> stiffness{}; ///< How much it should stay in its lane at each end.

        [[nodiscard]] Length length() const { return abs(offsets[1] - offsets[0]); }
    };

    std::vector<Node> nodes;
    std::vector<Link> links;                 ///< By section, and then from left to right.
    std::map<ElementId, std::size_t> nodeOf; ///< Of the sections' ends and crossings.
    std::vector<ElementId> cuts;             ///< Joints and legs that are not joined to their partners.
};

[[nodiscard]] StationGraph graphOf(const Infrastructure& infrastructure, const StationChains& chains,
                                   StationId station);

} // namespace raillab
