#include "raillab/traffic/schedule.h"

#include <algorithm>

namespace raillab {
namespace {

/// An empty move is to arrive at least this long before the run that it brings the vehicle to.
constexpr Duration positioningBuffer = 2min;

/// Earlier than any time of a timetable.
constexpr LabTime atOnce{-24h};

} // namespace

LabTime Schedule::departure(VehicleId vehicle, std::size_t trip, std::size_t waypoint, std::optional<LabTime> arrival,
                            Knowledge knowledge) const
{
    const auto& trips = m_plan.itineraries()[vehicle].trips;
    const Trip& own = trips[trip];
    const bool turns = waypoint == 0 ? own.steps.front().turnsFirst : turnsAt(own, waypoint - 1);
    LabTime earliest = arrival.value_or(atOnce) + (turns ? m_settings.reversing : Duration());
    if (!own.run && waypoint == 0 && trip > 0 && trips[trip - 1].run) {
        earliest = std::max(earliest, arrival.value_or(atOnce) + m_plan.callsOf(trips[trip - 1]).back().minimumDwell);
    }

    std::optional<std::size_t> call = waypoint == 0 ? std::nullopt : own.waypoints[waypoint - 1].call;
    if (waypoint == 0 && own.run && !m_plan.timetable().runs[*own.run].comesFromYard()) {
        call = 0;
    }
    return std::max(earliest, own.run && call ? departureFromCall(*own.run, *call, arrival, knowledge)
                                              : departureFromElsewhere(vehicle, trip, waypoint));
}

LabTime Schedule::arrival(RunId run, std::size_t call) const
{
    const Call& current = m_plan.timetable().runs[run].calls[call];
    const LabTime time = current.firstTime();
    const Duration entry = current.plannedIndex == 0U ? m_delays[run].entry : Duration();
    return entry > Duration() ? std::max(time, m_planned.runs[run].calls[0].firstTime() + entry) : time;
}

Speed Schedule::passingLimit(const Vehicle& vehicle, RunId run, std::size_t waypoint, LabTime earliest) const
{
    const VehicleId id = m_plan.timetable().runs[run].vehicle;
    const std::size_t index = m_plan.tripOf(run);
    const Trip& trip = m_plan.itineraries()[id].trips[index];
    const Waypoint& passed = trip.waypoints[waypoint];
    if (stopsAt(passed, m_plan.callsOf(trip)) || !trip.waypoints[waypoint + 1].call) {
        return Speed::unlimited();
    }
    const auto& marks = m_plan.courseOf(id, index).waypoints;
    const Duration between = arrival(run, *passed.call + 1) - std::max(arrival(run, *passed.call), earliest);
    return raillab::passingLimit(vehicle, marks[waypoint + 1].at - marks[waypoint].at, toSeconds(between));
}

LabTime Schedule::clockStart() const
{
    const Delays none = noDelays(m_planned);
    const Schedule undelayed(m_planned, m_plan, none, m_settings);
    std::optional<LabTime> first;
    for (const VehicleId vehicle : m_plan.itineraries().ids()) {
        if (!m_plan.itineraries()[vehicle].trips.empty()) {
            const LabTime time = undelayed.departure(vehicle, 0, 0, std::nullopt);
            first = std::min(first.value_or(time), time);
        }
    }
    return m_settings.start.value_or(std::chrono::floor<std::chrono::minutes>(first.value_or(LabTime(7h + 30s)) - 30s));
}

/// A delay strikes whatever a dispatcher does. That of a call which is left out strikes at the next stop.
Duration Schedule::primaryDelay(RunId run, std::size_t call) const
{
    const Run& current = m_plan.timetable().runs[run];
    const auto& promised = m_plan.promised(m_planned).runs[run].calls;
    const auto own = current.calls[call].plannedIndex;
    if (!own || !canBeDelayed(promised[call])) {
        return {};
    }
    Duration delay = m_delays[run].primary[*own];
    std::size_t first = 0; // Of the planned calls since the stop before.
    for (std::size_t before = 0; before < call; ++before) {
        first = current.calls[before].plannedIndex && canBeDelayed(promised[before])
                    ? *current.calls[before].plannedIndex + 1
                    : first;
    }
    for (; first < *own; ++first) {
        delay += current.callServing(first) ? Duration() : m_delays[run].primary[first];
    }
    return delay + (call == 0 && *own > 0 ? m_delays[run].entry : Duration());
}

/// §6.5: a primary delay adds to the departure that there would have been without a dispatcher, who cannot know of
/// it. Holding a train therefore absorbs the delay.
LabTime Schedule::departureFromCall(RunId run, std::size_t call, std::optional<LabTime> arrival,
                                    Knowledge knowledge) const
{
    const Call& current = m_plan.timetable().runs[run].calls[call];
    const bool varies =
        knowledge == Knowledge::Everything && current.plannedIndex && !m_delays[run].longerDwells.empty();
    const LabTime ready = arrival.value_or(atOnce) + current.minimumDwell +
                          (varies ? m_delays[run].longerDwells[*current.plannedIndex] : Duration());
    const Duration primary = knowledge == Knowledge::Everything ? primaryDelay(run, call) : Duration();
    const LabTime delayed = primary > Duration()
                                ? std::max(m_plan.promised(m_planned).runs[run].calls[call].lastTime(), ready) + primary
                                : ready;
    return std::max(current.lastTime(), delayed);
}

/// From the yard, or on an empty move: as late as still makes the next call in time.
LabTime Schedule::departureFromElsewhere(VehicleId vehicle, std::size_t trip, std::size_t waypoint) const
{
    const auto& trips = m_plan.itineraries()[vehicle].trips;
    const auto& marks = m_plan.courseOf(vehicle, trip).waypoints;
    if (waypoint > 0) {
        return atOnce;
    }
    if (const auto run = trips[trip].run) {
        return arrival(*run, 0) - toDuration(marks.front().soonest) - m_settings.routeSetUp;
    }
    const auto nextRun = trip + 1 < trips.size() ? trips[trip + 1].run : std::nullopt;
    if (!nextRun || m_plan.timetable().runs[*nextRun].comesFromYard()) {
        return atOnce;
    }
    const auto stops = static_cast<Duration::rep>(marks.size());
    const Duration dwell = m_plan.timetable().runs[*nextRun].calls.front().minimumDwell;
    return arrival(*nextRun, 0) - toDuration(marks.back().soonest) - std::max(positioningBuffer, dwell + 30s) -
           stops * (m_settings.routeSetUp + m_settings.reversing);
}

} // namespace raillab
