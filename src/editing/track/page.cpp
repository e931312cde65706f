#include "raillab/editing/page.h"

namespace raillab {
namespace {

std::optional<Point> looseEndNear(const Layout& layout, Point point, double reach)
{
    std::optional<Point> nearest;
    for (const Section& section : layout.sections) {
        for (const ElementId end : {section.first, section.last}) {
            const Point place = pointOf(layout, end);
            if (layout.elements[end].is<TrackEnd>() &&
                norm(place - point) < (nearest ? norm(*nearest - point) : reach)) {
                nearest = place;
            }
        }
    }
    return nearest;
}

} // namespace

void PageBox::cover(Point point)
{
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
}

void PageBox::cover(const Outline& outline)
{
    std::ranges::for_each(outline, [this](const OutlinePoint& each) { cover(each.point); });
}

bool PageBox::holds(Point point, double margin) const
{
    return point.x >= low.x - margin && point.x <= high.x + margin && point.y >= low.y - margin &&
           point.y <= high.y + margin;
}

Point pointOf(const Layout& layout, ElementId id)
{
    const Section& section = layout.sections[layout.elements[id].section];
    return id == section.first  ? section.outline.front().point
           : id == section.last ? section.outline.back().point
                                : pointAt(section.outline, layout.elements[id].offset);
}

Point bearingOf(const Layout& layout, ElementId id)
{
    const Element& element = layout.elements[id];
    const Point up = directionAt(layout.sections[element.section].outline, element.offset);
    return facingOf(element) == Direction::Down ? up * -1 : up;
}

Table<StationId, PageBox> boxesOfStations(const Layout& layout)
{
    Table<StationId, PageBox> boxes(layout.stations.size());
    for (const Section& section : layout.sections) {
        boxes[layout.elements[section.first].station].cover(section.outline);
    }
    return boxes;
}

std::optional<TrackSpot> trackNear(const Layout& layout, Point point, double reach)
{
    std::optional<TrackSpot> nearest;
    for (const SectionId id : layout.sections.ids()) {
        const OutlinePoint foot = footOf(point, layout.sections[id].outline);
        if (norm(foot.point - point) < (nearest ? norm(nearest->point - point) : reach)) {
            nearest = {id, foot.offset, foot.point};
        }
    }
    return nearest;
}

Point snapped(const Layout& layout, Point point)
{
    if (const auto end = looseEndNear(layout, point, 0.6)) {
        return *end;
    }
    const Point cell{std::round(point.x), std::round(point.y)};
    const auto track = trackNear(layout, cell, 0.45);
    return track && !coincide(track->point, cell) ? track->point : cell;
}

std::vector<Point> cornersBetween(const Layout& layout, Point from, Point to)
{
    const Point way = to - from;
    const double side = std::min(std::abs(way.x), std::abs(way.y));
    const Point slope{std::copysign(side, way.x), std::copysign(side, way.y)};
    if (coincide(slope, {}) || coincide(slope, way)) {
        return {from, to};
    }
    const auto isAmidTrack = [&](Point point) {
        return trackNear(layout, point, 0.01) && !looseEndNear(layout, point, 0.01);
    };
    // From the side of one track to that of another, any level piece would lie on one of them.
    if (isAmidTrack(from) && isAmidTrack(to) && std::abs(way.x) > std::abs(way.y) && side < 1.5) {
        return {from, to};
    }
    if (looseEndNear(layout, from, 0.01) && looseEndNear(layout, to, 0.01)) {
        const Point level = (way - slope) * 0.5;
        return {from, from + level, to - level, to};
    }
    const bool slopesLast = !isAmidTrack(from) && (isAmidTrack(to) || looseEndNear(layout, from, 0.01));
    return {from, slopesLast ? to - slope : from + slope, to};
}

} // namespace raillab
