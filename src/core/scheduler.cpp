#include "raillab/core/scheduler.h"

#include <algorithm>
#include <utility>

namespace raillab {

void Scheduler::at(LabTime time, std::function<void()> action)
{
    arm(acquire(std::move(action), true), time);
}

std::optional<LabTime> Scheduler::nextTime()
{
    const auto call = nextCall();
    return m_interjections.empty()
               ? call
               : std::min(call.value_or(LabTime::max()), std::max(m_interjections.front().time, m_now));
}

std::optional<int> Scheduler::turn()
{
    return nextCall() == m_now ? std::optional(m_turn) : std::nullopt;
}

void Scheduler::interject(LabTime time, std::optional<int> turn, std::function<void()> action)
{
    m_interjections.push_back({time, turn, std::move(action)});
}

void Scheduler::advanceTo(LabTime time)
{
    if (time > m_now) {
        m_now = time;
        m_turn = 0;
    }
}

std::optional<LabTime> Scheduler::nextCall()
{
    while (!m_queue.empty() && m_slots[m_queue.top().slot].ticket != m_queue.top().ticket) {
        m_queue.pop();
    }
    return m_queue.empty() ? std::nullopt : std::optional(m_queue.top().time);
}

bool Scheduler::step()
{
    const auto call = nextCall();
    if (!m_interjections.empty()) {
        const auto& [time, turn, action] = m_interjections.front();
        if (!call || time < *call || (time == *call && turn && *turn <= (time == m_now ? m_turn : 0))) {
            const Interjection due = std::move(m_interjections.front());
            m_interjections.pop_front();
            advanceTo(due.time);
            due.action();
            return true;
        }
    }
    if (!call) {
        return false;
    }
    const Entry entry = m_queue.top();
    m_queue.pop();
    advanceTo(entry.time);
    ++m_turn;

    Slot& slot = m_slots[entry.slot];
    const bool once = slot.once;
    slot.ticket = 0;
    const bool wasCalling = std::exchange(m_isCalling, true);
    slot.action();
    m_isCalling = wasCalling;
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
    advanceTo(time);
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
