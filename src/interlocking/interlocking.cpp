#include "raillab/interlocking/interlocking.h"

#include "input_check.h"
#include "transition.h"

namespace raillab {

Interlocking::Interlocking(const Infrastructure& infrastructure, std::size_t vehicles)
    : m_infrastructure(&infrastructure),
      m_field{Table<CircuitId, Indications::OfCircuit>(infrastructure.circuits().size()),
              Table<ElementId, Indications::OfElement>(infrastructure.elements().size()),
              Table<VehicleId, Indications::OfTrain>(vehicles)},
      m_locks(infrastructure)
{
}

std::optional<Obstacle> Interlocking::check(const interlocking::Input& input) const
{
    return obstacleTo(*this, input);
}

Result<Done, Obstacle> Interlocking::step(const interlocking::Input& input, interlocking::Outputs& outputs)
{
    if (const auto obstacle = check(input)) {
        return *obstacle;
    }
    Transition transition(*this, m_field, m_locks, m_routes, outputs);
    std::visit([&](const auto& each) { transition.take(each); }, input);
    return Done{};
}

std::optional<RouteState> Interlocking::routeAt(ElementId signal) const
{
    const auto stateOf = [](RouteHolder holder, const LockedRoute& locked) {
        const auto* train = std::get_if<VehicleId>(&holder);
        return RouteState{locked.route,       train != nullptr ? std::optional(*train) : std::nullopt,
                          locked.isCleared,   locked.isEntered(),
                          locked.isCancelled, locked.overlap};
    };
    for (const LockTable::ElementLock& lock : m_locks.on(signal)) {
        for (const LockedRoute& locked : m_routes.at(lock.holder)) {
            if (std::ranges::count(locked.signalsLeft(), signal, &RouteSignal::signal) > 0) {
                return stateOf(lock.holder, locked);
            }
        }
    }
    const LockedRoute* byHand = lastRouteOf(m_routes, signal);
    return byHand != nullptr ? std::optional(stateOf(signal, *byHand)) : std::nullopt;
}

RoutePtr Interlocking::setByHandFrom(ElementId signal) const
{
    const LockedRoute* locked = lastRouteOf(m_routes, signal);
    return locked == nullptr || locked->isCancelled ? nullptr : locked->route;
}

std::vector<RoutePtr> Interlocking::routesOf(VehicleId vehicle) const
{
    std::vector<RoutePtr> routes;
    if (const auto found = m_routes.find(vehicle); found != m_routes.end()) {
        std::ranges::transform(found->second, std::back_inserter(routes), &LockedRoute::route);
    }
    return routes;
}

std::vector<RoutePtr> Interlocking::cancelledWith(ElementId signal) const
{
    const auto state = routeAt(signal);
    std::vector<RoutePtr> routes;
    if (state && state->vehicle) {
        routes = routesOf(*state->vehicle);
        routes.erase(routes.begin(), std::prev(std::find(routes.rbegin(), routes.rend(), state->route).base()));
    } else if (state) {
        for (RoutePtr route = state->route; route && std::ranges::count(routes, route) == 0;
             route = setByHandFrom(route->end)) {
            routes.push_back(route);
        }
    }
    return routes;
}

bool Interlocking::isApproached(ElementId start) const
{
    const LockedRoute* byHand = lastRouteOf(m_routes, start);
    return (byHand != nullptr && byHand->takenFrom) || std::ranges::any_of(m_routes, [&](const auto& each) {
               const auto* train = std::get_if<VehicleId>(&each.first);
               return train != nullptr && each.second.back().route->end == start && !m_field.trains[*train].isAtRest;
           });
}

bool Interlocking::isTimeLocked(CircuitId circuit) const
{
    const auto& lock = m_locks.on(circuit);
    return lock && lastRouteOf(m_routes, lock->holder)->isCancelled;
}

std::optional<VehicleId> Interlocking::trainWithVacantTrackBehind(ElementId start) const
{
    for (const auto& [holder, routes] : m_routes) {
        const auto* train = std::get_if<VehicleId>(&holder);
        const auto holdsTrain = [&](const LockedRoute& locked) {
            return std::ranges::any_of(locked.sectionsLeft(), [&](const RouteSection& section) {
                return m_field.circuits[section.circuit].train == *train;
            });
        };
        if (train != nullptr && std::ranges::any_of(routes, holdsTrain) &&
            std::ranges::any_of(routes, [&](const LockedRoute& each) { return each.route->start == start; }) &&
            !m_field.circuits[routes.front().sectionsLeft().front().circuit].isOccupied) {
            return *train;
        }
    }
    return std::nullopt;
}

} // namespace raillab
