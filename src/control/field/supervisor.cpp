#include "raillab/control/field/supervisor.h"

#include <algorithm>

namespace raillab {

Supervisor::Supervisor(const Network& network, Scheduler& scheduler, FieldLevel& field, FaultAlarms& alarms,
                       LinkWatch& links, Tracker& tracker, const Interlocking& interlocking, TrainControl& trains,
                       Signaller& signaller, TrainCommands& commands)
    : m_network(network), m_infrastructure(network.infrastructure), m_scheduler(scheduler), m_field(field),
      m_interlocking(interlocking), m_trains(trains), m_signaller(signaller), m_commands(commands), m_alarms(alarms),
      m_links(links), m_tracker(tracker), m_linkedSince(scheduler.now()),
      m_protection(scheduler, [this] { protectTrains(); })
{
    followReadiness();
}

void Supervisor::linkFailed(FaultAlarm::Kind kind, bool hasStoppedTrains)
{
    m_tracker.blur(hasStoppedTrains);
    stopAll(m_alarms.open().at({kind}).what);
}

void Supervisor::trainRanAway(const Phrase& cause)
{
    m_tracker.blur(true);
    stopAll(cause);
    m_links.cutPower(); // A decoder that has run away obeys nothing else.
}

void Supervisor::switchChanged(ElementId toe)
{
    m_movedSwitches.insert(toe);
    m_protection.setNow();
}

void Supervisor::signalChanged(ElementId signal)
{
    m_protection.setNow();
    // In this millisecond, lest automatic route setting gets in first. Not now, because the interlocking may be at
    // work.
    if (m_field.aspects().unsettled().contains(signal) && !m_field.aspects().isSettling(signal)) {
        m_scheduler.at(m_scheduler.now(), [this] { reviewSignals(); });
    }
}

void Supervisor::pulse()
{
    m_links.pulse();
    if (!m_links.isLinked()) {
        m_linkedSince = m_scheduler.now();
        return;
    }
    m_field.takeCharge();
    m_field.insist();
    m_tracker.pulse();
    // After a silence, each part has its usual time to answer.
    if (m_scheduler.now() - m_linkedSince > 4 * m_field.setup().lateness) {
        reviewSwitches();
        reviewSignals();
    }
    constexpr std::size_t mostNamed = 10;
    const bool isOverdue = m_scheduler.now() - m_linkedSince > m_field.setup().switchTimeout;
    std::vector<Device::Part> silent(m_field.detection().unheard().begin(), m_field.detection().unheard().end());
    silent.resize(isOverdue ? std::min(silent.size(), mostNamed) : 0);
    m_alarms.setAll(FaultAlarm::Kind::Silent, silent);
}

void Supervisor::interrupt()
{
    m_tracker.blur(m_field.setup().hasDeadMan);
    stopAll(phrase("control has been interrupted"));
    m_links.interrupt();
}

Outcome Supervisor::execute(const command::StopAll& command)
{
    using enum FaultAlarm::Kind;
    if (command.on) {
        auto outcome = m_commands.execute(command);
        m_links.stopAll();
        return outcome;
    }
    for (const auto& [alarm, report] : m_alarms.open()) {
        if (alarm.kind == BusLost || alarm.kind == StationLost || alarm.kind == Runaway || alarm.kind == Unlocated ||
            alarm.kind == Undetected) {
            return report.what;
        }
    }
    if (!m_links.isLinked()) {
        return phrase("the railway has not answered yet");
    }
    if (m_commands.isAllStopped()) {
        m_alarms.set({AllStopped}, false);
        m_links.powerUp();
    }
    return m_commands.execute(command);
}

void Supervisor::stopAll(const Phrase& cause)
{
    m_alarms.set({FaultAlarm::Kind::AllStopped}, true);
    m_commands.stopAll(cause);
}

void Supervisor::followReadiness()
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        Train& train = m_trains[vehicle];
        m_links.isReady() ? train.resume(Restraint::Railway)
                          : train.emergencyStop(phrase("the track has no power"), Restraint::Railway);
    }
}

void Supervisor::protectTrains()
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        Train& train = m_trains[vehicle];
        if (const auto danger = dangerTo(vehicle); danger.has_value() != train.isUnder(Restraint::Danger)) {
            danger ? train.emergencyStop(*danger, Restraint::Danger) : train.resume(Restraint::Danger);
        }
    }
}

/// What no signal can protect the train from any more.
std::optional<Phrase> Supervisor::dangerTo(VehicleId vehicle) const
{
    const Train& train = m_trains[vehicle];
    const Length head = train.position();
    const auto isIn = [&](CircuitId circuit) {
        return m_field.detection().isEntered(circuit) &&
               m_field.detection().occupant(circuit).value().vehicle == vehicle;
    };
    for (const auto& [point, axles] : train.routeList().counters()) {
        const CircuitId circuit = m_infrastructure.circuitAhead(point.heading);
        if (axles == 0 && m_field.detection().isOccupied(circuit) && !isIn(circuit)) {
            return explain(m_infrastructure, {Obstacle::Kind::Occupied, circuit, {}});
        }
    }
    Length lastSeen = -Length::unlimited();
    for (const auto& [point, axles] : train.routeList().counters()) {
        lastSeen = axles > 0 ? point.at : lastSeen;
    }
    for (const auto& [heading, at] : train.routeList().path()) {
        // By its reckoning the train is past this signal, but no counter has said so.
        if (at > lastSeen && at <= head && heading != train.routeList().end() &&
            m_infrastructure.signalAt(heading) != nullptr && !m_field.aspects().mayPass(heading.element)) {
            return phrase("signal %1 has returned to stop", m_infrastructure.label(heading.element));
        }
        const auto* leg = m_infrastructure[heading.element].as<SwitchLeg>();
        if (leg != nullptr && m_field.switches().position(leg->setting.toe) != leg->setting.position &&
            (at > head ||
             (at > head - m_network.fleet[vehicle].length && isIn(m_infrastructure.circuitAhead(heading))))) {
            return phrase("switch %1 is not in position", m_infrastructure.label(leg->setting.toe));
        }
    }
    return std::nullopt;
}

void Supervisor::reviewSwitches()
{
    const LockTable& locks = m_interlocking.locks();
    std::vector<Device::Part> late;
    std::vector<Device::Part> lost;
    for (const auto& [toe, since] : m_field.switches().unsettled()) {
        const bool isOverdue = m_scheduler.now() - std::max(since, m_linkedSince) > m_field.setup().switchTimeout;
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

void Supervisor::reviewSignals()
{
    std::vector<Device::Part> failed;
    std::vector<Device::Part> conflicting;
    for (const auto& [signal, since] : std::map(m_field.aspects().unsettled())) {
        if (m_field.aspects().isSettling(signal)) {
            continue;
        }
        if (!followLever(signal)) {
            conflicting.emplace_back(signal);
        } else if (m_field.aspects().commanded(signal).proceed && !m_field.aspects().aspect(signal).proceed) {
            failed.emplace_back(signal);
        }
    }
    m_alarms.setAll(FaultAlarm::Kind::SignalFailed, failed);
    m_alarms.setAll(FaultAlarm::Kind::LeverConflict, conflicting);
}

/// A route that is set elsewhere is locked like one that is set by hand on the desk, and cancelled like one.
bool Supervisor::followLever(ElementId signal)
{
    const auto state = m_interlocking.routeAt(signal);
    if (!m_field.aspects().aspect(signal).proceed) {
        const auto route = m_leverRoutes.extract(signal);
        if (route && state && sameWay(*state->route, *route.mapped()) &&
            m_signaller.execute(command::CancelRoute{signal})) {
            emit leverWorked(route.mapped(), false, state->vehicle);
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
            m_leverRoutes[signal] = route;
            emit leverWorked(route, true, std::nullopt);
            return true;
        }
    }
    return false;
}

} // namespace raillab
