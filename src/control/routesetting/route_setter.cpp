#include "raillab/control/routesetting/route_setter.h"

#include <algorithm>

#include "raillab/model/brakes.h"

namespace raillab {

Seconds timeBeforeBraking(const RouteSettingRule& rule, Speed topSpeed, Acceleration braking)
{
    return (rule.distance - brakingDistance(topSpeed, {}, braking)) / topSpeed;
}

RouteSetter::RouteSetter(const Scenario& scenario, LiveTimetable& timetable, const TrainControl& trains,
                         const CorridorKeeper& corridors, const Interlocking& interlocking, RouteAllocator& allocator,
                         Scheduler& scheduler)
    : m_network(*scenario.network), m_rules(scenario.routeSettingPlan),
      m_setUpTime(scenario.settings.control.routeSetUp), m_timetable(timetable), m_trains(trains),
      m_corridors(corridors), m_interlocking(interlocking), m_allocator(allocator), m_scheduler(scheduler),
      m_entries(m_network.infrastructure.circuits().size())
{
    for (const VehicleId vehicle : m_network.fleet.ids()) {
        m_timers.add(std::make_unique<Timer>(scheduler, [this, vehicle] { consider(vehicle); }));
    }
}

void RouteSetter::consider(VehicleId vehicle)
{
    const Step* step = stepToSet(vehicle);
    if (step != nullptr && step->route.get() == m_allocator.requestedBy(vehicle)) {
        return;
    }
    m_timers[vehicle]->cancel();
    m_allocator.withdraw(vehicle);
    if (step == nullptr) {
        return;
    }
    if (const Train& train = m_trains[vehicle];
        !train.isStanding() && !m_interlocking.setByHandFrom(step->route->start)) {
        const auto triggered = triggeredFrom(vehicle, step->route->start);
        // A train that follows advice keeps the place in the queue that it would have had without.
        const auto unadvised = m_corridors.unadvisedBraking(vehicle);
        if (!triggered && !unadvised) {
            return;
        }
        // The rule's time is a lower bound. The train's own curve tells how much longer the request can wait.
        const LabTime own =
            std::max(triggered.value_or(LabTime::max()), m_scheduler.now() + toDuration(train.timeUntilBraking()));
        const LabTime due = std::min(own, unadvised.value_or(own)) - m_setUpTime;
        if (due > m_scheduler.now() + 100ms) {
            m_timers[vehicle]->set(due);
            return;
        }
    }
    m_allocator.request({step->route, vehicle});
}

const Step* RouteSetter::stepToSet(VehicleId vehicle)
{
    const Step* step = m_timetable.nextStep(vehicle);
    const Train& train = m_trains[vehicle];
    // A train's routes are set one after the other, so the route from a signal never clears for the train ahead.
    if (step == nullptr || (!step->turnsFirst && train.routeList().end().element != step->route->start)) {
        return nullptr;
    }
    const ElementId signal = step->route->start;
    if (const RoutePtr byHand = m_interlocking.setByHandFrom(signal)) {
        if (!byHand->isShunting && !sameWay(*byHand, *step->route)) {
            m_timetable.divert(vehicle, byHand);
        }
        return m_timetable.nextStep(vehicle);
    }
    const bool mayBeSet = isAutomatic(vehicle) && isAutomatic(m_network.infrastructure[signal].station);
    return mayBeSet && !train.isImmobile() ? step : nullptr;
}

void RouteSetter::setAutomatic(std::variant<VehicleId, StationId> scope, bool isAutomatic)
{
    m_manual.erase(scope);
    if (!isAutomatic) {
        m_manual.insert(scope);
    } else if (const auto* vehicle = std::get_if<VehicleId>(&scope)) {
        m_awaitsHand.erase(*vehicle);
    }
}

std::optional<LabTime> RouteSetter::triggeredFrom(VehicleId vehicle, ElementId signal) const
{
    const Vehicle& data = m_network.fleet[vehicle];
    const RouteList& list = m_trains[vehicle].routeList();
    bool awaited = false;
    for (const RouteSettingRule& rule : m_rules[signal]) {
        if (rule.conditionSignal && !locate(list.path(), *rule.conditionSignal)) {
            continue;
        }
        if (list.leadsInto(rule.trigger)) {
            awaited = true;
        } else if (const auto& entry = m_entries[rule.trigger]; entry && entry->vehicle == vehicle) {
            return entry->time + toDuration(timeBeforeBraking(rule, data.topSpeed,
                                                              brakingOn(data, m_network.routes.fallBefore(signal))));
        }
    }
    // With no rule to wait for, the train has started from within the triggering distance.
    return awaited ? std::nullopt : std::optional(m_scheduler.now());
}

} // namespace raillab
