#include "transition.h"

#include <utility>

namespace raillab {
namespace {

using namespace interlocking;
using Use = LockTable::Use;

/// By so much at a time, while the train has not come to rest.
constexpr Duration timeLockExtension = 10s;

} // namespace

// Reports.

void Transition::take(const CircuitReport& report)
{
    // A train that has been put into another's route is an obstacle there, and does not enter that route.
    const auto& route = m_locks.on(report.circuit, Use::Route);
    const auto* owner = route ? std::get_if<VehicleId>(&route->holder) : nullptr;
    const bool isStranger = owner != nullptr && report.train != *owner;
    m_field.circuits[report.circuit] = {report.isOccupied, isStranger ? std::nullopt : report.train};
    for (const Use use : {Use::Route, Use::Overlap}) {
        if (const auto lock = m_locks.on(report.circuit, use)) {
            supervise(lock->holder);
        }
    }
    if (!report.isOccupied) {
        m_outputs.emplace_back(Freed{});
    }
}

void Transition::take(const SwitchReport& report)
{
    Indications::OfElement& known = m_field.elements[report.toe];
    known.position = report.position;
    if (report.position || report.hasFailed) {
        known.awaited.reset();
    }
    superviseHoldersOf(report.toe);
    if (std::exchange(known.hasFailed, report.hasFailed) != report.hasFailed) {
        m_outputs.emplace_back(Freed{});
    }
}

void Transition::take(const SignalReport& report)
{
    m_field.elements[report.signal].isProvedAtStop = report.isProvedAtStop;
    if (m_locks.isHeld(report.signal) && m_locks.on(report.signal).front().state == RouteClaim::State::Stop) {
        superviseHoldersOf(report.signal);
    }
}

void Transition::take(const TrainReport& report)
{
    m_field.trains[report.vehicle].isAtRest = report.isAtRest;
    // Those of signals come after those of vehicles.
    for (auto byHand = m_routes.lower_bound(ElementId()); report.isAtRest && byHand != m_routes.end(); ++byHand) {
        if (auto& takenFrom = byHand->second.back().takenFrom; takenFrom == report.vehicle) {
            takenFrom.reset();
        }
    }
}

void Transition::take(const TimeOut& timeOut)
{
    const auto found = m_routes.find(timeOut.holder);
    if (found == m_routes.end()) {
        return;
    }
    if (timeOut.kind == TimeOut::Kind::Overlap) {
        for (LockedRoute& locked : found->second) {
            if (locked.route->start == timeOut.start && locked.isInLastSection()) {
                setOverlap(timeOut.holder, locked, {});
            }
        }
    } else if (found->second.back().isCancelled && m_state.isApproached(timeOut.start)) {
        m_outputs.emplace_back(StartTimer{timeOut, timeLockExtension});
    } else if (found->second.back().isCancelled) {
        dissolveAll(timeOut.holder);
    }
}

// Commands that have passed their check.

void Transition::take(const SetRoute& command)
{
    lock(command.route, command.vehicle);
}

/// From the far end, so that each overlap lies along the next route from the start.
void Transition::take(const SetByHand& command)
{
    for (const RoutePtr& route : command.routes | std::views::reverse) {
        lock(route, route->start);
    }
}

void Transition::take(const Cancel& command)
{
    const auto train = m_state.routeAt(command.signal).value().vehicle;
    const std::vector<RoutePtr> routes = m_state.cancelledWith(command.signal);
    for (const RoutePtr& route : routes) {
        cancelLastRouteOf(train ? RouteHolder(*train) : route->start);
    }
    for (const RoutePtr& route : routes) {
        if (m_state.isApproached(route->start)) {
            m_outputs.emplace_back(
                StartTimer{{TimeOut::Kind::TimeLock, route->start, route->start}, Interlocking::timeLock});
        } else {
            dissolveAll(route->start);
        }
    }
}

void Transition::take(const Release& command)
{
    dissolveAll(command.start);
}

void Transition::take(const ReleaseBehind& command)
{
    const VehicleId train = m_state.trainWithVacantTrackBehind(command.start).value();
    bool isReached = false;
    for (LockedRoute& locked : m_routes.at(train) | std::views::reverse) {
        for (std::size_t index = locked.route->sections.size(); index-- > locked.released;) {
            isReached = isReached || m_field.circuits[locked.route->sections[index].circuit].train == train;
            locked.entered = isReached ? std::max(locked.entered, index + 1) : locked.entered;
        }
    }
    supervise(train);
    m_outputs.emplace_back(Freed{});
}

void Transition::take(const EndShunting& command)
{
    if (const LockedRoute* last = lastRouteOf(m_routes, command.vehicle); last != nullptr && last->route->isShunting) {
        dissolveAll(command.vehicle);
    }
}

void Transition::take(const ThrowByHand& command)
{
    if (const auto position = m_field.elements[command.toe].position) {
        throwSwitch({command.toe, opposite(*position)});
    }
}

void Transition::take(const LockByHand& command)
{
    m_locks.lockByHand(command.toe, command.on);
    m_outputs.emplace_back(Freed{});
}

void Transition::take(const Block& command)
{
    m_locks.block(command.place, command.on);
    m_outputs.emplace_back(Freed{});
}

void Transition::take(const PassOnOrder& command)
{
    m_outputs.emplace_back(ShowAspect{command.signal, ShowAspect::Kind::OnOrder, speedOnOrder});
}

// The life of a route.

void Transition::lock(const RoutePtr& route, RouteHolder holder)
{
    const RouteApplication application = RouteCheck(m_state).applicationFor(route, holder);
    const auto* train = std::get_if<VehicleId>(&holder);
    LockedRoute locked{.route = route, .overlap = application.overlap};
    if (application.replaced) {
        const LockedRoute& replaced = *lastRouteOf(m_routes, *application.replaced);
        locked.isCleared = replaced.isCleared;
        locked.takenFrom = train != nullptr ? std::nullopt : replaced.takenFrom;
    }
    makeWayFor(application);

    for (const auto& [sections, use] :
         {std::pair(locked.sectionsLeft(), Use::Route), {locked.overlap.sections, Use::Overlap}}) {
        m_locks.lock(sections, holder, use);
        for (const RouteSection& section : sections) {
            forEachClaim(section, [&](RouteClaim claim) {
                if (claim.isOnSwitch()) {
                    throwSwitch(claim.setting());
                }
            });
        }
    }
    for (const RouteSignal& each : route->clearedSignals) {
        m_locks.lock(claimOn(each), holder);
    }
    for (std::size_t i = 0; i < route->approachSections; ++i) {
        locked.entered = m_field.circuits[route->sections[i].circuit].train ? i + 1 : locked.entered;
    }
    if (train != nullptr && !route->isShunting) {
        m_outputs.emplace_back(RouteLocked{{route, *train}});
    }
    if (application.replaced) { // With an approach, it may have more signals than the route that it replaces.
        restoreSignals(holder, locked, locked.signalsPassed(m_field));
        locked.isCleared = locked.isSafe(m_field);
        showAspects(locked);
    }
    m_routes[holder].push_back(std::move(locked));
    supervise(holder);
    if (application.predecessor && application.predecessor != holder) {
        supervise(*application.predecessor);
    }
    for (const RouteSignal& each : route->clearedSignals | std::views::reverse) {
        m_outputs.emplace_back(Withhold{each.signal, train == nullptr});
    }
}

void Transition::makeWayFor(const RouteApplication& application)
{
    if (application.replacesAll()) {
        dissolveAll(application.holder);
    } else if (const auto holder = application.predecessor) {
        // The overlap swings, and so it is still there if the new route is cancelled.
        setOverlap(*holder, m_routes.at(*holder).back(),
                   application.route->isShunting ? Overlap()
                                                 : Overlap::along(m_state.infrastructure(), application.route));
    }
    if (const auto hand = application.replaced) {
        LockedRoute& locked = m_routes.at(*hand).back();
        for (const RouteSignal& each : locked.signalsLeft()) { // They keep their aspects.
            m_locks.unlock(claimOn(each), *hand);
        }
        locked.restored = locked.route->clearedSignals.size();
        dissolveAll(*hand);
    }
}

void Transition::throwSwitch(SwitchSetting setting)
{
    // The old position is worthless from now on, even before the switch reports that it has left it.
    if (Indications::OfElement& known = m_field.elements[setting.toe]; known.position != setting.position) {
        known.position.reset();
        known.awaited = setting.position;
    }
    m_outputs.emplace_back(ThrowSwitch{setting});
}

/// Restores its signals, and passes its locks on to its start signal.
void Transition::cancelLastRouteOf(RouteHolder holder)
{
    std::vector<LockedRoute>& routes = m_routes.at(holder);
    LockedRoute locked = std::move(routes.back());
    routes.pop_back();
    if (routes.empty()) {
        m_routes.erase(holder);
    }
    for (const RouteSignal& each : locked.signalsLeft()) {
        m_outputs.emplace_back(Withhold{each.signal, true});
    }
    restoreSignals(holder, locked, locked.route->clearedSignals.size());
    const ElementId start = locked.route->start;
    for (const auto& [sections, use] :
         {std::pair(locked.sectionsLeft(), Use::Route), {locked.overlap.sections, Use::Overlap}}) {
        m_locks.unlock(sections, holder, use);
        m_locks.lock(sections, start, use);
    }
    if (const auto* train = std::get_if<VehicleId>(&holder); train != nullptr && !m_field.trains[*train].isAtRest) {
        locked.takenFrom = *train;
    }
    locked.isCleared = false;
    locked.isCancelled = true;
    m_routes[start].push_back(std::move(locked));
    m_outputs.emplace_back(Freed{});
}

/// Brings the holder's routes into line with the field.
void Transition::supervise(RouteHolder holder)
{
    const auto found = m_routes.find(holder);
    if (found == m_routes.end()) {
        return;
    }
    std::vector<LockedRoute>& routes = found->second;
    for (LockedRoute& locked : routes) {
        const Route& route = *locked.route;
        while (!locked.isInLastSection() && m_field.circuits[route.sections[locked.entered].circuit].train) {
            ++locked.entered;
            if (locked.isInLastSection() && !locked.overlap.sections.empty()) {
                m_outputs.emplace_back(StartTimer{{TimeOut::Kind::Overlap, holder, route.start}, route.overlapTime()});
            }
        }
        restoreSignals(holder, locked, locked.signalsPassed(m_field));
        if (const bool clears = !locked.isCancelled && locked.isSafe(m_field);
            std::exchange(locked.isCleared, clears) != clears) {
            showAspects(locked);
        }
    }
    // A circuit may read vacant under a train. So sections are released only from the rear, and only once the train
    // has been seen further on.
    while (!routes.empty()) {
        LockedRoute& first = routes.front();
        const bool isInNext = std::any_of(std::next(routes.begin()), routes.end(),
                                          [](const LockedRoute& later) { return later.entered > 0; });
        while (first.released + (isInNext ? 0 : 1) < first.entered &&
               !m_field.circuits[first.sectionsLeft().front().circuit].isOccupied) {
            m_locks.unlock(first.sectionsLeft().first(1), holder, Use::Route);
            ++first.released;
        }
        if (!first.sectionsLeft().empty()) {
            return;
        }
        dissolve(holder, first);
        routes.erase(routes.begin());
    }
    m_routes.erase(found);
}

void Transition::superviseHoldersOf(ElementId element)
{
    for (const LockTable::ElementLock& lock : std::vector(m_locks.on(element))) {
        supervise(lock.holder);
    }
}

/// The start signal clears last, so that a train never sees a route that is only partly clear.
void Transition::showAspects(const LockedRoute& locked)
{
    const Route& route = *locked.route;
    for (const bool isStart : {false, true}) {
        for (const RouteSignal& each : locked.signalsLeft()) {
            if ((each.signal == route.start) == isStart) {
                m_outputs.emplace_back(locked.isCleared ? ShowAspect{each.signal, ShowAspect::Kind::Proceed,
                                                                     isStart ? route.speedAspect : std::nullopt}
                                                        : ShowAspect{each.signal});
            }
        }
    }
}

void Transition::restoreSignals(RouteHolder holder, LockedRoute& locked, std::size_t count)
{
    for (; locked.restored < count; ++locked.restored) {
        const RouteSignal& passed = locked.signalsLeft().front();
        m_locks.unlock(claimOn(passed), holder);
        m_outputs.emplace_back(ShowAspect{passed.signal});
        m_outputs.emplace_back(Freed{});
    }
}

void Transition::setOverlap(RouteHolder holder, LockedRoute& locked, Overlap overlap)
{
    if (!locked.overlap.sections.empty()) {
        m_locks.unlock(locked.overlap.sections, holder, Use::Overlap);
        m_outputs.emplace_back(Freed{});
    }
    locked.overlap = std::move(overlap);
    m_locks.lock(locked.overlap.sections, holder, Use::Overlap);
}

void Transition::dissolve(RouteHolder holder, LockedRoute& locked)
{
    restoreSignals(holder, locked, locked.route->clearedSignals.size());
    setOverlap(holder, locked, {});
    if (!locked.sectionsLeft().empty()) {
        m_locks.unlock(locked.sectionsLeft(), holder, Use::Route);
        m_outputs.emplace_back(Freed{});
    }
}

void Transition::dissolveAll(RouteHolder holder)
{
    if (auto routes = m_routes.extract(holder)) {
        for (LockedRoute& locked : routes.mapped()) {
            dissolve(holder, locked);
        }
    }
}

} // namespace raillab
