#include "raillab/control/field/trackside_watch.h"

#include <algorithm>

namespace raillab {

TracksideWatch::TracksideWatch(const Network& network, Scheduler& scheduler, const FieldLevel& field,
                               FaultAlarms& alarms, const Interlocking& interlocking, const WaitingList& waiting,
                               Signaller& signaller)
    : m_network(network), m_infrastructure(network.infrastructure), m_scheduler(scheduler), m_field(field),
      m_alarms(alarms), m_interlocking(interlocking), m_waiting(waiting), m_signaller(signaller)
{
}

void TracksideWatch::signalChanged(ElementId signal)
{
    // In this millisecond, lest automatic route setting gets in first. Not now, because the interlocking may be at
    // work.
    if (m_field.aspects().unsettled().contains(signal) && !m_field.aspects().isSettling(signal)) {
        m_scheduler.at(m_scheduler.now(), [this] { reviewSignals(); });
    }
}

void TracksideWatch::review(LabTime linkedSince)
{
    reviewSwitches(linkedSince);
    reviewSignals();
    reviewLeverRoutes();
}

void TracksideWatch::reviewSwitches(LabTime linkedSince)
{
    const LockTable& locks = m_interlocking.locks();
    std::vector<Device::Part> late;
    std::vector<Device::Part> lost;
    for (const auto& [toe, since] : m_field.switches().unsettled()) {
        const bool isOverdue = m_scheduler.now() - std::max(since, linkedSince) > m_field.setup().switchTimeout;
        // One that no route holds may be on its way for a lever.
        if (isOverdue || (!m_field.switches().isAwaited(toe) && locks.isHeld(toe))) {
            (m_field.switches().isAwaited(toe) ? late : lost).emplace_back(toe);
        }
    }
    std::erase_if(m_movedSwitches, [&](ElementId toe) {
        const auto position = m_field.switches().position(toe);
        return !position || m_field.switches().isAwaited(toe) || locks.lockedPosition(toe) != opposite(*position);
    });
    m_alarms.setAll(FaultAlarm::Kind::SwitchLate, late);
    m_alarms.setAll(FaultAlarm::Kind::SwitchLost, lost);
    m_alarms.setAll(FaultAlarm::Kind::SwitchWrong, {m_movedSwitches.begin(), m_movedSwitches.end()});
}

void TracksideWatch::reviewSignals()
{
    std::vector<Device::Part> failed;
    std::vector<Device::Part> conflicting;
    for (const auto& [signal, since] : std::map(m_field.aspects().unsettled())) {
        if (m_field.aspects().isSettling(signal)) {
            continue;
        }
        if (!followLever(signal)) {
            conflicting.emplace_back(signal);
        } else if (m_field.aspects().failsToClear(signal)) {
            failed.emplace_back(signal);
        }
    }
    m_alarms.setAll(FaultAlarm::Kind::SignalFailed, failed);
    m_alarms.setAll(FaultAlarm::Kind::LeverConflict, conflicting);
}

void TracksideWatch::reviewLeverRoutes()
{
    std::vector<Device::Part> inTheWay;
    for (const auto& [signal, lever] : m_leverRoutes) {
        if (m_scheduler.now() - lever.since > leverRoutePatience &&
            m_interlocking.setByHandFrom(signal) == lever.route &&
            m_waiting.isAnyHeldBy({Obstacle::Kind::SetByHand, signal, {}})) {
            inTheWay.emplace_back(signal);
        }
    }
    m_alarms.setAll(FaultAlarm::Kind::LeverRoute, inTheWay);
}

/// A route that is set elsewhere is locked like one that is set by hand on the desk, and cancelled like one.
bool TracksideWatch::followLever(ElementId signal)
{
    const auto state = m_interlocking.routeAt(signal);
    if (!m_field.aspects().aspect(signal).proceed) {
        const auto route = m_leverRoutes.extract(signal);
        if (route && state && sameWay(*state->route, *route.mapped().route) &&
            m_signaller.execute(command::CancelRoute{signal})) {
            emit leverWorked(route.mapped().route, false, state->vehicle);
        }
        return true;
    }
    if (m_field.aspects().commanded(signal).proceed) {
        return true;
    }
    const bool isMain = m_infrastructure.isMainSignal(m_infrastructure.facing(signal));
    for (const RoutePtr& route :
         isMain ? m_network.routes.from(signal) : searchShuntingRoutes(m_infrastructure, signal)) {
        const auto liesSo = [&](SwitchSetting each) { return m_field.switches().position(each.toe) == each.position; };
        if (std::ranges::all_of(switchesOn(m_infrastructure, route->path), liesSo) && m_signaller.setByHand({route})) {
            m_leverRoutes[signal] = {route, m_scheduler.now()};
            emit leverWorked(route, true, std::nullopt);
            return true;
        }
    }
    return false;
}

} // namespace raillab
