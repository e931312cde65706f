#include "raillab/control/field/accessory_queue.h"

#include <algorithm>

namespace raillab {

AccessoryQueue::AccessoryQueue(Scheduler& scheduler, FieldLink& bus, Duration interval)
    : m_scheduler(scheduler), m_bus(bus), m_interval(interval), m_next(scheduler, [this] { sendNext(); })
{
}

void AccessoryQueue::send(ElementId element, Urgency urgency, Order order)
{
    if (const auto older = std::ranges::find(m_waiting, element, &Waiting::element); older != m_waiting.end()) {
        if (older->urgency < urgency) {
            return;
        }
        if (older->urgency == urgency) {
            older->order = std::move(order);
            return;
        }
        m_waiting.erase(older);
    }
    if (urgency == Urgency::AtOnce || (m_waiting.empty() && m_scheduler.now() >= m_freeAt)) {
        transmit(order);
    } else {
        m_waiting.insert(std::ranges::upper_bound(m_waiting, urgency, {}, &Waiting::urgency),
                         {element, urgency, std::move(order)});
    }
    if (!m_waiting.empty()) {
        m_next.set(std::max(m_freeAt, m_scheduler.now()));
    }
}

bool AccessoryQueue::holds(ElementId element) const
{
    return std::ranges::count(m_waiting, element, &Waiting::element) > 0;
}

void AccessoryQueue::transmit(const Order& order)
{
    const auto message = order();
    if (!message) {
        return;
    }
    m_freeAt = m_scheduler.now() + m_interval;
    m_bus.send(*message);
    // Twice, since a coil that is left on burns out.
    if (const auto release = m_bus.profile().releaseCoil(*message); !release.empty()) {
        for (const Duration after : {150ms, 190ms}) {
            m_scheduler.at(m_scheduler.now() + after, [this, release] { m_bus.sendFrames(release); });
        }
    }
}

void AccessoryQueue::sendNext()
{
    while (!m_waiting.empty() && m_scheduler.now() >= m_freeAt) {
        const Order order = std::move(m_waiting.front().order);
        m_waiting.pop_front();
        transmit(order);
    }
    if (!m_waiting.empty()) {
        m_next.set(m_freeAt);
    }
}

} // namespace raillab
