#include "raillab/control/timetable/measure_desk.h"

#include "raillab/core/text.h"
#include "raillab/model/trip_search.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

using CallStage = LiveTimetable::Stage;

/// A time farther ahead than this is taken for a mistake.
constexpr Duration farthestAhead = 12h;

Call withTimes(Call call, LabTime arrival, LabTime departure)
{
    call.arrival = call.arrival ? std::optional(arrival) : std::nullopt;
    call.departure = call.departure ? std::optional(departure) : std::nullopt;
    return call;
}

} // namespace

std::optional<std::size_t> MeasureDesk::callAt(RunId run, StationId station) const
{
    return m_plan.timetable().runs[run].callAt(
        station, [&](std::size_t call) { return m_timetable.stageOf(run, call) == CallStage::Left; });
}

Result<> MeasureDesk::changeTime(RunId run, std::size_t call, LabTime arrival, LabTime departure)
{
    auto allowed = checkTime(run, call, arrival, departure);
    if (allowed) {
        m_timetable.changeTimes(run, call, withTimes(m_plan.timetable().runs[run].calls[call], arrival, departure));
    }
    return allowed;
}

Result<> MeasureDesk::checkTime(RunId run, std::size_t call, LabTime arrival, LabTime departure) const
{
    const Call& current = m_plan.timetable().runs[run].calls[call];
    const Call changed = withTimes(current, arrival, departure);
    const auto allowed = checkTimes(run, call, changed);
    return allowed && changed.stops() != current.stops() ? checkStop(run, call, changed.stops()) : allowed;
}

Result<> MeasureDesk::checkRoute(const RouteChange& change) const
{
    const Run& run = m_plan.timetable().runs[change.run];
    const Call& call = run.calls[change.call];
    if (auto known = checkNames(m_network.infrastructure, call.station, change.route); !known) {
        return known;
    }
    const TripProgress progress = m_timetable.duty(run.vehicle).progress;
    if (m_plan.tripOf(change.run) < progress.trip) {
        return Refusal{"the run has ended"};
    }
    if (m_plan.tripOf(change.run) == progress.trip && call.arrival) {
        const Trip& trip = m_timetable.tripOf(run.vehicle);
        const std::string track = trackOf(m_network.infrastructure, trip, change.call);
        if (trip.waypoints[waypointOf(trip, change.call)].step < progress.lockedSteps &&
            !sameName(track, change.route.track)) {
            return Refusal{fmt::format("the route to track {} is already claimed", track)};
        }
    }
    return Done{};
}

Result<> MeasureDesk::changeRoutes(std::span<const RouteChange> changes)
{
    for (const RouteChange& change : changes) {
        if (auto allowed = checkRoute(change); !allowed) {
            return allowed;
        }
    }
    return m_timetable.changeRoutes(changes);
}

Result<> MeasureDesk::changeRuns(std::span<const RunMeasure> measures)
{
    const auto changes = runChangesOf({m_network, m_planned, m_plan.promised(m_planned), m_scheduler.now()}, measures);
    if (!changes || m_timetable.isFinished()) {
        return changes ? Refusal{"every vehicle has done its work"} : changes.error();
    }
    for (const auto& [id, run] : *changes) {
        if (auto allowed = checkRun(id, run); !allowed) {
            return allowed;
        }
    }
    return m_timetable.changeRuns(*changes, {m_closed.begin(), m_closed.end()});
}

/// What only the lab can know: where the trains are between their signals.
Result<> MeasureDesk::checkRun(RunId id, const Run& changed) const
{
    const Run* old = id.index() < m_plan.timetable().runs.size() ? &m_plan.timetable().runs[id] : nullptr;
    for (const VehicleId vehicle : {changed.vehicle, old != nullptr ? old->vehicle : changed.vehicle}) {
        const Duty& duty = m_timetable.duty(vehicle);
        if (duty.isSuspended || (duty.state == Duty::State::Running && duty.progress.lockedSteps == 0)) {
            return Refusal{m_network.fleet[vehicle].name +
                           (duty.isSuspended ? " is shunting" : " has set off for its first signal")};
        }
    }
    if (old == nullptr) {
        const bool isPast =
            changed.calls.front().lastTime() < std::chrono::floor<std::chrono::seconds>(m_scheduler.now());
        return isPast ? Result<>(Refusal{"the departure is in the past; it is now " + formatClock(m_scheduler.now())})
                      : Done{};
    }
    const std::size_t last = changed.calls.size() - 1;
    if (m_timetable.runOf(old->vehicle) != id || old->isCancelled || changed.goesToYard() ||
        last >= old->calls.size() || m_timetable.duty(old->vehicle).progress.lockedSteps == 0 ||
        !old->calls[last].departure || old->calls[last].station != changed.calls[last].station) {
        return Done{};
    }
    const Trip& trip = m_timetable.tripOf(old->vehicle);
    const std::size_t waypoint = waypointOf(trip, last);
    const CallStage stage = m_timetable.stageOf(id, last);
    const bool isClaimed = waypoint < trip.waypoints.size() &&
                           trip.waypoints[waypoint].step < m_timetable.duty(old->vehicle).progress.lockedSteps;
    const auto possible = stage == CallStage::Left ? Refusal{"the train has left"}
                          : isClaimed && !old->calls[last].stops() && stage == CallStage::Ahead
                              ? checkStop(id, last, true)
                              : Done{};
    return possible
               ? possible
               : Refusal{fmt::format("{} at {}: {}", old->number,
                                     m_network.infrastructure[old->calls[last].station].code, possible.error().reason)};
}

Result<> MeasureDesk::checkTimes(RunId run, std::size_t call, const Call& changed) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Call& old = current.calls[call];
    const Call& planned = m_plan.promised(m_planned).runs[run].calls[call];
    const CallStage stage = m_timetable.stageOf(run, call);
    const LabTime now = std::chrono::floor<std::chrono::seconds>(m_scheduler.now());
    if (stage == CallStage::Left) {
        return Refusal{old.departure ? "the train has left" : "the train has arrived"};
    }
    if (changed.lastTime() < changed.firstTime()) {
        return Refusal{"the departure is before the arrival"};
    }
    // A message always carries both times, so an arrival that is unchanged or has happened may lie in the past.
    if (changed.lastTime() < now ||
        (stage == CallStage::Ahead && changed.arrival != old.arrival && changed.firstTime() < now)) {
        return Refusal{"the time is in the past; it is now " + formatClock(now)};
    }
    if (changed.lastTime() > std::max(now, planned.lastTime()) + farthestAhead) {
        return Refusal{"the time is more than 12 hours late"};
    }
    if (m_network.fleet[current.vehicle].traffic() == Traffic::Passenger && canBeDelayed(planned) && changed.stops() &&
        changed.lastTime() < std::chrono::floor<std::chrono::seconds>(planned.lastTime())) {
        return Refusal{"a passenger train may not leave before its planned " + formatClock(planned.lastTime())};
    }
    const Duty& duty = m_timetable.duty(current.vehicle);
    if (stage == CallStage::Standing && duty.state == Duty::State::Departing &&
        m_timetable.isCommitted(current.vehicle)) {
        return Refusal{"the route for its departure is already claimed"};
    }
    return Done{};
}

Result<> MeasureDesk::checkStop(RunId run, std::size_t call, bool stops) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Trip& trip = m_plan.itineraries()[current.vehicle].trips[m_plan.tripOf(run)];
    const Waypoint& waypoint = trip.waypoints[waypointOf(trip, call)];
    const Duty& duty = m_timetable.duty(current.vehicle);
    const bool isUnderWay = m_plan.tripOf(run) == duty.progress.trip;
    if (stops) {
        if (!waypoint.stop) {
            return Refusal{fmt::format("track {} has no stopping position for this train",
                                       trackOf(m_network.infrastructure, trip, call))};
        }
        if (isUnderWay && !m_trains[current.vehicle].canStopAt(*waypoint.stop)) {
            return Refusal{"the train can no longer brake for the stop"};
        }
        return Done{};
    }
    if (m_timetable.stageOf(run, call) == CallStage::Standing) {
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

} // namespace raillab
