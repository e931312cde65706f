#include "raillab/editing/exercise_subjects.h"

#include "raillab/core/text.h"

#include <set>

namespace raillab {
namespace {

using SubjectKind = ExerciseEvent::Kind;

LabTime firstTimeOf(const Timetable& timetable)
{
    LabTime first = timetable.runs.empty() ? LabTime(7h) : LabTime::max();
    for (const Run& run : timetable.runs) {
        first = std::min(first, run.calls.front().firstTime());
    }
    return std::chrono::floor<std::chrono::minutes>(first);
}

ExerciseEvent lastingFrom(ExerciseEvent event, LabTime begin)
{
    event.begin = formatClock(begin);
    event.end = event.expectedEnd = formatClock(begin + 20min);
    return event;
}

} // namespace

ExerciseSubjects::ExerciseSubjects(const LabDraft& draft)
    : m_network(std::make_unique<Network>(draft.infrastructure().layout(), DrivingRules()))
{
    Diagnostics shownElsewhere;
    if (auto loaded = draft.timetableText().empty() ? std::nullopt : draft.load(shownElsewhere, true)) {
        m_scenario = std::move(loaded->scenario);
    }
}

std::vector<ExerciseSubjects::PartName> ExerciseSubjects::tracksAndLinesAt(CircuitId circuit) const
{
    const Infrastructure& infrastructure = network().infrastructure;
    const StationId station = infrastructure[circuit].station;
    std::vector<PartName> names;
    for (const std::string& part : tracksAndLinesOf(infrastructure, station)) {
        const ExerciseEvent closure{.station = infrastructure[station].code, .part = part};
        if (std::ranges::count(partsOf(closure), Part(circuit)) > 0) {
            names.emplace_back(closure.station, part);
        }
    }
    // A station's track comes first, then a track of a line, and then the whole line.
    std::ranges::stable_sort(names, {}, [](const PartName& each) {
        return each.second.starts_with("track ") ? 0 : each.second.ends_with(')') ? 1 : 2;
    });
    return names;
}

std::optional<ExerciseEvent> ExerciseSubjects::eventAt(Part part) const
{
    const Infrastructure& infrastructure = network().infrastructure;
    ExerciseEvent event;
    if (const auto* id = std::get_if<ElementId>(&part)) {
        const Element& element = infrastructure[*id];
        if (!element.is<Signal>() && !element.is<Switch>()) {
            return std::nullopt;
        }
        event = {.kind = SubjectKind::Fail, .station = infrastructure[element.station].code, .part = element.name};
    } else {
        const Circuit& circuit = infrastructure[std::get<CircuitId>(part)];
        const auto wider = tracksAndLinesAt(std::get<CircuitId>(part));
        std::tie(event.station, event.part) =
            wider.empty() ? PartName(infrastructure[circuit.station].code, circuit.name) : wider.front();
    }
    return lastingFrom(std::move(event), firstTimeOf(timetable()) + 5min);
}

std::optional<ExerciseEvent> ExerciseSubjects::eventOfTrain(SubjectKind kind) const
{
    if (timetable().runs.empty()) {
        return std::nullopt;
    }
    const ExerciseEvent event{.kind = kind, .train = timetable().runs[RunId()].number};
    if (kind == SubjectKind::Breakdown) {
        return lastingFrom(
            event, std::chrono::floor<std::chrono::minutes>(timetable().runs[RunId()].calls.front().lastTime()) + 2min);
    }
    // It is to be known before any train sets off, whichever train is chosen then.
    const std::string begin = formatClock(std::max(firstTimeOf(timetable()) - 1min, LabTime()));
    return ExerciseEvent{.kind = kind, .isDisturbance = true, .train = event.train, .begin = begin, .minutes = "5"};
}

std::vector<ExerciseSubjects::Part> ExerciseSubjects::partsOf(const ExerciseEvent& event) const
{
    const bool fails = event.kind == SubjectKind::Fail || event.kind == SubjectKind::Repair;
    const Infrastructure& infrastructure = network().infrastructure;
    const auto station = infrastructure.findStation(event.station);
    if (event.strikesTrain() || !station ||
        (event.isDisturbance && !fails && !infrastructure.findCircuit(*station, event.part))) {
        return {};
    }
    const auto kind = fails                                 ? Disruption::Kind::Fail
                      : event.kind == SubjectKind::Restrict ? Disruption::Kind::Restrict
                                                            : Disruption::Kind::Block;
    const auto found =
        resolved({.kind = kind, .station = event.station, .part = event.part, .speed = 30_kmh}, network(), {});
    if (!found) {
        return {};
    }
    return found->element ? std::vector<Part>{*found->element}
                          : std::vector<Part>(found->circuits.begin(), found->circuits.end());
}

std::vector<SubjectKind> ExerciseSubjects::kindsFor(const ExerciseEvent& event) const
{
    std::vector kinds{event.kind};
    for (const SubjectKind kind :
         {SubjectKind::Fail, SubjectKind::Repair, SubjectKind::Block, SubjectKind::Unblock, SubjectKind::Restrict}) {
        ExerciseEvent other = event;
        other.kind = kind;
        const bool isHeld = event.isDisturbance || kind <= SubjectKind::Restrict;
        if (kind != event.kind && isHeld && !event.strikesTrain() && !partsOf(other).empty()) {
            kinds.push_back(kind);
        }
    }
    return kinds;
}

std::vector<ExerciseSubjects::PartName> ExerciseSubjects::partNamesFor(const ExerciseEvent& event) const
{
    const Infrastructure& infrastructure = network().infrastructure;
    std::vector<PartName> names{{event.station, event.part}};
    std::vector<PartName> circuits;
    for (const Part part : event.isDisturbance ? std::vector<Part>() : partsOf(event)) {
        if (const auto* circuit = std::get_if<CircuitId>(&part)) {
            std::ranges::copy(tracksAndLinesAt(*circuit), std::back_inserter(names));
            circuits.emplace_back(infrastructure[infrastructure[*circuit].station].code, infrastructure[*circuit].name);
        }
    }
    names.insert(names.end(), circuits.begin(), circuits.end());
    std::set<PartName> seen;
    std::erase_if(names, [&](const PartName& each) { return !seen.insert(each).second; });
    return names;
}

std::vector<std::string> ExerciseSubjects::stopsOf(const std::string& train) const
{
    std::vector<std::string> codes;
    const auto run = timetable().find(train);
    for (const Call& call : run ? timetable().runs[*run].calls : std::span<const Call>()) {
        const std::string& code = m_scenario.network->infrastructure[call.station].code;
        if (canBeDelayed(call) && std::ranges::count(codes, code) == 0) {
            codes.push_back(code);
        }
    }
    return codes;
}

std::optional<Phrase> ExerciseSubjects::faultOfTrain(const ExerciseEvent& event) const
{
    const auto isOfVehicle = [&](const Run& run) {
        return sameName(m_scenario.network->fleet[run.vehicle].name, event.train);
    };
    if (!timetable().find(event.train) &&
        (event.kind == SubjectKind::Delay || std::ranges::none_of(timetable().runs, isOfVehicle))) {
        return phrase("the timetable has no train %1", event.train);
    }
    const Infrastructure& infrastructure = network().infrastructure;
    const auto station = infrastructure.findStation(event.station);
    if (event.kind == SubjectKind::Delay && !event.station.empty() &&
        (!station || std::ranges::count(stopsOf(event.train), infrastructure[*station].code) == 0)) {
        return phrase("%1 does not stop and leave again at %2", event.train, event.station);
    }
    return std::nullopt;
}

std::optional<Phrase> ExerciseSubjects::faultOf(const ExerciseEvent& event) const
{
    const auto begin = parseClock(event.begin);
    const auto isNoTime = [](const std::string& time) { return !time.empty() && !parseClock(time); };
    if (event.kind == SubjectKind::Unknown) {
        return phrase("choose what is to happen");
    }
    if (!begin || isNoTime(event.end) || isNoTime(event.expectedEnd)) {
        return phrase("type a time such as 07:10 or 07:10:30");
    }
    if (event.strikesTrain()) {
        return faultOfTrain(event);
    }
    return partsOf(event).empty() ? std::optional(phrase("%1 has no such part %2", event.station, event.part))
                                  : std::nullopt;
}

} // namespace raillab
