#include "raillab/model/infrastructure.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace raillab {

Infrastructure::Infrastructure(Layout layout)
    : m_layout(std::move(layout)), m_circuitAhead(m_layout.elements.size()),
      m_stationElements(m_layout.stations.size()), m_stationCircuits(m_layout.stations.size())
{
    for (const ElementId id : elements().ids()) {
        m_byAddress.emplace((*this)[id].address, id);
        m_stationElements[(*this)[id].station].push_back(id);
    }
    for (const StationId id : stations().ids()) {
        m_stationByName[folded((*this)[id].code)] = id;
        m_stationByName.emplace(folded((*this)[id].name), id);
    }
    findCircuits();
    nameCircuits();
    for (const CircuitId id : m_circuits.ids()) {
        m_stationCircuits[m_circuits[id].station].push_back(id);
    }
}

Heading Infrastructure::facing(ElementId signal) const
{
    return {signal, std::get<Signal>((*this)[signal].kind).facing};
}

std::optional<Location> Infrastructure::locationOf(StationId station) const
{
    std::set<SectionId> platforms;
    for (const ElementId id : elementsOf(station)) {
        if (const auto* stop = (*this)[id].as<StoppingPosition>();
            stop != nullptr && stop->traffic == Traffic::Passenger) {
            platforms.insert((*this)[id].section);
        }
    }
    std::optional<Location> middle;
    double count = 0;
    for (const ElementId id : elementsOf(station)) {
        const bool counts =
            (*this)[id].is<ReferencePoint>() && (platforms.empty() || platforms.contains((*this)[id].section));
        if (const auto location = counts ? locationOf(id) : std::nullopt) {
            const auto [east, north] = displacement(middle.value_or(*location), *location);
            ++count;
            middle = displaced(middle.value_or(*location), {east / count, north / count});
        }
    }
    return middle;
}

std::optional<ElementId> Infrastructure::counterBehind(ElementId signal) const
{
    auto ahead = next(facing(signal));
    while (ahead && !delimitsCircuits(ahead->element) && !isSwitch(ahead->element) && !isMainSignal(*ahead)) {
        ahead = next(*ahead);
    }
    return ahead && delimitsCircuits(ahead->element) ? std::optional(ahead->element) : std::nullopt;
}

std::optional<StationId> Infrastructure::findStation(std::string_view name) const
{
    const auto found = m_stationByName.find(folded(name));
    return found == m_stationByName.end() ? std::nullopt : std::optional(found->second);
}

std::optional<CircuitId> Infrastructure::findCircuit(StationId station, std::string_view name) const
{
    for (const CircuitId id : m_stationCircuits[station]) {
        if (m_circuits[id].name == name) {
            return id;
        }
    }
    return std::nullopt;
}

std::vector<std::string> Infrastructure::tracksOf(StationId station) const
{
    std::vector<std::string> tracks;
    for (const ElementId id : elementsOf(station)) {
        if (const auto* point = (*this)[id].as<ReferencePoint>()) {
            tracks.push_back(point->track);
        }
    }
    std::ranges::sort(tracks, {}, [](const std::string& track) { return std::pair(track.size(), track); });
    tracks.erase(std::unique(tracks.begin(), tracks.end()), tracks.end());
    return tracks;
}

std::string Infrastructure::unknownStation(std::string_view name) const
{
    std::vector<std::string> names;
    for (const Station& station : stations()) {
        names.insert(names.end(), {station.code, station.name});
    }
    return fmt::format("unknown station \"{}\"{}", name, suggestion(name, names));
}

Result<ElementId> Infrastructure::lookUpSignal(std::string_view station, std::string_view name) const
{
    const auto id = findStation(station);
    if (!id) {
        return Refusal{unknownStation(station)};
    }
    if (const auto signal = find<Signal>(*id, name)) {
        return *signal;
    }
    return Refusal{fmt::format("{} has no signal \"{}\"", (*this)[*id].code, name)};
}

std::string Infrastructure::nameOf(ElementId id) const
{
    const Element& element = (*this)[id];
    return element.name.empty() ? fmt::format("#{}", element.address) : element.name;
}

std::string Infrastructure::label(ElementId id) const
{
    return (*this)[(*this)[id].station].code + ' ' + nameOf(id);
}

std::string Infrastructure::label(CircuitId id) const
{
    return (*this)[m_circuits[id].station].code + ' ' + m_circuits[id].name;
}

std::string Infrastructure::destinationLabel(ElementId id) const
{
    const Element& element = (*this)[id];
    return element.name.empty() && element.is<TrackEnd>() ? label(circuitAhead({id, Direction::Up})) : label(id);
}

bool Infrastructure::isWrongLine(StationId from, StationId to, std::string_view lineTrack) const
{
    return std::ranges::any_of(m_stationElements[from], [&](ElementId id) {
        const auto* joint = (*this)[id].as<Joint>();
        return joint != nullptr && joint->lineTrack == lineTrack && (*this)[joint->partner].station == to &&
               joint->regular && !leavesSection({id, *joint->regular});
    });
}

/// Floods the track from each side of each element, as far as the delimiting axle counters.
void Infrastructure::findCircuits()
{
    Table<ElementId, std::array<bool, 2>> seen(elements().size());
    std::vector<Heading> open;
    for (const ElementId id : elements().ids()) {
        for (const Direction direction : {Direction::Up, Direction::Down}) {
            if (pick(seen[id], direction)) {
                continue;
            }
            const CircuitId circuit = m_circuits.add({.station = (*this)[id].station});
            for (open = {{id, direction}}; !open.empty();) {
                const Heading side = open.back();
                open.pop_back();
                if (std::exchange(pick(seen[side.element], side.direction), true)) {
                    continue;
                }
                pick(m_circuitAhead[side.element], side.direction) = circuit;
                if (!delimitsCircuits(side.element)) {
                    open.push_back(side.reversed());
                }
                if (const auto* crossing = (*this)[side.element].as<Crossing>()) {
                    open.push_back({crossing->partner});
                }
                for (const SwitchPosition way : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
                    if (const auto neighbour = next(side, way)) {
                        open.push_back(neighbour->reversed());
                    }
                }
            }
        }
    }
}

/// A circuit without a label is called after a switch or station track in it, or else numbered.
void Infrastructure::nameCircuits()
{
    const auto nameAfter = [&](ElementId id, const std::string& name) -> Circuit& {
        Circuit& circuit = m_circuits[circuitAhead({id, Direction::Up})];
        if (circuit.name.empty()) {
            circuit = {.name = name, .station = (*this)[id].station};
        }
        return circuit;
    };
    for (const ElementId id : elements().ids()) {
        if ((*this)[id].as<CircuitLabel>() != nullptr) {
            nameAfter(id, (*this)[id].name).address = (*this)[id].address;
        }
    }
    for (const ElementId id : elements().ids()) {
        if ((*this)[id].as<Switch>() != nullptr) {
            nameAfter(id, (*this)[id].name);
        } else if (const auto* point = (*this)[id].as<ReferencePoint>()) {
            nameAfter(id, "G" + point->track);
        }
    }
    std::set<std::pair<StationId, std::string>> taken;
    std::map<std::pair<StationId, std::string>, int> numbers;
    for (Circuit& circuit : m_circuits) {
        const std::string stem = circuit.name.empty() ? "C" : circuit.name + '.';
        while (circuit.name.empty() || !taken.emplace(circuit.station, circuit.name).second) {
            circuit.name = stem + std::to_string(++numbers[{circuit.station, stem}]);
        }
    }
}

bool delimitsNothing(const Infrastructure& infrastructure, ElementId id)
{
    return infrastructure.delimitsCircuits(id) &&
           infrastructure.circuitAhead({id, Direction::Up}) == infrastructure.circuitAhead({id, Direction::Down});
}

bool lacksCounter(const Infrastructure& infrastructure, ElementId id)
{
    return isMainSignalPost(infrastructure[id]) && !infrastructure.counterBehind(id);
}

void checkOperable(const Infrastructure& infrastructure, Diagnostics& diagnostics)
{
    for (const ElementId id : infrastructure.elements().ids()) {
        if (delimitsNothing(infrastructure, id)) {
            diagnostics.error(
                infrastructure.placeOf(id),
                fmt::format("axle counter {} has the same circuit on both sides; another counter is missing",
                            infrastructure.label(id)));
        }
        if (lacksCounter(infrastructure, id)) {
            diagnostics.error(infrastructure.placeOf(id),
                              fmt::format("main signal {} needs a delimiting axle counter behind it, before the next "
                                          "switch, main signal or track end",
                                          infrastructure.label(id)));
        }
    }
}

} // namespace raillab
