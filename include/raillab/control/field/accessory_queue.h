#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/core/id.h"

namespace raillab {

/// Sends the commands for switches and signals at a pace that their supply and the station can bear. Speeds and stops
/// do not pass through it.
class AccessoryQueue {
public:
    enum class Urgency : std::uint8_t {
        AtOnce, ///< A signal that returns to stop.
        InTurn,
        WhenIdle ///< A repetition, or the taking over of a device at the start.
    };

    /// Is called when its turn has come, so that a command that has waited is never out of date.
    using Order = std::function<std::optional<FieldMessage>()>;

    /// With no interval, all goes at once.
    AccessoryQueue(Scheduler& scheduler, FieldLink& bus, Duration interval);

    /// It replaces one that waits for the same element, unless that is more urgent.
    void send(ElementId element, Urgency urgency, Order order);

    [[nodiscard]] bool isIdle() const { return m_waiting.empty(); }
    [[nodiscard]] bool areCoilsOff() const { return m_scheduler.now() - 200ms > m_freeAt; }
    [[nodiscard]] bool holds(ElementId element) const;

private:
    struct Waiting {
        ElementId element;
        Urgency urgency;
        Order order;
    };

    void transmit(const Order& order);
    void sendNext();

    Scheduler& m_scheduler;
    FieldLink& m_bus;
    Duration m_interval;
    std::deque<Waiting> m_waiting;
    LabTime m_freeAt = LabTime::min();
    Timer m_next;
};

} // namespace raillab
