#pragma once

#include "raillab/model/infrastructure.h"

#include <span>

namespace raillab {

// Where things lie on the track editor's page. Every section must have an outline.

/// What new track measures for each column or lane that it crosses.
inline constexpr Length lengthPerCell = 50_m;

/// A rectangle on the page. It is empty until it covers a point.
struct PageBox {
    Point low{HUGE_VAL, HUGE_VAL};
    Point high{-HUGE_VAL, -HUGE_VAL};

    void cover(Point point);
    void cover(const Outline& outline);
    [[nodiscard]] bool empty() const { return low.x > high.x; }
    [[nodiscard]] bool holds(Point point, double margin = 0) const;
    [[nodiscard]] Point middle() const { return between(low, high, 0.5); }
};

struct TrackSpot {
    SectionId section;
    Length offset;
    Point point;
};

[[nodiscard]] Point pointOf(const Layout& layout, ElementId id);
/// A step along its track: the way in which it applies, or else towards the section's last element.
[[nodiscard]] Point bearingOf(const Layout& layout, ElementId id);
[[nodiscard]] Table<StationId, PageBox> boxesOfStations(const Layout& layout);

/// The nearest place on any track, if that is within reach.
[[nodiscard]] std::optional<TrackSpot> trackNear(const Layout& layout, Point point, double reach);

/// Where drawing begins or ends: at a loose end that is near, or else on the grid, but on a track that runs just beside
/// the grid's point.
[[nodiscard]] Point snapped(const Layout& layout, Point point);

/// The corners of a track from one point to another, with one slope and one level or upright piece. The slope comes
/// first unless that would bend a loose end's track at once, or run into the track at the far end head-on.
[[nodiscard]] std::vector<Point> cornersBetween(const Layout& layout, Point from, Point to);

} // namespace raillab
