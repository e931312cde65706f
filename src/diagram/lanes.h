#pragma once

#include "raillab/core/id.h"

#include <algorithm>
#include <vector>

namespace raillab {

struct Span {
    double left = 0;
    double right = 0;

    [[nodiscard]] bool meets(Span other, double margin = 0) const
    {
        return left < other.right + margin && other.left < right + margin;
    }
    void cover(Span other) { *this = {std::min(left, other.left), std::max(right, other.right)}; }
};

/// The part of a track that lies in one station, and is drawn in one lane.
struct Piece {
    std::size_t track = 0; ///< Pieces that run straight into each other have the same.
    StationId station;
    Span span;    ///< With some room beyond an end that is no border.
    Span flat;    ///< Without the slopes to its switches.
    Span caption; ///< Of its station, which needs a lane above it.
};

/// A diverging path or a crossover.
struct Slant {
    std::size_t fromTrack;
    std::size_t toTrack;
    Span span;
    int descends; ///< Positive if the file has `toTrack` below `fromTrack`, and negative if above.
};

/// Stacks the tracks so that few slants cross one, and keeps them close to the longest. Returns each piece's lane.
[[nodiscard]] std::vector<double> lanesOf(const std::vector<Piece>& pieces, const std::vector<Slant>& slants);

} // namespace raillab
