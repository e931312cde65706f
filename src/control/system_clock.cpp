#include "raillab/control/system_clock.h"

#include <algorithm>

namespace raillab {

LabTime Beat::firstAfter(LabTime time) const
{
    const Duration sinceBeat = ((time.time_since_epoch() - offset) % period + period) % period;
    return time - sinceBeat + period;
}

SystemClock::SystemClock(Scheduler& scheduler, ClockSettings settings)
    : m_scheduler(scheduler), m_settings(settings), m_alarm(scheduler, [this] { strike(); })
{
}

void SystemClock::start()
{
    emit synchronisationDue(now());
    if (m_settings.dispatching.firstAfter(now() - 1ms) == now()) {
        m_scheduler.at(now(), [this] { emit dispatchingDue(); }); // After the other modules' first words.
    }
    wind();
}

void SystemClock::strike()
{
    wind();
    if (m_settings.synchronisation.firstAfter(now() - 1ms) == now()) {
        emit synchronisationDue(now());
    }
    if (m_settings.dispatching.firstAfter(now() - 1ms) == now()) {
        emit dispatchingDue();
    }
}

void SystemClock::wind()
{
    if (m_scheduler.nextTime()) {
        m_alarm.set(std::min(m_settings.dispatching.firstAfter(now()), m_settings.synchronisation.firstAfter(now())));
    }
}

} // namespace raillab
