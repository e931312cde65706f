#include "raillab/diagram/sheet.h"

#include "lanes.h"

#include <cmath>

namespace raillab {
namespace {

constexpr double sideMargin = 2.8; ///< Holds the label of a continuation.
constexpr double rowMargin = 0.7;
constexpr Span nothing{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};

/// Near even distances, but outside the stations and away from slopes if that can be.
std::vector<double> breaksOf(const Schematic& schematic, std::span<const Span> stations, int rows)
{
    const double width = std::ranges::max(schematic.points, {}, &Point::x).x;
    const double reach = width / rows / 3;
    std::vector<double> breaks;
    for (int row = 1; row < rows; ++row) {
        const double even = width * row / rows;
        std::vector<Span> slopes;
        for (const Stroke& stroke : schematic.strokes) {
            if (stroke.from.y != stroke.to.y && std::abs(stroke.from.x - even) < reach + 2) {
                slopes.push_back({stroke.from.x, stroke.to.x});
            }
        }
        std::pair best{std::numeric_limits<double>::infinity(), even};
        for (int step = -static_cast<int>(2 * reach); step < 2 * reach; ++step) {
            const double x = even + step / 2.0;
            const auto isCut = [&](Span span) { return span.meets({x, x}, 0.7); };
            const auto cuts = std::ranges::count_if(stations, isCut) + 4 * std::ranges::count_if(slopes, isCut);
            best = std::min(best, {std::abs(x - even) + reach * static_cast<double>(cuts), x});
        }
        breaks.push_back(best.second);
    }
    return breaks;
}

} // namespace

Sheet Sheet::ofStation(const Schematic& schematic, StationId station)
{
    return {schematic, station, {}};
}

Sheet Sheet::ofNetwork(const Infrastructure& infrastructure, const Schematic& schematic, double aspect)
{
    std::vector<Span> stations(infrastructure.stations().size(), nothing);
    for (const ElementId id : infrastructure.elements().ids()) {
        const Element& element = infrastructure[id];
        if (element.as<Signal>() != nullptr || element.as<Switch>() != nullptr ||
            element.as<ReferencePoint>() != nullptr) {
            stations[element.station.index()].cover({schematic.points[id].x, schematic.points[id].x});
        }
    }
    const auto scaleOf = [&](const Sheet& sheet) { return std::min(aspect / sheet.m_size.x, 1 / sheet.m_size.y); };
    Sheet best(schematic, std::nullopt, {});
    for (int rows = 2; best.m_size.x > aspect * best.m_size.y && rows <= std::ssize(stations); rows += 1 + rows / 8) {
        Sheet folded(schematic, std::nullopt, breaksOf(schematic, stations, rows));
        // A break costs the reader something.
        if (scaleOf(folded) > 1.15 * scaleOf(best)) {
            best = std::move(folded);
        }
    }
    return best;
}

Sheet::Sheet(const Schematic& schematic, std::optional<StationId> station, const std::vector<double>& breaks)
    : m_station(station), m_breaks(breaks), m_shifts(breaks.size() + 1)
{
    struct Row {
        Span across = nothing;
        Span down = nothing;
        std::vector<Stroke> strokes;
        std::vector<Continuation> continuations;
    };
    std::vector<Row> rows(m_shifts.size());
    const auto rowAt = [&](double x) {
        return static_cast<std::size_t>(std::ranges::upper_bound(breaks, x) - breaks.begin());
    };
    const auto add = [&](std::size_t row, const Stroke& stroke) {
        rows[row].strokes.push_back(stroke);
        rows[row].across.cover({stroke.from.x, stroke.to.x});
        rows[row].down.cover({std::min(stroke.from.y, stroke.to.y), std::max(stroke.from.y, stroke.to.y)});
    };
    std::size_t cuts = 0;
    for (Stroke stroke : schematic.strokes) {
        std::size_t row = rowAt(stroke.from.x);
        for (; shows(stroke.station) && row < rowAt(stroke.to.x); ++row) {
            Stroke part = stroke;
            part.to = between(stroke.from, stroke.to, (breaks[row] - stroke.from.x) / (stroke.to.x - stroke.from.x));
            stroke.from = part.to;
            add(row, part);
            const std::string label(1, static_cast<char>('a' + cuts++ % 26));
            rows[row].continuations.push_back({part.to, true, stroke.station, label});
            rows[row + 1].continuations.push_back({part.to, false, stroke.station, label});
        }
        if (shows(stroke.station)) {
            add(row, stroke);
        }
    }
    for (const Continuation& continuation : schematic.continuations) {
        if (shows(continuation.station) && (station || continuation.isCut)) {
            rows[rowAt(continuation.at.x)].continuations.push_back(continuation);
        }
    }
    for (const StationId id : schematic.captions.ids()) {
        if (const Point caption = schematic.captions[id]; shows(id) && std::isfinite(caption.y)) {
            rows[rowAt(caption.x)].down.cover({caption.y, caption.y});
        }
    }
    for (std::size_t index = 0; index < rows.size(); ++index) {
        Row& row = rows[index];
        if (row.strokes.empty()) {
            continue;
        }
        const Point shift = m_shifts[index] = {sideMargin - row.across.left, m_size.y + rowMargin - row.down.left};
        const auto shifted = [&](Point point) { return Point{point.x + shift.x, point.y + shift.y}; };
        for (Stroke& stroke : row.strokes) {
            stroke.from = shifted(stroke.from);
            stroke.to = shifted(stroke.to);
            m_strokes.push_back(std::move(stroke));
        }
        for (Continuation& continuation : row.continuations) {
            continuation.at = shifted(continuation.at);
            m_continuations.push_back(std::move(continuation));
        }
        m_size = {std::max(m_size.x, row.across.right + shift.x + sideMargin), row.down.right + shift.y + rowMargin};
    }
}

Point Sheet::map(Point point) const
{
    const Point shift =
        m_shifts[static_cast<std::size_t>(std::ranges::upper_bound(m_breaks, point.x) - m_breaks.begin())];
    return {point.x + shift.x, point.y + shift.y};
}

Spot spotOf(const Infrastructure& infrastructure, const Schematic& schematic, PathView path, Length at)
{
    const auto next =
        std::find_if(path.begin() + 1, path.end() - 1, [&](const PathPoint& point) { return point.at > at; });
    const auto [heading, from] = *std::prev(next);
    const double share = next->at > from ? std::clamp((at - from) / (next->at - from), 0.0, 1.0) : 0;
    return {between(schematic.points[heading.element], schematic.points[next->heading.element], share),
            infrastructure[heading.element].station, schematic.rightward[heading.element] == heading.direction};
}

} // namespace raillab
