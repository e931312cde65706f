#include "raillab/control/routesetting/interlocking.h"

#include <algorithm>

namespace raillab {
namespace {

using Use = LockTable::Use;

template <typename Predicate>
bool allSwitches(std::span<const RouteSection> sections, Predicate predicate)
{
    return std::ranges::all_of(sections, [&](const RouteSection& section) {
        return std::ranges::all_of(section.switches, predicate) &&
               std::ranges::all_of(section.flank.switches, predicate);
    });
}

} // namespace

Interlocking::Interlocking(const Network& network, Scheduler& scheduler, FieldLevel& field, WaitingOrder order)
    : m_network(network), m_scheduler(scheduler), m_field(field), m_order(order),
      m_table(network.infrastructure, field), m_routes(network.fleet.size() + network.infrastructure.elements().size()),
      m_retry(scheduler, [this] { serveWaitingList(); })
{
}

Result<Done, Obstacle> Interlocking::set(const RouteRequest& request)
{
    if (const auto obstacle = obstacleTo(request)) {
        return *obstacle;
    }
    lock(request);
    return Done{};
}

void Interlocking::request(RouteRequest request)
{
    withdraw(request.vehicle);
    const auto isOutranked = [&, weight = m_network.fleet[request.vehicle].weight](const Waiting& other) {
        return m_order == WaitingOrder::ByWeight && m_network.fleet[other.request.vehicle].weight < weight;
    };
    m_waiting.insert(std::ranges::find_if(m_waiting, isOutranked), {std::move(request), std::nullopt});
    retry();
}

void Interlocking::withdraw(VehicleId vehicle)
{
    std::erase_if(m_waiting, [&](const Waiting& each) { return each.request.vehicle == vehicle; });
}

std::optional<Obstacle> Interlocking::obstacleFor(VehicleId vehicle) const
{
    const auto found = std::ranges::find(m_waiting, vehicle, [](const Waiting& each) { return each.request.vehicle; });
    return found == m_waiting.end() ? std::nullopt : found->obstacle;
}

void Interlocking::circuitChanged(CircuitId circuit)
{
    if (const auto vehicle = m_table.holder(circuit)) {
        supervise(*vehicle);
    }
    if (!m_field.isOccupied(circuit)) {
        retry();
    }
}

void Interlocking::switchChanged(ElementId toe)
{
    for (const VehicleId vehicle : m_table.holders(toe)) {
        supervise(vehicle);
    }
}

void Interlocking::retry()
{
    if (!m_waiting.empty()) {
        m_retry.setNow();
    }
}

LockTable::Applicant Interlocking::applicantFor(const RouteRequest& request) const
{
    const Route& route = *request.route;
    LockTable::Applicant applicant{.vehicle = request.vehicle,
                                   .needsOverlap = setByHandFrom(route.end) == nullptr,
                                   .replacesAll = route.approachSections > 0};
    if (const auto& byHand = m_routes[handAt(route.start)]; !byHand.empty()) {
        const Route& other = *byHand.front().route;
        if (other.isShunting == route.isShunting && sameWay(other, route)) {
            applicant.replaced = handAt(route.start);
        }
    }
    if (isHand(request.vehicle) && !route.sections.empty()) {
        const auto holder = m_table.holder(route.sections.front().circuit);
        if (holder && m_routes[*holder].back().route->end == route.start) {
            applicant.predecessor = holder;
        }
    }
    return applicant;
}

std::optional<Obstacle> Interlocking::obstacleTo(const RouteRequest& request) const
{
    const LockTable::Applicant applicant = applicantFor(request);
    if (const VehicleId hand = handAt(request.route->start); !m_routes[hand].empty() && !applicant.replaced) {
        return named(Obstacle{Obstacle::Kind::Locked, {}, hand});
    }
    return named(m_table.obstacleTo(*request.route, applicant));
}

/// Grants the first request that can be granted. That changes what the gate allows, so the list is then read anew.
void Interlocking::serveWaitingList()
{
    for (Waiting& waiting : m_waiting) {
        auto obstacle = obstacleTo(waiting.request);
        if (!obstacle && m_gate) {
            obstacle = m_gate(waiting.request);
        }
        if (!obstacle) {
            const RouteRequest granted = waiting.request;
            withdraw(granted.vehicle);
            lock(granted);
            retry();
            return;
        }
        if (std::exchange(waiting.obstacle, obstacle) != obstacle) {
            emit routeDelayed(waiting.request, *obstacle);
        }
    }
}

void Interlocking::makeWayFor(const LockTable::Applicant& applicant)
{
    for (LockedRoute& earlier : m_routes[applicant.vehicle]) {
        releaseOverlap(applicant.vehicle, earlier);
        if (applicant.replacesAll) {
            dissolve(applicant.vehicle, earlier);
        }
    }
    if (applicant.replacesAll) {
        m_routes[applicant.vehicle].clear();
    }
    if (const auto predecessor = applicant.predecessor) {
        releaseOverlap(*predecessor, m_routes[*predecessor].back());
    }
    if (const auto hand = applicant.replaced) {
        // Its signals stay as they are.
        LockedRoute& locked = m_routes[*hand].front();
        for (const auto& signalsLeft = locked.route->clearedSignals; locked.restored < signalsLeft.size();) {
            m_table.unlockClear(signalsLeft[locked.restored++].signal, *hand);
        }
        dissolve(*hand, locked);
        m_routes[*hand].clear();
    }
}

void Interlocking::lock(const RouteRequest& request)
{
    const Route& route = *request.route;
    const VehicleId vehicle = request.vehicle;
    const LockTable::Applicant applicant = applicantFor(request);
    makeWayFor(applicant);
    const auto overlap = std::span(route.overlap).first(applicant.needsOverlap ? route.overlap.size() : 0);
    for (const auto& [sections, use] : {std::pair(std::span(route.sections), Use::Route), {overlap, Use::Overlap}}) {
        for (const RouteSection& section : sections) {
            m_table.lock(section, vehicle, use);
            for (const auto* settings : {&section.switches, &section.flank.switches}) {
                std::ranges::for_each(*settings, [&](SwitchSetting setting) { m_field.throwSwitch(setting); });
            }
        }
    }
    for (const RouteSignal& each : route.clearedSignals) {
        m_table.lockClear(each.signal, vehicle);
    }
    LockedRoute locked{.route = request.route, .serial = ++m_lastSerial, .holdsOverlap = applicant.needsOverlap};
    if (applicant.replaced) {
        locked.showsProceed.reset();
    }
    for (std::size_t i = 0; i < route.approachSections; ++i) {
        locked.entered = m_field.isEntered(route.sections[i].circuit) ? i + 1 : locked.entered;
    }
    m_routes[vehicle].push_back(std::move(locked));
    if (!isHand(vehicle) && !route.isShunting) {
        emit routeLocked(request);
    }
    supervise(vehicle);
    for (const RouteSignal& each : route.clearedSignals | std::views::reverse) {
        m_field.withhold(each.signal, isHand(vehicle));
    }
}

/// Brings the vehicle's routes into line with the field.
void Interlocking::supervise(VehicleId vehicle)
{
    auto& routes = m_routes[vehicle];
    for (LockedRoute& locked : routes) {
        followTrain(vehicle, locked);
        showAspects(locked);
    }
    // Only from the rear, because a circuit shorter than the gap between two axles is at times vacant under a train.
    while (!routes.empty()) {
        LockedRoute& first = routes.front();
        const auto& sections = first.route->sections;
        while (first.released < first.entered && !m_field.isOccupied(sections[first.released].circuit)) {
            m_table.unlock(sections[first.released++], vehicle, Use::Route);
        }
        if (first.released < sections.size()) {
            break;
        }
        dissolve(vehicle, first);
        routes.erase(routes.begin());
    }
}

void Interlocking::followTrain(VehicleId vehicle, LockedRoute& locked)
{
    const Route& route = *locked.route;
    while (locked.entered < route.sections.size() && m_field.isEntered(route.sections[locked.entered].circuit)) {
        if (++locked.entered == route.sections.size() && !route.overlap.empty()) {
            timeOverlap(vehicle, locked);
        }
    }
    // Whatever occupies the track behind a signal restores it, be it this train or not.
    std::size_t reached = route.sections.size();
    while (reached > locked.entered && !m_field.isEntered(route.sections[reached - 1].circuit)) {
        --reached;
    }
    const auto passed = std::ranges::count_if(route.clearedSignals,
                                              [&](const RouteSignal& each) { return each.sectionBehind < reached; });
    restoreSignals(vehicle, locked, static_cast<std::size_t>(passed));
}

void Interlocking::showAspects(LockedRoute& locked)
{
    const Route& route = *locked.route;
    const auto isDetected = [&](SwitchSetting setting) { return m_field.position(setting.toe) == setting.position; };
    const auto isVacant = [&](const RouteSection& section) { return !m_field.isOccupied(section.circuit); };
    const bool overlapIsSafe = !locked.holdsOverlap || locked.entered > route.approachSections ||
                               (allSwitches(route.overlap, isDetected) && std::ranges::all_of(route.overlap, isVacant));
    const auto isClear = [&](const RouteSection& section) {
        return isVacant(section) || m_field.isEntered(section.circuit);
    };
    const auto ahead = std::span(route.sections).subspan(std::max(locked.entered, route.approachSections));
    const bool safe = overlapIsSafe && std::ranges::all_of(ahead, isClear) &&
                      allSwitches(std::span(route.sections).subspan(locked.released), isDetected);
    if (std::exchange(locked.showsProceed, safe) == safe) {
        return;
    }
    // The start signal clears last, so that a train never sees a route that is only partly clear.
    const auto signalsLeft = std::span(route.clearedSignals).subspan(locked.restored);
    for (const bool isStart : {false, true}) {
        const double speed = isStart ? std::ceil(route.speedAspect.value_or(Speed()).kmh() - 1e-6) : 0;
        for (const RouteSignal& each : signalsLeft) {
            if ((each.signal == route.start) == isStart) {
                m_field.showAspect(each.signal, safe ? Aspect{true, static_cast<std::uint16_t>(speed)} : Aspect{});
            }
        }
    }
}

void Interlocking::restoreSignals(VehicleId vehicle, LockedRoute& locked, std::size_t count)
{
    for (; locked.restored < count; ++locked.restored) {
        const ElementId signal = locked.route->clearedSignals[locked.restored].signal;
        m_field.showAspect(signal, {});
        m_table.unlockClear(signal, vehicle);
        retry();
    }
}

void Interlocking::timeOverlap(VehicleId vehicle, const LockedRoute& locked)
{
    m_scheduler.at(m_scheduler.now() + locked.route->overlapTime(), [this, vehicle, serial = locked.serial] {
        const auto found = std::ranges::find(m_routes[vehicle], serial, &LockedRoute::serial);
        if (found != m_routes[vehicle].end()) {
            releaseOverlap(vehicle, *found);
        }
    });
}

void Interlocking::releaseOverlap(VehicleId vehicle, LockedRoute& locked)
{
    if (std::exchange(locked.holdsOverlap, false)) {
        for (const RouteSection& section : locked.route->overlap) {
            m_table.unlock(section, vehicle, Use::Overlap);
            retry();
        }
    }
}

void Interlocking::dissolve(VehicleId vehicle, LockedRoute& locked)
{
    restoreSignals(vehicle, locked, locked.route->clearedSignals.size());
    releaseOverlap(vehicle, locked);
    for (; locked.released < locked.route->sections.size(); ++locked.released) {
        m_table.unlock(locked.route->sections[locked.released], vehicle, Use::Route);
        retry();
    }
}

} // namespace raillab
