#include "raillab/control/messages/system_clock.h"

#include <algorithm>

namespace raillab {

SystemClock::SystemClock(Scheduler& scheduler, ClockSettings settings)
    : m_scheduler(scheduler), m_settings(settings), m_timer(scheduler, [this] { strike(); })
{
}

void SystemClock::addPulse(Duration period, std::function<bool()> isIdle)
{
    m_pulse = {period, 0s};
    m_isIdle = std::move(isIdle);
}

void SystemClock::start()
{
    emit synchronisationDue(now());
    if (m_settings.dispatching.fallsOn(now())) {
        m_scheduler.at(now(), [this] { emit dispatchingDue(); }); // After the other modules' first words.
    }
    wind();
}

void SystemClock::stop()
{
    m_timer.cancel();
    emit stopped();
}

void SystemClock::strike()
{
    wind();
    if (m_pulse && m_pulse->fallsOn(now())) {
        emit pulseDue();
    }
    if (m_settings.synchronisation.fallsOn(now())) {
        emit synchronisationDue(now());
    }
    if (m_settings.positions && m_settings.positions->fallsOn(now())) {
        emit positionsDue();
    }
    if (m_advice && m_advice->fallsOn(now())) {
        emit adviceDue();
    }
    if (m_settings.dispatching.fallsOn(now())) {
        emit dispatchingDue();
    }
}

void SystemClock::wind()
{
    const bool isIdle = m_isIdle();
    if (isIdle) {
        emit idle();
    }
    if (!isIdle || m_keepsGoing) {
        LabTime next = m_settings.dispatching.firstAfter(now());
        for (const auto& beat : {std::optional(m_settings.synchronisation), m_settings.positions, m_pulse, m_advice}) {
            next = beat ? std::min(next, beat->firstAfter(now())) : next;
        }
        m_timer.set(next);
    } else {
        stop();
    }
}

} // namespace raillab
