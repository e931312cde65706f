// The part of TrafficState that follows the trains. A message implies all that must have come before it, so it makes up
// for any that are missing.

#include "raillab/dispatch/traffic_state.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// The first step from `first` on that begins at the signal.
std::optional<std::size_t> stepAt(const Trip& trip, ElementId signal, std::size_t first)
{
    for (std::size_t step = first; step < trip.steps.size(); ++step) {
        if (trip.steps[step].route->start == signal) {
            return step;
        }
    }
    return std::nullopt;
}

} // namespace

Result<> TrafficState::take(const message::TrainRouteClaimed& message)
{
    const auto end = findSignal(message.toStation, message.toSignal);
    const auto step = end ? stepFrom(message.train, message.station, message.signal) : end.error();
    if (!step) {
        return step.error();
    }
    Whereabouts& vehicle = m_vehicles[step->vehicle];
    if (std::pair(step->trip, step->step) < std::pair(vehicle.trip, vehicle.reachedSteps)) {
        return Done{};
    }
    if (tripOf(*step).steps[step->step].route->end != *end) {
        if (auto diverted = divert(*step, *end); !diverted) {
            return diverted;
        }
    }
    moveOnTo(*step);
    m_hearsYard = m_hearsYard || m_network->infrastructure.isInYard(tripOf(*step).steps[step->step].route->start);
    if (vehicle.claimedSteps <= step->step) {
        vehicle.claimedSteps = step->step + 1;
        vehicle.claimedAt = m_now;
    }
    return Done{};
}

Result<> TrafficState::take(const message::TrainRouteCancelled& message)
{
    const auto step = stepFrom(message.train, message.station, message.signal);
    if (!step) {
        return step.error();
    }
    if (Whereabouts& vehicle = m_vehicles[step->vehicle]; step->trip == vehicle.trip) {
        vehicle.claimedSteps = std::clamp(step->step, vehicle.reachedSteps, vehicle.claimedSteps);
    }
    return Done{};
}

Result<> TrafficState::take(const message::ReachedSignal& message)
{
    const LabTime time = nearestTo(m_now, message.time);
    const auto step = stepFrom(message.train, message.station, message.signal);
    if (!step) {
        return step.error();
    }
    advanceTo(time);
    Whereabouts& vehicle = m_vehicles[step->vehicle];
    if (std::pair(step->trip, step->step) < std::pair(vehicle.trip, vehicle.reachedSteps)) {
        return Done{};
    }
    if (SpeedCurve& driven = vehicle.driven.back(); !driven.empty() && toSeconds(time + 1s) < driven.back().time) {
        // A late report overrules what has been reckoned since the last signal, but not the report of that signal.
        const auto& signals = m_plan.courseOf(step->vehicle, vehicle.trip).startSignals;
        const Length last = vehicle.reachedSteps > 0 ? signals[vehicle.reachedSteps - 1] : driven.back().at;
        const Seconds known = last < driven.back().at ? pointAt(driven, last).time : driven.back().time;
        if (toSeconds(time + 1s) < known) {
            return Done{};
        }
        driven = upTo(driven, known);
    }
    moveOnTo(*step);
    const Schedule schedule = scheduleOf(m_plan);
    TrajectoryPredictor projector = projectorOf(schedule, step->vehicle);
    projector.reach(step->step, time + 500ms); // The wire has cut the fraction off.
    vehicle.driven.back() = projector.trajectory();
    vehicle.reachedSteps = step->step + 1;
    vehicle.claimedSteps = std::max(vehicle.claimedSteps, vehicle.reachedSteps);
    return Done{};
}

Result<> TrafficState::take(const message::TrainPosition& message)
{
    const auto signal = findSignal(message.station, message.signal);
    const auto found = signal ? findTrip(message.train, *signal) : signal.error();
    if (!found) {
        return found.error();
    }
    const LabTime time = nearestTo(m_now, message.time);
    advanceTo(time);
    Whereabouts& vehicle = m_vehicles[found->vehicle];
    const auto& steps = tripOf(*found).steps;
    const auto& startSignals = m_plan.courseOf(found->vehicle, found->trip).startSignals;
    for (std::size_t step = std::max<std::size_t>(vehicle.reachedSteps, 1) - 1;
         found->trip == vehicle.trip && step < vehicle.claimedSteps; ++step) {
        if (const PathView path = steps[step].route->fromStart(); steps[step].route->end == *signal) {
            const Length place = startSignals[step] + path.back().at - path.front().at - message.distance;
            vehicle.sighting = {{place, message.speed}, time};
            break;
        }
    }
    return Done{};
}

/// A route may also end where the track does.
Result<ElementId> TrafficState::findSignal(const std::string& station, const std::string& name) const
{
    const Infrastructure& infrastructure = m_network->infrastructure;
    if (const auto place = infrastructure.findStation(station)) {
        for (const ElementId id : infrastructure.elementsOf(*place)) {
            if (!m_network->routes.to(id).empty() && infrastructure.nameOf(id) == name) {
                return id;
            }
        }
    }
    return infrastructure.lookUpSignal(station, name);
}

/// A run's trip or, by the vehicle's name, its next empty move that comes to the signal.
Result<TrafficState::StepRef> TrafficState::findTrip(const std::string& train, ElementId signal) const
{
    const auto run = findRun(train);
    const auto named = std::ranges::find(m_network->fleet, train, &Vehicle::name);
    if (!run && named == m_network->fleet.end()) {
        return run.error();
    }
    const VehicleId id =
        run ? planned().runs[*run].vehicle : VehicleId(static_cast<std::size_t>(named - m_network->fleet.begin()));
    const auto& trips = m_plan.itineraries()[id].trips;
    const Whereabouts& vehicle = m_vehicles[id];
    if (run && (m_plan.tripOf(*run) >= vehicle.trip || named == m_network->fleet.end())) {
        return StepRef{id, m_plan.tripOf(*run), 0};
    }
    for (std::size_t trip = vehicle.trip; trip < trips.size(); ++trip) {
        const auto touches = [&](const Step& step) { return step.route->start == signal || step.route->end == signal; };
        if (!trips[trip].run && std::ranges::any_of(trips[trip].steps, touches)) {
            return StepRef{id, trip, 0};
        }
    }
    return Refusal{fmt::format("no empty move of {} comes to {}", train, m_network->infrastructure.label(signal))};
}

Result<TrafficState::StepRef> TrafficState::stepFrom(const std::string& train, const std::string& station,
                                                     const std::string& name)
{
    const auto signal = findSignal(station, name);
    auto found = signal ? findTrip(train, *signal) : signal.error();
    if (!found) {
        return found;
    }
    const Whereabouts& vehicle = m_vehicles[found->vehicle];
    const std::size_t reached = found->trip == vehicle.trip ? vehicle.reachedSteps : 0;
    auto step = stepAt(tripOf(*found), *signal, reached);
    step = step ? step : stepAt(tripOf(*found), *signal, 0);
    if (!step && found->trip >= vehicle.trip) {
        // Case 1: it has taken another route from the last signal that it is known to have reached.
        if (const auto diverted = divert({found->vehicle, found->trip, reached - (reached > 0 ? 1 : 0)}, *signal);
            !diverted) {
            return diverted.error();
        }
        step = stepAt(tripOf(*found), *signal, reached);
    }
    if (!step && found->trip >= vehicle.trip) {
        return Refusal{fmt::format("{} ends before {} {}", train, station, name)};
    }
    found->step = step.value_or(0);
    return found;
}

Result<> TrafficState::divert(const StepRef& from, ElementId to)
{
    const Trip& trip = tripOf(from);
    const ElementId start = trip.steps[from.step].route->start;
    const auto way = routesOnward(
        start, [this](ElementId signal) { return m_network->routes.from(signal); },
        [&](const Route& route) { return route.end == to; });
    std::vector<Step> steps(trip.steps.begin(), trip.steps.begin() + static_cast<std::ptrdiff_t>(from.step));
    for (const RoutePtr& route : way) {
        steps.push_back({route});
    }
    if (!trip.run || way.empty() || !m_plan.deviate(*trip.run, steps.size() - 1, {steps})) {
        return Refusal{fmt::format("no way from {} by {} makes the train's calls",
                                   m_network->infrastructure.label(start), m_network->infrastructure.label(to))};
    }
    if (Whereabouts& vehicle = m_vehicles[from.vehicle]; vehicle.trip == from.trip) {
        vehicle.claimedSteps = std::min(vehicle.claimedSteps, from.step + 1);
        vehicle.sighting.reset();
    }
    return Done{};
}

const Trip& TrafficState::tripOf(const StepRef& step) const
{
    return m_plan.itineraries()[step.vehicle].trips[step.trip];
}

TrajectoryPredictor TrafficState::projectorOf(const Schedule& schedule, VehicleId vehicle) const
{
    return projectorOf(m_plan, schedule, vehicle, m_vehicles[vehicle].trip, m_vehicles[vehicle].lastArrival());
}

void TrafficState::heed(TrajectoryPredictor& projector, const Passage& passage) const
{
    if (const auto broken = m_breakdowns.find(passage.vehicle); broken != m_breakdowns.end()) {
        const LabTime repaired = std::max(m_now, broken->second.until.value_or(guessEnd(broken->second.from)));
        projector.await(passage.step, repaired, m_now);
    } else if (m_hearsYard || !m_network->infrastructure.isInYard(passage.signal)) {
        const Whereabouts& known = m_vehicles[passage.vehicle];
        const std::size_t claimed = passage.trip == known.trip ? known.claimedSteps : 0;
        const LabTime longAgo = m_now - 24h;
        const LabTime claim = passage.step + 1 == claimed ? known.claimedAt : longAgo;
        projector.await(passage.step, passage.step < claimed ? claim : m_now, m_now);
    }
}

SpeedCurve TrafficState::presentTripOf(VehicleId vehicle) const
{
    const Whereabouts& known = m_vehicles[vehicle];
    const Schedule schedule = scheduleOf(m_plan);
    TrajectoryPredictor projector = projectorOf(schedule, vehicle);
    if (known.sighting) {
        projector.locate(known.sighting->motion, known.sighting->time);
    }
    const auto& steps = m_plan.itineraries()[vehicle].trips[known.trip].steps;
    for (std::size_t step = known.reachedSteps; step < steps.size(); ++step) {
        heed(projector, {vehicle, known.trip, step, steps[step].route->start});
    }
    return projector.finish();
}

/// New times cannot change how the train has run so far. Near a signal or after a stop, the next message tells more.
void TrafficState::settleUpToNow(VehicleId vehicle)
{
    constexpr Length nearSignal = 300_m;
    Whereabouts& known = m_vehicles[vehicle];
    SpeedCurve& driven = known.driven.back();
    if (driven.empty() || driven.back().time >= toSeconds(m_now)) {
        return;
    }
    SpeedCurve past = upTo(presentTripOf(vehicle), toSeconds(m_now));
    const Course& course = m_plan.courseOf(vehicle, known.trip);
    const Length signal = known.reachedSteps < course.startSignals.size() ? course.startSignals[known.reachedSteps]
                                                                          : course.waypoints.back().at;
    if (past.back().at < signal - nearSignal && past.back().speed > Speed() &&
        !lastDeparture(past, driven.back().at, past.back().at)) {
        driven = std::move(past);
    }
}

/// The trips before this one have ended by now.
void TrafficState::moveOnTo(const StepRef& step)
{
    const Schedule schedule = scheduleOf(m_plan);
    for (Whereabouts& vehicle = m_vehicles[step.vehicle]; vehicle.trip < step.trip;) {
        vehicle.driven.back() = projectorOf(schedule, step.vehicle).finish(m_now);
        vehicle.driven.emplace_back();
        vehicle = {.trip = vehicle.trip + 1, .driven = std::move(vehicle.driven)};
    }
}

} // namespace raillab
