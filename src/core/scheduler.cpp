#include "raillab/core/scheduler.h"

#include <algorithm>

namespace raillab {

void Scheduler::at(LabTime time, std::function<void()> action)
{
    arm(acquire(std::move(action), true), time);
}

std::optional<LabTime> Scheduler::nextTime()
{
    while (!m_queue.empty() && m_slots[m_queue.top().slot].ticket != m_queue.top().ticket) {
        m_queue.pop();
    }
    return m_queue.empty() ? std::nullopt : std::optional(m_queue.top().time);
}

bool Scheduler::step()
{
    if (!nextTime()) {
        return false;
    }
    const Entry entry = m_queue.top();
    m_queue.pop();
    m_now = entry.time;

    Slot& slot = m_slots[entry.slot];
    const bool once = slot.once;
    slot.ticket = 0;
    slot.action();
    if (once) {
        release(entry.slot);
    }
    return true;
}

void Scheduler::runUntil(LabTime time)
{
    for (auto next = nextTime(); next && *next <= time; next = nextTime()) {
        step();
    }
    m_now = std::max(m_now, time);
}

std::size_t Scheduler::acquire(std::function<void()> action, bool once)
{
    if (m_freeSlots.empty()) {
        m_freeSlots.push_back(m_slots.size());
        m_slots.emplace_back();
    }
    const std::size_t slot = m_freeSlots.back();
    m_freeSlots.pop_back();
    m_slots[slot] = {.action = std::move(action), .once = once};
    return slot;
}

void Scheduler::release(std::size_t slot)
{
    m_slots[slot] = {};
    m_freeSlots.push_back(slot);
}

void Scheduler::arm(std::size_t slot, LabTime time)
{
    m_slots[slot].ticket = ++m_lastTicket;
    m_queue.push({std::max(time, m_now), m_lastTicket, slot});
}

} // namespace raillab
