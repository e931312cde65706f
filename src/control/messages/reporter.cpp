#include "raillab/control/messages/reporter.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Duration repeatAfter = 5min;

} // namespace

Reporter::Reporter(const Network& network, const Timetable& planned, const WorkingPlan& plan,
                   const LiveTimetable& timetable, const OrderBook& orders, const TrainControl& trains,
                   const UncertaintyDraws& draws, Scheduler& scheduler)
    : m_network(network), m_infrastructure(network.infrastructure), m_planned(planned), m_plan(plan),
      m_timetable(timetable), m_orders(orders), m_trains(trains), m_draws(draws), m_scheduler(scheduler),
      m_histories(network.fleet.size())
{
}

void Reporter::publish(const Message& message, Audience audience)
{
    if (!holds_alternative<message::SynchronizeTime>(message) && !holds_alternative<message::TrainPosition>(message)) {
        m_day.push_back(message);
    }
    emit reported(message, audience);
}

void Reporter::synchronise(LabTime time)
{
    m_hasStarted = true;
    publish(message::SynchronizeTime{time}, Audience::Everyone);
}

void Reporter::reportPositions()
{
    for (const VehicleId vehicle : m_histories.ids()) {
        if (const auto position = positionOf(vehicle)) {
            transmit(vehicle, *position, m_timetable.plannedRunOf(vehicle) ? Audience::Greeted : Audience::Subscribed,
                     position->train + formatClock(position->time));
        }
    }
}

std::optional<message::TrainPosition> Reporter::positionOf(VehicleId vehicle) const
{
    const Duty& duty = m_timetable.duty(vehicle);
    if (duty.state == Duty::State::Finished || (duty.state != Duty::State::Running && duty.waypoint == 0)) {
        return std::nullopt;
    }
    const Train& train = m_trains[vehicle];
    const Length head = train.position();
    const Path& path = train.routeList().path();
    const auto ahead = std::find_if(path.begin(), std::prev(path.end()), [&](const PathPoint& point) {
        return point.at >= head && m_infrastructure.isMainSignal(point.heading);
    });
    const ElementId signal = ahead->heading.element;
    if (m_infrastructure.isInYard(signal)) {
        return std::nullopt;
    }
    return message::TrainPosition{train.number(),
                                  m_scheduler.now(),
                                  stationOf(signal),
                                  m_infrastructure.nameOf(signal),
                                  std::max(ahead->at - head, Length()),
                                  train.speed()};
}

void Reporter::entryPredicted(const EntryPrediction& prediction)
{
    const auto [run, time, signal] = prediction;
    const message::PredictedTimeOfEntry entry{m_planned.runs[run].number, time, stationOf(signal),
                                              m_infrastructure.nameOf(signal)};
    m_entries[run] = entry;
    transmit(m_plan.timetable().runs[run].vehicle, entry, Audience::Everyone,
             entry.train + formatClock(m_scheduler.now()));
}

void Reporter::routeLocked(const RouteRequest& request)
{
    const Route& route = *request.route;
    report(request.vehicle, route.start,
           message::TrainRouteClaimed{m_trains[request.vehicle].number(), stationOf(route.start),
                                      m_infrastructure.nameOf(route.start), stationOf(route.end),
                                      m_infrastructure.nameOf(route.end)});
}

/// A latecomer hears neither of the claim nor of this.
void Reporter::routeCancelled(VehicleId vehicle, ElementId signal)
{
    const message::TrainRouteCancelled cancelled{m_trains[vehicle].number(), stationOf(signal),
                                                 m_infrastructure.nameOf(signal)};
    auto& history = m_histories[vehicle].reports;
    const auto claim = std::find_if(history.rbegin(), history.rend(), [](const auto& each) {
        return holds_alternative<message::TrainRouteClaimed>(each.first);
    });
    if (claim != history.rend()) {
        history.erase(std::prev(claim.base()));
    }
    publish(cancelled, Audience::Subscribed);
}

void Reporter::trackRestricted(CircuitId circuit, std::optional<Speed> speed, std::span<const ElementId> switches)
{
    const LabTime now = m_scheduler.now();
    const auto known = m_periods.find(circuit);
    const auto [from, until] = !speed                     ? std::pair(now - 1s, std::optional(now))
                               : known != m_periods.end() ? known->second
                                                          : std::pair(now, std::optional<LabTime>());
    const message::TrackRestricted restricted{m_infrastructure[m_infrastructure[circuit].station].code,
                                              m_infrastructure[circuit].name, speed.value_or(Speed()), from, until};
    m_restrictions.erase(circuit);
    const auto report = [&](const Message& message) {
        if (speed) {
            m_restrictions.emplace(circuit, message);
        }
        publish(message, Audience::Subscribed);
    };
    report(restricted);
    for (const ElementId id : switches) {
        const message::SwitchOutOfUse element{stationOf(id), m_infrastructure.nameOf(id)};
        report(m_infrastructure.isSwitch(id) ? Message(element) : message::SignalOutOfUse{element});
    }
}

void Reporter::expect(CircuitId circuit, std::optional<std::pair<LabTime, std::optional<LabTime>>> period)
{
    period ? void(m_periods.insert_or_assign(circuit, *period)) : void(m_periods.erase(circuit));
}

void Reporter::breakdownChanged(VehicleId vehicle, LabTime from, std::optional<LabTime> until, bool isOver)
{
    const message::VehicleBrokenDown message{m_network.fleet[vehicle].name, isOver ? m_scheduler.now() - 1s : from,
                                             isOver ? m_scheduler.now() : until};
    isOver ? void(m_breakdowns.erase(vehicle)) : void(m_breakdowns.insert_or_assign(vehicle, message));
    publish(message, Audience::Subscribed);
}

void Reporter::runsChanged()
{
    m_haveRunsChanged = true;
    std::erase_if(m_entries, [&](const auto& each) {
        const Run& run = m_plan.timetable().runs[each.first];
        return run.isCancelled || !run.comesFromYard();
    });
    for (const RunMeasure& measure : m_proposed) {
        publish(echoOf(measure), Audience::Subscribed);
    }
    publish(message::RunsChanged{}, Audience::Subscribed);
}

void Reporter::signalReached(VehicleId vehicle, ElementId signal)
{
    report(vehicle, signal,
           message::ReachedSignal{m_trains[vehicle].number(), stationOf(signal), m_infrastructure.nameOf(signal),
                                  m_scheduler.now()});
}

void Reporter::orderChanged(const TrainOrder& order)
{
    reportChange(message::OrderChanged{toMessage(m_network, m_plan, order)});
}

void Reporter::orderCancelled(const TrainOrder& order)
{
    reportChange(message::OrderCancelled{toMessage(m_network, m_plan, order)});
}

void Reporter::reportChange(const Message& message)
{
    publish(message, Audience::Subscribed);
    emit planChanged();
}

std::vector<Message> Reporter::briefing() const
{
    if (!m_hasStarted) {
        return {};
    }
    std::vector<Message> messages{message::SynchronizeTime{m_scheduler.now()}};
    for (const auto& [run, entry] : m_entries) {
        const Duty& duty = m_timetable.duty(m_plan.timetable().runs[run].vehicle);
        if (std::pair(duty.progress.trip, duty.waypoint) <= std::pair(m_plan.tripOf(run), std::size_t{0})) {
            messages.push_back(entry);
        }
    }
    recount(messages, Audience::Everyone);
    return messages;
}

std::vector<Message> Reporter::subscriberBriefing() const
{
    if (m_haveRunsChanged) {
        return m_day;
    }
    std::vector<Message> messages;
    std::vector<Message> times; // After all routes, which may bring the stopping positions.
    for (const RunId run : m_planned.runs.ids()) {
        for (std::size_t call = 0; call < m_planned.runs[run].calls.size(); ++call) {
            const Call& planned = m_planned.runs[run].calls[call];
            const Call& current = m_plan.timetable().runs[run].calls[call];
            if (current.route != planned.route) {
                messages.emplace_back(routeOf(run, call));
            }
            if (current.arrival != planned.arrival || current.departure != planned.departure) {
                times.emplace_back(timesOf(run, call));
            }
        }
    }
    std::ranges::move(times, std::back_inserter(messages));
    std::ranges::copy(m_restrictions | std::views::values, std::back_inserter(messages));
    std::ranges::copy(m_breakdowns | std::views::values, std::back_inserter(messages));
    recount(messages, Audience::Subscribed);
    for (const TrainOrder& order : m_orders.inForce()) {
        messages.emplace_back(message::OrderChanged{toMessage(m_network, m_plan, order)});
    }
    return messages;
}

void Reporter::recount(std::vector<Message>& messages, Audience audience) const
{
    for (const History& history : m_histories) {
        for (const auto& [message, heardBy] : history.reports) {
            if (heardBy <= audience) {
                messages.push_back(message);
            }
        }
    }
}

/// An empty move or an added run is in no timetable, and would only puzzle a dispatcher that has not asked for it.
void Reporter::report(VehicleId vehicle, ElementId signal, const Message& message)
{
    History& history = m_histories[vehicle];
    const auto run = m_timetable.runOf(vehicle);
    if (run && run != history.run) {
        history = {.run = run};
    }
    const Audience audience = m_timetable.plannedRunOf(vehicle) && !m_infrastructure.isInYard(signal)
                                  ? Audience::Everyone
                                  : Audience::Subscribed;
    history.reports.emplace_back(message, audience);
    transmit(vehicle, message, audience,
             m_draws.affectsMessages()
                 ? m_trains[vehicle].number() + m_infrastructure.label(signal) + std::to_string(message.index())
                 : "");
}

void Reporter::transmit(VehicleId vehicle, const Message& message, Audience audience, std::string_view subject)
{
    if (!m_draws.affectsMessages()) {
        publish(message, audience);
        return;
    }
    const auto deliver = [this, message, audience] {
        if (!m_timetable.isFinished()) {
            publish(message, audience);
        }
    };
    if (const auto lag = m_draws.lagOf(subject)) {
        LabTime& delivery = m_lastDeliveries.try_emplace(vehicle, LabTime::min()).first->second;
        delivery = std::max(delivery, m_scheduler.now() + *lag);
        m_scheduler.at(delivery, deliver);
    } else if (holds_alternative<message::ReachedSignal>(message) ||
               holds_alternative<message::TrainRouteClaimed>(message)) {
        // Or a train that has long arrived would seem to be under way for good.
        const auto progress = [this, vehicle] {
            return std::pair(m_histories[vehicle].run, m_histories[vehicle].reports.size());
        };
        m_scheduler.at(m_scheduler.now() + repeatAfter, [deliver, progress, then = progress()] {
            if (progress() == then) {
                deliver();
            }
        });
    }
}

message::TimeChanged Reporter::timesOf(RunId run, std::size_t call) const
{
    const Call& current = m_plan.timetable().runs[run].calls[call];
    return {{m_plan.timetable().runs[run].number, m_infrastructure[current.station].code, current.arrival,
             current.departure}};
}

message::RouteChanged Reporter::routeOf(RunId run, std::size_t call) const
{
    const Call& current = m_plan.timetable().runs[run].calls[call];
    return {{m_plan.timetable().runs[run].number, m_infrastructure[current.station].code, current.route}};
}

const std::string& Reporter::stationOf(ElementId element) const
{
    return m_infrastructure[m_infrastructure[element].station].code;
}

} // namespace raillab
