#include "raillab/control/field/link_watch.h"

#include <algorithm>

namespace raillab {

LinkWatch::LinkWatch(Scheduler& scheduler, FieldLevel& field, FieldLink& bus, FieldLink& station, FaultAlarms& alarms)
    : m_scheduler(scheduler), m_field(field), m_setup(field.setup()), m_alarms(alarms),
      m_bus{bus, bus.profile().carries<field::Ping>(), scheduler.now()},
      m_station{station, &station != &bus, scheduler.now()}
{
}

void LinkWatch::pulse()
{
    watch(m_bus, FaultAlarm::Kind::BusLost);
    watch(m_station, FaultAlarm::Kind::StationLost);
    if (isLinked() && !std::exchange(m_hasBegun, true)) {
        m_field.start();
        powerUp();
    }
    // The dead man waits a little longer, so that control is the first to know which link is lost.
    const auto tenths =
        m_setup.hasDeadMan ? std::min<Duration::rep>((m_setup.linkTimeout + 2 * period) / 100ms, UINT16_MAX) : 0;
    m_bus.link.send(field::Ping{static_cast<std::uint16_t>(tenths)});
    enforce();
    m_station.link.send(field::QueryPower{});
    judgePower();
    judgeStops();
    if (m_scheduler.now() >= m_troubleUntil) {
        m_alarms.set({FaultAlarm::Kind::BusErrors}, false);
    }
    announce();
}

void LinkWatch::receiveFrom(const FieldLink& link, const FieldMessage& message)
{
    if (const auto* power = std::get_if<field::PowerState>(&message)) {
        if (&link == &m_station.link) {
            receive(field::PowerState{worstOfBoosters(*power)});
        }
    } else if (&link == &m_bus.link) {
        receive(message);
    }
}

/// One booster's Go says nothing of another.
TrackPower LinkWatch::worstOfBoosters(field::PowerState report)
{
    if (report.booster == 0) {
        m_boosters.clear();
        return report.state;
    }
    m_boosters[report.booster] = report.state;
    return std::ranges::max(m_boosters | std::views::values);
}

void LinkWatch::receive(const FieldMessage& message)
{
    const auto* power = std::get_if<field::PowerState>(&message);
    if (const auto* trouble = std::get_if<field::BusTrouble>(&message)) {
        emit heard(message);
        m_troubleUntil = m_scheduler.now() + 10s;
        m_alarms.set({FaultAlarm::Kind::BusErrors}, !trouble->isBusOff && m_alarms.isOpen(FaultAlarm::Kind::BusErrors));
        m_alarms.set({FaultAlarm::Kind::BusErrors}, true, std::vector<std::string>(trouble->isBusOff ? 1 : 0));
    }
    if (power == nullptr && !holds_alternative<field::Alive>(message)) {
        return;
    }
    emit heard(message);
    Contact& contact = power != nullptr ? m_station : m_bus;
    const LabTime lastHeard = std::exchange(contact.lastHeard, m_scheduler.now());
    if (!std::exchange(contact.isUp, true) && power == nullptr && m_hasBegun) {
        if (m_setup.accessoriesNeedPower) { // A station cannot be asked what its signals show.
            m_field.aspects().showAgain(lastHeard - m_setup.lateness);
        }
        m_field.start();
    }
    m_alarms.set({power != nullptr ? FaultAlarm::Kind::StationLost : FaultAlarm::Kind::BusLost}, false);
    if (power != nullptr) {
        if (std::exchange(m_power, power->state) != TrackPower::On && m_power == TrackPower::On &&
            m_wanted == TrackPower::On) {
            m_field.powerReturned(std::exchange(m_offSince, std::nullopt));
        } else if (m_power >= TrackPower::Off) {
            noteOutage();
        }
        // Once it is on, it is not switched on again, since a stop may be somebody's will.
        if (m_power == TrackPower::On && m_scheduler.now() < m_patienceUntil) {
            m_patienceUntil = m_scheduler.now();
            m_echoesUntil = m_scheduler.now() + (m_station.canAnswer ? m_setup.lateness : Duration());
        }
        judgePower();
    }
    announce();
}

void LinkWatch::stopAll()
{
    m_wanted = std::max(m_wanted, TrackPower::Stopped);
    m_stopDue = m_stopDue.value_or(m_scheduler.now() + 2 * m_setup.lateness + 2 * period);
    announce();
    sendStop();
}

void LinkWatch::noteOutage()
{
    m_offSince = m_offSince.value_or(m_scheduler.now() - m_setup.linkTimeout - 2 * m_setup.lateness);
}

void LinkWatch::sendStop()
{
    for (const Contact* contact : {&m_station, &m_bus}) {
        if (contact->link.profile().traits().canStopAll && (contact == &m_station || &m_bus.link != &m_station.link)) {
            contact->link.send(field::StopAll{});
        }
    }
    m_field.throttles().stopAllAtOnce();
}

void LinkWatch::judgeStops()
{
    const bool isConfirmed = m_power >= TrackPower::Stopped || m_field.throttles().areStopsConfirmed();
    const bool isOverdue = m_stopDue && m_scheduler.now() >= m_stopDue;
    if (m_wanted == TrackPower::Off || isConfirmed) {
        m_stopDue.reset();
    } else if (isOverdue || m_field.throttles().isAStopOverdue()) {
        if (m_station.link.profile().carries<field::PowerState>() && isLinked()) { // Or else it is no news.
            m_alarms.set({FaultAlarm::Kind::StopUnconfirmed}, true);
            emit failed(FaultAlarm::Kind::StopUnconfirmed, true);
        }
        cutPower();
    }
}

void LinkWatch::cutPower()
{
    m_wanted = TrackPower::Off;
    noteOutage();
    announce();
    for (int copy = 0; copy < 3; ++copy) { // A runaway does not wait for the next pulse.
        send(field::SetPower{false});
    }
}

void LinkWatch::powerUp()
{
    m_wanted = TrackPower::On;
    m_stopDue.reset();
    m_boosters.clear();
    m_alarms.set({FaultAlarm::Kind::StopUnconfirmed}, false);
    m_patienceUntil = m_scheduler.now() + 2 * m_setup.linkTimeout + 2 * m_setup.lateness;
    m_power.reset();
    enforce();
}

void LinkWatch::interrupt()
{
    m_hasBegun = true;
    m_station.isUp = m_station.isUp && !m_station.canAnswer;
    m_station.lastHeard = m_scheduler.now();
    m_bus.lastHeard = m_scheduler.now();
    m_bus.isUp = false;
    m_field.forget();
    stopAll();
    m_power.reset();
}

void LinkWatch::watch(Contact& contact, FaultAlarm::Kind kind)
{
    if (!contact.canAnswer) {
        contact.isUp = true;
    } else if (m_scheduler.now() - contact.lastHeard > m_setup.linkTimeout) {
        m_alarms.set({kind}, true);
        if (std::exchange(contact.isUp, false) && m_hasBegun) {
            lose(contact, kind);
        }
    }
}

void LinkWatch::lose(Contact& contact, FaultAlarm::Kind kind)
{
    const bool reachesTrains = &contact.link != &m_station.link;
    if (&contact == &m_bus) {
        m_field.forget();
    }
    emit failed(kind, reachesTrains ? m_station.isUp || m_setup.hasDeadMan : m_setup.hasDeadMan);
    reachesTrains ? stopAll() : cutPower();
    m_power.reset();
}

/// Says again what the station has not confirmed.
void LinkWatch::enforce()
{
    if (m_wanted == TrackPower::On) {
        if (m_power != TrackPower::On && m_power != TrackPower::ShortCircuit && m_scheduler.now() < m_patienceUntil) {
            m_field.throttles().stopVehicles();
            send(field::SetPower{true});
            m_power = m_station.link.profile().carries<field::PowerState>() ? m_power : TrackPower::On;
        }
    } else if (m_wanted == TrackPower::Off && !(m_power >= m_wanted)) {
        send(field::SetPower{false});
    } else if (!(m_power >= m_wanted) && (!m_hasBegun || !m_field.throttles().areStopsConfirmed())) {
        sendStop();
    }
}

void LinkWatch::judgePower()
{
    using enum TrackPower;
    using Kind = FaultAlarm::Kind;
    const bool hasFailed =
        m_wanted == On && m_power != On && isLinked() && m_scheduler.now() >= std::max(m_patienceUntil, m_echoesUntil);
    for (const auto& [kind, state] :
         {std::pair(Kind::PowerOff, Off), {Kind::ShortCircuit, ShortCircuit}, {Kind::StopButton, Stopped}}) {
        if (hasFailed && m_power.value_or(Off) == state) {
            m_alarms.set({kind}, true);
            emit failed(kind, true);
            // So that the trains do not leap off if the power returns before they have been told to stand.
            state == Stopped ? stopAll() : cutPower();
        } else if (m_wanted == On && m_power == On) {
            m_alarms.set({kind}, false);
        }
    }
}

void LinkWatch::send(const FieldMessage& message)
{
    m_station.link.send(message);
    if (&m_bus.link != &m_station.link) {
        m_bus.link.send(message);
    }
}

void LinkWatch::announce()
{
    if (std::exchange(m_wasReady, isReady()) != isReady()) {
        emit readinessChanged();
    }
}

} // namespace raillab
