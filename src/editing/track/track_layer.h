#pragma once

#include "track/track_works.h"

namespace raillab {

/// Lays straight pieces of track for one station, and joins them to what they meet.
class TrackLayer {
public:
    /// What becomes of the track that is there already, where a piece runs along it.
    enum class Overlap : std::uint8_t { IsLeft, IsTakenOver };

    TrackLayer(TrackWorks& works, StationId station, Overlap overlap, Length perCell = lengthPerCell)
        : m_works(works), m_station(station), m_overlap(overlap), m_perCell(perCell)
    {
    }

    TrackWorks::Outcome lay(std::span<const Point> corners);
    [[nodiscard]] bool hasLaidAny() const { return m_hasLaidAny; }

private:
    TrackWorks::Outcome layStraight(Point from, Point to);
    /// Its ends, and where other track touches it in between, in order.
    [[nodiscard]] std::vector<Point> stopsBetween(Point from, Point to) const;
    void takeOver(Point from, Point to);

    TrackWorks& m_works;
    StationId m_station;
    Overlap m_overlap;
    Length m_perCell;
    bool m_hasLaidAny = false;
};

/// In columns or lanes, whichever are more.
[[nodiscard]] inline double cellsBetween(Point a, Point b)
{
    return std::max(std::abs(b.x - a.x), std::abs(b.y - a.y));
}

/// That of the nearest track, if it is near enough for new track at these points to be a part of it.
[[nodiscard]] std::optional<StationId> stationBeside(const Layout& layout, std::span<const Point> points);

} // namespace raillab
