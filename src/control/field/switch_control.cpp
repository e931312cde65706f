#include "raillab/control/field/switch_control.h"

#include <utility>

namespace raillab {
namespace {

/// Of a switch that is overdue, so that its motor is spared.
constexpr Duration slowRetryInterval = 5s;

FieldMessage switchCommand(const Device& device, SwitchPosition position)
{
    return field::SetSwitch{device.address, (position == SwitchPosition::Diverging) != device.isReversed};
}

} // namespace

SwitchControl::SwitchControl(const Infrastructure& infrastructure, const FieldSetup& setup, Scheduler& scheduler,
                             FieldLink& bus, AccessoryQueue& queue, const TrainDetection& detection)
    : m_infrastructure(infrastructure), m_setup(setup), m_scheduler(scheduler), m_bus(bus), m_queue(queue),
      m_detection(detection), m_switches(infrastructure.elements().size())
{
}

void SwitchControl::throwSwitch(SwitchSetting setting)
{
    if (State& state = m_switches[setting.toe]; state.position != setting.position || state.awaited) {
        // The old position is worthless from now on, even before the switch reports that it has left it.
        state.position.reset();
        state.arrival.reset();
        state.awaited = state.lastThrown = setting.position;
        m_unsettled[setting.toe] = m_scheduler.now();
        send(setting.toe, AccessoryQueue::Urgency::InTurn);
    } else if (const Device& device = m_setup.addresses[setting.toe]; device.throwTime) {
        // Its position is not detected, and the report of a lever may have been lost. If it lies right, nothing moves.
        m_queue.send(setting.toe, AccessoryQueue::Urgency::WhenIdle, [this, setting, &state, &device] {
            const bool isStillWanted = state.position == setting.position && maySendAgain(setting.toe);
            return isStillWanted ? std::optional(switchCommand(device, setting.position)) : std::nullopt;
        });
    }
}

void SwitchControl::take(const field::SwitchState& report)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Switch, report.toe);
    if (device == nullptr) {
        return;
    }
    const ElementId toe = std::get<ElementId>(device->part);
    State& known = m_switches[toe];
    const auto side = report.diverging != device->isReversed ? SwitchPosition::Diverging : SwitchPosition::Straight;
    const auto position = report.detected || device->throwTime ? std::optional(side) : std::nullopt;
    const bool isUnderWay = device->throwTime && known.awaited && (known.arrival || known.awaited != side);
    if (isUnderWay || known.playsFailure || (known.isReported && known.position == position)) {
        return;
    }
    emit heard(report);
    known.isReported = true;
    if (m_setup.isFallible && !known.awaited && mayBeEcho(known.sentAt, m_scheduler.now(), m_setup) &&
        position != known.lastThrown) {
        known.awaited = known.lastThrown; // A frame has been overtaken.
    }
    if (!device->throwTime) {
        detect(toe, position);
        return;
    }
    // The command has been carried out, be it ours or a panel's.
    known.awaited = known.lastThrown = known.awaited.value_or(side);
    detect(toe, std::nullopt);
    if (known.awaited == side) {
        awaitArrival(toe);
    }
}

void SwitchControl::insist()
{
    const LabTime now = m_scheduler.now();
    for (const auto& [toe, since] : std::map(m_unsettled)) {
        State& state = m_switches[toe];
        if (!state.sentAt && !m_setup.canAskDetectors && !m_detection.unheard().empty()) { // It waits for the operator.
            m_unsettled[toe] = now;
            continue;
        }
        const bool isOverdue = now - since > m_setup.switchTimeout && !state.arrival && !m_queue.holds(toe);
        const bool isUnconfirmed = state.awaited && (!state.arrival || !m_bus.profile().carries<field::SwitchState>());
        const bool isDue = !state.sentAt || now - *state.sentAt >= (isOverdue ? slowRetryInterval : retryInterval);
        if (isUnconfirmed && isDue && maySendAgain(toe)) {
            send(toe, state.sentAt ? AccessoryQueue::Urgency::InTurn : AccessoryQueue::Urgency::WhenIdle);
        }
        if (isOverdue && !state.position && !std::exchange(state.hasFailed, true)) {
            emit failureChanged(toe);
        }
    }
}

/// The one exception is a switch that is being taken over, and so has never reported. A known train in its circuit
/// stands on it as it is to lie, so that nothing moves.
bool SwitchControl::maySendAgain(ElementId toe) const
{
    const CircuitId circuit = m_infrastructure.circuitAhead({toe, Direction::Up});
    return !m_detection.isOccupied(circuit) || (!m_switches[toe].isReported && m_detection.isEntered(circuit) &&
                                                m_detection.isKnown(circuit) && !m_detection.isDisturbed(circuit));
}

void SwitchControl::confirm(ElementId toe)
{
    if (const Device& device = m_setup.addresses[toe]; canAskDevices(m_bus) && !device.throwTime) {
        m_bus.send(field::Query{device.address});
    }
}

void SwitchControl::takeCharge(const Device& device)
{
    const ElementId toe = std::get<ElementId>(device.part);
    if (State& state = m_switches[toe]; !state.sentAt && !state.isReported) {
        state.awaited = device.throwTime ? std::optional(state.lastThrown) : std::nullopt;
        m_unsettled.try_emplace(toe, m_scheduler.now());
    }
}

void SwitchControl::forget()
{
    for (const Device& device : m_setup.addresses.devices()) {
        if (device.throwTime) {
            forget(std::get<ElementId>(device.part));
        }
    }
}

void SwitchControl::forget(ElementId toe)
{
    m_switches[toe] = {
        .lastThrown = lastThrown(toe), .hasFailed = hasFailed(toe), .playsFailure = m_switches[toe].playsFailure};
    m_unsettled.erase(toe);
    emit changed(toe);
}

void SwitchControl::throwAgain(LabTime since)
{
    for (const Device& device : m_setup.addresses.devices()) {
        const auto* toe = std::get_if<ElementId>(&device.part);
        if (device.throwTime && m_switches[*toe].sentAt >= since - *device.throwTime) {
            forget(*toe);
            takeCharge(device);
        }
    }
}

void SwitchControl::playFailure(ElementId toe, bool on)
{
    if (State& state = m_switches[toe]; state.playsFailure != on) {
        state = {.awaited = on ? std::nullopt : std::optional(state.lastThrown),
                 .lastThrown = state.position.value_or(state.lastThrown),
                 .hasFailed = state.hasFailed,
                 .playsFailure = on};
        m_unsettled[toe] = m_scheduler.now();
        detect(toe, std::nullopt);
    }
}

/// While it waits for its turn, something may come into its circuit.
void SwitchControl::send(ElementId toe, AccessoryQueue::Urgency urgency)
{
    m_queue.send(toe, urgency, [this, toe, since = m_scheduler.now()]() -> std::optional<FieldMessage> {
        const Device& device = m_setup.addresses[toe];
        State& state = m_switches[toe];
        if (state.playsFailure || (since != m_scheduler.now() && (!state.awaited || !maySendAgain(toe)))) {
            return std::nullopt;
        }
        state.sentAt = m_scheduler.now();
        if (!state.arrival && device.throwTime && !m_bus.profile().carries<field::SwitchState>()) {
            awaitArrival(toe);
        }
        return switchCommand(device, state.lastThrown);
    });
}

void SwitchControl::awaitArrival(ElementId toe)
{
    const LabTime arrival = m_scheduler.now() + m_setup.addresses[toe].throwTime.value();
    m_switches[toe].arrival = arrival;
    m_scheduler.at(arrival, [this, toe, arrival] {
        if (State& state = m_switches[toe]; state.arrival == arrival) {
            state.arrival.reset();
            detect(toe, state.lastThrown);
        }
    });
}

void SwitchControl::detect(ElementId toe, std::optional<SwitchPosition> position)
{
    State& state = m_switches[toe];
    state.position = position;
    if (state.awaited == position) {
        state.awaited.reset();
    }
    if (position && !state.awaited) {
        m_unsettled.erase(toe);
    } else {
        m_unsettled.try_emplace(toe, m_scheduler.now());
    }
    const bool hadFailed = std::exchange(state.hasFailed, !position && (!state.awaited || state.hasFailed));
    emit changed(toe);
    if (state.hasFailed != hadFailed) {
        emit failureChanged(toe);
    }
}

} // namespace raillab
