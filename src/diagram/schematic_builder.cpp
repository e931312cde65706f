#include "schematic_builder.h"

#include "clearance.h"
#include "raillab/core/text.h"

#include <array>
#include <set>

namespace raillab {
namespace {

constexpr double legWidth = 0.3;  ///< Of the stroke that shows how a switch lies.
constexpr double stubWidth = 0.9; ///< Of a leg that goes on elsewhere.
/// They mark the two sides of a cut within a station. Latin letters are taken by signals and broken rows.
constexpr std::array<std::string_view, 12> cutLetters{"α", "β", "γ", "δ", "ε", "ζ", "η", "θ", "λ", "μ", "π", "σ"};

} // namespace

SchematicBuilder::SchematicBuilder(const Infrastructure& infrastructure, std::vector<Row> sections)
    : m_infrastructure(infrastructure), m_sections(std::move(sections))
{
    for (const ElementId id : infrastructure.elements().ids()) {
        m_result.points.add({});
        m_result.rightward.add({});
        if (infrastructure.isOutside(id)) {
            m_result.outside = infrastructure[id].station;
        }
    }
}

Schematic SchematicBuilder::finish(std::vector<double> places)
{
    drawAt(places);
    // Only now is it known where the slopes pass. Circuits begin at signals, so the track is drawn again.
    for (const auto& [signal, column] : clearerPlacesOfSignals(m_infrastructure, m_result, m_sections)) {
        places[signal.index()] = column;
    }
    drawAt(places);
    for (const Stroke& stroke : m_result.strokes) {
        Point& caption = m_result.captions[stroke.station];
        if (Span{stroke.from.x, stroke.to.x}.meets({caption.x, caption.x}, captionWidth / 2)) {
            caption.y = std::min({caption.y, stroke.from.y - 1.2, stroke.to.y - 1.2});
        }
    }
    return std::move(m_result);
}

SectionRow SchematicBuilder::marksOf(const Row& row) const
{
    Row marks;
    std::ranges::copy_if(row, std::back_inserter(marks), [&](ElementId id) {
        return id == row.front() || id == row.back() || is<Signal>(id) || is<ReferencePoint>(id) || isPinned(id);
    });
    return marks;
}

void SchematicBuilder::cutAt(ElementId end)
{
    const ElementId partner = partnerOf(end).value();
    const bool isWithinStation = m_infrastructure[end].station == m_infrastructure[partner].station;
    const std::string letter = isWithinStation ? std::string(cutLetters.at(m_lettersUsed++ % cutLetters.size())) : "";
    m_cuts.emplace(end, letter);
    if (is<Joint>(end)) {
        m_cuts.emplace(partner, letter);
    }
}

void SchematicBuilder::spread(const Row& row, const std::vector<double>& places)
{
    const Row marks = marksOf(row);
    auto next = std::next(marks.begin());
    for (const ElementId id : row) {
        const ElementId before = *std::prev(next);
        const Length whole = m_infrastructure[*next].offset - m_infrastructure[before].offset;
        const double share = id == *next ? 1
                             : whole == Length()
                                 ? 0
                                 : (m_infrastructure[id].offset - m_infrastructure[before].offset) / whole;
        x(id) = std::lerp(places[before.index()], places[next->index()], share);
        m_result.rightward[id] = row.front() < row.back() ? Direction::Up : Direction::Down;
        next += id == *next ? 1 : 0;
    }
}

std::string SchematicBuilder::labelAt(ElementId end) const
{
    const auto partner = partnerOf(end);
    if (!partner) {
        return shortened(m_infrastructure[end].as<Joint>()->lineTrack, 8);
    }
    const StationId beyond = m_infrastructure[*partner].station;
    return beyond == m_infrastructure[end].station ? m_cuts.at(end) : m_infrastructure[beyond].code;
}

void SchematicBuilder::addContinuation(ElementId end, double ownLane)
{
    const StationId station = m_infrastructure[end].station;
    const bool isCut = m_cuts.contains(end) || (is<Joint>(end) && !partnerOf(end));
    if (isCut || m_infrastructure[partnerOf(end).value_or(end)].station != station) {
        m_result.continuations.push_back(
            {m_result.points[end], isRightEnd(end), station, labelAt(end), end, ownLane, isCut});
    }
}

/// A leg that is cut off still shows at its switch, as a short piece of track.
void SchematicBuilder::drawStub(ElementId leg)
{
    const auto& [setting, leadsRight] = *m_infrastructure[leg].as<SwitchLeg>();
    const Point toe = m_result.points[setting.toe];
    const bool isRight = isRightEnd(setting.toe);
    // In a station from a map, the other leg has taken the lane.
    const double drop = !isDiverging(leg) && !m_result.followsMap ? 0
                        : leadsRight.value_or(isRight) == isRight ? 0.5
                                                                  : -0.5;
    const double column = toe.x + (isRight ? stubWidth : -stubWidth);
    const auto isInTheWay = [&](const Stroke& each) {
        return each.from.y != each.to.y && distanceTo({column, toe.y + drop}, each.from, each.to) < stubWidth;
    };
    const Point end{column, toe.y + (std::ranges::any_of(m_result.strokes, isInTheWay) ? -drop : drop)};
    const Point gapEnd = between(toe, end, legWidth / stubWidth);
    const StationId station = m_infrastructure[setting.toe].station;
    const auto add = [&](Point inner, Point outer, std::optional<SwitchSetting> shows) {
        m_result.strokes.push_back({isRight ? inner : outer,
                                    isRight ? outer : inner,
                                    station,
                                    m_infrastructure.circuitAhead({setting.toe, Direction::Up}),
                                    {setting},
                                    shows,
                                    {},
                                    m_infrastructure[leg].section});
    };
    add(toe, gapEnd, setting);
    add(gapEnd, end, std::nullopt);
    const bool isWithinStation = m_infrastructure[leg].station == station;
    m_result.continuations.push_back(
        {end, isRight, station,
         isWithinStation ? m_cuts.at(leg) : m_infrastructure[m_infrastructure[leg].station].code});
}

void SchematicBuilder::drawAt(const std::vector<double>& places)
{
    m_result.strokes.clear();
    m_result.continuations.clear();
    for (const Row& row : m_sections) {
        spread(row, places);
        draw(row);
    }
    for (const ElementId end : m_cuts | std::views::keys) {
        if (is<SwitchLeg>(end)) {
            drawStub(end);
        }
    }
}

void SchematicBuilder::draw(const Row& row)
{
    const std::vector<Point> corners = cornersOf(row);
    const Point nextToLast = corners[corners.size() - 2];
    const auto pointAt = [&](double place) {
        const auto next =
            std::find_if(corners.begin() + 1, corners.end() - 1, [&](Point each) { return each.x >= place; });
        const Point last = *std::prev(next);
        return next->x > last.x ? between(last, *next, (place - last.x) / (next->x - last.x)) : last;
    };
    const Direction rightward = m_result.rightward[row.front()];
    std::map<double, CircuitId> circuits; // From where on.
    for (const ElementId id : row) {
        m_result.points[id] = pointAt(x(id));
        if (id == row.front() || m_infrastructure.delimitsCircuits(id)) {
            circuits[x(id)] = m_infrastructure.circuitAhead({id, rightward});
        }
    }
    std::set<double> stops;
    std::ranges::copy(circuits | std::views::keys, std::inserter(stops, stops.end()));
    std::ranges::transform(corners, std::inserter(stops, stops.end()), &Point::x);
    const auto legZone = [&](ElementId end) {
        const double drop = std::abs(corners[isRightEnd(end) ? corners.size() - 2 : 1].y - m_result.points[end].y);
        // A station from a map has steeper slopes.
        const double width = legWidth * (m_result.followsMap ? 0.7 : 1) / std::max(drop, 1.0);
        return isRightEnd(end) ? Span{x(end) - width, x(end)} : Span{x(end), x(end) + width};
    };
    for (const ElementId end : {row.front(), row.back()}) {
        if (is<SwitchLeg>(end)) {
            stops.insert({legZone(end).left, legZone(end).right});
        }
        addContinuation(end, isRightEnd(end) ? nextToLast.y : corners[1].y);
    }
    for (auto from = stops.begin(), to = std::next(from); to != stops.end(); from = to++) {
        Stroke& stroke =
            m_result.strokes.emplace_back(Stroke{pointAt(*from), pointAt(*to), m_infrastructure[row.front()].station,
                                                 std::prev(circuits.upper_bound(*from))->second});
        stroke.section = m_infrastructure[row.front()].section;
        if (is<Joint>(row.front()) && *from < corners[1].x) {
            stroke.ownLane = corners[1].y;
        } else if (is<Joint>(row.back()) && *to > nextToLast.x) {
            stroke.ownLane = nextToLast.y;
        }
        for (const ElementId end : {row.front(), row.back()}) {
            const bool liesAtEnd = isRightEnd(end) ? *from >= circuits.rbegin()->first
                                                   : circuits.upper_bound(*from) == std::next(circuits.begin());
            tieToSwitch(stroke, end, liesAtEnd, legZone(end).meets({*from, *to}));
        }
    }
}

/// The circuit alone would not tell, since both ends of a reversing loop may have the same.
void SchematicBuilder::tieToSwitch(Stroke& stroke, ElementId end, bool isInItsCircuit, bool isRightAtIt) const
{
    if (const auto* leg = m_infrastructure[end].as<SwitchLeg>()) {
        if (isInItsCircuit) {
            stroke.needs.push_back(leg->setting);
        }
        stroke.leg = isRightAtIt ? leg->setting : stroke.leg;
    }
}

} // namespace raillab
