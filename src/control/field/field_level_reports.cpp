#include "raillab/control/field/field_level.h"

namespace raillab {

// The part of FieldLevel that takes the railway's reports. One that repeats what is known changes nothing.

void FieldLevel::receive(const FieldMessage& message)
{
    std::visit(
        [&]<typename Message>(const Message& each) {
            if constexpr (requires { take(each); }) {
                take(each);
            }
            // A counter that only sends pulses cannot be asked, so any sign of life speaks for it.
            constexpr bool isSignOfLife = std::is_same_v<Message, field::Alive> ||
                                          std::is_same_v<Message, field::SignalState> ||
                                          std::is_same_v<Message, field::SwitchState>;
            if (isSignOfLife && m_setup.detection == Detection::AxlePulses && !m_unheard.empty()) {
                emit heard(field::Alive{});
                while (!m_unheard.empty()) {
                    hear(*m_unheard.begin());
                }
            }
        },
        message);
}

void FieldLevel::take(const field::SwitchState& state)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Switch, state.toe);
    if (device == nullptr) {
        return;
    }
    const ElementId toe = std::get<ElementId>(device->part);
    ElementState& known = m_elements[toe];
    const auto side = state.diverging != device->isReversed ? SwitchPosition::Diverging : SwitchPosition::Straight;
    const auto position = state.detected || device->throwTime ? std::optional(side) : std::nullopt;
    const bool isUnderWay = device->throwTime && known.awaited && (known.arrival || known.awaited != side);
    if (isUnderWay || (known.isReported && known.position == position)) {
        return;
    }
    emit heard(state);
    known.isReported = true;
    if (m_setup.isFallible && !known.awaited && isSettling(toe) && position != known.lastThrown) {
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

void FieldLevel::awaitArrival(ElementId toe)
{
    const LabTime arrival = m_scheduler.now() + m_setup.addresses[toe].throwTime.value();
    m_elements[toe].arrival = arrival;
    m_scheduler.at(arrival, [this, toe, arrival] {
        if (ElementState& state = m_elements[toe]; state.arrival == arrival) {
            state.arrival.reset();
            detect(toe, state.lastThrown);
        }
    });
}

void FieldLevel::detect(ElementId toe, std::optional<SwitchPosition> position)
{
    ElementState& state = m_elements[toe];
    state.position = position;
    if (state.awaited == position) {
        state.awaited.reset();
    }
    noteSettled(toe, position && !state.awaited);
    const bool hadFailed = std::exchange(state.hasFailed, !position && (!state.awaited || state.hasFailed));
    emit switchChanged(toe);
    if (state.hasFailed != hadFailed) {
        emit failureChanged(toe);
    }
}

void FieldLevel::take(const field::SignalState& state)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Signal, state.signal);
    if (device == nullptr) {
        return;
    }
    const ElementId signal = std::get<ElementId>(device->part);
    ElementState& known = m_elements[signal];
    const bool isSettled = state.aspect.proceed == known.commanded.proceed;
    if (known.isReported && known.aspect == state.aspect && isSettled != m_unsettled.contains(signal)) {
        return;
    }
    emit heard(state);
    known.isReported = true;
    noteSettled(signal, isSettled);
    if (std::exchange(known.aspect, state.aspect) != state.aspect) {
        emit signalChanged(signal);
    }
}

void FieldLevel::noteSettled(ElementId element, bool isSettled)
{
    if (isSettled) {
        m_unsettled.erase(element);
    } else {
        m_unsettled.try_emplace(element, m_scheduler.now());
    }
}

void FieldLevel::take(const field::AxlePassed& axle)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Detector, axle.counter);
    if (device != nullptr && m_setup.detection == Detection::AxlePulses) {
        emit heard(axle);
        countAxle(
            {std::get<ElementId>(device->part), axle.down != device->isReversed ? Direction::Down : Direction::Up});
    }
}

void FieldLevel::take(const field::AxleCount& count)
{
    /// A report that is further behind is no late one: the counter has started anew.
    constexpr int mostOvertaken = 16;
    const Device* device = m_setup.addresses.find(Device::Kind::Detector, count.counter);
    if (device == nullptr || m_setup.detection != Detection::AxleCounts) {
        return;
    }
    const ElementId counter = std::get<ElementId>(device->part);
    const auto counts = device->isReversed ? std::array{count.down, count.up} : std::array{count.up, count.down};
    auto& known = m_elements[counter].counts;
    if (known == counts && !m_unheard.contains(counter)) {
        return;
    }
    emit heard(count);
    known = known.value_or(counts);
    for (const Direction direction : {Direction::Up, Direction::Down}) {
        std::uint8_t& counted = pick(*known, direction);
        int gain = (pick(counts, direction) - counted + 256 + 128) % 256 - 128;
        counted = gain > 0 || gain < -mostOvertaken ? pick(counts, direction) : counted;
        for (; gain > 0; --gain) {
            countAxle({counter, direction});
        }
    }
    hear(counter);
}

void FieldLevel::take(const field::Occupancy& occupancy)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Detector, occupancy.detector);
    if (device == nullptr || m_setup.detection != Detection::Occupancy) {
        return;
    }
    const auto* circuit = std::get_if<CircuitId>(&device->part);
    const bool wasOccupied =
        circuit != nullptr ? m_circuits[*circuit].axles != 0 : m_closedContacts.contains(device->part);
    if (wasOccupied == occupancy.occupied && !m_unheard.contains(device->part)) {
        return;
    }
    emit heard(occupancy);
    if (circuit != nullptr) {
        m_circuits[*circuit].axles = occupancy.occupied ? 1 : 0;
    } else if (occupancy.occupied) {
        m_closedContacts.insert(device->part);
    } else {
        m_closedContacts.erase(device->part);
    }
    if (wasOccupied != occupancy.occupied) {
        emit detected(device->part, occupancy.occupied);
    }
    hear(device->part);
    if (circuit != nullptr) {
        announce(*circuit);
    }
}

void FieldLevel::countAxle(Heading counter)
{
    const CircuitId entered = m_infrastructure.circuitAhead(counter);
    const CircuitId left = m_infrastructure.circuitAhead(counter.reversed());
    if (!isOccupied(entered) && !m_setup.isFallible) {
        // The number moves with the axles, because a short circuit falls vacant between two of them.
        m_circuits[entered].occupant = m_circuits[left].occupant;
    }
    ++m_circuits[entered].axles;
    --m_circuits[left].axles;
    emit axlePassed(counter);
    announce(entered);
    announce(left);
}

std::vector<CircuitId> FieldLevel::circuitsOf(Device::Part detector) const
{
    const auto* counter = std::get_if<ElementId>(&detector);
    if (counter == nullptr) {
        return {std::get<CircuitId>(detector)};
    }
    return m_infrastructure.delimitsCircuits(*counter)
               ? std::vector{m_infrastructure.circuitAhead({*counter, Direction::Up}),
                             m_infrastructure.circuitAhead({*counter, Direction::Down})}
               : std::vector<CircuitId>();
}

void FieldLevel::hear(Device::Part detector)
{
    if (m_unheard.erase(detector) > 0) {
        for (const CircuitId circuit : circuitsOf(detector)) {
            if (--m_circuits[circuit].unheard == 0) {
                m_circuits[circuit].announced = {
                    false, true}; // No state is this: that it is known is news, even if it stays occupied.
            }
            announce(circuit);
        }
    }
}

void FieldLevel::forget()
{
    m_inCharge = 0;
    for (const Device& device : m_setup.addresses.devices()) {
        if (device.throwTime) {
            const ElementId toe = std::get<ElementId>(device.part);
            m_elements[toe] = {.lastThrown = m_elements[toe].lastThrown, .hasFailed = hasFailed(toe)};
            m_unsettled.erase(toe);
            emit switchChanged(toe);
        }
        if (device.kind == Device::Kind::Detector && m_unheard.insert(device.part).second) {
            for (const CircuitId circuit : circuitsOf(device.part)) {
                ++m_circuits[circuit].unheard;
                announce(circuit);
            }
        }
    }
}

} // namespace raillab
