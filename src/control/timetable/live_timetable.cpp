#include "raillab/control/timetable/live_timetable.h"

#include <algorithm>
#include <set>

namespace raillab {

LiveTimetable::LiveTimetable(const Network& network, const Timetable& planned, WorkingPlan& plan,
                             const Schedule& schedule, Scheduler& scheduler, TrainControl& trains)
    : m_network(network), m_planned(planned), m_plan(plan), m_schedule(schedule), m_scheduler(scheduler),
      m_trains(trains), m_duties(network.fleet.size())
{
    for (const VehicleId vehicle : network.fleet.ids()) {
        m_departures.add(std::make_unique<Timer>(scheduler, [this, vehicle] { sendOff(vehicle); }));
    }
}

void LiveTimetable::start()
{
    m_unfinished = m_duties.size();
    for (const VehicleId vehicle : m_duties.ids()) {
        beginTrip(vehicle);
    }
}

std::optional<RunId> LiveTimetable::runOf(VehicleId vehicle) const
{
    return m_duties[vehicle].state == Duty::State::Finished ? std::nullopt : tripOf(vehicle).run;
}

std::optional<RunId> LiveTimetable::plannedRunOf(VehicleId vehicle) const
{
    const auto run = runOf(vehicle);
    return run && run->index() < m_planned.runs.size() ? run : std::nullopt;
}

const Step* LiveTimetable::nextStep(VehicleId vehicle) const
{
    const Duty& duty = m_duties[vehicle];
    const bool underWay = duty.state == Duty::State::Departing || duty.state == Duty::State::Running;
    const std::size_t step = duty.progress.lockedSteps;
    return underWay && step <= nextStop(vehicle).step ? &tripOf(vehicle).steps[step] : nullptr;
}

void LiveTimetable::stepLocked(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    const std::size_t step = duty.progress.lockedSteps++;
    if (step == tripOf(vehicle).waypoints[duty.waypoint].step || step == nextStop(vehicle).step) {
        giveOrders(vehicle);
    }
}

void LiveTimetable::trainStarted(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    if (duty.state != Duty::State::Departing) {
        return;
    }
    duty.state = Duty::State::Running;
    duty.lastEvent = m_scheduler.now();
    const Trip& trip = tripOf(vehicle);
    if (duty.waypoint == 0) {
        emit tripBegan(vehicle);
    }
    if (trip.run && (duty.waypoint > 0 || !m_plan.timetable().runs[*trip.run].comesFromYard())) {
        const std::size_t call = duty.waypoint > 0 ? trip.waypoints[duty.waypoint - 1].call.value_or(0) : 0;
        emit callLeft(*trip.run, call, trackAt(trip, call));
    }
    emit dutyChanged(vehicle);
}

void LiveTimetable::trainPassed(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    const Trip& trip = tripOf(vehicle);
    const Waypoint& waypoint = trip.waypoints[duty.waypoint++];
    duty.lastEvent = m_scheduler.now();
    if (trip.run && waypoint.call) {
        emit callReached(*trip.run, *waypoint.call, trackAt(trip, *waypoint.call));
        emit callLeft(*trip.run, *waypoint.call, trackAt(trip, *waypoint.call));
    }
    giveOrders(vehicle);
    emit dutyChanged(vehicle);
}

void LiveTimetable::trainArrived(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    const Trip& trip = tripOf(vehicle);
    const Waypoint& waypoint = trip.waypoints[duty.waypoint++];
    duty.lastEvent = m_scheduler.now();
    if (trip.run && waypoint.call) {
        emit callReached(*trip.run, *waypoint.call, trackAt(trip, *waypoint.call));
    }
    if (duty.waypoint < trip.waypoints.size()) {
        wait(vehicle);
        return;
    }
    duty.progress = {.trip = duty.progress.trip + 1};
    beginTrip(vehicle);
}

const Trip& LiveTimetable::tripOf(VehicleId vehicle) const
{
    return m_plan.itineraries()[vehicle].trips[m_duties[vehicle].progress.trip];
}

const Waypoint& LiveTimetable::nextStop(VehicleId vehicle) const
{
    const Trip& trip = tripOf(vehicle);
    return *std::ranges::find_if(
        std::span(trip.waypoints).subspan(m_duties[vehicle].waypoint), [&](const Waypoint& each) {
            return stopsAt(each, m_plan.callsOf(trip)) || (each.stop && m_schedule.isHeldUpAt(*trip.run, *each.call));
        });
}

std::optional<std::size_t> LiveTimetable::stepsInRouteList(VehicleId vehicle) const
{
    if (m_trains[vehicle].isHeld() || m_duties[vehicle].isSuspended) {
        return std::nullopt;
    }
    const auto& steps = tripOf(vehicle).steps;
    const ElementId end = m_trains[vehicle].routeList().end().element;
    std::size_t count = m_duties[vehicle].progress.lockedSteps;
    while (count > 0 && steps[count - 1].route->end != end) {
        --count;
    }
    return count > 0 || steps.front().route->start == end ? std::optional(count) : std::nullopt;
}

Length LiveTimetable::originOf(VehicleId vehicle, std::size_t listed) const
{
    const auto& signalPlaces = m_plan.courseOf(vehicle, duty(vehicle).progress.trip).startSignals;
    const Length end = m_trains[vehicle].routeList().path().back().at;
    if (listed == 0) {
        return end - signalPlaces.front();
    }
    const PathView last = tripOf(vehicle).steps[listed - 1].route->fromStart();
    return end - (last.back().at - last.front().at) - signalPlaces[listed - 1];
}

LiveTimetable::Stage LiveTimetable::stageOf(RunId run, std::size_t call) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Duty& duty = m_duties[current.vehicle];
    if (current.isCancelled) {
        return Stage::Left;
    }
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

Result<> LiveTimetable::changeRoutes(std::span<const RouteChange> changes)
{
    auto changed = m_plan.changeRoutes(changes, [this](VehicleId vehicle) { return m_duties[vehicle].progress; });
    if (changed) {
        std::set<VehicleId> vehicles;
        std::ranges::for_each(changes,
                              [&](const auto& each) { vehicles.insert(m_plan.timetable().runs[each.run].vehicle); });
        std::ranges::for_each(vehicles, [this](VehicleId vehicle) { followChange(vehicle); });
        emit itineraryChanged();
    }
    return changed;
}

Result<> LiveTimetable::changeRuns(const RunChanges& changes, std::vector<CircuitId> closed)
{
    const auto vehicles = m_plan.changeRuns(
        m_planned, changes, [this](VehicleId vehicle) { return m_duties[vehicle].progress; }, std::move(closed));
    if (!vehicles) {
        return vehicles.error();
    }
    // Nobody hears of it until no duty names a trip that is gone, and no vehicle can be the last to finish too soon.
    std::map<VehicleId, Duty::State> restarted;
    for (const VehicleId vehicle : *vehicles) {
        Duty& duty = m_duties[vehicle];
        const bool hasBegun = duty.progress.lockedSteps > 0;
        if (!hasBegun || duty.waypoint >= tripOf(vehicle).waypoints.size()) {
            m_unfinished += duty.state == Duty::State::Finished ? 1 : 0;
            restarted[vehicle] = std::exchange(duty.state, Duty::State::Finished);
            duty.progress = {.trip = duty.progress.trip + (hasBegun ? 1 : 0)}; // Its run now ends where it stands.
            duty.waypoint = 0;
            m_departures[vehicle]->cancel();
        }
    }
    emit runsChanged(changes);
    for (const VehicleId vehicle : *vehicles) {
        const auto before = restarted.find(vehicle);
        if (before != restarted.end() && before->second == Duty::State::Departing) {
            m_trains[vehicle].hold();
        }
        before != restarted.end() ? beginTrip(vehicle) : followChange(vehicle);
    }
    emit itineraryChanged();
    return Done{};
}

void LiveTimetable::changeTimes(RunId run, std::size_t call, const Call& changed)
{
    m_plan.setTimes(run, call, changed.arrival, changed.departure);
    followChange(m_plan.timetable().runs[run].vehicle);
}

bool LiveTimetable::divert(VehicleId vehicle, const RoutePtr& route)
{
    const Trip& trip = tripOf(vehicle);
    const std::size_t next = m_duties[vehicle].progress.lockedSteps;
    std::vector<Step> steps(trip.steps.begin(), trip.steps.begin() + static_cast<std::ptrdiff_t>(next));
    steps.push_back({route});
    if (!trip.run || !m_plan.deviate(*trip.run, next, {steps})) {
        return false;
    }
    followChange(vehicle);
    emit itineraryChanged();
    return true;
}

bool LiveTimetable::revokeSteps(VehicleId vehicle, std::size_t steps)
{
    if (steps > m_duties[vehicle].progress.lockedSteps || !m_plan.revokeSteps(vehicle, steps)) {
        return false;
    }
    m_duties[vehicle].progress.lockedSteps -= steps;
    giveOrders(vehicle);
    emit itineraryChanged();
    return true;
}

bool LiveTimetable::turnsFor(VehicleId vehicle, const Route& route) const
{
    // A train that has ended its day just beyond a signal, short of the counter, still holds that route.
    return m_duties[vehicle].state != Duty::State::Finished &&
           std::ranges::any_of(tripOf(vehicle).steps,
                               [&](const Step& step) { return step.turnsFirst && sameWay(*step.route, route); });
}

bool LiveTimetable::isAtRest(VehicleId vehicle) const
{
    const Duty::State state = m_duties[vehicle].state;
    return state != Duty::State::Running && (state != Duty::State::Departing || !isCommitted(vehicle));
}

void LiveTimetable::suspend(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    duty.isSuspended = true;
    if (duty.state == Duty::State::Departing) {
        duty.state = Duty::State::Waiting;
    }
}

void LiveTimetable::resume(VehicleId vehicle)
{
    m_duties[vehicle].isSuspended = false;
    if (m_duties[vehicle].state == Duty::State::Waiting) {
        wait(vehicle);
    }
}

bool LiveTimetable::canStillBeDelayed(RunId run, std::optional<std::size_t> call) const
{
    const Run& current = m_plan.timetable().runs[run];
    const Duty& duty = m_duties[current.vehicle];
    const auto served = current.callServing(call.value_or(0));
    if (!served) {
        return false;
    }
    if (!call) {
        const std::size_t trip = m_plan.tripOf(run);
        const bool isNext = trip == duty.progress.trip && duty.waypoint == 0 && isAtRest(current.vehicle);
        return current.comesFromYard() && (trip > duty.progress.trip || isNext);
    }
    const Stage stage = stageOf(run, *served);
    const bool hasClaimedOn = m_plan.tripOf(run) == duty.progress.trip && !current.calls[*served].stops() &&
                              duty.progress.lockedSteps >
                                  tripOf(current.vehicle).waypoints[waypointOf(tripOf(current.vehicle), *served)].step;
    return canBeDelayed(m_planned.runs[run].calls[*call]) && current.calls[*served].departure && !hasClaimedOn &&
           (stage == Stage::Ahead || (stage == Stage::Standing && isAtRest(current.vehicle)));
}

bool LiveTimetable::isCommitted(VehicleId vehicle) const
{
    const Duty& duty = m_duties[vehicle];
    return duty.progress.lockedSteps > (duty.waypoint == 0 ? 0 : tripOf(vehicle).waypoints[duty.waypoint - 1].step + 1);
}

void LiveTimetable::followDelay(RunId run)
{
    if (const VehicleId vehicle = m_plan.timetable().runs[run].vehicle; isAtRest(vehicle)) {
        followChange(vehicle);
    }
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

std::string LiveTimetable::trackAt(const Trip& trip, std::size_t call) const
{
    return trackOf(m_network.infrastructure, trip, call);
}

void LiveTimetable::beginTrip(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    const auto& trips = m_plan.itineraries()[vehicle].trips;
    duty.waypoint = 0;
    if (duty.progress.trip + 1 == trips.size() && m_plan.dropNeedlessStabling(vehicle)) {
        emit itineraryChanged();
    }
    if (duty.progress.trip < trips.size()) {
        const auto run = tripOf(vehicle).run;
        m_trains[vehicle].setNumber(run ? m_plan.timetable().runs[*run].number : m_network.fleet[vehicle].name);
        wait(vehicle);
        return;
    }
    duty.state = Duty::State::Finished;
    if (--m_unfinished == 0) {
        emit finished();
    }
}

void LiveTimetable::wait(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    duty.state = Duty::State::Waiting;
    m_departures[vehicle]->set(m_schedule.departure(vehicle, duty.progress.trip, duty.waypoint, duty.lastEvent));
    emit dutyChanged(vehicle);
}

void LiveTimetable::sendOff(VehicleId vehicle)
{
    if (m_duties[vehicle].isSuspended) {
        return;
    }
    m_duties[vehicle].state = Duty::State::Departing;
    const Step* step = nextStep(vehicle);
    m_trains[vehicle].release(step != nullptr && step->turnsFirst);
    giveOrders(vehicle);
}

void LiveTimetable::giveOrders(VehicleId vehicle)
{
    const Waypoint& next = tripOf(vehicle).waypoints[m_duties[vehicle].waypoint];
    const Waypoint& stop = nextStop(vehicle);
    // A place is named once the route to it is locked. Before that, a train on a ring might take it for one nearer by.
    const std::size_t known = std::max<std::size_t>(m_duties[vehicle].progress.lockedSteps, 1);
    m_trains[vehicle].setOrders({stop.step < known ? stop.stop : std::nullopt,
                                 next.step < known && &next != &stop ? std::optional(next.reference) : std::nullopt});
    emit ordersGiven(vehicle);
}

} // namespace raillab
