#include "raillab/diagram/track_map.h"

#include "raillab/model/plane.h"

#include <numeric>
#include <set>

namespace raillab {
namespace {

/// Its top left and bottom right corners.
std::pair<Point, Point> boxAround(const std::vector<Point>& points)
{
    const auto [left, right] = std::ranges::minmax(points, {}, &Point::x);
    const auto [top, bottom] = std::ranges::minmax(points, {}, &Point::y);
    return {{left.x, top.y}, {right.x, bottom.y}};
}

} // namespace

bool hasMap(const Infrastructure& infrastructure)
{
    return std::ranges::any_of(infrastructure.layout().sections,
                               [](const Section& section) { return !section.shape.empty(); });
}

TrackMap::TrackMap(const Infrastructure& infrastructure) : m_infrastructure(infrastructure)
{
    std::vector<Location> locations;
    for (const Section& section : infrastructure.layout().sections) {
        std::ranges::transform(section.shape, std::back_inserter(locations), &ShapePoint::location);
    }
    if (locations.empty()) {
        return;
    }
    const auto box = [&] {
        std::vector<Point> points(locations.size());
        std::ranges::transform(locations, points.begin(), [this](Location each) { return pointOf(each); });
        return boxAround(points);
    };
    // The projection is truest around its middle.
    m_middle = locations.front();
    const Point middle = std::apply([](Point first, Point last) { return between(first, last, 0.5); }, box());
    m_middle = displaced(m_middle, {metres(middle.x), metres(-middle.y)});
    const auto [first, last] = box();
    m_corner = first;
    m_size = last - first;
    for (const Section& section : infrastructure.layout().sections) {
        if (!section.shape.empty()) {
            addLines(section);
        }
    }
}

void TrackMap::addLines(const Section& section)
{
    constexpr Length legLength = 15_m; // Of the line that shows how a switch lies.
    const Element& first = m_infrastructure[section.first];
    const Element& last = m_infrastructure[section.last];
    std::map<Length, CircuitId> circuits; // From where on.
    for (ElementId id = section.first; id < section.last; id = ElementId(id.index() + 1)) {
        if (id == section.first || m_infrastructure.delimitsCircuits(id)) {
            circuits[m_infrastructure[id].offset] = m_infrastructure.circuitAhead({id, Direction::Up});
        }
    }
    const Length reach = std::min(legLength, last.offset / 2);
    std::set<Length> stops{first.is<SwitchLeg>() ? reach : Length(),
                           last.offset - (last.is<SwitchLeg>() ? reach : Length()), last.offset};
    std::ranges::copy(circuits | std::views::keys, std::inserter(stops, stops.end()));
    for (auto from = stops.begin(), to = std::next(from); to != stops.end(); from = to++) {
        Line& line = m_lines.emplace_back();
        for (const ShapePoint& point : partOf(section.shape, *from, *to)) {
            line.points.push_back(pointOf(point.location));
        }
        const auto circuit = std::prev(circuits.upper_bound(*from));
        const auto [topLeft, bottomRight] = boxAround(line.points);
        line.stroke = {topLeft, bottomRight, first.station, circuit->second, {}, {}, {}, first.section};
        for (const auto& [leg, isInItsCircuit, isRightAtIt] :
             {std::tuple(first.as<SwitchLeg>(), circuit == circuits.begin(), *to <= reach),
              {last.as<SwitchLeg>(), std::next(circuit) == circuits.end(), *from >= last.offset - reach}}) {
            if (leg != nullptr && isInItsCircuit) {
                line.stroke.needs.push_back(leg->setting);
                line.stroke.leg = isRightAtIt ? leg->setting : line.stroke.leg;
            }
        }
    }
}

Point TrackMap::pointOf(Location location) const
{
    const auto [east, north] = displacement(m_middle, location);
    return Point{east.metres(), -north.metres()} - m_corner;
}

std::optional<Point> TrackMap::pointOf(StationId station) const
{
    std::vector<Point> points;
    for (const ElementId id : m_infrastructure.elementsOf(station)) {
        if (const auto location =
                m_infrastructure[id].is<ReferencePoint>() ? m_infrastructure.locationOf(id) : std::nullopt) {
            points.push_back(pointOf(*location));
        }
    }
    const auto wayToAll = [&](Point from) {
        return std::accumulate(points.begin(), points.end(), 0.0,
                               [&](double sum, Point to) { return sum + std::hypot(to.x - from.x, to.y - from.y); });
    };
    return points.empty() ? std::nullopt : std::optional(std::ranges::min(points, {}, wayToAll));
}

std::optional<TrackMap::Position> TrackMap::positionOf(Heading heading, Length beyond) const
{
    const Element& element = m_infrastructure[heading.element];
    const Shape& shape = m_infrastructure.layout().sections[element.section].shape;
    if (shape.empty()) {
        return std::nullopt;
    }
    const auto pointAt = [&](Length way) {
        return pointOf(locationAt(shape, element.offset + (heading.direction == Direction::Up ? way : -way)).value());
    };
    const Point way = pointAt(beyond + 5_m) - pointAt(beyond - 5_m);
    const double length = std::hypot(way.x, way.y);
    return Position{pointAt(beyond), length > 0 ? Point{way.x / length, way.y / length} : Point{1, 0}};
}

std::optional<TrackMap::Position> TrackMap::positionOn(PathView path, Length at) const
{
    if (path.empty()) {
        return std::nullopt;
    }
    const auto next = std::ranges::upper_bound(path.begin() + 1, path.end(), at, {}, &PathPoint::at);
    return positionOf(std::prev(next)->heading, at - std::prev(next)->at);
}

} // namespace raillab
