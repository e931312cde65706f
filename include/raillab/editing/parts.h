#pragma once

#include "raillab/editing/selection.h"

namespace raillab {

/// A ready arrangement of track.
struct ReadyPart {
    enum class Kind : std::uint8_t { ThroughStation, Terminus, PassingLoop, Junction, Crossover, Halt, FiddleYard };
    static constexpr int mostTracks = 20;

    Kind kind = Kind::ThroughStation;
    int tracks = 2; ///< Of a through station, a terminus or a fiddle yard.
    /// Whether the line is double on the left and on the right. Only a through station can have one of each.
    std::array<bool, 2> isDouble{};
    Length trackLength = 500_m; ///< From switch to switch, or to the buffer stop.
    /// Unmirrored, a terminus has its line on the left, and a junction's branch leads down to the right.
    bool isMirrored = false;
    bool isUpsideDown = false;
    bool isOpenAtBothEnds = false; ///< Of a fiddle yard.

    [[nodiscard]] bool hasTrackCount() const
    {
        return kind == Kind::ThroughStation || kind == Kind::Terminus || kind == Kind::FiddleYard;
    }
};

/// Around the point at which it is put down, which lies on its main track.
struct PartPlan {
    std::vector<std::vector<Point>> lines;
    std::vector<Point> platforms; ///< The middles of its station tracks.
    std::vector<Point> bumpers;
};

[[nodiscard]] PartPlan planOf(const ReadyPart& part);

/// All but a crossover become a station of their own. On a line, the part takes over the track that it runs along.
[[nodiscard]] TrackResult withPart(const Layout& layout, const ReadyPart& part, Point at);

} // namespace raillab
