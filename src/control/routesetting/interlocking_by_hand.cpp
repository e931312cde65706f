#include "raillab/control/routesetting/interlocking.h"

#include <algorithm>

namespace raillab {

// The part of Interlocking that an operator works.

Result<Done, Obstacle> Interlocking::setByHand(std::span<const RoutePtr> routes)
{
    for (const RoutePtr& route : routes) {
        if (const auto obstacle = obstacleTo({route, handAt(route->start)})) {
            return *obstacle;
        }
    }
    // The first signal clears last. Only routes that run into each other, as round an oval, can still be refused.
    for (std::size_t left = routes.size(); left > 0; --left) {
        if (auto locked = set({routes[left - 1], handAt(routes[left - 1]->start)}); !locked) {
            for (const RoutePtr& route : routes.subspan(left)) {
                cancel(route->start);
                release(route->start);
            }
            return locked;
        }
    }
    return Done{};
}

void Interlocking::cancel(ElementId start)
{
    const RouteState state = routeAt(start).value();
    const VehicleId hand = handAt(start);
    const VehicleId holder = state.vehicle.value_or(hand);
    const auto found = std::ranges::find(m_routes[holder] | std::views::reverse, state.route, &LockedRoute::route);
    LockedRoute locked = *found;
    m_routes[holder].erase(std::prev(found.base()));
    for (const RouteSignal& each : std::span(locked.route->clearedSignals).subspan(locked.restored)) {
        m_field.withhold(each.signal, true);
    }
    restoreSignals(holder, locked, locked.route->clearedSignals.size());
    const auto passOn = [&](std::span<const RouteSection> sections, LockTable::Use use) {
        for (const RouteSection& section : sections) {
            m_table.unlock(section, holder, use);
            m_table.lock(section, hand, use);
        }
    };
    passOn(std::span(locked.route->sections).subspan(locked.released), LockTable::Use::Route);
    if (locked.holdsOverlap) {
        passOn(locked.route->overlap, LockTable::Use::Overlap);
    }
    locked.isCancelled = true;
    m_routes[hand] = {std::move(locked)};
    retry();
}

void Interlocking::release(ElementId start)
{
    if (auto& routes = m_routes[handAt(start)]; !routes.empty() && routes.front().isCancelled) {
        dissolve(handAt(start), routes.front());
        routes.clear();
    }
}

void Interlocking::endShunting(VehicleId vehicle)
{
    if (auto& routes = m_routes[vehicle]; !routes.empty() && routes.back().route->isShunting) {
        for (LockedRoute& locked : std::exchange(routes, {})) {
            dissolve(vehicle, locked);
        }
    }
}

bool Interlocking::releaseBehind(ElementId start)
{
    for (const VehicleId vehicle : m_network.fleet.ids()) {
        auto& routes = m_routes[vehicle];
        if (std::ranges::none_of(routes, [&](const LockedRoute& each) { return each.route->start == start; })) {
            continue;
        }
        bool isBehind = false;
        for (LockedRoute& locked : routes | std::views::reverse) {
            for (std::size_t index = locked.route->sections.size(); index-- > locked.released;) {
                isBehind = isBehind || m_field.isEntered(locked.route->sections[index].circuit);
                locked.entered = isBehind ? std::max(locked.entered, index + 1) : locked.entered;
            }
        }
        const auto held = [&] { return std::pair(routes.size(), routes.empty() ? 0 : routes.front().released); };
        const auto before = held();
        supervise(vehicle);
        retry();
        if (held() != before) {
            return true;
        }
    }
    return false;
}

Result<Done, Obstacle> Interlocking::throwByHand(ElementId toe)
{
    const auto position = m_field.position(toe);
    // A lever may have moved it from under its route.
    const bool isPutBack = position && m_table.lockedPosition(toe) == opposite(*position) &&
                           !m_field.isOccupied(m_network.infrastructure.circuitAhead({toe, Direction::Up}));
    if (const auto obstacle = isPutBack ? std::nullopt : named(m_table.obstacleToThrowing(toe))) {
        return *obstacle;
    }
    if (position) {
        m_field.throwSwitch({toe, opposite(*position)});
    }
    return Done{};
}

void Interlocking::lockByHand(ElementId toe, bool isLocked)
{
    m_table.lockByHand(toe, isLocked);
    retry();
}

void Interlocking::block(LockTable::Place place, bool isBlocked)
{
    m_table.block(place, isBlocked);
    retry();
}

std::optional<RouteState> Interlocking::routeAt(ElementId signal) const
{
    std::vector<VehicleId> holders = m_table.holders(signal);
    holders.push_back(handAt(signal));
    for (const VehicleId holder : holders) {
        for (const LockedRoute& locked : m_routes[holder]) {
            const Route& route = *locked.route;
            const auto signalsLeft = std::span(route.clearedSignals).subspan(locked.restored);
            if (holder == handAt(signal) || std::ranges::count(signalsLeft, signal, &RouteSignal::signal) > 0) {
                return RouteState{locked.route, isHand(holder) ? std::nullopt : std::optional(holder),
                                  locked.showsProceed.value_or(false), locked.entered > route.approachSections,
                                  locked.isCancelled};
            }
        }
    }
    return std::nullopt;
}

RoutePtr Interlocking::setByHandFrom(ElementId signal) const
{
    const auto& routes = m_routes[handAt(signal)];
    return routes.empty() || routes.front().isCancelled ? nullptr : routes.front().route;
}

std::vector<RoutePtr> Interlocking::routesOf(VehicleId vehicle) const
{
    std::vector<RoutePtr> routes(m_routes[vehicle].size());
    std::ranges::transform(m_routes[vehicle], routes.begin(), &LockedRoute::route);
    return routes;
}

bool Interlocking::isTimeLocked(CircuitId circuit) const
{
    const auto holder = m_table.holder(circuit);
    return holder && isHand(*holder) && m_routes[*holder].front().isCancelled;
}

/// A holder that is no vehicle goes by its start signal.
std::optional<Obstacle> Interlocking::named(std::optional<Obstacle> obstacle) const
{
    if (!obstacle || !obstacle->holder || !isHand(*obstacle->holder)) {
        return obstacle;
    }
    const LockedRoute& locked = m_routes[*obstacle->holder].front();
    return Obstacle{
        locked.isCancelled ? Obstacle::Kind::TimeLocked : Obstacle::Kind::SetByHand, locked.route->start, {}};
}

} // namespace raillab
