#include "raillab/diagram/sheet.h"

#include "lanes.h"

#include <cmath>

namespace raillab {
namespace {

constexpr double sideMargin = 2.8; ///< Holds the label of a continuation.
constexpr double rowMargin = 0.8;
constexpr double rowGap = 2.2;
constexpr Span nothing{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};

/// Near even distances, and away from slopes if that can be. No station is broken, so there may be fewer rows.
std::vector<double> breaksOf(const Schematic& schematic, std::span<const Span> stations, int rows)
{
    constexpr double margin = 0.4;
    const double width = std::ranges::max(schematic.points, {}, &Point::x).x;
    const double reach = width / rows / 2;
    std::vector<double> breaks;
    for (int row = 1; row < rows; ++row) {
        const double even = width * row / rows;
        std::vector<Span> slopes;
        for (const Stroke& stroke : schematic.strokes) {
            if (stroke.from.y != stroke.to.y && std::abs(stroke.from.x - even) < reach + 2) {
                slopes.push_back({stroke.from.x, stroke.to.x});
            }
        }
        std::optional<std::pair<double, double>> best;
        for (int step = 1 - static_cast<int>(4 * reach); step < 4 * reach; ++step) {
            const double x = even + step / 4.0;
            const auto isCut = [&](Span span) { return span.meets({x, x}, margin); };
            const auto isNear = [&](Span span) { return span.meets({x, x}, 2 * margin); };
            if (std::ranges::none_of(stations, isCut)) {
                const auto blemishes =
                    std::ranges::count_if(stations, isNear) + 2 * std::ranges::count_if(slopes, isCut);
                const std::pair own{std::abs(x - even) + reach * static_cast<double>(blemishes), x};
                best = std::min(best.value_or(own), own);
            }
        }
        // Two breaks in one stretch of open line would leave a row without a station.
        if (best && std::ranges::any_of(stations, [&](Span each) {
                return each.meets({breaks.empty() ? 0 : breaks.back(), best->second});
            })) {
            breaks.push_back(best->second);
        }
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
        if (!infrastructure.isOutside(id) &&
            (element.is<Signal>() || element.is<Switch>() || element.is<ReferencePoint>())) {
            const double x = schematic.points[id].x;
            const double room = element.is<ReferencePoint>() ? 1 : 0; // For a halt's platform.
            stations[element.station.index()].cover({x - room, x + room});
        }
    }
    for (const Continuation& each : schematic.continuations) {
        if (schematic.followsMap && each.isCut) {
            stations[each.station.index()].cover({each.at.x, each.at.x});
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
    : m_station(station), m_outside(schematic.outside), m_breaks(breaks)
{
    std::vector<Row> rows(breaks.size() + 1);
    const auto rowAt = [&](double x) { return rows.begin() + (std::ranges::upper_bound(breaks, x) - breaks.begin()); };
    std::size_t cuts = 0;
    std::vector<Stroke> strokes;
    std::ranges::copy_if(schematic.strokes, std::back_inserter(strokes),
                         [&](const Stroke& each) { return shows(each.station); });
    std::ranges::stable_sort(strokes, {},
                             [&](const Stroke& each) { return std::pair(rowAt(each.from.x), each.from.y); });
    for (Stroke& stroke : strokes) {
        if (station && stroke.ownLane) {
            stroke.from.y = stroke.to.y = *stroke.ownLane;
        }
        auto row = rowAt(stroke.from.x);
        for (; row < rowAt(stroke.to.x); ++row) {
            const double x = breaks[static_cast<std::size_t>(row - rows.begin())];
            const Point cut = between(stroke.from, stroke.to, (x - stroke.from.x) / (stroke.to.x - stroke.from.x));
            row->strokes.emplace_back(stroke).to = cut;
            stroke.from = cut;
            const std::string label(1, static_cast<char>('a' + cuts++ % 26));
            row->continuations.push_back({cut, true, stroke.station, label});
            std::next(row)->continuations.push_back({cut, false, stroke.station, label});
        }
        row->strokes.push_back(stroke);
    }
    for (const Continuation& continuation : schematic.continuations) {
        if (shows(continuation.station) && (station || continuation.isCut)) {
            rowAt(continuation.at.x)->continuations.emplace_back(continuation).at.y =
                continuation.isCut ? continuation.at.y : continuation.ownLane;
        }
    }
    for (const StationId id : schematic.captions.ids()) {
        if (const Point caption = schematic.captions[id]; shows(id) && std::isfinite(caption.y)) {
            rowAt(caption.x)->captions.push_back(caption);
        }
    }
    std::map<long, double> skyline;
    for (Row& row : rows) {
        append(row, skyline);
    }
}

/// As high as it can go without touching what is there. `skyline` has the lowest lane in use, by column.
void Sheet::append(Row& row, std::map<long, double>& skyline)
{
    Point& shift = m_shifts.emplace_back();
    if (row.strokes.empty()) {
        return;
    }
    std::vector<std::pair<Point, Point>> boxes;
    boxes.reserve(row.strokes.size() + row.captions.size());
    for (const Stroke& stroke : row.strokes) {
        boxes.push_back({{stroke.from.x, std::min(stroke.from.y, stroke.to.y)},
                         {stroke.to.x, std::max(stroke.from.y, stroke.to.y)}});
    }
    Span across{std::ranges::min(row.strokes, {}, [](const Stroke& each) { return each.from.x; }).from.x - sideMargin,
                nothing.right};
    for (const Continuation& each : row.continuations) {
        const double end = each.at.x + (each.leadsRight ? 1 : -1) * columnsFor(each.label);
        across.cover({end, end});
    }
    shift = {-across.left, nothing.right};
    m_size.x = std::max(m_size.x, across.right + shift.x);
    for (const Point caption : row.captions) {
        boxes.emplace_back(caption, caption);
    }
    const auto columnsOf = [&](Point from, Point to) {
        return std::views::iota(std::lround(from.x + shift.x - sideMargin),
                                std::lround(to.x + shift.x + sideMargin) + 1);
    };
    for (const auto& [from, to] : boxes) {
        for (const long column : columnsOf(from, to)) {
            shift.y = std::max(shift.y, (skyline.contains(column) ? skyline[column] + rowGap : rowMargin) - from.y);
        }
    }
    for (const auto& [from, to] : boxes) {
        std::ranges::for_each(columnsOf(from, to), [&, &to = to](long column) {
            skyline[column] = std::max(skyline[column], to.y + shift.y);
        });
        m_size = {std::max(m_size.x, to.x + shift.x + sideMargin), std::max(m_size.y, to.y + shift.y + rowMargin)};
    }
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
    const Point behind = schematic.points[heading.element];
    const Point ahead = schematic.points[next->heading.element];
    Point point = between(behind, ahead, share);
    // The track between them may turn a corner.
    for (const Stroke& stroke : behind.y != ahead.y ? schematic.strokes : std::span<const Stroke>()) {
        if (stroke.section == infrastructure[heading.element].section && stroke.from.x <= point.x &&
            point.x < stroke.to.x) {
            point = between(stroke.from, stroke.to, (point.x - stroke.from.x) / (stroke.to.x - stroke.from.x));
        }
    }
    return {point, infrastructure[heading.element].station, schematic.rightward[heading.element] == heading.direction};
}

} // namespace raillab
