#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/core/random.h"
#include "raillab/core/scheduler.h"
#include "raillab/model/address_map.h"

#include <set>

namespace raillab {

/// The virtual lab's axle counters or occupancy detectors. A part is a counter or a circuit.
class Detectors {
public:
    Detectors(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus);

    void axlePassed(Heading counter, int axle, int axles);
    void occupy(CircuitId circuit, bool isOccupied);
    void cover(ElementId counter, bool isCovered);
    void report(const Device& detector);

    void setJitter(Duration jitter, std::uint64_t seed);
    /// A dead one notices nothing, and says that it is vacant.
    void setDead(Device::Part part, bool isDead);
    /// One axle of the next train is missed or counted twice, or else the train is not seen for a moment.
    void miscount(Device::Part part) { m_miscounting.insert(part); }
    /// It fires a few times by itself.
    void bounce(Device::Part part);

private:
    struct State {
        std::array<std::uint8_t, 2> counts{}; ///< By Direction.
        bool isOccupied = false;
        bool isInverted = false;
        bool isDead = false;
    };

    void count(Heading counter);
    void detect(Device::Part part, bool isOccupied);
    void flicker(Device::Part part, Duration after, Duration length);
    /// As late as the jitter makes it.
    void soon(std::function<void()> action);

    const Infrastructure& m_infrastructure;
    const FieldSetup& m_setup;
    Scheduler& m_scheduler;
    FieldLink& m_bus;
    Table<ElementId, State> m_counters;
    Table<CircuitId, State> m_circuits;
    std::set<Device::Part> m_miscounting;
    Duration m_jitter{};
    Random m_random{1};

    [[nodiscard]] State& stateOf(Device::Part part);
};

} // namespace raillab
