#include "raillab/lab/pacer.h"

#include <algorithm>

namespace raillab {
namespace {

/// In wall time: how long the event loop is kept waiting at most, and how long the pacer sleeps.
constexpr Duration longestBurst = 20ms;
constexpr Duration longestSleep = 100ms;

/// Looking at the wall clock costs as much as a call.
constexpr int callsBetweenLooks = 256;

} // namespace

Pacer::Pacer(Scheduler& scheduler, double speed) : m_scheduler(scheduler), m_speed(speed)
{
    m_timer.setSingleShot(true);
    m_timer.setTimerType(Qt::PreciseTimer);
    connect(&m_timer, &QTimer::timeout, this, &Pacer::advance);
}

void Pacer::start()
{
    m_origin = m_scheduler.now();
    m_stopwatch.start();
    m_timer.start(0);
}

LabTime Pacer::due() const
{
    constexpr double never = 1e15;
    const double elapsed = static_cast<double>(m_stopwatch.nsecsElapsed() + 1) / 1e6 * m_speed;
    return m_origin + Duration(static_cast<Duration::rep>(std::min(elapsed, never)));
}

void Pacer::advance()
{
    const LabTime until = due();
    const qint64 burstEnd = m_stopwatch.elapsed() + longestBurst.count();
    auto next = m_scheduler.nextTime();
    for (int calls = 1; next && *next <= until; next = m_scheduler.nextTime(), ++calls) {
        if (calls % callsBetweenLooks == 0 && m_stopwatch.elapsed() >= burstEnd) {
            break;
        }
        m_scheduler.step();
    }
    if (!next) {
        emit exhausted();
        return;
    }
    const double wait = std::ceil(static_cast<double>((*next - due()).count()) / m_speed);
    m_timer.start(static_cast<int>(std::clamp(wait, 0.0, static_cast<double>(longestSleep.count()))));
    emit paused();
}

} // namespace raillab
