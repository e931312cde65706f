#include "raillab/control/field/field_level.h"

namespace raillab {

FieldLevel::FieldLevel(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
                       FieldLink& station)
    : m_network(network), m_infrastructure(network.infrastructure), m_setup(setup), m_scheduler(scheduler), m_bus(bus),
      m_station(station), m_elements(m_infrastructure.elements().size()), m_circuits(m_infrastructure.circuits().size())
{
    for (const Vehicle& vehicle : network.fleet) {
        m_throttles.add({.backward = vehicle.startsBackward});
    }
    forget();
    connect(&bus, &FieldLink::received, this, &FieldLevel::receive);
}

void FieldLevel::place(VehicleId vehicle, const Placement& placement)
{
    const Vehicle& data = m_network.fleet[vehicle];
    for (const auto [circuit, axles] : axleCounts(m_infrastructure, data, placement)) {
        CircuitState& state = m_circuits[circuit];
        if (m_setup.detection != Detection::Occupancy) {
            state.axles = axles + (state.occupant && state.occupant->vehicle != vehicle ? state.axles : 0);
        }
        state.occupant = {vehicle, data.name};
        state.isDisturbed = false;
    }
    for (const auto [toe, position] : switchesUnder(m_infrastructure, data, placement)) {
        m_elements[toe].lastThrown = position;
    }
}

void FieldLevel::start()
{
    m_bus.send(field::ReportAll{});
}

void FieldLevel::throwSwitch(SwitchSetting setting)
{
    if (ElementState& state = m_elements[setting.toe]; state.position != setting.position || state.awaited) {
        // The old position is worthless from now on, even before the switch reports that it has left it.
        state.position.reset();
        state.arrival.reset();
        state.awaited = state.lastThrown = setting.position;
        m_unsettled[setting.toe] = m_scheduler.now();
        sendSwitch(setting.toe);
        if (!m_bus.profile().carries<field::SwitchState>()) {
            awaitArrival(setting.toe);
        }
    }
}

void FieldLevel::showAspect(ElementId signal, Aspect aspect)
{
    const bool couldPass = mayPass(signal);
    m_elements[signal].commanded = aspect;
    m_unsettled[signal] = m_scheduler.now();
    sendSignal(signal);
    if (!m_bus.profile().carries<field::SignalState>()) {
        m_elements[signal].aspect = aspect;
    }
    if (couldPass && !mayPass(signal)) {
        emit signalChanged(signal);
    } else if (couldPass != mayPass(signal)) {
        m_scheduler.at(m_scheduler.now(), [this, signal] { emit signalChanged(signal); }); // As if it had answered.
    }
}

void FieldLevel::drive(VehicleId vehicle, std::uint8_t step, bool backward)
{
    m_throttles[vehicle] = {step, backward};
    sendSpeed(vehicle);
}

void FieldLevel::identify(CircuitId circuit, Occupant occupant)
{
    const VehicleId vehicle = occupant.vehicle;
    m_circuits[circuit].occupant = std::move(occupant);
    emit trainEntered(circuit, vehicle);
}

void FieldLevel::withhold(ElementId signal, bool isWithheld)
{
    const bool couldPass = mayPass(signal);
    m_elements[signal].isWithheld = isWithheld;
    if (couldPass != mayPass(signal)) {
        emit signalChanged(signal);
    }
}

void FieldLevel::restrict(CircuitId circuit, std::optional<Speed> speed)
{
    m_restrictions.erase(circuit);
    if (speed) {
        m_restrictions[circuit] = *speed;
    }
}

/// What it shows does not suffice, since that report may be stale or the work of a lever.
bool FieldLevel::mayPass(ElementId signal) const
{
    const ElementState& state = m_elements[signal];
    return !state.isWithheld && (state.commanded.isOnOrder() || (state.commanded.proceed && state.aspect.proceed));
}

bool FieldLevel::isOccupied(CircuitId circuit) const
{
    const CircuitState& state = m_circuits[circuit];
    return state.axles != 0 || state.unheard > 0 || state.isPresent || state.isDisturbed;
}

bool FieldLevel::isEntered(CircuitId circuit) const
{
    return m_setup.isFallible ? m_circuits[circuit].isPresent : m_circuits[circuit].axles != 0;
}

void FieldLevel::sendSwitch(ElementId toe)
{
    const Device& device = m_setup.addresses[toe];
    m_elements[toe].sentAt = m_scheduler.now();
    m_bus.send(field::SetSwitch{device.address,
                                (m_elements[toe].lastThrown == SwitchPosition::Diverging) != device.isReversed});
}

void FieldLevel::sendSignal(ElementId signal)
{
    m_elements[signal].sentAt = m_scheduler.now();
    m_bus.send(field::SetSignal{m_setup.addresses[signal].address, m_elements[signal].commanded});
}

void FieldLevel::sendSpeed(VehicleId vehicle)
{
    m_station.send(
        field::SetSpeed{m_setup.addresses[vehicle].address, m_throttles[vehicle].step, m_throttles[vehicle].backward});
}

void FieldLevel::announce(CircuitId circuit)
{
    CircuitState& state = m_circuits[circuit];
    const std::pair news(isOccupied(circuit), isEntered(circuit));
    if (std::exchange(state.announced, news) == news) {
        return;
    }
    if (!news.first) {
        state.occupant.reset();
    }
    if (const auto address = m_infrastructure[circuit].address) {
        const auto vehicle =
            static_cast<std::uint16_t>(state.occupant ? m_network.fleet[state.occupant->vehicle].address : 0);
        m_bus.send(field::CircuitState{*address, news.first, vehicle});
    }
    emit circuitChanged(circuit);
}

} // namespace raillab
