#pragma once

#include "raillab/model/infrastructure.h"

#include <algorithm>
#include <cmath>

namespace raillab {

/// A straight piece of track, drawn from left to right.
struct Stroke {
    Point from;
    Point to;
    StationId station;
    CircuitId circuit;
    std::vector<SwitchSetting> needs; ///< How the switches of its circuit lie when a train is on it.
    std::optional<SwitchSetting> leg; ///< If it is the piece right at a switch.
    std::optional<double> ownLane;    ///< If it changes lanes at a border, which its station alone need not show.
    SectionId section;
};

/// Where a track goes on elsewhere in the picture.
struct Continuation {
    Point at;
    bool leadsRight;
    StationId station;
    std::string label;
    std::optional<ElementId> end; ///< None where a row is broken.
    double ownLane = 0;
    bool isCut = true; ///< Otherwise it is a border that is drawn through, unless its station is shown alone.
};

/// About how wide the label of a continuation is.
[[nodiscard]] inline double columnsFor(const std::string& label)
{
    return 0.33 * static_cast<double>(label.size());
}

/// The track as one long strip, in which every train runs to the left or to the right.
struct Schematic {
    Table<ElementId, Point> points;
    Table<ElementId, Direction> rightward; ///< Which way along the element's section leads to the right.
    std::vector<Stroke> strokes;
    std::vector<Continuation> continuations;
    Table<StationId, Point> captions; ///< Just above the middle of each station.
    std::optional<StationId> outside; ///< It is not drawn.
    bool followsMap = false;          ///< Its stations are arranged as they lie on the ground.
};

/// Arranges the layout by its connections, and each station as the file draws it if the file draws them all. Rings and
/// reversing loops are cut, and the fiddle yard stands apart. If the track has shapes and no drawing, each station is
/// arranged as it lies on the ground, and a line that branches off follows the one that goes on. What the track
/// editor has drawn stays as it is, if trains run to the left and right all over it.
[[nodiscard]] Schematic arrange(const Infrastructure& infrastructure);

} // namespace raillab
