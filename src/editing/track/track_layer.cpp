#include "track/track_layer.h"

namespace raillab {

TrackWorks::Outcome TrackLayer::lay(std::span<const Point> corners)
{
    for (std::size_t i = 1; i < corners.size(); ++i) {
        if (auto laid = layStraight(corners[i - 1], corners[i]); !laid) {
            return laid;
        }
    }
    return Done{};
}

std::vector<Point> TrackLayer::stopsBetween(Point from, Point to) const
{
    std::vector stops{from, to};
    for (const SectionId id : m_works.sections()) {
        const Outline& outline = m_works.rows()[id].outline;
        for (std::size_t i = 0; i < outline.size(); ++i) {
            const Point corner = outline[i].point;
            const Point last = outline[i > 0 ? i - 1 : 0].point;
            if (distanceTo(corner, from, to) < 0.01) {
                stops.push_back(corner);
            } else if (const auto shares = intersectionOf(from, to, last, corner)) {
                stops.push_back(between(from, to, shares->first));
            }
        }
    }
    std::ranges::stable_sort(stops, {}, [&](Point each) { return shareAlong(each, from, to); });
    stops.erase(std::ranges::unique(stops, coincide).begin(), stops.end());
    return stops;
}

TrackWorks::Outcome TrackLayer::layStraight(Point from, Point to)
{
    const std::vector<Point> stops = stopsBetween(from, to);
    std::vector<Point> newEnds;
    for (std::size_t i = 1; i < stops.size(); ++i) {
        const auto [a, b] = std::pair(stops[i - 1], stops[i]);
        if (m_works.placesAt(between(a, b, 0.5)).empty()) {
            // Kilometres count up from left to right.
            const bool runsLeft = b.x < a.x;
            const Length length = metres(std::max(std::round(m_perCell.metres() * cellsBetween(a, b)), 1.0));
            m_works.select(m_works.addTrack(m_station, {{{}, runsLeft ? b : a}, {length, runsLeft ? a : b}}));
            newEnds.insert(newEnds.end(), {a, b});
            m_hasLaidAny = true;
        } else if (m_overlap == Overlap::IsTakenOver) {
            takeOver(a, b);
        }
    }
    newEnds.erase(std::ranges::unique(newEnds, coincide).begin(), newEnds.end());
    for (const Point point : newEnds) {
        if (auto connected = m_works.connectAt(point); !connected) {
            return connected;
        }
    }
    return Done{};
}

void TrackLayer::takeOver(Point from, Point to)
{
    const auto section = [&] { return m_works.placesAt(between(from, to, 0.5)).front().section; };
    for (const Point point : {from, to}) {
        const SectionId id = section();
        if (std::ranges::none_of(m_works.endsOf(id),
                                 [&](ElementId end) { return coincide(m_works.pointOf(end), point); })) {
            m_works.cut(id, footOf(point, m_works.rows()[id].outline).offset);
        }
    }
    m_works.giveTo(m_station, section());
}

std::optional<StationId> stationBeside(const Layout& layout, std::span<const Point> points)
{
    for (const double reach : {0.01, 3.0}) {
        for (const Point point : points) {
            if (const auto place = trackNear(layout, point, reach)) {
                return layout.elements[layout.sections[place->section].first].station;
            }
        }
    }
    return std::nullopt;
}

} // namespace raillab
