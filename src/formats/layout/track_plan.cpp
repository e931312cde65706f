#include "layout/track_plan.h"

#include "layout/layout_elements.h"
#include "layout/layout_formats.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

constexpr Length lengthOfSwitch = 30_m;

/// The offsets at which any of the ranges begins or ends, with the ends of their edge.
template <typename Ranges>
std::vector<Length> boundsOfRanges(const Ranges& ranges, Length length)
{
    std::set bounds{Length(), length};
    for (const auto& range : ranges) {
        bounds.insert({range.from, range.to});
    }
    return {bounds.begin(), bounds.end()};
}

bool touches(const TrackPlan::Passage& passage, TrackPlan::Port port)
{
    return passage.ports[0] == port || passage.ports[1] == port;
}

TrackPlan::Port portOpposite(const TrackPlan::Passage& passage, TrackPlan::Port port)
{
    return passage.ports[passage.ports[0] == port ? 1 : 0];
}

std::set<TrackPlan::Port> portsOf(const TrackPlan::Junction& junction)
{
    std::set<TrackPlan::Port> ports;
    for (const TrackPlan::Passage& passage : junction.passages) {
        ports.insert(passage.ports.begin(), passage.ports.end());
    }
    return ports;
}

} // namespace

TrackPlan::EdgeId TrackPlan::addEdge(Length length, Shape shape, Length kilometrage, int line)
{
    Edge edge{length, std::move(shape), kilometrage};
    for (const Direction side : {Direction::Down, Direction::Up}) {
        pick(edge.ends, side) = {.kind = TrackEnd{TrackEnd::Kind::OpenBorder},
                                 .address = ++m_address,
                                 .offset = side == Direction::Up ? length : Length(),
                                 .line = line,
                                 .isInvented = true};
    }
    return m_edges.add(std::move(edge));
}

TrackPlan::Port TrackPlan::portNear(Spot spot) const
{
    return {spot.edge, spot.offset > lengthOf(spot.edge) / 2 ? Direction::Up : Direction::Down};
}

void TrackPlan::addJunction(Junction junction)
{
    std::set<std::pair<Port, Port>> seen;
    std::erase_if(junction.passages, [&](const Passage& each) {
        return each.ports[0] == each.ports[1] || !seen.insert(std::minmax(each.ports[0], each.ports[1])).second;
    });
    for (const Passage& passage : junction.passages) {
        for (const Port port : passage.ports) {
            m_neighbours.emplace(port, portOpposite(passage, port));
            pick(m_edges[port.edge].ends, port.side).isInvented = false;
        }
    }
    m_junctions.push_back(std::move(junction));
}

std::optional<std::uint32_t> TrackPlan::endTrack(Spot spot, TrackEnd::Kind kind, std::string_view name)
{
    const Direction near = portNear(spot).side;
    auto& ends = m_edges[spot.edge].ends;
    for (const Direction side : {near, opposite(near)}) {
        Element& end = pick(ends, side);
        // A stop at the far end of an edge would leave nothing of it.
        if (end.isInvented && abs(pick(ends, opposite(side)).offset - spot.offset) >= 1_m) {
            end.kind = TrackEnd{kind};
            end.name = name;
            end.offset = std::clamp(spot.offset, pick(ends, Direction::Down).offset, pick(ends, Direction::Up).offset);
            end.isInvented = false;
            return end.address;
        }
    }
    return std::nullopt;
}

void TrackPlan::addCrossing(const std::array<Spot, 2>& spots, std::string_view name, int line)
{
    m_crossings.push_back({put(spots[0], Landmark{}, name, line), put(spots[1], Landmark{}, name, line)});
}

std::uint32_t TrackPlan::put(Spot spot, Element::Kind kind, std::string_view name, int line)
{
    m_edges[spot.edge].elements.push_back({.kind = std::move(kind),
                                           .name = std::string(name),
                                           .address = ++m_address,
                                           .offset = spot.offset,
                                           .line = line});
    return m_address;
}

void TrackPlan::limitSpeed(Stretch stretch, Direction facing, Speed speed)
{
    pick(m_edges[stretch.edge].limits, facing).push_back({stretch.from, stretch.to, speed});
}

void TrackPlan::addSlope(Stretch stretch, double rise)
{
    m_edges[stretch.edge].slopes.push_back({stretch.from, stretch.to, rise});
}

StationId TrackPlan::addStation(Station station)
{
    std::string stem = withPlainDashes(station.code);
    std::ranges::replace_if(
        stem, [](char each) { return std::string_view(",;()-").find(each) != std::string_view::npos; }, '_');
    station.code = stem;
    for (int number = 2; !m_codes.insert(folded(station.code)).second; ++number) {
        station.code = fmt::format("{}_{}", stem, number);
    }
    if (!sameName(station.name, station.code) && !m_codes.insert(folded(station.name)).second) {
        station.name = fmt::format("{} {}", station.name, station.code);
    }
    return m_stations.add(std::move(station));
}

void TrackPlan::addStationTrack(std::optional<StationId> station, Spot spot, std::string number, std::string_view id)
{
    const std::uint32_t address = put(spot, ReferencePoint{std::move(number)}, id);
    if (station) {
        m_seeds[address] = *station;
    }
}

TrackPlan::Stretch TrackPlan::stretchAt(Port port, Length length) const
{
    const Length whole = lengthOf(port.edge);
    length = std::min(length, whole);
    return port.side == Direction::Up ? Stretch{port.edge, whole - length, whole} : Stretch{port.edge, {}, length};
}

std::optional<Displacement> TrackPlan::headingInto(Port port) const
{
    const Shape& shape = m_edges[port.edge].shape;
    if (shape.size() < 2) {
        return std::nullopt;
    }
    // The two tracks of a switch are often drawn as one for their first metres.
    const Stretch first = stretchAt(port, 100_m);
    const Location low = *locationAt(shape, first.from);
    const Location high = *locationAt(shape, first.to);
    return port.side == Direction::Up ? displacement(high, low) : displacement(low, high);
}

/// In degrees to the left, and 0 where the track has no shape.
double TrackPlan::turnOf(Port from, Port to) const
{
    const auto back = headingInto(from);
    const auto onward = headingInto(to);
    return back && onward ? turnBetween({-back->east, -back->north}, *onward) : 0;
}

std::optional<Speed> TrackPlan::limitAt(Spot spot, Direction facing) const
{
    std::optional<Speed> lowest;
    for (const auto& [from, to, speed] : pick(m_edges[spot.edge].limits, facing)) {
        if (from <= spot.offset && spot.offset <= to) {
            lowest = std::min(lowest.value_or(speed), speed);
        }
    }
    return lowest;
}

std::optional<Speed> TrackPlan::limitAt(Port port, Direction facing) const
{
    const auto& ranges = pick(m_edges[port.edge].limits, facing);
    const auto bounds = boundsOfRanges(ranges, lengthOf(port.edge));
    const std::size_t last = bounds.size() - 1;
    const std::size_t step = std::min<std::size_t>(last, 1);
    const Length within = port.side == Direction::Up ? bounds[last] + bounds[last - step] : bounds[step];
    return limitAt(Spot{port.edge, within / 2}, facing);
}

/// Puts the straightest first.
void TrackPlan::rankPassages(Junction& junction) const
{
    std::ranges::stable_sort(junction.passages, {}, [&](const Passage& each) {
        return std::pair(!each.isStraight, std::abs(turnOf(each.ports[0], each.ports[1])));
    });
}

/// A layout has no speed for the straight track of a switch, so one that is below the line's gets signs.
void TrackPlan::limitStraightTracks(const Junction& junction)
{
    for (const Passage& passage : junction.passages) {
        const Port leg = passage.ports[m_neighbours.count(passage.ports[0]) > 1 ? 1 : 0];
        for (const Direction facing : {Direction::Up, Direction::Down}) {
            if (passage.isStraight && passage.speed && *passage.speed < limitAt(leg, facing).value_or(m_lineSpeed)) {
                limitSpeed(stretchAt(leg, lengthOfSwitch), facing, *passage.speed);
            }
        }
    }
}

/// Only where the speed changes, since a sign also ends the speed of a diverging switch.
void TrackPlan::putSpeedSigns(EdgeId id, Direction facing)
{
    auto bounds = boundsOfRanges(pick(m_edges[id].limits, facing), lengthOf(id));
    if (facing == Direction::Down) {
        std::ranges::reverse(bounds);
    }
    std::set<Speed> before;
    const auto [first, last] = m_neighbours.equal_range({id, opposite(facing)});
    for (const auto& [own, other] : std::ranges::subrange(first, last)) {
        before.insert(limitAt(other, other.side).value_or(m_lineSpeed));
    }
    if (before.empty()) {
        before = {m_lineSpeed};
    }
    bounds.resize(std::max<std::size_t>(bounds.size(), 2)); // An edge may have no length.
    for (std::size_t i = 0; i + 1 < bounds.size(); ++i) {
        const Speed speed = limitAt(Spot{id, (bounds[i] + bounds[i + 1]) / 2}, facing).value_or(m_lineSpeed);
        if (std::exchange(before, {speed}) != std::set{speed}) {
            put({id, bounds[i]}, SpeedSign{facing, speed});
        }
    }
}

/// Beyond the edge the track counts as level, until the next edge says otherwise.
void TrackPlan::putGradients(EdgeId id)
{
    const auto& slopes = m_edges[id].slopes;
    double before = 0;
    for (const Length offset : boundsOfRanges(slopes, lengthOf(id))) {
        const auto slope =
            std::ranges::find_if(slopes, [&](const auto& each) { return each.from <= offset && offset < each.to; });
        if (const double rise = slope == slopes.end() ? 0 : slope->value; rise != before) {
            put({id, offset}, Gradient{{rise, 0 - std::exchange(before, rise)}});
        }
    }
}

void TrackPlan::laySection(EdgeId id, LayoutEditor& editor)
{
    const Edge& edge = m_edges[id];
    const Length start = pick(edge.ends, Direction::Down).offset;
    const auto shifted = [&](Element element) {
        element.offset -= start;
        return element;
    };
    const auto [first, last] = editor.addSection({}, shifted(pick(edge.ends, Direction::Down)),
                                                 shifted(pick(edge.ends, Direction::Up)), edge.kilometrage + start);
    m_laidEnds[{id, Direction::Down}] = first;
    m_laidEnds[{id, Direction::Up}] = last;
    const SectionId section = editor[first].section;
    editor.setShape(section, partOf(edge.shape, start, pick(edge.ends, Direction::Up).offset));
    for (const Element& element : edge.elements) {
        editor.add(section, shifted(element));
    }
}

/// Returns false unless two passages cross, and any others are curves from one of them to the other.
bool TrackPlan::layDiamond(const Junction& junction, LayoutEditor& editor) const
{
    const auto& passages = junction.passages;
    const auto between = [&](Port a, Port b) {
        return std::ranges::find_if(passages,
                                    [&](const Passage& each) { return touches(each, a) && touches(each, b); });
    };
    if (portsOf(junction).size() != 4) {
        return false;
    }
    for (const Passage& one : passages) {
        const auto other = std::ranges::find_if(passages, [&](const Passage& each) {
            return !touches(each, one.ports[0]) && !touches(each, one.ports[1]);
        });
        if (other == passages.end()) {
            continue;
        }
        std::array near{one.ports[0], other->ports[0]};
        std::array far{one.ports[1], other->ports[1]};
        if (between(near[0], near[1]) != passages.end() || between(far[0], far[1]) != passages.end() ||
            (passages.size() == 2 && std::abs(turnOf(near[0], near[1])) < std::abs(turnOf(near[0], far[1])))) {
            std::swap(near[1], far[1]);
        }
        LayoutEditor::Diamond diamond{.name = junction.name, .slipSpeed = Speed::unlimited()};
        for (std::size_t i = 0; i < 2; ++i) {
            diamond.near[i] = m_laidEnds.at(near[i]);
            diamond.far[i] = m_laidEnds.at(far[i]);
            const auto curve = between(near[i], far[1 - i]);
            diamond.slips[i] = curve != passages.end();
            if (diamond.slips[i]) {
                diamond.slipSpeed = std::min(diamond.slipSpeed, curve->speed.value_or(usualDivergingSpeed));
            }
        }
        if (std::ssize(passages) != 2 + std::ranges::count(diamond.slips, true)) {
            return false;
        }
        diamond.location = locationAt(m_edges[near[0].edge].shape, stretchAt(near[0], {}).from);
        editor.makeCrossing(diamond);
        return true;
    }
    return false;
}

/// A port with several passages becomes a row of switches, one for each passage but the straightest.
void TrackPlan::laySwitches(const Junction& junction, LayoutEditor& editor) const
{
    std::map<const Passage*, std::vector<ElementId>> ends;
    const bool isOrdinary = junction.passages.size() == 2;
    char letter = 'a';
    for (const Port port : portsOf(junction)) {
        ElementId toe = m_laidEnds.at(port);
        const auto stub = [&] {
            const auto piece = editor.addSection({}, {.line = editor[toe].line}, {.line = editor[toe].line});
            const Length offset = stretchAt(port, {}).from;
            editor.setShape(editor[piece[0]].section, partOf(m_edges[port.edge].shape, offset, offset));
            return piece;
        };
        const Passage* straight = nullptr;
        for (const Passage& passage : junction.passages) {
            if (!touches(passage, port)) {
                continue;
            }
            if (straight == nullptr) {
                straight = &passage;
                continue;
            }
            const Port leg = portOpposite(passage, port);
            const double turn = turnOf(port, leg) - turnOf(port, portOpposite(*straight, port));
            const std::array legs{stub(), stub()};
            editor.makeSwitch(toe, {legs[0][0], legs[1][0]},
                              passage.speed.value_or(limitAt(leg, opposite(leg.side)).value_or(usualDivergingSpeed)),
                              passage.leadsRight || turn == 0 ? passage.leadsRight : std::optional(turn < 0));
            editor[toe].name = isOrdinary || junction.name.empty() ? junction.name : junction.name + letter++;
            ends[&passage].push_back(legs[1][1]);
            toe = legs[0][1];
        }
        ends[straight].push_back(toe);
    }
    for (const auto& [passage, pair] : ends) {
        editor.join(pair[0], pair[1]);
    }
}

Layout TrackPlan::assemble(const Source& source, Diagnostics& diagnostics)
{
    for (Junction& junction : m_junctions) {
        rankPassages(junction);
        limitStraightTracks(junction);
    }
    LayoutEditor editor({.file = source.name, .stations = m_stations, .lineSpeed = m_lineSpeed});
    for (const EdgeId id : m_edges.ids()) {
        putSpeedSigns(id, Direction::Up);
        putSpeedSigns(id, Direction::Down);
        putGradients(id);
        laySection(id, editor);
    }
    std::map<std::uint32_t, ElementId> laid;
    for (const ElementId id : editor.elements().ids()) {
        laid[editor[id].address] = id;
    }
    for (const auto& [one, other] : m_crossings) {
        editor[laid[one]].kind = Crossing{laid[other]};
        editor[laid[other]].kind = Crossing{laid[one]};
    }
    for (const Junction& junction : m_junctions) {
        if (!layDiamond(junction, editor)) {
            laySwitches(junction, editor);
        }
    }
    if (const auto open = std::ranges::count_if(editor.elements(), &Element::isInvented); open > 0) {
        diagnostics.note(source.at(0), fmt::format("ends of track that the file leaves undescribed, and which are "
                                                   "taken for open borders: {}",
                                                   open));
    }
    ensureStation(editor.stations(), source, "an operational point", diagnostics);
    editor.fuseSections();
    return std::move(editor).finish();
}

} // namespace raillab
