#include "raillab/model/outside.h"

#include "raillab/model/layout_editor.h"

#include <algorithm>
#include <deque>
#include <set>

namespace raillab {
namespace {

constexpr Length runUp = 3000_m;
constexpr Length clearance = 30_m;

class BorderFinder {
public:
    explicit BorderFinder(const Infrastructure& infrastructure)
        : m_borders(infrastructure.stations().size()), m_neighbours(infrastructure.stations().size())
    {
        for (const ElementId id : infrastructure.elements().ids()) {
            const Element& element = infrastructure[id];
            if (isOpenBorder(element)) {
                m_borders[element.station].push_back(id);
            } else if (const auto* joint = element.as<Joint>()) {
                m_neighbours[element.station].insert(infrastructure[joint->partner].station);
            }
        }
    }

    /// Those of the station, and of the nearest stations that have any.
    [[nodiscard]] std::vector<ElementId> near(StationId station) const
    {
        std::vector<ElementId> found;
        std::set seen{station};
        for (std::vector open{station}; !open.empty();) {
            const StationId each = open.back();
            open.pop_back();
            found.insert(found.end(), m_borders[each].begin(), m_borders[each].end());
            if (each == station || m_borders[each].empty()) {
                std::ranges::copy_if(m_neighbours[each], std::back_inserter(open),
                                     [&](StationId other) { return seen.insert(other).second; });
            }
        }
        return found;
    }

private:
    Table<StationId, std::vector<ElementId>> m_borders;
    Table<StationId, std::set<StationId>> m_neighbours;
};

/// The shortest way from one open border to another, or `most` if that is less.
Length shortestCrossing(const Infrastructure& infrastructure, Length most)
{
    std::multimap<Length, Heading> open;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (isOpenBorder(infrastructure[id])) {
            open.emplace(Length(), infrastructure.inward(id));
        }
    }
    for (std::set<std::pair<ElementId, Direction>> seen; !open.empty() && open.begin()->first < most;) {
        const auto [way, at] = *open.begin();
        open.erase(open.begin());
        if (isOpenBorder(infrastructure[at.element]) && infrastructure.leavesSection(at)) {
            return way;
        }
        if (!seen.emplace(at.element, at.direction).second) {
            continue;
        }
        for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            if (const auto next = infrastructure.next(at, position)) {
                open.emplace(way + infrastructure.stepFrom(at, next->element), *next);
            }
        }
    }
    return most;
}

class OutsideBuilder {
public:
    explicit OutsideBuilder(const Layout& layout)
        : m_editor(layout), m_outside(m_editor.stations().add({std::string(outsideCode), "Outside", true, true}))
    {
    }

    /// From the bumper on: the berth, a signal, the run-up, and a signal from which the layout is entered.
    void addTrack(const Vehicle& vehicle, const std::string& number, const std::set<ElementId>& borders)
    {
        const Length berth = vehicle.length + 200_m;
        const Length length = berth + runUp;
        const auto [bumper, mouth] =
            m_editor.addSection(m_outside, {TrackEnd{TrackEnd::Kind::Bumper}}, {.offset = length});
        const SectionId section = m_editor[bumper].section;
        const auto put = [&](Length offset, Element::Kind kind, std::string name = {}) {
            m_editor.add(section, {.kind = std::move(kind), .name = std::move(name), .offset = offset});
        };
        put(clearance, StoppingPosition{Direction::Down, Traffic::Passenger});
        put(berth / 2, ReferencePoint{number});
        put(berth, StoppingPosition{Direction::Up, Traffic::Passenger});
        for (const auto& [offset, name] : {std::pair(berth, "S"), {length - clearance, "E"}}) {
            put(offset, Signal{Signal::Kind::Main, Direction::Up}, name + number);
            put(offset, AxleCounter{});
        }
        put(length - 300_m, AxleCounter{false});

        std::vector<ElementId> ends;
        for (const ElementId border : borders) {
            const auto [own, other] = link();
            m_editor.add(m_editor[own].section, {.kind = AxleCounter{}, .offset = 0.5 * clearance});
            ends.push_back(own);
            m_ends[border].push_back(other);
        }
        m_editor.join(mouth, merged(ends));
    }

    /// `extra` is plain line between each border and the yard.
    Layout finish(Length extra) &&
    {
        for (const auto& [border, ends] : m_ends) {
            const Element& element = m_editor[border];
            const std::string name = element.name.empty() ? std::to_string(element.address) : element.name;
            const auto [outer, inner] = link(clearance + extra);
            m_editor.add(m_editor[inner].section, {.kind = AxleCounter{}, .offset = clearance});
            // It ends the routes out of the layout, so that there are not as many of each as there are vehicles.
            m_editor.add(m_editor[inner].section, {.kind = Signal{Signal::Kind::Main, Direction::Down},
                                                   .name = "X" + std::to_string(++m_exits),
                                                   .offset = clearance});
            m_editor.join(outer, merged(ends));
            m_editor.join(inner, border, name);
        }
        return std::move(m_editor).finish();
    }

private:
    std::array<ElementId, 2> link(Length length = clearance)
    {
        return m_editor.addSection(m_outside, {}, {.offset = length});
    }

    /// Brings the ends together by a balanced tree of switches, and returns its root.
    ElementId merged(const std::vector<ElementId>& ends)
    {
        std::deque open(ends.begin(), ends.end());
        while (open.size() > 1) {
            const auto [toe, stem] = link({});
            m_editor.makeSwitch(toe, {open[0], open[1]}, Speed::unlimited());
            m_editor[toe].name = "W" + std::to_string(++m_switches);
            open.erase(open.begin(), open.begin() + 2);
            open.push_back(stem);
        }
        return open.front();
    }

    LayoutEditor m_editor;
    StationId m_outside;
    std::map<ElementId, std::vector<ElementId>> m_ends; ///< That are to be joined to each border.
    int m_switches = 0;
    int m_exits = 0;
};

} // namespace

bool needsOutside(const Layout& layout)
{
    return std::ranges::any_of(layout.elements, isOpenBorder) &&
           std::ranges::none_of(layout.stations, &Station::fiddleYard);
}

Layout withOutside(const Infrastructure& infrastructure, const Timetable& timetable, Fleet& fleet)
{
    const BorderFinder finder(infrastructure);
    Table<VehicleId, std::set<ElementId>> borders(fleet.size());
    for (const Run& run : timetable.runs) {
        for (const StationId station : {run.calls.front().station, run.calls.back().station}) {
            const auto near = finder.near(station);
            borders[run.vehicle].insert(near.begin(), near.end());
        }
    }
    OutsideBuilder builder(infrastructure.layout());
    std::map<std::string, VehicleId> owners; // By their signals.
    Length longest;
    for (const VehicleId id : fleet.ids()) {
        fleet[id].initialSignal.reset();
        if (const std::string number = std::to_string(id.index() + 1); !borders[id].empty()) {
            builder.addTrack(fleet[id], number, borders[id]);
            owners["S" + number] = id;
            longest = std::max(longest, fleet[id].length);
        }
    }
    // A train comes back to the track that it has left, so its rear must be clear of that when its head gets there.
    const Length needed = longest * 1.05 + clearance;
    Layout layout = std::move(builder).finish((needed - shortestCrossing(infrastructure, needed)) / 2);
    for (const ElementId id : layout.elements.ids()) {
        const Element& element = layout.elements[id];
        if (layout.stations[element.station].isOutside && owners.contains(element.name)) {
            fleet[owners[element.name]].initialSignal = id;
        }
    }
    return layout;
}

} // namespace raillab
