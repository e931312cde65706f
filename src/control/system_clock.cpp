#include "raillab/control/system_clock.h"

#include <algorithm>

namespace raillab {

SystemClock::SystemClock(Scheduler& scheduler, ClockSettings settings)
    : m_scheduler(scheduler), m_settings(settings), m_alarm(scheduler, [this] { strike(); })
{
}

void SystemClock::start()
{
    emit synchronisationDue(now());
    if (m_settings.dispatching.fallsOn(now())) {
        m_scheduler.at(now(), [this] { emit dispatchingDue(); }); // After the other modules' first words.
    }
    wind();
}

void SystemClock::strike()
{
    wind();
    if (m_settings.synchronisation.fallsOn(now())) {
        emit synchronisationDue(now());
    }
    if (m_settings.positions && m_settings.positions->fallsOn(now())) {
        emit positionsDue();
    }
    if (m_settings.dispatching.fallsOn(now())) {
        emit dispatchingDue();
    }
}

void SystemClock::wind()
{
    const bool isIdle = !m_scheduler.nextTime();
    if (isIdle) {
        emit idle();
    }
    if (!isIdle || m_keepsGoing) {
        const auto& [dispatching, synchronisation, positions] = m_settings;
        m_alarm.set(std::min({dispatching.firstAfter(now()), synchronisation.firstAfter(now()),
                              positions.value_or(dispatching).firstAfter(now())}));
    }
}

} // namespace raillab
