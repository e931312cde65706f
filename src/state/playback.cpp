#include "raillab/state/playback.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

Playback::Playback(const StoredRun& run)
    : m_run(run), m_odometers(run.open.plan.itineraries(), run.entries), m_state(*run.scenario().network),
      m_results(run.scenario()), m_tripsBegun(m_state.trains.size())
{
    m_state.now = run.recording.origin().start;
}

std::optional<LabTime> Playback::nextTime() const
{
    return m_nextEntry < m_run.entries.size() ? std::optional(m_run.entries[m_nextEntry].time) : std::nullopt;
}

void Playback::advanceTo(LabTime time, const Listener& listener)
{
    while (nextTime() && *nextTime() <= time) {
        JournalEntry entry = m_run.entries[m_nextEntry++];
        m_state.now = entry.time;
        applyChangesUpTo(entry.time);
        take(entry);
        if (listener) {
            listener(entry);
        }
    }
    m_state.now = time;
    // States are stored for whole seconds, so the last comes just after the journal's end.
    const LabTime end = m_run.recording.end();
    applyChangesUpTo(time < end ? time : LabTime(std::chrono::ceil<std::chrono::seconds>(end)));
    for (const VehicleId vehicle : m_state.cabs.ids()) {
        published::Cab& cab = m_state.cabs[vehicle];
        const auto [position, speed, mode] = m_odometers.at(vehicle, std::min(time, end));
        const auto run = m_state.trains[vehicle].run;
        cab.position = position;
        cab.speed = speed;
        cab.mode = mode;
        cab.trip = run ? m_run.open.plan.tripOf(*run) : std::max<std::size_t>(m_tripsBegun[vehicle], 1) - 1;
        cab.hasSetOff = m_tripsBegun[vehicle] > 0 && m_results.runOf(vehicle) == run;
    }
}

std::vector<std::string> Playback::unfinishedWork() const
{
    std::vector<std::string> lines;
    for (const VehicleId vehicle : m_state.vehicles()) {
        if (const auto& reason = m_state.cabs[vehicle].waitsFor; m_state.trains[vehicle].hasWork) {
            const ElementId end = m_state.routeLists[vehicle].back().heading.element;
            const auto lost = std::ranges::find_if(m_state.alarms, [&](const published::OpenAlarm& each) {
                return each.subject == m_run.scenario().network->fleet[vehicle].name && each.kind != "drift";
            });
            const bool isLost = lost != m_state.alarms.end();
            lines.push_back(describeUnfinished(m_state.trains[vehicle].number,
                                               m_run.scenario().network->infrastructure.label(end), isLost,
                                               toString(isLost ? lost->what : reason.value_or(verbatim("")))));
        }
    }
    return lines;
}

void Playback::applyChangesUpTo(LabTime time)
{
    for (; m_nextChange < m_run.changes.size() && m_run.changes[m_nextChange].time <= time; ++m_nextChange) {
        m_run.changes[m_nextChange].applyTo(m_state);
    }
}

void Playback::take(JournalEntry& entry)
{
    m_results.record(entry);
    auto& cabs = m_state.cabs;
    std::visit(Overloaded{
                   [&](event::TripBegan& began) { ++m_tripsBegun[began.vehicle]; },
                   [&](event::Advised& advised) { cabs[advised.vehicle].advisedSpeed = advised.speed; },
                   [&](event::RouteDelayed& delayed) { cabs[delayed.vehicle].waitsFor = verbatim(delayed.reason); },
                   [&](event::RouteLocked& locked) { cabs[locked.vehicle].waitsFor.reset(); },
                   [&](event::Alarmed& alarmed) { takeAlarm(alarmed, entry.time); },
                   [&](event::Decided& decided) {
                       m_state.dispatching.taken.push_back(
                           {entry.time, {}, verbatim(decided.measure), verbatim(decided.conflict), decided.saving});
                   },
                   [](auto& /*other*/) {},
               },
               entry.event);
}

void Playback::takeAlarm(event::Alarmed& alarmed, LabTime time)
{
    std::vector<published::OpenAlarm>& open = m_state.alarms;
    const auto found = std::ranges::find_if(open, [&](const published::OpenAlarm& each) {
        return each.kind == alarmed.kind && each.subject == alarmed.subject;
    });
    if (alarmed.begins) {
        open.push_back({alarmed.kind, alarmed.subject, time, verbatim(alarmed.what), verbatim(alarmed.remedy)});
    } else if (found != open.end()) {
        alarmed.what = toString(found->what);
        alarmed.remedy = toString(found->remedy);
        open.erase(found);
    }
}

std::string describeUnfinished(const std::string& train, const std::string& signal, bool isLost,
                               const std::string& reason)
{
    return fmt::format("{} {} {}{}{}", train, isLost ? "is not where it should be, near" : "is before", signal,
                       reason.empty() ? "" : ": ", reason);
}

} // namespace raillab
