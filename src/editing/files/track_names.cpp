#include "files/track_names.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "raillab/model/address_map.h"
#include "raillab/model/outside.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using NameKind = TrackName::Kind;
using NameVisitor = std::function<void(TrackName&)>;

Point pointOnPage(const Infrastructure& infrastructure, ElementId id)
{
    const Outline& outline = infrastructure.layout().sections[infrastructure[id].section].outline;
    return outline.empty() ? Point() : pointAt(outline, infrastructure[id].offset);
}

/// Of its tracks if it has any, since its borders may lie far out.
Point middleOnPage(const Infrastructure& infrastructure, StationId station)
{
    std::vector<ElementId> elements = infrastructure.elementsOf(station);
    if (!infrastructure.tracksOf(station).empty()) {
        std::erase_if(elements, [&](ElementId id) { return !infrastructure[id].is<ReferencePoint>(); });
    }
    Point middle;
    for (const ElementId id : elements) {
        middle = middle + pointOnPage(infrastructure, id) * (1.0 / static_cast<double>(elements.size()));
    }
    return middle;
}

/// Takes one reference apart into its names.
class ReferenceParts {
public:
    ReferenceParts(const TrackNameIndex& index, Reference& reference, const NameVisitor& visitor)
        : m_index(index), m_reference(reference), m_station(reference.station), m_visitor(visitor)
    {
    }

    void visitStation() { m_reference.station = visit({NameKind::Station, m_station}).station; }

    /// `Primary delay M-Dorf [min]` keeps its other words.
    void visitDelayHeading()
    {
        constexpr std::string_view prefix = "primary delay";
        std::string_view name = isKnown({NameKind::Station, m_station}) ? m_station : splitUnit(m_station).first;
        if (sameName(name.substr(0, prefix.size()), prefix)) {
            name = trimmed(name.substr(prefix.size()));
        }
        if (!name.empty()) {
            m_reference.station.replace(static_cast<std::size_t>(name.data() - m_station.data()), name.size(),
                                        visit({NameKind::Station, std::string(name)}).station);
        }
    }

    /// Returns false, and does nothing, if the station has nothing of these kinds by that name, and never had.
    bool visitIfKnown(std::initializer_list<NameKind> kinds)
    {
        const auto* kind =
            std::ranges::find_if(kinds, [&](NameKind each) { return !m_index.find(named(each)).empty(); });
        if (kind == kinds.end()) {
            kind = std::ranges::find_if(kinds, [&](NameKind each) { return isKnown(named(each)); });
        }
        if (kind != kinds.end()) {
            visitAs(*kind);
        }
        return kind != kinds.end();
    }

    void visitAs(NameKind kind)
    {
        const TrackName now = visit(named(kind));
        m_reference.station = now.station;
        m_reference.name = now.name;
    }

    void visitWay()
    {
        const Infrastructure& infrastructure = m_index.infrastructure();
        const auto station = infrastructure.findStation(m_station);
        auto route = parseStationRoute(m_reference.name);
        const bool mayBePath = station && m_reference.kind == Reference::Kind::Way;
        if (!route || (mayBePath && infrastructure[*station].paths.contains(m_reference.name))) {
            visitStation();
            return;
        }
        if (route->track.ends_with(".0") && parseNumber(route->track)) { // As a data frame writes track 1.
            route->track.resize(route->track.size() - 2);
        }
        const StationRoute old = *route;
        const TrackName track = visit({NameKind::Track, m_station, route->track});
        route->track = track.name;
        for (std::optional<LineTrack>* line : {&route->from, &route->to}) {
            if (*line) {
                **line = visitLine(**line);
            }
        }
        for (std::string& name : route->divergingSwitches) {
            name = visit({NameKind::Switch, m_station, name}).name;
        }
        m_reference.station = track.station;
        m_reference.name = *route == old ? m_reference.name : toString(*route);
    }

    /// A disruption's `track 2`, `NM` or `NM(1)`, in any of the spellings that resolved() takes.
    void visitTrackOrLine()
    {
        std::string words = replaced(folded(withPlainDashes(m_reference.name)), "gleis ", "track ");
        const std::string own = folded(m_station);
        for (const std::string& prefix : {std::string("line "), std::string("to "), own + " - ", own + '-'}) {
            words.erase(0, words.starts_with(prefix) ? prefix.size() : 0);
        }
        const std::size_t end = std::min({words.find('('), words.find(" track "), words.size()});
        std::string number = replaced(words.substr(end), "track", "");
        std::erase_if(number, [](char each) { return each == '(' || each == ')' || each == ' '; });
        const TrackName track{NameKind::Track, m_station, words.substr(words.starts_with("track ") ? 6 : 0)};
        const TrackName line{NameKind::Line, m_station, number, std::string(trimmed(words.substr(0, end)))};
        const bool isTrack = words.starts_with("track ") || isKnown(track);
        if (!isTrack && !isKnown({NameKind::Station, line.neighbour})) {
            visitAs(NameKind::Circuit);
            return;
        }
        const TrackName& old = isTrack ? track : line;
        const TrackName now = visit(old);
        m_reference.station = now.station;
        if (now.name != old.name || now.neighbour != old.neighbour) {
            const auto neighbour = m_index.infrastructure().findStation(now.neighbour);
            const std::string code =
                neighbour && now.neighbour == old.neighbour ? m_index.infrastructure()[*neighbour].code : now.neighbour;
            m_reference.name = isTrack            ? "track " + now.name
                               : now.name.empty() ? code
                                                  : fmt::format("{}({})", code, now.name);
        }
    }

private:
    [[nodiscard]] TrackName named(NameKind kind) const { return {kind, m_station, m_reference.name}; }
    [[nodiscard]] bool isKnown(const TrackName& name) const
    {
        return !m_index.find(name).empty() || m_index.findDeleted(name) != nullptr;
    }
    [[nodiscard]] TrackName visit(TrackName name) const
    {
        m_visitor(name);
        return name;
    }

    /// A fiddle yard's code may be followed by an underscore and any word.
    [[nodiscard]] LineTrack visitLine(const LineTrack& line) const
    {
        std::size_t length = line.station.size();
        for (const Station& yard : m_index.infrastructure().stations()) {
            if (yard.fiddleYard && !m_index.infrastructure().findStation(line.station) &&
                folded(line.station).starts_with(folded(yard.code) + '_')) {
                length = std::min(yard.code.size(), length);
            }
        }
        const TrackName now = visit({NameKind::Line, m_station, line.track, line.station.substr(0, length)});
        return {now.neighbour + line.station.substr(length), now.name};
    }

    const TrackNameIndex& m_index;
    Reference& m_reference;
    std::string m_station; ///< As it was at first.
    const NameVisitor& m_visitor;
};

} // namespace

TrackNameIndex::TrackNameIndex(const Infrastructure& infrastructure, const LabFiles& files, const DeletedNames* deleted)
    : m_infrastructure(infrastructure), m_circuitPoints(infrastructure.circuits().size())
{
    for (const StationId id : infrastructure.stations().ids()) {
        const Point middle = middleOnPage(infrastructure, id);
        m_parts.push_back({{NameKind::Station, infrastructure[id].code}, id, middle});
        m_parts.push_back({{NameKind::Station, infrastructure[id].name}, id, middle});
    }
    std::ranges::for_each(infrastructure.elements().ids(), [&](ElementId id) { addElement(id); });
    for (const CircuitId id : infrastructure.circuits().ids()) {
        const Circuit& circuit = infrastructure[id];
        m_parts.push_back(
            {{NameKind::Circuit, infrastructure[circuit.station].code, circuit.name}, id, m_circuitPoints[id]});
    }
    if (std::ranges::any_of(files.all, [](const auto& each) { return each.second.role == LabFile::Role::Addresses; })) {
        addDevices();
    }
    for (const NamedPart& part : deleted != nullptr ? deleted->parts : std::span<const NamedPart>()) {
        m_deleted[keyOf(part.name)] = &part;
    }
}

void TrackNameIndex::addElement(ElementId id)
{
    const Element& element = m_infrastructure[id];
    const auto add = [&](NameKind kind, const std::string& name, std::string_view neighbour = {}) {
        m_parts.push_back({{kind, m_infrastructure[element.station].code, name, std::string(neighbour)},
                           element.address,
                           pointOnPage(m_infrastructure, id)});
    };
    const auto* joint = element.as<Joint>();
    if (element.is<Signal>() || element.is<Switch>()) {
        add(element.is<Signal>() ? NameKind::Signal : NameKind::Switch, element.name);
    } else if (const auto* point = element.as<ReferencePoint>()) {
        add(NameKind::Track, point->track);
    } else if (isOpenBorder(element)) {
        add(NameKind::Line, element.name.empty() ? std::to_string(element.address) : element.name, outsideCode);
    } else if (joint != nullptr && m_infrastructure[joint->partner].station != element.station) {
        add(NameKind::Line, joint->lineTrack, m_infrastructure[m_infrastructure[joint->partner].station].code);
    } else if (m_infrastructure.delimitsCircuits(id)) {
        for (const Direction side : {Direction::Up, Direction::Down}) {
            m_circuitPoints[m_infrastructure.circuitAhead({id, side})] = pointOnPage(m_infrastructure, id);
        }
    }
}

void TrackNameIndex::addDevices()
{
    const Network network(m_infrastructure.layout(), {});
    std::vector<Device> devices = devicesOf(network, Detection::AxleCounts);
    std::ranges::copy_if(devicesOf(network, Detection::Occupancy), std::back_inserter(devices),
                         [](const Device& each) { return holds_alternative<CircuitId>(each.part); });
    std::ranges::move(distantSignalsOf(m_infrastructure), std::back_inserter(devices));
    for (const Device& device : devices) {
        const TrackName name{
            NameKind::Device, "",
            fmt::format("{} {}", deviceKindNames.at(static_cast<std::size_t>(device.kind)), device.name)};
        if (const auto* id = std::get_if<ElementId>(&device.part)) {
            m_parts.push_back({name, m_infrastructure[*id].address, pointOnPage(m_infrastructure, *id)});
        } else if (const auto* circuit = std::get_if<CircuitId>(&device.part)) {
            m_parts.push_back({name, *circuit, m_circuitPoints[*circuit]});
        }
    }
}

std::string TrackNameIndex::keyOf(const TrackName& name) const
{
    const auto station = [&](const std::string& written) {
        const auto id = written.empty() ? std::nullopt : m_infrastructure.findStation(written);
        return id ? '\t' + std::to_string(id->index()) : folded(written);
    };
    const bool caseMatters =
        name.kind == NameKind::Signal || name.kind == NameKind::Switch || name.kind == NameKind::Circuit;
    return fmt::format("{}\n{}\n{}\n{}", static_cast<int>(name.kind), station(name.station), station(name.neighbour),
                       caseMatters ? name.name : folded(name.name));
}

std::vector<const NamedPart*> TrackNameIndex::find(const TrackName& name) const
{
    for (const NamedPart& part : m_byKey.empty() ? m_parts : std::span<const NamedPart>()) {
        m_byKey[keyOf(part.name)].push_back(&part);
        if (part.name.kind == NameKind::Line && !part.name.name.empty()) {
            m_byKey[keyOf({NameKind::Line, part.name.station, "", part.name.neighbour})].push_back(&part);
        }
    }
    const auto found = m_byKey.find(keyOf(name));
    return found == m_byKey.end() ? std::vector<const NamedPart*>() : found->second;
}

const NamedPart* TrackNameIndex::findDeleted(const TrackName& name) const
{
    const auto found = m_deleted.empty() ? m_deleted.end() : m_deleted.find(keyOf(name));
    return found == m_deleted.end() ? nullptr : found->second;
}

void TrackNameIndex::visitNames(Reference& reference, const NameVisitor& visitor) const
{
    using Kind = Reference::Kind;
    ReferenceParts parts(*this, reference, visitor);
    if (reference.kind == Kind::DelayHeading) {
        parts.visitDelayHeading();
    } else if (reference.kind == Kind::Device) {
        parts.visitAs(NameKind::Device);
    } else if (reference.station.empty()) {
        return;
    } else if (reference.kind == Kind::Station || reference.name.empty()) {
        parts.visitStation();
    } else if (reference.kind == Kind::Way || reference.kind == Kind::Route) {
        parts.visitWay();
    } else if (reference.kind == Kind::Part) {
        if (!parts.visitIfKnown({NameKind::Circuit, NameKind::Switch, NameKind::Signal})) {
            parts.visitTrackOrLine();
        }
    } else if (reference.kind != Kind::SwitchOrSignal || !parts.visitIfKnown({NameKind::Switch, NameKind::Signal})) {
        parts.visitAs(reference.kind == Kind::Circuit ? NameKind::Circuit : NameKind::Signal);
    }
}

} // namespace raillab
