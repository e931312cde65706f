#pragma once

#include "raillab/core/diagnostics.h"
#include "raillab/core/result.h"
#include "raillab/core/station_route.h"
#include "raillab/model/element.h"
#include "raillab/model/location.h"
#include "raillab/model/outline.h"

#include <map>
#include <string_view>
#include <unordered_map>

namespace raillab {

struct Station {
    std::string code;
    std::string name;
    bool fiddleYard = false; ///< Outside the dispatching area.
    bool isOutside = false;  ///< A fiddle yard that stands for all beyond the open borders, and is not drawn.
    std::map<std::string, StationRoute> paths; ///< By the names that timetables use.
};

/// Unbranched track within one station. Its elements have consecutive ids.
struct Section {
    ElementId first;
    ElementId last;
    Length kilometrage; ///< Of its first element. Only a written file needs it.
    Shape shape;        ///< Empty if the layout has no place on a map.
    Outline outline;    ///< Empty unless the track editor has drawn it.
};

/// Track between delimiting axle counters.
struct Circuit {
    std::string name;
    StationId station;
    std::optional<std::uint32_t> address; ///< Of its label, if it has one.
};

/// At an element, travelling in a direction.
struct Heading {
    ElementId element;
    Direction direction = Direction::Up;

    [[nodiscard]] Heading reversed() const { return {element, opposite(direction)}; }
    friend auto operator<=>(Heading, Heading) = default;
};

/// A layout as a reader delivers it: every section has two ends, and all references between elements hold.
struct Layout {
    std::string file;
    Table<StationId, Station> stations;
    Table<SectionId, Section> sections;
    Table<ElementId, Element> elements;
    Speed lineSpeed = 160_kmh; ///< Where no sign says otherwise.
    std::string credit;        ///< Whose data it is made of, and under which licence. A picture of it must say so.
};

/// The track as a graph that can be walked, with its circuits. It never changes.
class Infrastructure {
public:
    explicit Infrastructure(Layout layout);

    [[nodiscard]] const Layout& layout() const { return m_layout; }
    [[nodiscard]] const Table<StationId, Station>& stations() const { return m_layout.stations; }
    [[nodiscard]] const Table<ElementId, Element>& elements() const { return m_layout.elements; }
    [[nodiscard]] const Table<CircuitId, Circuit>& circuits() const { return m_circuits; }
    [[nodiscard]] const Element& operator[](ElementId id) const { return m_layout.elements[id]; }
    [[nodiscard]] const Station& operator[](StationId id) const { return m_layout.stations[id]; }
    [[nodiscard]] const Circuit& operator[](CircuitId id) const { return m_circuits[id]; }
    [[nodiscard]] Speed defaultLineSpeed() const { return m_layout.lineSpeed; }

    [[nodiscard]] std::optional<Location> locationOf(ElementId id) const
    {
        return locationAt(m_layout.sections[(*this)[id].section].shape, (*this)[id].offset);
    }
    /// The middle of the station's reference points.
    [[nodiscard]] std::optional<Location> locationOf(StationId station) const;

    /// The next element, or nothing at the end of the track. `way` decides at a facing switch.
    [[nodiscard]] std::optional<Heading> next(Heading from, SwitchPosition way = SwitchPosition::Straight) const;
    /// Between neighbours.
    [[nodiscard]] Length distance(ElementId a, ElementId b) const;
    /// To the element that next() gives. On a ring that may be the other end of the same section, and no way at all.
    [[nodiscard]] Length stepFrom(Heading from, ElementId next) const
    {
        return leavesSection(from) ? Length() : distance(from.element, next);
    }
    /// Whether the element is the last of its section in this direction.
    [[nodiscard]] bool leavesSection(Heading at) const;
    /// At an end of a section, heading into it.
    [[nodiscard]] Heading inward(ElementId end) const
    {
        return {end, leavesSection({end, Direction::Up}) ? Direction::Down : Direction::Up};
    }
    [[nodiscard]] bool isFacingSwitch(Heading at) const;
    [[nodiscard]] bool isInYard(ElementId id) const { return (*this)[(*this)[id].station].fiddleYard; }
    [[nodiscard]] bool isOutside(ElementId id) const { return (*this)[(*this)[id].station].isOutside; }
    /// Whether the element is the toe or a leg of a switch.
    [[nodiscard]] bool isSwitch(ElementId id) const;
    [[nodiscard]] bool delimitsCircuits(ElementId id) const;
    /// The signal here, if it applies in this direction.
    [[nodiscard]] const Signal* signalAt(Heading at) const;
    [[nodiscard]] bool isMainSignal(Heading at) const;
    /// At a signal, in the direction in which it applies.
    [[nodiscard]] Heading facing(ElementId signal) const;
    /// The delimiting axle counter behind a main signal, unless a switch, a main signal or the track's end comes first.
    [[nodiscard]] std::optional<ElementId> counterBehind(ElementId signal) const;
    /// The circuit of the track just ahead.
    [[nodiscard]] CircuitId circuitAhead(Heading at) const { return pick(m_circuitAhead[at.element], at.direction); }

    /// By code or name, in any letter case.
    [[nodiscard]] std::optional<StationId> findStation(std::string_view name) const;
    [[nodiscard]] std::optional<CircuitId> findCircuit(StationId station, std::string_view name) const;

    template <typename Kind>
    [[nodiscard]] std::optional<ElementId> findAddress(std::uint32_t address) const
    {
        const auto found = m_byAddress.find(address);
        const bool fits = found != m_byAddress.end() && (*this)[found->second].template as<Kind>() != nullptr;
        return fits ? std::optional(found->second) : std::nullopt;
    }

    template <typename Kind>
    [[nodiscard]] std::optional<ElementId> find(StationId station, std::string_view name) const
    {
        for (const ElementId id : m_stationElements[station]) {
            if ((*this)[id].as<Kind>() != nullptr && (*this)[id].name == name) {
                return id;
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] const std::vector<ElementId>& elementsOf(StationId station) const
    {
        return m_stationElements[station];
    }
    /// The numbers of a station's tracks, sorted.
    [[nodiscard]] std::vector<std::string> tracksOf(StationId station) const;
    /// The cause for a fault about a name that findStation() does not know.
    [[nodiscard]] std::string unknownStation(std::string_view name) const;
    /// The signal that a user names, or why there is none.
    [[nodiscard]] Result<ElementId> lookUpSignal(std::string_view station, std::string_view name) const;

    /// An element without a name goes by its address, as in `#216`.
    [[nodiscard]] std::string nameOf(ElementId id) const;
    /// Station code and name, such as `NE N3`.
    [[nodiscard]] std::string label(ElementId id) const;
    [[nodiscard]] std::string label(CircuitId id) const;
    /// Of where a route ends. An end of the track that has no name goes by the circuit before it, as in `WA G1`.
    [[nodiscard]] std::string destinationLabel(ElementId id) const;
    /// Whether running from one station to its neighbour on that track of the line is against its regular direction.
    [[nodiscard]] bool isWrongLine(StationId from, StationId to, std::string_view lineTrack) const;
    [[nodiscard]] Place placeOf(ElementId id) const { return {m_layout.file, (*this)[id].line}; }

private:
    void findCircuits();
    void nameCircuits();

    Layout m_layout;
    Table<CircuitId, Circuit> m_circuits;
    Table<ElementId, std::array<CircuitId, 2>> m_circuitAhead;
    Table<StationId, std::vector<ElementId>> m_stationElements;
    Table<StationId, std::vector<CircuitId>> m_stationCircuits;
    std::unordered_map<std::uint32_t, ElementId> m_byAddress;
    std::unordered_map<std::string, StationId> m_stationByName;
};

// Every walk along the track asks these.

inline bool Infrastructure::leavesSection(Heading at) const
{
    const Section& section = m_layout.sections[(*this)[at.element].section];
    return at.element == (at.direction == Direction::Up ? section.last : section.first);
}

inline std::optional<Heading> Infrastructure::next(Heading from, SwitchPosition way) const
{
    if (!leavesSection(from)) {
        const std::size_t index = from.element.index();
        return Heading{ElementId(from.direction == Direction::Up ? index + 1 : index - 1), from.direction};
    }
    const Element& end = (*this)[from.element];
    ElementId partner;
    if (const auto* joint = end.as<Joint>()) {
        partner = joint->partner;
    } else if (const auto* toe = end.as<Switch>()) {
        partner = pick(toe->legs, way);
    } else if (const auto* leg = end.as<SwitchLeg>()) {
        partner = leg->setting.toe;
    } else {
        return std::nullopt;
    }
    return inward(partner);
}

inline Length Infrastructure::distance(ElementId a, ElementId b) const
{
    return (*this)[a].section == (*this)[b].section ? abs((*this)[a].offset - (*this)[b].offset) : Length();
}

inline bool Infrastructure::isFacingSwitch(Heading at) const
{
    return (*this)[at.element].as<Switch>() != nullptr && leavesSection(at);
}

inline bool Infrastructure::isSwitch(ElementId id) const
{
    return (*this)[id].as<Switch>() != nullptr || (*this)[id].as<SwitchLeg>() != nullptr;
}

inline bool Infrastructure::delimitsCircuits(ElementId id) const
{
    const auto* counter = (*this)[id].as<AxleCounter>();
    return counter != nullptr && counter->delimitsCircuits;
}

inline const Signal* Infrastructure::signalAt(Heading at) const
{
    const auto* signal = (*this)[at.element].as<Signal>();
    return signal != nullptr && signal->facing == at.direction ? signal : nullptr;
}

inline bool Infrastructure::isMainSignal(Heading at) const
{
    const Signal* signal = signalAt(at);
    return signal != nullptr && signal->kind == Signal::Kind::Main;
}

/// Whether it is an axle counter that is to delimit circuits, but has the same one on both sides.
[[nodiscard]] bool delimitsNothing(const Infrastructure& infrastructure, ElementId id);
/// Whether it is a main signal without a counterBehind().
[[nodiscard]] bool lacksCounter(const Infrastructure& infrastructure, ElementId id);

/// Reports what would make automatic operation unsafe: those two.
void checkOperable(const Infrastructure& infrastructure, Diagnostics& diagnostics);

} // namespace raillab
