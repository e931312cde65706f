#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/core/released_names.h"

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <vector>

namespace raillab {

/// The lab's one clock: a queue of calls, made in order of lab time and, at equal times, of request.
/// It never looks at the wall clock; whoever calls step() sets the pace.
class Scheduler {
public:
    explicit Scheduler(LabTime start = {}) : m_now(start) {}
    Scheduler(const Scheduler&) = delete;
    Scheduler& operator=(const Scheduler&) = delete;

    [[nodiscard]] LabTime now() const { return m_now; }

    /// Calls `action` once. A time in the past means now.
    void at(LabTime time, std::function<void()> action);

    [[nodiscard]] std::optional<LabTime> nextTime();

    /// Makes the next call. Returns false if there is none.
    bool step();

    /// Makes every call that is due by `time`, and sets the clock to it.
    void runUntil(LabTime time);

    /// Whether one of its calls is being made. What happens at other times comes from outside.
    [[nodiscard]] bool isCalling() const { return m_isCalling; }
    /// How many calls have been made in this millisecond, if more are due in it.
    [[nodiscard]] std::optional<int> turn();
    /// For a replay: acts as if from outside, at that turn of that millisecond or else after its last call.
    /// Interjections come in the order in which they are made.
    void interject(LabTime time, std::optional<int> turn, std::function<void()> action);

    /// For an observer, who must change nothing. Before the clock goes beyond a whole second, it is given that second.
    /// Seconds that the clock jumps over are left out. This is no call, so it has no turn and keeps no run going.
    void observeSeconds(std::function<void(LabTime)> observer);

private:
    friend class Timer;

    static constexpr std::size_t nowhere = SIZE_MAX;

    struct Slot {
        std::function<void()> action;
        std::uint64_t ticket = 0;    ///< Of the one entry that still counts; 0 if none does.
        std::size_t place = nowhere; ///< In the heap.
        bool once = false;
    };

    struct Entry {
        LabTime time;
        std::uint64_t ticket;
        Slot* slot;

        bool operator<(const Entry& other) const
        {
            return time != other.time ? time < other.time : ticket < other.ticket;
        }
    };

    struct Interjection {
        LabTime time;
        std::optional<int> turn;
        std::function<void()> action;
    };

    /// Null if there is none.
    [[nodiscard]] const Entry* nextCall();
    void advanceTo(LabTime time);
    Slot& acquire(std::function<void()> action, bool once);
    void release(Slot& slot);
    void arm(Slot& slot, LabTime time);
    void disarm(Slot& slot);
    void sift(std::size_t place, Entry entry);

    LabTime m_now;
    int m_turn = 0;
    bool m_isCalling = false;
    std::deque<Interjection> m_interjections;
    std::function<void(LabTime)> m_observer;
    LabTime m_observedSecond = LabTime::max();
    std::uint64_t m_lastTicket = 0;
    std::deque<Slot> m_slots; // A deque, because a running action may add slots.
    std::vector<Slot*> m_freeSlots;
    std::vector<Entry> m_heap;
    std::deque<Entry> m_atOnce; ///< Half of all calls are for the present millisecond, and need no sorting.
};

/// A call that can be set, moved and cancelled. It must not outlive its scheduler.
class Timer {
public:
    Timer(Scheduler& scheduler, std::function<void()> action)
        : m_scheduler(scheduler), m_slot(scheduler.acquire(std::move(action), false))
    {
    }
    ~Timer() { m_scheduler.release(m_slot); }
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;

    /// Replaces any earlier setting. A time in the past means now.
    void set(LabTime time) { m_scheduler.arm(m_slot, time); }
    /// Rings once the calls already due in this millisecond are done, however often it is asked to.
    void setNow() { set(m_scheduler.now()); }
    void cancel() { m_scheduler.disarm(m_slot); }
    [[nodiscard]] bool isSet() const { return m_slot.ticket != 0; }

private:
    Scheduler& m_scheduler;
    Scheduler::Slot& m_slot;
};

} // namespace raillab
