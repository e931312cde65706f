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
    const Entry* call = nextCall();
    if (m_interjections.empty()) {
        return call != nullptr ? std::optional(call->time) : std::nullopt;
    }
    return std::min(call != nullptr ? call->time : LabTime::max(), std::max(m_interjections.front().time, m_now));
}

std::optional<int> Scheduler::turn()
{
    const Entry* call = nextCall();
    return call != nullptr && call->time == m_now ? std::optional(m_turn) : std::nullopt;
}

void Scheduler::interject(LabTime time, std::optional<int> turn, std::function<void()> action)
{
    m_interjections.push_back({time, turn, std::move(action)});
}

void Scheduler::observeSeconds(std::function<void(LabTime)> observer)
{
    m_observer = std::move(observer);
    m_observedSecond = m_observer ? LabTime(std::chrono::ceil<std::chrono::seconds>(m_now)) : LabTime::max();
}

void Scheduler::advanceTo(LabTime time)
{
    if (time > m_observedSecond) {
        m_observer(std::exchange(m_observedSecond, std::chrono::ceil<std::chrono::seconds>(time)));
    }
    if (time > m_now) {
        m_now = time;
        m_turn = 0;
    }
}

const Scheduler::Entry* Scheduler::nextCall()
{
    while (!m_atOnce.empty() && m_atOnce.front().slot->ticket != m_atOnce.front().ticket) {
        m_atOnce.pop_front();
    }
    if (!m_heap.empty() && (m_atOnce.empty() || m_heap.front() < m_atOnce.front())) {
        return m_heap.data();
    }
    return m_atOnce.empty() ? nullptr : &m_atOnce.front();
}

bool Scheduler::step()
{
    const Entry* call = nextCall();
    if (!m_interjections.empty()) {
        const auto& [time, turn, action] = m_interjections.front();
        if (call == nullptr || time < call->time ||
            (time == call->time && turn && *turn <= (time == m_now ? m_turn : 0))) {
            const Interjection due = std::move(m_interjections.front());
            m_interjections.pop_front();
            advanceTo(due.time);
            due.action();
            return true;
        }
    }
    if (call == nullptr) {
        return false;
    }
    advanceTo(call->time);
    ++m_turn;

    Slot& slot = *call->slot;
    const bool once = slot.once;
    disarm(slot);
    const bool wasCalling = std::exchange(m_isCalling, true);
    slot.action();
    m_isCalling = wasCalling;
    if (once) {
        release(slot);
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

Scheduler::Slot& Scheduler::acquire(std::function<void()> action, bool once)
{
    if (m_freeSlots.empty()) {
        m_freeSlots.push_back(&m_slots.emplace_back());
    }
    Slot& slot = *m_freeSlots.back();
    m_freeSlots.pop_back();
    slot = {.action = std::move(action), .once = once};
    return slot;
}

void Scheduler::release(Slot& slot)
{
    disarm(slot);
    slot = {};
    m_freeSlots.push_back(&slot);
}

void Scheduler::arm(Slot& slot, LabTime time)
{
    if (time <= m_now) {
        disarm(slot);
        slot.ticket = ++m_lastTicket;
        m_atOnce.push_back({m_now, slot.ticket, &slot});
        return;
    }
    if (slot.place == nowhere) {
        slot.place = m_heap.size();
        m_heap.emplace_back();
    }
    slot.ticket = ++m_lastTicket;
    sift(slot.place, {time, slot.ticket, &slot});
}

void Scheduler::disarm(Slot& slot)
{
    slot.ticket = 0;
    if (const std::size_t place = std::exchange(slot.place, nowhere); place != nowhere) {
        const Entry last = m_heap.back();
        m_heap.pop_back();
        if (place < m_heap.size()) {
            sift(place, last);
        }
    }
}

/// Fills a hole in the heap, moving it up or down to where the entry belongs.
void Scheduler::sift(std::size_t place, Entry entry)
{
    const auto fillFrom = [&](std::size_t other) {
        m_heap[place] = m_heap[other];
        m_heap[place].slot->place = place;
        place = other;
    };
    while (place > 0 && entry < m_heap[(place - 1) / 2]) {
        fillFrom((place - 1) / 2);
    }
    for (std::size_t child = 2 * place + 1; child < m_heap.size(); child = 2 * place + 1) {
        child += child + 1 < m_heap.size() && m_heap[child + 1] < m_heap[child] ? 1U : 0U;
        if (entry < m_heap[child]) {
            break;
        }
        fillFrom(child);
    }
    m_heap[place] = entry;
    entry.slot->place = place;
}

} // namespace raillab
