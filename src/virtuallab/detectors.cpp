#include "raillab/virtuallab/detectors.h"

namespace raillab {

Detectors::Detectors(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus)
    : m_infrastructure(network.infrastructure), m_setup(setup), m_scheduler(scheduler), m_bus(bus),
      m_counters(m_infrastructure.elements().size()), m_circuits(m_infrastructure.circuits().size())
{
}

void Detectors::axlePassed(Heading counter, int axle, int axles)
{
    const ElementId id = counter.element;
    if (m_setup.detection == Detection::Occupancy) {
        if (axle == 0 || axle + 1 == axles) {
            cover(id, axle == 0);
        }
        return;
    }
    int times = m_counters[id].isDead ? 0 : 1;
    if (m_miscounting.contains(id) && m_random.chance(1.0 / (axles - axle))) {
        m_miscounting.erase(id);
        times *= m_random.chance(0.5) ? 2 : 0;
    }
    while (times-- > 0) {
        soon([this, counter] { count(counter); });
    }
}

void Detectors::occupy(CircuitId circuit, bool isOccupied)
{
    if (m_setup.detection == Detection::Occupancy) {
        detect(circuit, isOccupied);
    }
}

void Detectors::cover(ElementId counter, bool isCovered)
{
    if (m_setup.detection == Detection::Occupancy && !m_infrastructure.delimitsCircuits(counter)) {
        detect(counter, isCovered);
    }
}

void Detectors::report(const Device& detector)
{
    const State& state = stateOf(detector.part);
    if (m_setup.detection == Detection::Occupancy) {
        m_bus.send(field::Occupancy{detector.address, state.isOccupied != state.isInverted && !state.isDead});
    } else if (m_setup.detection == Detection::AxleCounts) {
        m_bus.send(field::AxleCount{detector.address, pick(state.counts, detector.isReversed),
                                    pick(state.counts, !detector.isReversed)});
    }
}

void Detectors::setJitter(Duration jitter, std::uint64_t seed)
{
    m_jitter = jitter;
    m_random = Random(seed);
}

void Detectors::setDead(Device::Part part, bool isDead)
{
    stateOf(part).isDead = isDead;
    report(m_setup.addresses[part]);
}

void Detectors::bounce(Device::Part part)
{
    const auto direction = m_random.chance(0.5) ? Direction::Up : Direction::Down;
    for (auto pulse = static_cast<Duration::rep>(1 + m_random.below(3)); pulse-- > 0;) {
        if (m_setup.detection == Detection::Occupancy) {
            flicker(part, pulse * 100ms, 50ms);
        } else {
            m_scheduler.at(m_scheduler.now() + pulse * 100ms, [this, part, direction] {
                count({std::get<ElementId>(part), direction});
            });
        }
    }
}

void Detectors::count(Heading counter)
{
    const Device& device = m_setup.addresses[counter.element];
    ++pick(m_counters[counter.element].counts, counter.direction);
    if (m_setup.detection == Detection::AxlePulses) {
        m_bus.send(field::AxlePassed{device.address, (counter.direction == Direction::Down) != device.isReversed});
    } else {
        report(device);
    }
}

void Detectors::detect(Device::Part part, bool isOccupied)
{
    soon([this, part, isOccupied] {
        stateOf(part).isOccupied = isOccupied;
        report(m_setup.addresses[part]);
    });
    if (isOccupied && m_miscounting.erase(part) > 0) {
        flicker(part, 500ms, 1500ms);
    }
}

void Detectors::flicker(Device::Part part, Duration after, Duration length)
{
    for (const bool isInverted : {true, false}) {
        m_scheduler.at(m_scheduler.now() + after + (isInverted ? 0ms : length), [this, part, isInverted] {
            stateOf(part).isInverted = isInverted;
            report(m_setup.addresses[part]);
        });
    }
}

void Detectors::soon(std::function<void()> action)
{
    if (m_jitter == 0ms) {
        action();
    } else {
        m_scheduler.at(m_scheduler.now() + toDuration(toSeconds(m_jitter) * m_random.uniform()), std::move(action));
    }
}

Detectors::State& Detectors::stateOf(Device::Part part)
{
    const auto* circuit = std::get_if<CircuitId>(&part);
    return circuit != nullptr ? m_circuits[*circuit] : m_counters[std::get<ElementId>(part)];
}

} // namespace raillab
