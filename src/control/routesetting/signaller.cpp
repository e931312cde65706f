#include "raillab/control/routesetting/signaller.h"

#include <algorithm>

namespace raillab {
namespace {

/// Covers the bus both ways, so that a train that is stopped before a signal does stand before it.
constexpr Seconds reactionTime = seconds(1);
constexpr Duration timeLockExtension = 10s;

} // namespace

Signaller::Signaller(const Network& network, Scheduler& scheduler, FieldLevel& field, Interlocking& interlocking,
                     TrainControl& trains, LiveTimetable& timetable, RouteSetter& routeSetter)
    : m_network(network), m_infrastructure(network.infrastructure), m_scheduler(scheduler), m_field(field),
      m_interlocking(interlocking), m_trains(trains), m_timetable(timetable), m_routeSetter(routeSetter)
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
    if (const auto set = m_interlocking.setByHand(routes); !set) {
        return explain(set.error());
    }
    considerAll();
    return Done{};
}

Outcome Signaller::execute(const command::CancelRoute& command)
{
    const auto state = m_interlocking.routeAt(command.signal);
    if (!state || state->isCancelled) {
        return state ? explain({Obstacle::Kind::TimeLocked, command.signal, {}})
                     : phrase("no route is set from %1", m_infrastructure.label(command.signal));
    }

    if (!state->vehicle) {
        for (RoutePtr route = state->route; route; route = m_interlocking.setByHandFrom(route->end)) {
            cancel(route->start, isApproached(route->start));
        }
        considerAll();
        return Done{};
    }
    const VehicleId vehicle = *state->vehicle;
    if (state->isEntered) {
        return phrase("%1 has entered the route", m_trains[vehicle].number());
    }
    if (auto allowed = checkCancel(vehicle, *state->route); !allowed) {
        return allowed;
    }
    const bool moves = !m_trains[vehicle].isStanding();
    const std::vector<RoutePtr> routes = m_interlocking.routesOf(vehicle);
    for (const RoutePtr& route : routes | std::views::reverse) {
        if (!route->isShunting) {
            if (!m_timetable.revokeStep(vehicle)) {
                return phrase("without its route from %1, %2 could end in a deadlock",
                              m_infrastructure.label(route->start), m_trains[vehicle].number());
            }
            m_routeSetter.awaitHand(vehicle);
            emit routeCancelled(vehicle, route->start);
        }
        cancel(route->start, moves);
        if (route == state->route) {
            break;
        }
    }
    considerAll();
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

void Signaller::cancel(ElementId start, bool needsTimeLock)
{
    m_interlocking.cancel(start);
    if (!needsTimeLock) {
        m_interlocking.release(start);
        return;
    }
    const auto expire = [this, start] {
        if (isApproached(start)) {
            m_timeLocks.at(start).set(m_scheduler.now() + timeLockExtension);
        } else {
            m_interlocking.release(start);
        }
    };
    m_timeLocks.try_emplace(start, m_scheduler, expire).first->second.set(m_scheduler.now() + timeLock);
}

bool Signaller::isApproached(ElementId signal) const
{
    return std::ranges::any_of(m_trains.vehicles(), [&](VehicleId vehicle) {
        const auto routes = m_interlocking.routesOf(vehicle);
        return !routes.empty() && routes.back()->end == signal && !m_trains[vehicle].isStanding();
    });
}

Outcome Signaller::execute(const command::ThrowSwitch& command)
{
    const auto thrown = m_interlocking.throwByHand(command.toe);
    return thrown ? Outcome(Done{}) : explain(thrown.error());
}

Outcome Signaller::execute(const command::LockSwitch& command)
{
    m_interlocking.lockByHand(command.toe, command.on);
    return Done{};
}

Outcome Signaller::execute(const command::Block& command)
{
    m_interlocking.block(command.place, command.on);
    std::visit(Overloaded{[this](CircuitId id) { reportRestriction(id); }, [this](ElementId id) { reportSwitch(id); }},
               command.place);
    return Done{};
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

/// The wire knows only circuits, so a switch that cannot be used blocks its own.
void Signaller::reportRestriction(CircuitId circuit)
{
    const LockTable& locks = m_interlocking.locks();
    const bool isBlocked =
        locks.isBlocked(circuit) || std::ranges::any_of(m_infrastructure.elements().ids(), [&](ElementId id) {
            return m_infrastructure.isSwitch(id) && m_infrastructure.circuitAhead({id, Direction::Up}) == circuit &&
                   (locks.isBlocked(id) || m_field.hasFailed(id));
        });
    const auto found = m_field.restrictions().find(circuit);
    const auto speed = found == m_field.restrictions().end() ? std::nullopt : std::optional(found->second);
    emit trackRestricted(circuit, isBlocked ? Speed() : speed);
}

Outcome Signaller::execute(const command::SetAutomatic& command)
{
    m_routeSetter.setAutomatic(command.scope, command.on);
    considerAll();
    return Done{};
}

Outcome Signaller::execute(const command::SetThrottle& command)
{
    Train& train = m_trains[command.vehicle];
    if (!command.speed && train.shuntsFrom()) {
        return phrase("%1 is in shunting mode", train.number());
    }
    train.setThrottle(command.speed);
    return Done{};
}

Outcome Signaller::execute(const command::SetShunting& command)
{
    const VehicleId vehicle = command.vehicle;
    Train& train = m_trains[vehicle];
    if (train.shuntsFrom().has_value() == command.on) {
        return Done{};
    }
    if (command.on) {
        if (!m_timetable.isAtRest(vehicle)) {
            return phrase("%1 can shunt only from a stop, before it has its route", train.number());
        }
        m_timetable.suspend(vehicle);
        train.beginShunting();
        m_routeSetter.consider(vehicle);
        offerShuntingRoute(vehicle);
        return Done{};
    }
    if (!train.isBackFromShunting()) {
        return phrase("%1 must first stand on its track before %2 again", train.number(),
                      m_infrastructure.label(train.shuntsFrom()->element));
    }
    m_interlocking.endShunting(vehicle);
    train.endShunting();
    m_timetable.resume(vehicle);
    return Done{};
}

Outcome Signaller::execute(const command::StopAll& command)
{
    if (command.on) {
        stopAll(phrase("the operator stopped all trains"));
        return Done{};
    }
    m_isAllStopped = false;
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_trains[vehicle].resume();
    }
    considerAll();
    return Done{};
}

void Signaller::stopAll(const Phrase& cause)
{
    m_isAllStopped = true;
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_trains[vehicle].emergencyStop(cause);
    }
    considerAll();
}

void Signaller::offerShuntingRoute(VehicleId vehicle)
{
    Train& train = m_trains[vehicle];
    if (!train.shuntsFrom() || train.isHeld()) {
        return;
    }
    const auto routeFrom = [&](Heading signal) {
        const RoutePtr route = m_interlocking.setByHandFrom(signal.element);
        return route && route->isShunting ? route : nullptr;
    };
    if (const RoutePtr ahead = routeFrom(train.routeList().end())) {
        std::ignore = m_interlocking.set({ahead, vehicle}); // If something has been blocked since, it waits.
    } else if (const auto behind = train.signalToShuntBack(); behind && routeFrom(*behind)) {
        const Path approach = train.routeList().wayBackTo(*behind, train.position());
        if (m_interlocking.set({withApproach(m_infrastructure, *routeFrom(*behind), approach), vehicle})) {
            train.release(true);
        }
    }
}

void Signaller::considerAll()
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_routeSetter.consider(vehicle);
        offerShuntingRoute(vehicle);
    }
}

} // namespace raillab
