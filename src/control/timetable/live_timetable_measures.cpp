// The part of LiveTimetable that takes dispatching measures. A measure is checked whole before anything changes.

#include "raillab/control/timetable/live_timetable.h"

#include "raillab/core/text.h"
#include "raillab/model/trip_search.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// A time farther ahead than this is taken for a mistake.
constexpr Duration farthestAhead = 12h;

Call withTimes(Call call, LabTime arrival, LabTime departure)
{
    call.arrival = call.arrival ? std::optional(arrival) : std::nullopt;
    call.departure = call.departure ? std::optional(departure) : std::nullopt;
    return call;
}

} // namespace

std::optional<std::size_t> LiveTimetable::callAt(RunId run, StationId station) const
{
    return m_planned.runs[run].callAt(station, [&](std::size_t call) { return stageOf(run, call) == Stage::Left; });
}

Result<> LiveTimetable::changeTime(RunId run, std::size_t call, LabTime arrival, LabTime departure)
{
    auto allowed = checkTime(run, call, arrival, departure);
    if (allowed) {
        const Call changed = withTimes(m_plan.timetable().runs[run].calls[call], arrival, departure);
        m_plan.setTimes(run, call, changed.arrival, changed.departure);
        followChange(m_planned.runs[run].vehicle);
    }
    return allowed;
}

Result<> LiveTimetable::checkTime(RunId run, std::size_t call, LabTime arrival, LabTime departure) const
{
    const Call& current = m_plan.timetable().runs[run].calls[call];
    const Call changed = withTimes(current, arrival, departure);
    const auto allowed = checkTimes(run, call, changed);
    return allowed && changed.stops() != current.stops() ? checkStop(run, call, changed.stops()) : allowed;
}

Result<> LiveTimetable::checkRoute(const RouteChange& change) const
{
    const Run& run = m_plan.timetable().runs[change.run];
    const Call& call = run.calls[change.call];
    if (auto known = checkNames(m_network.infrastructure, call.station, change.route); !known) {
        return known;
    }
    const TripProgress progress = m_duties[run.vehicle].progress;
    if (m_plan.tripOf(change.run) < progress.trip) {
        return Refusal{"the run has ended"};
    }
    if (m_plan.tripOf(change.run) == progress.trip && call.arrival) {
        const Trip& trip = tripOf(run.vehicle);
        const std::string track = trackAt(trip, change.call);
        if (trip.waypoints[waypointOf(trip, change.call)].step < progress.lockedSteps &&
            !sameName(track, change.route.track)) {
            return Refusal{fmt::format("the route to track {} is already claimed", track)};
        }
    }
    return Done{};
}

Result<> LiveTimetable::changeRoutes(std::span<const RouteChange> changes)
{
    std::set<VehicleId> vehicles;
    for (const RouteChange& change : changes) {
        if (auto allowed = checkRoute(change); !allowed) {
            return allowed;
        }
        vehicles.insert(m_planned.runs[change.run].vehicle);
    }
    auto changed = m_plan.changeRoutes(changes, [this](VehicleId vehicle) { return m_duties[vehicle].progress; });
    if (changed) {
        std::ranges::for_each(vehicles, [this](VehicleId vehicle) { followChange(vehicle); });
        emit itineraryChanged();
    }
    return changed;
}

LiveTimetable::Stage LiveTimetable::stageOf(RunId run, std::size_t call) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Duty& duty = m_duties[current.vehicle];
    if (const std::size_t trip = m_plan.tripOf(run); trip != duty.progress.trip) {
        return trip < duty.progress.trip ? Stage::Left : Stage::Ahead;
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
    const bool isUnderWay = m_plan.tripOf(run) == duty.progress.trip;
    if (stops) {
        if (!waypoint.stop) {
            return Refusal{fmt::format("track {} has no stopping position for this train", trackAt(trip, call))};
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
    if (turnsAt(trip, waypointOf(trip, call))) {
        return Refusal{"the train must stop to turn"};
    }
    return Done{};
}

/// Whether a train that has been sent off from its stop has been given the route from there.
bool LiveTimetable::isCommitted(VehicleId vehicle) const
{
    const Duty& duty = m_duties[vehicle];
    return duty.progress.lockedSteps > (duty.waypoint == 0 ? 0 : tripOf(vehicle).waypoints[duty.waypoint - 1].step + 1);
}

void LiveTimetable::followChange(VehicleId vehicle)
{
    const Duty& duty = m_duties[vehicle];
    if (duty.state == Duty::State::Waiting) {
        wait(vehicle);
        return;
    }
    if (duty.state == Duty::State::Departing && !isCommitted(vehicle)) {
        const LabTime due = m_schedule.departure(vehicle, duty.progress.trip, duty.waypoint, duty.lastEvent);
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
