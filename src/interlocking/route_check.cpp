#include "route_check.h"

namespace raillab {

RouteApplication RouteCheck::applicationFor(const RoutePtr& route, RouteHolder holder) const
{
    RouteApplication application{route, holder, Overlap::of(route), predecessorOf(*route, holder)};
    if (const LockedRoute* same = lastRouteOf(m_routes, route->start);
        same != nullptr && same->route->isShunting == route->isShunting && sameWay(*same->route, *route)) {
        application.replaced = route->start;
        // Its signal may be clear, so an overlap that has swung stays where it is.
        application.overlap = same->overlap.sections.empty() ? application.overlap : same->overlap;
    }
    if (const LockedRoute* onward = lastRouteOf(m_routes, route->end);
        onward != nullptr && !onward->isCancelled && !onward->route->isShunting && !route->overlap.empty()) {
        application.onward = route->end;
        application.overlap = Overlap::along(m_infrastructure, onward->route);
    }
    return application;
}

/// An overlap gives way to a train route that continues it. A shunting route is no way on for a train that overruns,
/// so it must wait until that train stands before the signal.
std::optional<RouteHolder> RouteCheck::predecessorOf(const Route& route, RouteHolder holder) const
{
    if (route.sections.empty()) {
        return std::nullopt;
    }
    const auto& lock = m_locks.on(route.sections.front().circuit, LockTable::Use::Overlap);
    if (!lock || (std::holds_alternative<VehicleId>(holder) && lock->holder != holder)) {
        return std::nullopt;
    }
    const LockedRoute& before = *lastRouteOf(m_routes, lock->holder);
    const auto* train = std::get_if<VehicleId>(&lock->holder);
    const bool hasArrived = train != nullptr && before.isInLastSection() && m_field.trains[*train].isAtRest;
    const bool continues = before.route->end == route.start && (!route.isShunting || hasArrived);
    return continues ? std::optional(lock->holder) : std::nullopt;
}

std::optional<Obstacle> RouteCheck::obstacleTo(const RoutePtr& route, RouteHolder holder) const
{
    const RouteApplication application = applicationFor(route, holder);
    if (!application.replaced && m_routes.contains(route->start)) {
        return heldBy(route->start, {});
    }
    if (const auto* train = std::get_if<VehicleId>(&holder); train != nullptr && application.replacesAll() &&
                                                             m_routes.contains(holder) &&
                                                             !m_field.trains[*train].isAtRest) {
        return Obstacle{Obstacle::Kind::Moving, {}, *train};
    }
    for (std::size_t i = 0; i < route->sections.size(); ++i) {
        const Part part = i < route->approachSections ? Part::Approach : Part::Route;
        if (const auto obstacle = obstacleIn(route->sections[i], part, application)) {
            return obstacle;
        }
    }
    for (const RouteSection& section : application.overlap.sections) {
        if (const auto obstacle = obstacleIn(section, Part::Overlap, application)) {
            return obstacle;
        }
    }
    for (const RouteSignal& each : route->clearedSignals) {
        if (m_locks.isBlocked(each.signal)) {
            return Obstacle{Obstacle::Kind::Blocked, each.signal, {}};
        }
        if (const auto obstacle = lockAgainst(claimOn(each), Part::Route, application)) {
            return obstacle;
        }
    }
    for (const Heading entry : route->opposingEntries) {
        const CircuitId circuit = m_infrastructure.circuitAhead(entry);
        const auto& lock = m_locks.on(circuit, LockTable::Use::Route);
        if (lock && lock->entry == entry && lock->holder != holder) {
            return heldBy(lock->holder, {Obstacle::Kind::OpposingDirection, circuit, {}});
        }
    }
    return std::nullopt;
}

std::optional<Obstacle> RouteCheck::obstacleToThrowing(ElementId toe) const
{
    // A lever may have moved it from under its route. It can then be put back.
    const auto position = m_field.elements[toe].position;
    if (m_locks.isHeld(toe) && !(position && m_locks.lockedPosition(toe) == opposite(*position))) {
        return heldBy(m_locks.on(toe).front().holder, {Obstacle::Kind::Locked, toe, {}});
    }
    const auto obstacle = immobility(toe);
    return obstacle ? obstacle : trainAt(toe);
}

std::optional<Obstacle> RouteCheck::obstacleIn(const RouteSection& section, Part part,
                                               const RouteApplication& application) const
{
    const auto& train = m_field.circuits[section.circuit].train;
    const bool isUnderTrain = part == Part::Approach && train && RouteHolder(*train) == application.holder;
    auto obstacle = isUnderTrain ? std::nullopt : occupation(section.circuit);
    for (const auto use : {LockTable::Use::Route, LockTable::Use::Overlap}) {
        const auto& lock = m_locks.on(section.circuit, use);
        if (!obstacle && lock && !givesWay(lock->holder, use, part, application)) {
            obstacle = heldBy(lock->holder, {Obstacle::Kind::Locked, section.circuit, {}});
        }
    }
    if (!obstacle && part != Part::Approach && m_locks.isBlocked(section.circuit)) {
        obstacle = {Obstacle::Kind::Blocked, section.circuit, {}};
    }
    forEachClaim(section,
                 [&](RouteClaim claim) { obstacle = obstacle ? obstacle : lockAgainst(claim, part, application); });
    forEachClaim(section, [&](RouteClaim claim) { obstacle = obstacle ? obstacle : hindranceTo(claim); });
    return obstacle;
}

std::optional<Obstacle> RouteCheck::lockAgainst(RouteClaim claim, Part part, const RouteApplication& application) const
{
    for (const LockTable::ElementLock& lock : m_locks.on(claim.element)) {
        if (claim.excludes(lock.state) && !givesWay(lock.holder, lock.use, part, application)) {
            return heldBy(lock.holder, {Obstacle::Kind::Locked, claim.element, {}});
        }
    }
    return std::nullopt;
}

/// What keeps a switch from being run over, or from being thrown as the claim wants.
std::optional<Obstacle> RouteCheck::hindranceTo(RouteClaim claim) const
{
    if (!claim.isOnSwitch() || (m_field.proves(claim) && (claim.isFlank || !m_locks.isBlocked(claim.element)))) {
        return std::nullopt;
    }
    const auto obstacle = immobility(claim.element);
    return obstacle ? obstacle : trainAt(claim.element);
}

std::optional<Obstacle> RouteCheck::immobility(ElementId toe) const
{
    if (m_locks.isBlocked(toe)) {
        return Obstacle{Obstacle::Kind::Blocked, toe, {}};
    }
    if (m_field.elements[toe].hasFailed) {
        return Obstacle{Obstacle::Kind::Failed, toe, {}};
    }
    if (m_locks.isLockedByHand(toe)) {
        return Obstacle{Obstacle::Kind::LockedByHand, toe, {}};
    }
    return std::nullopt;
}

std::optional<Obstacle> RouteCheck::occupation(CircuitId circuit) const
{
    const auto& [isOccupied, train] = m_field.circuits[circuit];
    return isOccupied ? std::optional(Obstacle{Obstacle::Kind::Occupied, circuit, train}) : std::nullopt;
}

/// A section that a train has entered counts as occupied until it is released, whatever it reads.
std::optional<Obstacle> RouteCheck::trainAt(ElementId toe) const
{
    const CircuitId circuit = m_infrastructure.circuitAhead({toe, Direction::Up});
    const auto& lock = m_locks.on(circuit, LockTable::Use::Route);
    const auto isEnteredBy = [&](const LockedRoute& locked) {
        const auto entered = locked.sectionsLeft().first(locked.entered - locked.released);
        return std::ranges::count(entered, circuit, &RouteSection::circuit) > 0;
    };
    if (!m_field.circuits[circuit].isOccupied && lock && std::ranges::any_of(m_routes.at(lock->holder), isEnteredBy)) {
        return heldBy(lock->holder, {Obstacle::Kind::Locked, circuit, {}});
    }
    return occupation(circuit);
}

/// A route that no train holds is named by its start signal instead.
Obstacle RouteCheck::heldBy(RouteHolder holder, Obstacle obstacle) const
{
    if (const auto* train = std::get_if<VehicleId>(&holder)) {
        obstacle.holder = *train;
        return obstacle;
    }
    return {lastRouteOf(m_routes, holder)->isCancelled ? Obstacle::Kind::TimeLocked : Obstacle::Kind::SetByHand,
            std::get<ElementId>(holder),
            {}};
}

bool RouteCheck::givesWay(RouteHolder holder, LockTable::Use use, Part part, const RouteApplication& application)
{
    return holder == application.replaced || (holder == application.holder && application.replacesAll()) ||
           (use == LockTable::Use::Overlap && holder == application.predecessor) ||
           (part == Part::Overlap && holder == application.onward);
}

} // namespace raillab
