#include "raillab/evaluation/history.h"

#include <algorithm>
#include <utility>

namespace raillab {

History::History(const Results& results)
    : m_results(results), m_scenario(results.scenario()), m_moments(m_scenario.timetable.runs.size()),
      m_blockings(m_moments.size()), m_vehicles(m_scenario.network->fleet.size())
{
}

void History::record(const JournalEntry& entry)
{
    const Seconds time = toSeconds(entry.time);
    std::visit(Overloaded{
                   [&](const event::LevelChanged& change) {
                       if (const auto run = m_results.runOf(change.vehicle)) {
                           m_moments[*run].push_back({time, change.position, change.speed, change.height});
                       }
                   },
                   [&](const event::RouteDelayed& delayed) {
                       endWait(delayed.vehicle, time);
                       if (const auto holder = delayed.holder; holder && holder != delayed.vehicle) {
                           const auto run = m_results.runOf(*holder);
                           m_vehicles[delayed.vehicle].waitsFor = {run ? m_scenario.timetable.runs[*run].number
                                                                       : m_scenario.network->fleet[*holder].name,
                                                                   time};
                       }
                   },
                   [&](const event::RouteLocked& locked) { lock(locked, time); },
                   [&](const event::Occupation& occupation) { occupy(occupation, time); },
                   [&](const event::SignalReached& reached) { bookWaits(reached.vehicle); },
                   [](const auto& /*other*/) {},
               },
               entry.event);
}

Length History::positionAt(RunId run, LabTime time) const
{
    const auto& moments = m_moments[run];
    const auto next = std::ranges::upper_bound(moments, toSeconds(time), {}, &Moment::time);
    if (next == moments.begin()) {
        return moments.empty() ? Length() : next->at;
    }
    const Moment& last = *std::prev(next);
    return last.at + last.speed * (toSeconds(time) - last.time);
}

void History::endWait(VehicleId vehicle, Seconds time)
{
    OfVehicle& own = m_vehicles[vehicle];
    if (const auto wait = std::exchange(own.waitsFor, std::nullopt); wait && time > wait->second) {
        own.waited.emplace_back(wait->first, time - wait->second);
    }
}

void History::lock(const event::RouteLocked& locked, Seconds time)
{
    endWait(locked.vehicle, time);
    // The journal does not tell the ways between two signals apart, and need not: only circuits that it enters count.
    for (const RoutePtr& route : m_scenario.network->routes.from(locked.start)) {
        for (const RouteSection& section :
             route->end == locked.end ? route->sections : std::span<const RouteSection>()) {
            m_vehicles[locked.vehicle].lockedAt[section.circuit] = time;
        }
    }
}

void History::occupy(const event::Occupation& occupation, Seconds time)
{
    OfVehicle& own = m_vehicles[occupation.vehicle];
    if (!occupation.begins) {
        if (const auto open = own.occupied.extract(occupation.circuit)) {
            m_blockings[open.mapped().first][open.mapped().second].end = time;
        }
        return;
    }
    const auto lock = own.lockedAt.extract(occupation.circuit);
    if (const auto run = m_results.runOf(occupation.vehicle)) {
        own.occupied[occupation.circuit] = {*run, m_blockings[*run].size()};
        m_blockings[*run].push_back({occupation.circuit, lock ? lock.mapped() : time, time});
    }
}

void History::bookWaits(VehicleId vehicle)
{
    const auto run = m_results.runOf(vehicle);
    for (const auto& [holder, time] : std::exchange(m_vehicles[vehicle].waited, {})) {
        // Waiting to get into the fiddle yard is no concern of the dispatching area.
        if (run && !m_results.finalDelay(*run)) {
            m_waits[{*run, holder}] += time;
        }
    }
}

} // namespace raillab
