#include "raillab/control/routesetting/signaller.h"

#include <algorithm>

namespace raillab {
namespace {

/// Covers the bus both ways, so that a train that is stopped before a signal does stand before it.
constexpr Seconds reactionTime = seconds(1);

} // namespace

Signaller::Signaller(const Network& network, FieldLevel& field, SignalBox& box, TrainControl& trains,
                     LiveTimetable& timetable, RouteSetter& routeSetter, const Explainer& explainer)
    : m_network(network), m_infrastructure(network.infrastructure), m_field(field), m_box(box),
      m_interlocking(box.interlocking()), m_trains(trains), m_timetable(timetable), m_routeSetter(routeSetter),
      m_explainer(explainer)
{
}

/// A slip of the hand must not set a route round a ring. So none goes on through the fiddle yard, or comes back to the
/// station that it has left.
std::vector<RoutePtr> Signaller::routesFor(const command::SetRoute& command) const
{
    const StationId origin = m_infrastructure[command.from].station;
    const auto routesFrom = [&](ElementId start) {
        const bool isAway = m_infrastructure[start].station != origin;
        const bool entersYard = !m_network.routes.from(start).empty() && trackBefore(m_infrastructure, start).empty();
        if (isAway &&
            (m_infrastructure[command.to].station == origin || (m_infrastructure.isInYard(start) && !entersYard))) {
            return std::vector<RoutePtr>();
        }
        const bool canShunt = command.isShunting && m_infrastructure[start].as<Signal>() != nullptr;
        return canShunt ? searchShuntingRoutes(m_infrastructure, start) : m_network.routes.from(start);
    };
    return routesOnward(command.from, routesFrom, [&](const Route& route) {
        return locate(PathView(route.path).subspan(1), command.to).has_value();
    });
}

Outcome Signaller::execute(const command::SetRoute& command)
{
    std::vector<RoutePtr> routes = routesFor(command);
    const std::string from = m_infrastructure.label(command.from);
    const std::string to = m_infrastructure.label(command.to);
    if (routes.empty()) {
        return command.isShunting ? phrase("no shunting route leads from %1 to %2", from, to)
                                  : phrase("no train route leads from %1 to %2", from, to);
    }
    // An operator may click from a signal whose route is set already, to set those beyond.
    const auto isSet = [&](const RoutePtr& route) {
        const auto state = m_interlocking.routeAt(route->start);
        return state && !state->isCancelled && state->route->isShunting == route->isShunting &&
               sameWay(*state->route, *route);
    };
    routes.erase(routes.begin(), std::ranges::find_if_not(routes, isSet));
    if (routes.empty()) {
        return phrase("the route from %1 to %2 is set already", from, to);
    }
    return setByHand(std::move(routes));
}

Outcome Signaller::setByHand(std::vector<RoutePtr> routes)
{
    Outcome outcome = tell(interlocking::SetByHand{std::move(routes)});
    if (outcome) {
        emit intervened();
    }
    return outcome;
}

Outcome Signaller::execute(const command::CancelRoute& command)
{
    const interlocking::Cancel cancel{command.signal};
    if (const auto obstacle = m_interlocking.check(cancel)) {
        return m_explainer.explain(*obstacle);
    }
    if (const RouteState state = m_interlocking.routeAt(command.signal).value(); state.vehicle) {
        Outcome outcome = checkCancel(*state.vehicle, *state.route);
        outcome = outcome ? revokeSteps(*state.vehicle, m_interlocking.cancelledWith(command.signal)) : outcome;
        if (!outcome) {
            return outcome;
        }
    }
    Outcome outcome = tell(cancel);
    emit intervened();
    return outcome;
}

/// Takes the routes out of the plan's locked steps, all or none.
Outcome Signaller::revokeSteps(VehicleId vehicle, std::vector<RoutePtr> routes)
{
    std::erase_if(routes, [](const RoutePtr& route) { return route->isShunting; });
    if (!routes.empty() && !m_timetable.revokeSteps(vehicle, routes.size())) {
        return phrase("without its route from %1, %2 could end in a deadlock",
                      m_infrastructure.label(routes.front()->start), m_trains[vehicle].number());
    }
    for (const RoutePtr& route : routes | std::views::reverse) {
        m_routeSetter.awaitHand(vehicle);
        emit routeCancelled(vehicle, route->start);
    }
    return Done{};
}

Outcome Signaller::checkCancel(VehicleId vehicle, const Route& route) const
{
    const Train& train = m_trains[vehicle];
    const Path& path = train.routeList().path();
    const auto signal =
        std::ranges::find(path | std::views::reverse, route.fromStart().front().heading, &PathPoint::heading);
    // A turn cannot be undone, unless by shunting.
    if (route.isShunting ? train.isHeld() : m_timetable.turnsFor(vehicle, route)) {
        return phrase("%1 turns for this route", train.number());
    }
    if (signal == path.rend()) {
        return Done{};
    }
    const Length head = train.position();
    if (head + m_network.rules.drift(m_infrastructure, path, head) + train.speed() * reactionTime >= signal->at) {
        return phrase("%1 is too close to the signal to be stopped before it", train.number());
    }
    return Done{};
}

Outcome Signaller::execute(const command::ReleaseRoute& command)
{
    const auto state = m_interlocking.routeAt(command.signal);
    if (!state || (state->vehicle && state->isEntered)) {
        return tell(interlocking::ReleaseBehind{command.signal});
    }
    const ElementId start = state->route->start;
    if (state->vehicle ? !m_trains[*state->vehicle].isAtRest() : m_interlocking.isApproached(start)) {
        return m_explainer.explain({Obstacle::Kind::Approached, command.signal, {}});
    }
    if (!state->isCancelled) {
        return execute(command::CancelRoute{command.signal}); // With no train approaching, it gets no time lock.
    }
    Outcome outcome = tell(interlocking::Release{start});
    emit intervened();
    return outcome;
}

Outcome Signaller::execute(const command::PassSignal& command)
{
    const auto state = m_interlocking.routeAt(command.signal);
    const std::string signal = m_infrastructure.label(command.signal);
    if (!state || !state->vehicle) {
        return phrase("no train has a route from %1", signal);
    }
    if (!state->isCleared) {
        return m_explainer.explainSignal(command.signal);
    }
    if (m_field.aspects().mayPass(command.signal)) {
        return phrase("%1 may be passed already", signal);
    }
    Outcome outcome = tell(interlocking::PassOnOrder{command.signal});
    if (outcome) {
        m_trains[*state->vehicle].runOnOrder();
    }
    return outcome;
}

Outcome Signaller::execute(const command::ThrowSwitch& command)
{
    return tell(interlocking::ThrowByHand{command.toe});
}

Outcome Signaller::execute(const command::LockSwitch& command)
{
    return tell(interlocking::LockByHand{command.toe, command.on});
}

Outcome Signaller::execute(const command::Block& command)
{
    Outcome outcome = tell(interlocking::Block{command.place, command.on});
    std::visit(Overloaded{[this](CircuitId id) { reportRestriction(id); }, [this](ElementId id) { reportSwitch(id); }},
               command.place);
    return outcome;
}

Outcome Signaller::execute(const command::Restrict& command)
{
    if (command.speed && *command.speed < 1_kmh) {
        return phrase("a restriction needs a speed; block the track instead");
    }
    m_field.restrict(command.circuit, command.speed);
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_trains[vehicle].reconsider();
    }
    reportRestriction(command.circuit);
    return Done{};
}

void Signaller::reportSwitch(ElementId toe)
{
    if (m_infrastructure.isSwitch(toe)) {
        reportRestriction(m_infrastructure.circuitAhead({toe, Direction::Up}));
    }
}

CircuitId Signaller::circuitOf(ElementId element) const
{
    const auto& routes = m_network.routes.from(element);
    return routes.empty()
               ? m_infrastructure.circuitAhead({element, Direction::Up})
               : routes.front()
                     ->sections.at(std::min(routes.front()->approachSections, routes.front()->sections.size() - 1))
                     .circuit;
}

/// A client may know only of circuits, so a switch that cannot be used is first told as a block of its own.
void Signaller::reportRestriction(CircuitId circuit)
{
    const LockTable& locks = m_interlocking.locks();
    std::vector<ElementId> outOfUse;
    const bool isClosed = locks.isBlocked(circuit) || m_obstructed.contains(circuit);
    std::ranges::copy_if(m_infrastructure.elements().ids(), std::back_inserter(outOfUse), [&](ElementId id) {
        const bool isOut = m_outOfUse.contains(id) || (m_infrastructure[id].is<Switch>() &&
                                                       (locks.isBlocked(id) || m_field.switches().hasFailed(id)));
        return !isClosed && isOut && circuitOf(id) == circuit;
    });
    const auto found = m_field.restrictions().find(circuit);
    const auto speed = found == m_field.restrictions().end() ? std::nullopt : std::optional(found->second);
    emit trackRestricted(circuit, isClosed || !outOfUse.empty() ? Speed() : speed, outOfUse);
}

Outcome Signaller::execute(const command::SetAutomatic& command)
{
    m_routeSetter.setAutomatic(command.scope, command.on);
    emit intervened();
    return Done{};
}

Outcome Signaller::tell(const interlocking::Input& input)
{
    const auto result = m_box.step(input);
    return result ? Outcome(Done{}) : m_explainer.explain(result.error());
}

} // namespace raillab
