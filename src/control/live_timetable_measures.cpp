// The part of LiveTimetable that takes dispatching measures. A measure is checked whole before anything changes.

#include "raillab/control/live_timetable.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// A time farther ahead than this is taken for a mistake.
constexpr Duration farthestAhead = 12h;

std::size_t waypointOf(const Trip& trip, std::size_t call)
{
    return static_cast<std::size_t>(std::ranges::find(trip.waypoints, call, &Waypoint::call) - trip.waypoints.begin());
}

} // namespace

Result<> LiveTimetable::changeTime(RunId run, StationId station, LabTime arrival, LabTime departure)
{
    const Run& current = m_plan.timetable().runs[run];
    const std::string& code = m_network.infrastructure[station].code;
    std::optional<std::size_t> index;
    for (std::size_t call = current.calls.size(); call-- > 0;) {
        if (current.calls[call].station == station && (!index || stageOf(run, call) != Stage::Left)) {
            index = call;
        }
    }
    if (!index) {
        return Refusal{fmt::format("{} does not call at {}", current.number, code)};
    }
    Call changed = current.calls[*index];
    changed.arrival = changed.arrival ? std::optional(arrival) : std::nullopt;
    changed.departure = changed.departure ? std::optional(departure) : std::nullopt;

    auto allowed = checkTimes(run, *index, changed);
    if (allowed && changed.stops() != current.calls[*index].stops()) {
        allowed = checkStop(run, *index, changed.stops());
    }
    if (!allowed) {
        return Refusal{fmt::format("{} at {}: {}", current.number, code, allowed.error().reason)};
    }
    m_plan.setTimes(run, *index, changed.arrival, changed.departure);
    followChange(current.vehicle);
    return Done{};
}

Result<> LiveTimetable::changeRoutes(RunId run, const std::vector<RouteChange>& changes)
{
    const Run& current = m_plan.timetable().runs[run];
    for (const RouteChange& change : changes) {
        if (std::ranges::count(current.calls, change.station, &Call::station) == 0) {
            return Refusal{
                fmt::format("{} does not call at {}", current.number, m_network.infrastructure[change.station].code)};
        }
    }
    const Headway headway = m_duties[current.vehicle].headway;
    if (m_plan.tripOf(run) < headway.trip) {
        return Refusal{current.number + " has ended"};
    }
    auto changed = m_plan.changeRoutes(run, changes, headway);
    if (changed) {
        followChange(current.vehicle);
        emit itineraryChanged();
    }
    return changed;
}

LiveTimetable::Stage LiveTimetable::stageOf(RunId run, std::size_t call) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Duty& duty = m_duties[current.vehicle];
    if (const std::size_t trip = m_plan.tripOf(run); trip != duty.headway.trip) {
        return trip < duty.headway.trip ? Stage::Left : Stage::Ahead;
    }
    // Counted as Duty counts: the index of the waypoint after this call.
    const std::size_t after = current.calls[call].arrival ? waypointOf(tripOf(current.vehicle), call) + 1 : 0;
    if (duty.waypoint != after) {
        return duty.waypoint < after ? Stage::Ahead : Stage::Left;
    }
    return duty.state == Duty::State::Running ? Stage::Left : Stage::Standing;
}

Result<> LiveTimetable::checkTimes(RunId run, std::size_t call, const Call& changed) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Call& old = current.calls[call];
    const Call& planned = m_planned.runs[run].calls[call];
    const Stage stage = stageOf(run, call);
    const LabTime now = std::chrono::floor<std::chrono::seconds>(m_scheduler.now());
    if (stage == Stage::Left) {
        return Refusal{old.departure ? "the train has left" : "the train has arrived"};
    }
    if (changed.lastTime() < changed.firstTime()) {
        return Refusal{"the departure is before the arrival"};
    }
    // A message always carries both times, so an arrival that is unchanged or has happened may lie in the past.
    if (changed.lastTime() < now ||
        (stage == Stage::Ahead && changed.arrival != old.arrival && changed.firstTime() < now)) {
        return Refusal{"the time is in the past; it is now " + formatClock(now)};
    }
    if (changed.lastTime() > std::max(now, planned.lastTime()) + farthestAhead) {
        return Refusal{"the time is more than 12 hours late"};
    }
    if (m_network.fleet[current.vehicle].traffic() == Traffic::Passenger && canBeDelayed(planned) && changed.stops() &&
        changed.lastTime() < std::chrono::floor<std::chrono::seconds>(planned.lastTime())) {
        return Refusal{"a passenger train may not leave before its planned " + formatClock(planned.lastTime())};
    }
    const Duty& duty = m_duties[current.vehicle];
    if (stage == Stage::Standing && duty.state == Duty::State::Departing && isCommitted(current.vehicle)) {
        return Refusal{"the route for its departure is already claimed"};
    }
    return Done{};
}

Result<> LiveTimetable::checkStop(RunId run, std::size_t call, bool stops) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Trip& trip = m_plan.itineraries()[current.vehicle].trips[m_plan.tripOf(run)];
    const Waypoint& waypoint = trip.waypoints[waypointOf(trip, call)];
    const Duty& duty = m_duties[current.vehicle];
    const bool isUnderWay = m_plan.tripOf(run) == duty.headway.trip;
    if (stops) {
        if (!waypoint.stop) {
            return Refusal{fmt::format("track {} has no stopping position for this train", trackAt(waypoint))};
        }
        if (isUnderWay && !m_trains[current.vehicle].canStopAt(*waypoint.stop)) {
            return Refusal{"the train can no longer brake for the stop"};
        }
        return Done{};
    }
    if (stageOf(run, call) == Stage::Standing) {
        return Refusal{"the train has already stopped"};
    }
    if (current.calls[call].minimumDwell > Duration()) {
        return Refusal{"a stop with a minimum dwell cannot be cancelled"};
    }
    if (trip.steps[std::min(waypoint.step + 1, trip.steps.size() - 1)].turnsFirst) {
        return Refusal{"the train must stop to turn"};
    }
    return Done{};
}

/// Whether a train that has been sent off from its stop has been given the route from there.
bool LiveTimetable::isCommitted(VehicleId vehicle) const
{
    const Duty& duty = m_duties[vehicle];
    return duty.headway.lockedSteps > (duty.waypoint == 0 ? 0 : tripOf(vehicle).waypoints[duty.waypoint - 1].step + 1);
}

void LiveTimetable::followChange(VehicleId vehicle)
{
    const Duty& duty = m_duties[vehicle];
    if (duty.state == Duty::State::Waiting) {
        wait(vehicle);
        return;
    }
    if (duty.state == Duty::State::Departing && !isCommitted(vehicle)) {
        const LabTime due = m_schedule.departure(vehicle, duty.headway.trip, duty.waypoint, duty.lastEvent);
        if (due > m_scheduler.now()) {
            m_trains[vehicle].hold();
            wait(vehicle);
        } else {
            sendOff(vehicle);
        }
    } else {
        giveOrders(vehicle);
    }
    emit dutyChanged(vehicle);
}

} // namespace raillab
