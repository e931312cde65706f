#include "raillab/control/field_level.h"

namespace raillab {

FieldLevel::FieldLevel(const Network& network, FieldLink& link)
    : m_network(network), m_infrastructure(network.infrastructure), m_link(link),
      m_elements(m_infrastructure.elements().size()), m_circuits(m_infrastructure.circuits().size())
{
    connect(&link, &FieldLink::received, this, &FieldLevel::receive);
}

void FieldLevel::place(VehicleId vehicle, const Placement& placement)
{
    for (const auto [circuit, axles] : axleCounts(m_infrastructure, m_network.fleet[vehicle], placement)) {
        m_circuits[circuit] = {m_circuits[circuit].axles + axles, Occupant{vehicle, m_network.fleet[vehicle].name}};
    }
}

void FieldLevel::start()
{
    m_link.send(field::ReportAll{});
}

void FieldLevel::throwSwitch(SwitchSetting setting)
{
    if (position(setting.toe) != setting.position) {
        // The old position is worthless from now on, even before the switch reports that it has left it.
        m_elements[setting.toe].position.reset();
        m_elements[setting.toe].awaited = setting.position;
        m_link.send(
            field::SetSwitch{m_infrastructure[setting.toe].address, setting.position == SwitchPosition::Diverging});
    }
}

void FieldLevel::showAspect(ElementId signal, Aspect aspect)
{
    m_link.send(field::SetSignal{m_infrastructure[signal].address, aspect});
}

void FieldLevel::drive(VehicleId vehicle, std::uint8_t step, bool backward)
{
    m_link.send(field::SetSpeed{m_network.fleet[vehicle].address, step, backward});
}

void FieldLevel::identify(CircuitId circuit, Occupant occupant)
{
    const VehicleId vehicle = occupant.vehicle;
    m_circuits[circuit].occupant = std::move(occupant);
    emit trainEntered(circuit, vehicle);
}

void FieldLevel::withhold(ElementId signal, bool isWithheld)
{
    if (std::exchange(m_elements[signal].isWithheld, isWithheld) != isWithheld && aspect(signal).proceed) {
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

void FieldLevel::receive(const FieldMessage& message)
{
    std::visit(Overloaded{
                   [&](const field::AxlePassed& axle) {
                       if (const auto id = m_infrastructure.findAddress<AxleCounter>(axle.counter)) {
                           countAxle({*id, axle.down ? Direction::Down : Direction::Up});
                       }
                   },
                   [&](const field::SwitchState& state) {
                       if (const auto id = m_infrastructure.findAddress<Switch>(state.toe)) {
                           const auto position = state.diverging ? SwitchPosition::Diverging : SwitchPosition::Straight;
                           detect(*id, state.detected ? std::optional(position) : std::nullopt);
                       }
                   },
                   [&](const field::SignalState& state) {
                       const auto id = m_infrastructure.findAddress<Signal>(state.signal);
                       if (id && std::exchange(m_elements[*id].aspect, state.aspect) != state.aspect) {
                           emit signalChanged(*id);
                       }
                   },
                   [](const auto& /*command*/) {},
               },
               message);
}

void FieldLevel::detect(ElementId toe, std::optional<SwitchPosition> position)
{
    ElementState& state = m_elements[toe];
    state.position = position;
    if (state.awaited == position) {
        state.awaited.reset();
    }
    const bool hadFailed = std::exchange(state.hasFailed, !position && !state.awaited);
    emit switchChanged(toe);
    if (state.hasFailed != hadFailed) {
        emit failureChanged(toe);
    }
}

void FieldLevel::countAxle(Heading counter)
{
    const CircuitId entered = m_infrastructure.circuitAhead(counter);
    const CircuitId left = m_infrastructure.circuitAhead(counter.reversed());
    const std::array wasOccupied{isOccupied(entered), isOccupied(left)};
    ++m_circuits[entered].axles;
    --m_circuits[left].axles;
    if (!wasOccupied[0]) {
        // The number moves with the axles, because a short circuit falls vacant between two of them.
        m_circuits[entered].occupant = m_circuits[left].occupant;
    }
    emit axlePassed(counter);
    if (isOccupied(entered) != wasOccupied[0]) {
        announce(entered);
    }
    if (isOccupied(left) != wasOccupied[1]) {
        announce(left);
    }
}

void FieldLevel::announce(CircuitId circuit)
{
    auto& occupant = m_circuits[circuit].occupant;
    if (!isOccupied(circuit)) {
        occupant.reset();
    }
    if (const auto address = m_infrastructure[circuit].address) {
        const auto vehicle = static_cast<std::uint16_t>(occupant ? m_network.fleet[occupant->vehicle].address : 0);
        m_link.send(field::CircuitState{*address, isOccupied(circuit), vehicle});
    }
    emit circuitChanged(circuit);
}

} // namespace raillab
