#include "raillab/evaluation/results.h"

#include <algorithm>
#include <numeric>

namespace raillab {

Results::Results(const Scenario& scenario)
    : m_scenario(scenario), m_delays(scenario.delays), m_predecessors(scenario.timetable.runs.size()),
      m_trips(scenario.network->fleet.size())
{
    for (const Run& run : scenario.timetable.runs) {
        m_runs.add({.calls = std::vector<CallResult>(run.calls.size())});
    }
    for (const auto& runs : scenario.timetable.circulations(m_trips.size())) {
        for (std::size_t i = 1; i < runs.size(); ++i) {
            m_predecessors[runs[i]] = runs[i - 1];
        }
    }
}

void Results::record(const JournalEntry& entry)
{
    m_time = entry.time;
    std::visit(
        Overloaded{
            [&](const event::TripBegan& began) { m_trips[began.vehicle] = {.run = began.run}; },
            [&](const event::CallReached& reached) {
                m_runs[reached.run].calls[reached.call] = {.arrival = entry.time, .track = reached.track};
            },
            [&](const event::CallLeft& left) { leave(entry.time, left); },
            [&](const event::LevelChanged& change) { countEnergy(change); },
            [&](const event::RunChanged& changed) { change(changed); },
            [&](const event::ExtraCall& call) { add(entry.time, call); },
            [&](const event::Stalled& /*stalled*/) { m_hasStalled = true; },
            [&](const event::Finished& /*finished*/) { m_isFinished = true; },
            [&](const event::Halted& halted) {
                // Waiting to get into the fiddle yard is no concern of the dispatching area.
                if (const auto run = runOf(halted.vehicle); run && !finalDelay(*run)) {
                    ++m_runs[*run].unplannedStops;
                }
            },
            [&](const event::EmergencyStop& /*stop*/) { m_incidents.push_back(entry); },
            [&](const Violation& /*violation*/) { m_incidents.push_back(entry); },
            [&](const event::Decided& /*decided*/) { m_decisions.push_back(entry); },
            [&](const event::TimingPointSet& /*point*/) { m_atoEvents.push_back(entry); },
            [&](const event::Escalated& /*escalated*/) { m_atoEvents.push_back(entry); },
            [&](const event::Retimed& /*retimed*/) { m_atoEvents.push_back(entry); },
            [&](const event::Alarmed& alarm) { m_alarms += alarm.begins ? 1 : 0; },
            [&](const event::Bounded& bounded) { m_gaps.push_back(bounded.gap); },
            [&](const event::Line& line) { m_messagesRejected += line.kind == event::Line::Kind::Rejection ? 1 : 0; },
            [&](const event::Commanded& commanded) {
                if (const auto* set = std::get_if<command::SetDelay>(&commanded.command);
                    set != nullptr && !commanded.refusal) {
                    m_delays[set->run].at(set->call) = set->delay;
                }
            },
            [](const auto& /*other*/) {},
        },
        entry.event);
}

Duration Results::primaryDelay(RunId run) const
{
    const RunDelays& delays = m_delays[run];
    return std::reduce(delays.primary.begin(), delays.primary.end(), delays.entry);
}

Duration Results::startingDelay(RunId run) const
{
    const Duration given = primaryDelay(run);
    const Run& planned = m_scenario.timetable.runs[run];
    const auto before = m_predecessors[run];
    const auto arrival = before ? m_runs[*before].calls.back().arrival : std::nullopt;
    if (planned.comesFromYard() || !arrival) {
        return given;
    }
    const Call& first = planned.calls.front();
    return given + std::max(*arrival + first.minimumDwell - first.lastTime(), Duration());
}

std::optional<Duration> Results::finalDelay(RunId run) const
{
    return m_scenario.timetable.runs[run].finalDelay(m_runs[run].calls.back());
}

void Results::countEnergy(const event::LevelChanged& change)
{
    m_hasStalled = false;
    TripSoFar& trip = m_trips[change.vehicle];
    const event::LevelChanged last =
        trip.lastChange.value_or(event::LevelChanged{{}, {}, change.position, change.height});
    const Stretch stretch{last.speed, change.speed, change.position - last.position, change.height - last.height};
    trip.lastChange = change;
    trip.distance += stretch.length;
    if (trip.run) {
        m_runs[*trip.run].energy += energyOver(m_scenario.network->fleet[change.vehicle], stretch);
    }
}

void Results::change(const event::RunChanged& changed)
{
    RunResult& run = m_runs[changed.run];
    run.cancelledCalls.clear();
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        if (std::ranges::count(changed.calls, call) == 0) {
            run.cancelledCalls.push_back(call);
        }
    }
}

void Results::add(LabTime time, const event::ExtraCall& call)
{
    const auto last = std::ranges::find(m_addedCalls | std::views::reverse, call.train, &AddedCall::train);
    const bool isThere =
        call.isLeft && last != m_addedCalls.rend() && last->station == call.station && !last->result.departure;
    CallResult& result =
        (isThere ? *last : m_addedCalls.emplace_back(AddedCall{call.train, call.vehicle, call.station})).result;
    (call.isLeft ? result.departure : result.arrival) = time;
    result.track = call.track;
}

void Results::leave(LabTime time, const event::CallLeft& left)
{
    CallResult& call = m_runs[left.run].calls[left.call];
    call.departure = time;
    call.track = left.track;
    if (!m_scenario.timetable.runs[left.run].calls[left.call].stops() && call.arrival &&
        call.arrival != call.departure) {
        ++m_runs[left.run].unplannedStops;
    }
}

} // namespace raillab
