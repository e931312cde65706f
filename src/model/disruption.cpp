#include "raillab/model/disruption.h"

#include "raillab/core/random.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

using CircuitSet = std::set<CircuitId>;

/// The open line on one side of a border: as far as the circuit that has a switch or a platform, or the next border.
void addOpenLine(const Infrastructure& infrastructure, Heading from, CircuitSet& circuits)
{
    std::optional<CircuitId> current;
    const StationId station = infrastructure[from.element].station;
    std::size_t steps = infrastructure.elements().size(); // It bounds the walk on an oval.
    for (std::optional at = from; at && infrastructure[at->element].station == station && steps-- > 0;
         at = infrastructure.next(*at)) {
        if (infrastructure.isSwitch(at->element) || infrastructure[at->element].is<ReferencePoint>()) {
            return;
        }
        if (const CircuitId ahead = infrastructure.circuitAhead(*at); current && current != ahead) {
            circuits.insert(*current);
        }
        current = infrastructure.circuitAhead(*at);
    }
}

/// By their names: each track of the station, each line, and each track of a line.
std::map<std::string, CircuitSet> tracksOfStation(const Infrastructure& infrastructure, StationId station)
{
    std::map<std::string, CircuitSet> tracks;
    for (const ElementId id : infrastructure.elementsOf(station)) {
        const auto* joint = infrastructure[id].as<Joint>();
        if (const auto* reference = infrastructure[id].as<ReferencePoint>()) {
            tracks["track " + reference->track].insert(infrastructure.circuitAhead({id, Direction::Up}));
        } else if (joint != nullptr && infrastructure[joint->partner].station != station) {
            CircuitSet line{infrastructure.circuitAhead({id, Direction::Up})};
            for (const ElementId side : {id, joint->partner}) {
                addOpenLine(infrastructure, infrastructure.inward(side), line);
            }
            const std::string& neighbour = infrastructure[infrastructure[joint->partner].station].code;
            tracks[neighbour].insert(line.begin(), line.end());
            if (!joint->lineTrack.empty()) {
                tracks[fmt::format("{}({})", neighbour, joint->lineTrack)].merge(line);
            }
        }
    }
    return tracks;
}

/// `2`, `Gleis 2`, `line to M-Heim` or `NMB - NMH track 1` as tracksOfStation() has them.
std::vector<std::string> spellingsOf(const Infrastructure& infrastructure, StationId station, const std::string& part)
{
    std::string text = replaced(folded(withPlainDashes(part)), "gleis ", "track ");
    for (const std::string& prefix :
         {std::string("line "), std::string("to "), folded(infrastructure[station].code) + " - ",
          folded(infrastructure[station].code) + '-'}) {
        text.erase(0, text.starts_with(prefix) ? prefix.size() : 0);
    }
    const std::size_t end = std::min({text.find('('), text.find(" track "), text.size()});
    const auto neighbour = infrastructure.findStation(trimmed(std::string_view(text).substr(0, end)));
    std::string track = replaced(text.substr(end), "track", "");
    std::erase_if(track, [](char each) { return each == '(' || each == ')' || each == ' '; });
    return {text, "track " + text,
            neighbour ? infrastructure[*neighbour].code + (track.empty() ? "" : '(' + track + ')') : ""};
}

Result<> lookUpPart(Disruption& disruption, const Infrastructure& infrastructure, StationId station)
{
    using enum Disruption::Kind;
    const auto toe = infrastructure.find<Switch>(station, disruption.part);
    const auto element = toe ? toe : infrastructure.find<Signal>(station, disruption.part);
    const auto circuit = infrastructure.findCircuit(station, disruption.part);
    if (disruption.kind == Fail || (element && !circuit && disruption.kind == Block)) {
        disruption.element = element;
        return element ? Result<>(Done{})
                       : Refusal{fmt::format("{} has no switch or signal \"{}\" that could fail", disruption.station,
                                             disruption.part)};
    }
    if (circuit || toe) {
        disruption.circuits = {circuit ? *circuit : infrastructure.circuitAhead({*toe, Direction::Up})};
        return Done{};
    }
    if (element) {
        return Refusal{fmt::format("{} is a signal, and only track can have a restriction", disruption.name())};
    }
    const auto tracks = tracksOfStation(infrastructure, station);
    for (const std::string& spelling : spellingsOf(infrastructure, station, disruption.part)) {
        for (const auto& [name, circuits] : tracks) {
            if (sameName(name, spelling)) {
                disruption.circuits.assign(circuits.begin(), circuits.end());
                return Done{};
            }
        }
    }
    return Refusal{fmt::format("{} has no circuit or other part \"{}\"; its tracks and lines are {}",
                               disruption.station, disruption.part, fmt::join(tracks | std::views::keys, ", "))};
}

/// Of a station that the run leaves for another.
std::vector<std::string> partsToDraw(const Infrastructure& infrastructure, const Call& call, StationId next, double lot)
{
    const std::string& neighbour = infrastructure[next].code;
    std::vector<std::string> parts;
    if (lot < 0.6) {
        parts = tracksAndLinesOf(infrastructure, call.station);
        std::erase_if(parts, [&](const std::string& each) {
            return lot < 0.3 ? !each.starts_with(neighbour + '(') : each != neighbour;
        });
    } else if (lot < 0.7) {
        parts.assign(call.route.track.empty() ? 0 : 1, "track " + call.route.track);
    } else {
        for (const ElementId id : infrastructure.elementsOf(call.station)) {
            const auto* signal = infrastructure[id].as<Signal>();
            if (lot < 0.8 ? infrastructure[id].is<Switch>() : signal != nullptr && signal->kind == Signal::Kind::Main) {
                parts.push_back(infrastructure.nameOf(id));
            }
        }
    }
    return parts;
}

} // namespace

Result<Disruption> resolved(Disruption named, const Network& network, const Timetable& timetable)
{
    named.circuits.clear();
    named.element.reset();
    named.vehicle.reset();
    if (named.end && named.end <= named.begin) {
        return Refusal{"the end must be after the beginning"};
    }
    if (named.kind == Disruption::Kind::Restrict && !(named.speed >= 1_kmh && named.speed <= 1000_kmh)) {
        return Refusal{"a restriction needs a speed from 1 to 1000 km/h"};
    }
    if (named.kind == Disruption::Kind::Breakdown) {
        const auto run = timetable.find(named.train);
        const auto ofVehicle = std::ranges::find_if(
            timetable.runs, [&](const Run& each) { return sameName(network.fleet[each.vehicle].name, named.train); });
        if (!run && ofVehicle == timetable.runs.end()) {
            return Refusal{named.train.empty() ? "a breakdown needs a train" : timetable.unknownTrain(named.train)};
        }
        named.vehicle = (run ? timetable.runs[*run] : *ofVehicle).vehicle;
        return named;
    }
    const auto station = network.infrastructure.findStation(named.station);
    if (!station) {
        return Refusal{network.infrastructure.unknownStation(named.station)};
    }
    named.station = network.infrastructure[*station].code;
    const auto found = lookUpPart(named, network.infrastructure, *station);
    return found ? Result<Disruption>(std::move(named)) : found.error();
}

std::vector<std::string> tracksAndLinesOf(const Infrastructure& infrastructure, StationId station)
{
    const auto tracks = tracksOfStation(infrastructure, station);
    const auto names = tracks | std::views::keys;
    return {names.begin(), names.end()};
}

std::vector<Disruption> drawDisruptions(const Network& network, const Timetable& timetable, std::uint64_t seed)
{
    using enum Disruption::Kind;
    using std::chrono::minutes;
    constexpr std::uint64_t ownStream = 0xD15C0;
    Random random(seed * 0x9E3779B97F4A7C15 + ownStream);
    for (int tries = timetable.runs.empty() ? 0 : 100; tries > 0; --tries) {
        const Run& run = timetable.runs[RunId(random.below(timetable.runs.size()))];
        const std::size_t call = random.below(run.calls.size());
        const double lot = random.uniform();
        Disruption drawn{.kind = lot < 0.7    ? Block
                                 : lot < 0.85 ? Fail
                                 : lot < 0.9  ? Restrict
                                              : Breakdown,
                         .speed = 30_kmh};
        drawn.begin = std::chrono::floor<minutes>(run.calls[call].lastTime()) -
                      minutes(drawn.kind == Breakdown ? 0 : 5 + random.below(16));
        const minutes length(20 + random.below(71));
        drawn.end = drawn.begin + length;
        drawn.expectedEnd = drawn.begin + length * static_cast<int>(50 + random.below(81)) / 100;
        if (call + 1 == run.calls.size() || drawn.begin < LabTime()) {
            continue;
        }
        const auto parts = partsToDraw(network.infrastructure, run.calls[call], run.calls[call + 1].station,
                                       drawn.kind == Restrict ? 0.5 : lot);
        if (drawn.kind == Breakdown) {
            drawn.train = run.number;
        } else if (!parts.empty()) {
            drawn.station = network.infrastructure[run.calls[call].station].code;
            drawn.part = parts[random.below(parts.size())];
        }
        if (auto disruption = resolved(drawn, network, timetable)) {
            return {std::move(*disruption)};
        }
    }
    return {};
}

} // namespace raillab
