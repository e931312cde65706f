#include "raillab/control/field/train_detection.h"

#include <algorithm>
#include <utility>

namespace raillab {

TrainDetection::TrainDetection(const Network& network, const FieldSetup& setup, FieldLink& bus)
    : m_network(network), m_infrastructure(network.infrastructure), m_setup(setup), m_bus(bus),
      m_circuits(m_infrastructure.circuits().size()), m_counts(m_infrastructure.elements().size())
{
    forget();
}

void TrainDetection::place(VehicleId vehicle, const Placement& placement)
{
    const Vehicle& data = m_network.fleet[vehicle];
    for (const auto [circuit, axles] : axleCounts(m_infrastructure, data, placement)) {
        State& state = m_circuits[circuit];
        if (m_setup.detection != Detection::Occupancy) {
            state.axles = axles + (state.occupant && state.occupant->vehicle != vehicle ? state.axles : 0);
        }
        state.occupant = {vehicle, data.name};
        state.isDisturbed = false;
    }
}

void TrainDetection::take(const field::AxlePassed& axle)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Detector, axle.counter);
    if (device != nullptr && m_setup.detection == Detection::AxlePulses) {
        emit heard(axle);
        countAxle(
            {std::get<ElementId>(device->part), axle.down != device->isReversed ? Direction::Down : Direction::Up});
    }
}

void TrainDetection::take(const field::AxleCount& count)
{
    /// A report that is further behind is no late one: the counter has started anew.
    constexpr int mostOvertaken = 16;
    const Device* device = m_setup.addresses.find(Device::Kind::Detector, count.counter);
    if (device == nullptr || m_setup.detection != Detection::AxleCounts) {
        return;
    }
    const ElementId counter = std::get<ElementId>(device->part);
    const auto counts = device->isReversed ? std::array{count.down, count.up} : std::array{count.up, count.down};
    auto& known = m_counts[counter];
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

void TrainDetection::take(const field::Occupancy& occupancy)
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

void TrainDetection::take(const field::VehicleSeen& seen)
{
    const Device* detector = m_setup.addresses.find(Device::Kind::Detector, seen.detector);
    const Device* vehicle = m_setup.addresses.find(Device::Kind::Vehicle, seen.vehicle);
    const auto* circuit = detector != nullptr ? std::get_if<CircuitId>(&detector->part) : nullptr;
    if (circuit != nullptr && vehicle != nullptr && trainIn(*circuit) != std::get<VehicleId>(vehicle->part)) {
        emit heard(seen);
        emit seenElsewhere(std::get<VehicleId>(vehicle->part), *circuit);
    }
}

void TrainDetection::assume(Device::Part detector, bool isOccupied)
{
    const auto* circuit = std::get_if<CircuitId>(&detector);
    circuit != nullptr ? void(m_circuits[*circuit].axles = isOccupied ? 1 : 0) : void(m_closedContacts.erase(detector));
    hear(detector);
    if (circuit != nullptr) {
        announce(*circuit);
    }
}

void TrainDetection::takeSignOfLife()
{
    if (m_setup.detection == Detection::AxlePulses && !m_unheard.empty()) {
        emit heard(field::Alive{});
        while (!m_unheard.empty()) {
            hear(*m_unheard.begin());
        }
    }
}

void TrainDetection::query(Device::Part detector)
{
    queryAll({&detector, 1});
}

/// Some stations have one question for many detectors.
void TrainDetection::queryAll(std::span<const Device::Part> detectors)
{
    if (m_setup.detection == Detection::AxlePulses || !m_setup.canAskDetectors) {
        return;
    }
    std::vector<CanFrame> questions;
    for (const Device::Part detector : detectors) {
        for (const CanFrame& frame : m_bus.profile().encode(field::Query{m_setup.addresses[detector].address})) {
            if (std::ranges::count(questions, frame) == 0) {
                questions.push_back(frame);
            }
        }
    }
    m_bus.sendFrames(questions);
}

/// In turn, lest those that never answer keep the others from being asked.
void TrainDetection::queryUnheard(std::size_t turn)
{
    constexpr std::size_t mostQueries = 100; // So that the bus is not overloaded.
    const std::vector unheard(m_unheard.begin(), m_unheard.end());
    std::vector<Device::Part> asked;
    for (std::size_t count = 0; count < std::min(unheard.size(), mostQueries); ++count) {
        asked.push_back(unheard[(turn * mostQueries + count) % unheard.size()]);
        m_bus.sendFrames(m_bus.profile().setUpDetector(m_setup.addresses[asked.back()].address));
    }
    queryAll(asked);
}

void TrainDetection::queryClosedContacts()
{
    queryAll(std::vector(m_closedContacts.begin(), m_closedContacts.end()));
}

void TrainDetection::forget()
{
    for (const Device& device : m_setup.addresses.devices()) {
        if (device.kind == Device::Kind::Detector) {
            unhear(device.part);
        }
    }
}

void TrainDetection::startAnew(Device::Part detector)
{
    if (const auto* counter = std::get_if<ElementId>(&detector)) {
        m_counts[*counter].reset();
    }
    unhear(detector);
}

void TrainDetection::unhear(Device::Part detector)
{
    if (m_unheard.insert(detector).second) {
        for (const CircuitId circuit : circuitsOf(detector)) {
            ++m_circuits[circuit].unheard;
            announce(circuit);
        }
    }
}

void TrainDetection::identify(CircuitId circuit, Occupant occupant)
{
    const VehicleId vehicle = occupant.vehicle;
    m_circuits[circuit].occupant = std::move(occupant);
    emit trainEntered(circuit, vehicle);
}

void TrainDetection::setPresent(CircuitId circuit, bool isPresent)
{
    m_circuits[circuit].isPresent = isPresent;
    announce(circuit);
}

void TrainDetection::disturb(CircuitId circuit)
{
    m_circuits[circuit].isDisturbed = true;
    announce(circuit);
}

bool TrainDetection::reset(CircuitId circuit)
{
    State& state = m_circuits[circuit];
    if (m_setup.detection == Detection::Occupancy && m_setup.canAskDetectors && state.axles != 0) {
        return false;
    }
    state.axles = 0;
    state.isDisturbed = false;
    announce(circuit);
    return true;
}

bool TrainDetection::isOccupied(CircuitId circuit) const
{
    const State& state = m_circuits[circuit];
    return state.axles != 0 || state.unheard > 0 || state.isPresent || state.isDisturbed;
}

void TrainDetection::countAxle(Heading counter)
{
    const CircuitId entered = m_infrastructure.circuitAhead(counter);
    const CircuitId left = m_infrastructure.circuitAhead(counter.reversed());
    ++m_circuits[entered].axles;
    --m_circuits[left].axles;
    emit axlePassed(counter);
    announce(entered);
    announce(left);
}

std::vector<CircuitId> TrainDetection::circuitsOf(Device::Part detector) const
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

void TrainDetection::hear(Device::Part detector)
{
    if (m_unheard.erase(detector) > 0) {
        for (const CircuitId circuit : circuitsOf(detector)) {
            if (--m_circuits[circuit].unheard == 0) {
                m_circuits[circuit].announced.reset(); // That it is known is news, even if it stays occupied.
            }
            announce(circuit);
        }
    }
}

void TrainDetection::announce(CircuitId circuit)
{
    State& state = m_circuits[circuit];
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
