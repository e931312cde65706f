#include "raillab/control/field/field_level.h"

#include <algorithm>

namespace raillab {
namespace {

// In calls of insist().
constexpr int speedRepeats = 3;
constexpr int speedRefresh = 8;
constexpr std::size_t reportWhenInDoubt = 20;
constexpr std::size_t reportAnyway = 120;

/// In one call, so that neither the bus nor the supply of the switch motors is overloaded.
constexpr std::size_t mostQueries = 100;
constexpr std::size_t mostTakenOver = 10;

constexpr Duration signalTimeout = 3s;
constexpr Duration switchRetry = 500ms;
constexpr Duration slowSwitchRetry = 5s;

} // namespace

// The part of FieldLevel that reckons with lost frames and faulty parts.

void FieldLevel::insist()
{
    for (const VehicleId vehicle : m_throttles.ids()) {
        Throttle& throttle = m_throttles[vehicle];
        if (++throttle.beats <= speedRepeats || throttle.beats % speedRefresh == 0) {
            sendSpeed(vehicle);
        }
    }
    bool isInDoubt = !m_unheard.empty();
    for (const auto& [element, since] : std::map(m_unsettled)) {
        insistOn(element, m_scheduler.now() - since);
        isInDoubt = isInDoubt || m_scheduler.now() - since > signalTimeout;
    }
    // Questions to a railway that lags behind its pings would pile up, and it would never catch up.
    if (!std::exchange(m_hasAnswered, false) && m_bus.profile().carries<field::Ping>()) {
        return;
    }
    if (++m_beats % (isInDoubt ? reportWhenInDoubt : reportAnyway) == 0) {
        start();
    }
    if (m_beats % reportWhenInDoubt == 0) { // One that seems closed would miss the next train.
        std::ranges::for_each(m_closedContacts, [this](Device::Part contact) { query(contact); });
    }
    // In turn, lest those that never answer keep the others from being asked.
    const std::vector unheard(m_unheard.begin(), m_unheard.end());
    for (std::size_t count = 0; count < std::min(unheard.size(), mostQueries); ++count) {
        query(unheard[(m_beats * mostQueries + count) % unheard.size()]);
    }
}

void FieldLevel::takeCharge()
{
    const auto& devices = m_setup.addresses.devices();
    for (const std::size_t end = std::min(m_inCharge + mostTakenOver, devices.size()); m_inCharge < end; ++m_inCharge) {
        takeCharge(devices[m_inCharge]);
    }
}

/// A signal may be clear from an earlier run, and a switch without a report lies as it was last told.
void FieldLevel::takeCharge(const Device& device)
{
    if (device.kind != Device::Kind::Signal && device.kind != Device::Kind::Switch) {
        return;
    }
    const ElementId id = std::get<ElementId>(device.part);
    ElementState& state = m_elements[id];
    if (state.sentAt) {
        return;
    }
    if (device.kind == Device::Kind::Signal && (state.aspect.proceed || !state.isReported)) {
        showAspect(id, {});
    } else if (device.kind == Device::Kind::Switch && !state.isReported) {
        state.awaited = device.throwTime ? std::optional(state.lastThrown) : std::nullopt;
        noteSettled(id, false);
    }
}

void FieldLevel::insistOn(ElementId element, Duration unsettledFor)
{
    ElementState& state = m_elements[element];
    if (m_infrastructure[element].as<Signal>() != nullptr) {
        if (unsettledFor <= signalTimeout && state.sentAt && isSettling(element)) {
            sendSignal(element);
        } else if (!m_bus.profile().carries<field::SignalState>()) {
            noteSettled(element, true);
        }
        return;
    }
    const bool isOverdue = unsettledFor > m_setup.switchTimeout && !state.arrival;
    const CircuitState& circuit = m_circuits[m_infrastructure.circuitAhead({element, Direction::Up})];
    const bool isUnconfirmed = state.awaited && (!state.arrival || !m_bus.profile().carries<field::SwitchState>());
    // A train that was there before the switch was taken over stands on it as it is to lie.
    const bool mayMove = circuit.unheard == 0 && (circuit.isPresent ? !state.isReported : circuit.axles == 0);
    if (isUnconfirmed && mayMove &&
        (!state.sentAt || m_scheduler.now() - *state.sentAt >= (isOverdue ? slowSwitchRetry : switchRetry))) {
        sendSwitch(element);
        if (!state.arrival && !m_bus.profile().carries<field::SwitchState>()) {
            awaitArrival(element);
        }
    }
    if (isOverdue && !state.position && !std::exchange(state.hasFailed, true)) {
        emit failureChanged(element);
    }
}

bool FieldLevel::isSettling(ElementId element) const
{
    const auto sentAt = m_elements[element].sentAt;
    const bool isSignalToTakeOver =
        !sentAt && m_infrastructure[element].as<Signal>() != nullptr && m_inCharge < m_setup.addresses.devices().size();
    return isSignalToTakeOver || (sentAt && m_scheduler.now() - *sentAt <= 2 * m_setup.lateness + switchRetry);
}

void FieldLevel::query(Device::Part detector)
{
    if (m_setup.detection != Detection::AxlePulses) {
        m_bus.send(field::Query{m_setup.addresses[detector].address});
    }
}

void FieldLevel::stopVehicles()
{
    for (const VehicleId vehicle : m_throttles.ids()) {
        drive(vehicle, 0, m_throttles[vehicle].backward);
    }
}

void FieldLevel::setPresent(CircuitId circuit, bool isPresent)
{
    m_circuits[circuit].isPresent = isPresent;
    announce(circuit);
}

void FieldLevel::disturb(CircuitId circuit)
{
    m_circuits[circuit].isDisturbed = true;
    announce(circuit);
}

bool FieldLevel::reset(CircuitId circuit)
{
    CircuitState& state = m_circuits[circuit];
    if (m_setup.detection == Detection::Occupancy && state.axles != 0) {
        return false;
    }
    state.axles = 0;
    state.isDisturbed = false;
    announce(circuit);
    return true;
}

} // namespace raillab
