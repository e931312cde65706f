#include "raillab/dispatch/traffic_state.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

TrafficState::TrafficState(const PlannedScenario& scenario, const WorkingPlan& plan)
    : m_network(scenario.network), m_planned(&scenario.timetable), m_settings(&scenario.settings),
      m_plan(plan.unguarded()), m_entries(noDelays(scenario.timetable)), m_now(scheduleOf(m_plan).clockStart()),
      m_vehicles(m_network->fleet.size())
{
}

Result<> TrafficState::receive(const Message& message)
{
    if (!holds_alternative<message::RouteChanged>(message)) {
        m_partialChanges.clear();
    }
    if (auto measure = isFromLab(message) ? runMeasureIn(message) : std::nullopt) {
        m_runMeasures.push_back(std::move(*measure));
    }
    return std::visit(
        [this](const auto& each) -> Result<> {
            if constexpr (requires { take(each); }) {
                return take(each);
            }
            return Done{};
        },
        message);
}

bool TrafficState::leaves(RunId run, std::size_t call, std::size_t steps) const
{
    const VehicleId id = planned().runs[run].vehicle;
    const Trip& trip = m_plan.itineraries()[id].trips[m_plan.tripOf(run)];
    const std::size_t waypoint = waypointOf(trip, call);
    const std::size_t stepsToLeave = waypoint < trip.waypoints.size() ? trip.waypoints[waypoint].step + 2 : 1;
    return std::pair(m_vehicles[id].trip, steps) >= std::pair(m_plan.tripOf(run), stepsToLeave);
}

Schedule TrafficState::scheduleOf(const WorkingPlan& plan) const
{
    return {*m_planned, plan, m_entries, m_settings->control};
}

TrajectoryPredictor TrafficState::projectorOf(const WorkingPlan& plan, const Schedule& schedule, VehicleId vehicle,
                                              std::size_t trip, std::optional<LabTime> arrival) const
{
    const auto& driven = m_vehicles[vehicle].driven;
    TrajectoryPredictor projector(*m_network, plan, schedule, vehicle, trip,
                                  trip < driven.size() ? driven[trip] : SpeedCurve(), arrival);
    const Trip& planned = plan.itineraries()[vehicle].trips[trip];
    for (const auto& [call, time] : m_estimates) {
        if (call.first == planned.run) {
            projector.expect(waypointOf(planned, call.second), time);
        }
    }
    return projector;
}

Result<> TrafficState::take(const message::SynchronizeTime& message)
{
    // The first one sets the clock, which the lab may have started earlier than the timetable needs.
    const LabTime time = nearestTo(m_now, message.time);
    m_now = std::exchange(m_isSynchronised, true) ? std::max(m_now, time) : time;
    m_lastRequest.reset();
    return Done{};
}

/// A request bears no time, but comes on its beat.
Result<> TrafficState::take(const message::RequestDispatching& /*message*/)
{
    const Beat beat = m_settings->clock.dispatching;
    m_now = beat.firstAfter(m_lastRequest == m_now ? m_now : m_now - 1s);
    m_lastRequest = m_now;
    return Done{};
}

Result<> TrafficState::take(const message::PredictedTimeOfEntry& message)
{
    const auto run = findRun(message.train);
    if (!run || !planned().runs[*run].comesFromYard()) {
        return run ? Refusal{message.train + " starts within the area"} : run.error();
    }
    if (const auto entry = stepFrom(message.train, message.station, message.signal); !entry) {
        return entry.error();
    }
    const LabTime due = planned().runs[*run].calls.front().firstTime();
    m_entries[*run].entry = std::max(nearestTo(m_now, message.time) - due, Duration());
    return Done{};
}

Result<> TrafficState::take(const message::TimeChanged& message)
{
    const auto found = findCall(message.train, message.station);
    if (!found) {
        return found.error();
    }
    const auto [run, index] = *found;
    Call call = m_plan.timetable().runs[run].calls[index];
    for (auto [time, given] : {std::pair(&call.arrival, message.arrival), {&call.departure, message.departure}}) {
        *time = *time && given ? nearestTo(**time, *given) : *time;
    }
    const Trip& trip = m_plan.itineraries()[planned().runs[run].vehicle].trips[m_plan.tripOf(run)];
    const bool isPossible =
        call.stops() ? m_plan.hasStoppingPosition(run, index) : !turnsAt(trip, waypointOf(trip, index));
    if (!isPossible || call.lastTime() < call.firstTime()) {
        return Refusal{fmt::format("{} cannot keep these times at {}", message.train, message.station)};
    }
    if (const VehicleId vehicle = planned().runs[run].vehicle; m_vehicles[vehicle].trip == m_plan.tripOf(run)) {
        settleUpToNow(vehicle);
    }
    m_plan.setTimes(run, index, call.arrival, call.departure);
    return Done{};
}

/// Changes that were made together come in an unbroken row, and wait here for each other.
Result<> TrafficState::take(const message::RouteChanged& message)
{
    const auto found = findCall(message.train, message.station);
    if (!found) {
        return found.error();
    }
    // Only a briefing tells of a run that has ended, and it goes on to tell where the vehicle is.
    if (Whereabouts& vehicle = m_vehicles[planned().runs[found->run].vehicle];
        m_plan.tripOf(found->run) < vehicle.trip) {
        vehicle = {};
    }
    m_partialChanges.push_back({found->run, found->call, message.route});
    if (m_plan.changeRoutes(m_partialChanges, [this](VehicleId id) { return m_vehicles[id].progress(); })) {
        m_partialChanges.clear();
    }
    return Done{};
}

Result<> TrafficState::take(const message::OrderChanged& message)
{
    const auto order = findOrder(message);
    if (!order) {
        return order.error();
    }
    const auto open = orders();
    m_orders = {open.begin(), open.end()};
    m_orders.insert(*order);
    return Done{};
}

Result<> TrafficState::take(const message::OrderCancelled& message)
{
    const auto order = findOrder(message);
    if (!order) {
        return order.error();
    }
    m_orders.erase(*order);
    return Done{};
}

Result<TrainOrder> TrafficState::findOrder(const message::OrderChange& message) const
{
    return raillab::findOrder(*m_network, m_plan, message, [this](VehicleId id) { return m_vehicles[id].progress(); });
}

std::vector<TrainOrder> TrafficState::orders() const
{
    const auto isAhead = [this](const Passage& each) {
        return each.isAhead(m_plan, m_vehicles[each.vehicle].progress());
    };
    std::vector<TrainOrder> orders;
    std::ranges::copy_if(m_orders, std::back_inserter(orders),
                         [&](const TrainOrder& order) { return isAhead(order.first) && isAhead(order.second); });
    return orders;
}

Result<> TrafficState::take(const message::ArrivalEstimate& message)
{
    const auto found = findCall(message.train, message.station);
    if (!found) {
        return found.error();
    }
    const auto due = m_plan.timetable().runs[found->run].calls[found->call].arrival;
    if (!due) {
        return Refusal{fmt::format("{} starts at {}", message.train, message.station)};
    }
    m_estimates.erase({found->run, found->call});
    if (const LabTime time = nearestTo(*due, message.time); time - *due >= settings().estimateThreshold) {
        m_estimates[{found->run, found->call}] = time;
    }
    return Done{};
}

/// It replaces what was said of the circuit before, so one that has ended lifts that.
Result<> TrafficState::take(const message::TrackRestricted& message)
{
    const Infrastructure& infrastructure = m_network->infrastructure;
    const auto station = infrastructure.findStation(message.station);
    const auto circuit = station ? infrastructure.findCircuit(*station, message.circuit) : std::nullopt;
    if (!circuit) {
        return Refusal{station ? fmt::format("{} has no circuit \"{}\"", message.station, message.circuit)
                               : infrastructure.unknownStation(message.station)};
    }
    const LabTime from = nearestTo(m_now, message.from);
    m_lastRestricted = *circuit;
    const auto until = message.until ? std::optional(nearestTo(from + 12h, *message.until)) : std::nullopt;
    std::erase_if(m_restrictions, [&](const Restriction& older) { return older.circuit == *circuit; });
    m_restrictions.push_back({*circuit, message.speed, from, until});
    return Done{};
}

Result<> TrafficState::take(const message::SwitchOutOfUse& message)
{
    const Infrastructure& infrastructure = m_network->infrastructure;
    const auto station = infrastructure.findStation(message.station);
    if (!station) {
        return Refusal{infrastructure.unknownStation(message.station)};
    }
    for (const ElementId id : infrastructure.elementsOf(*station)) {
        if (infrastructure[id].is<Switch>() && infrastructure.nameOf(id) == message.name) {
            narrowBlock(infrastructure.circuitAhead({id, Direction::Up}), id);
            return Done{};
        }
    }
    return Refusal{fmt::format("{} has no switch \"{}\"", message.station, message.name)};
}

Result<> TrafficState::take(const message::SignalOutOfUse& message)
{
    const auto signal = m_network->infrastructure.lookUpSignal(message.station, message.name);
    if (signal && m_lastRestricted) {
        narrowBlock(*m_lastRestricted, *signal);
    }
    return signal ? Result<>(Done{}) : signal.error();
}

void TrafficState::narrowBlock(CircuitId circuit, ElementId cause)
{
    const auto block = std::ranges::find(m_restrictions, circuit, &Restriction::circuit);
    if (block != m_restrictions.end() && std::ranges::count(block->switches, cause) == 0) {
        block->switches.push_back(cause);
    }
}

Result<> TrafficState::take(const message::VehicleBrokenDown& message)
{
    const auto named = std::ranges::find(m_network->fleet, message.vehicle, &Vehicle::name);
    if (named == m_network->fleet.end()) {
        return Refusal{fmt::format("there is no vehicle \"{}\"", message.vehicle)};
    }
    const VehicleId vehicle(static_cast<std::size_t>(named - m_network->fleet.begin()));
    const LabTime from = nearestTo(m_now, message.from);
    const auto until = message.until ? std::optional(nearestTo(from + 12h, *message.until)) : std::nullopt;
    m_breakdowns.erase(vehicle);
    if (!isLifting(from, until)) {
        m_breakdowns[vehicle] = {from, until};
    }
    return Done{};
}

Result<> TrafficState::take(const message::RunsChanged& /*message*/)
{
    return changeRuns(std::exchange(m_runMeasures, {}));
}

Result<> TrafficState::take(const message::DayRetold& /*message*/)
{
    m_plan = *m_firstPlan;
    std::ranges::fill(m_vehicles, Whereabouts());
    m_restrictions.clear();
    m_orders.clear();
    return Done{};
}

Result<> TrafficState::changeRuns(std::span<const RunMeasure> measures)
{
    const auto changes = runChangesOf({*m_network, *m_planned, planned(), m_now}, measures);
    if (!changes) {
        return changes.error();
    }
    std::vector<CircuitId> closed;
    for (const Restriction& each : m_restrictions) {
        if (each.isClosure() && each.switches.empty()) {
            closed.push_back(each.circuit);
        }
    }
    m_planOfAllRuns = m_planOfAllRuns ? m_planOfAllRuns : std::make_shared<WorkingPlan>(m_plan);
    const auto changed = m_plan.changeRuns(
        *m_planned, *changes, [this](VehicleId id) { return m_vehicles[id].progress(); }, std::move(closed));
    if (!changed) {
        return changed.error();
    }
    std::erase_if(m_estimates, [&](const auto& each) { return changes->contains(each.first.first); });
    return Done{};
}

Result<RunId> TrafficState::findRun(const std::string& train) const
{
    const auto run = planned().find(train);
    if (!run || planned().runs[*run].isCancelled) {
        return Refusal{run ? train + " is cancelled" : planned().unknownTrain(train)};
    }
    return *run;
}

Result<TrafficState::CallRef> TrafficState::findCall(const std::string& train, const std::string& station) const
{
    const auto run = findRun(train);
    const auto place = m_network->infrastructure.findStation(station);
    if (!run || !place) {
        return run ? Refusal{m_network->infrastructure.unknownStation(station)} : run.error();
    }
    const std::size_t reached = m_vehicles[planned().runs[*run].vehicle].reachedSteps;
    const auto call =
        planned().runs[*run].callAt(*place, [&](std::size_t index) { return leaves(*run, index, reached); });
    if (!call) {
        return Refusal{fmt::format("{} does not call at {}", train, station)};
    }
    return CallRef{*run, *call};
}

} // namespace raillab
