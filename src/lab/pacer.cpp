#include "raillab/lab/pacer.h"

#include <algorithm>
#include <utility>

namespace raillab {
namespace {

/// In wall time: how long the event loop is kept waiting at most, and how long the pacer sleeps.
constexpr Duration longestBurst = 5ms;
constexpr Duration longestSleep = 100ms;

/// Looking at the wall clock costs as much as a call.
constexpr int callsBetweenLooks = 8;

} // namespace

Pacer::Pacer(Scheduler& scheduler, double speed) : m_scheduler(scheduler), m_speed(speed)
{
    m_timer.setParent(this);
    m_timer.setSingleShot(true);
    m_timer.setTimerType(Qt::PreciseTimer);
    connect(&m_timer, &QTimer::timeout, this, &Pacer::advance);
}

void Pacer::start()
{
    m_isRunning = true;
    m_goal.reset();
    restart();
    emit changed();
}

void Pacer::pause()
{
    catchUp();
    stop();
}

void Pacer::runTo(LabTime time)
{
    m_isRunning = true;
    m_goal = time;
    restart();
    emit changed();
}

void Pacer::setSpeed(double speed)
{
    catchUp();
    m_speed = speed;
    restart();
}

void Pacer::exhaust()
{
    m_isExhausted = m_isHeld = true;
    restart();
}

bool Pacer::isDueWithin(Duration time) const
{
    const auto next = m_scheduler.nextTime();
    return m_isBound && m_isRunning && next && toSeconds(*next - due()) <= toSeconds(time) * m_speed;
}

void Pacer::release()
{
    if (std::exchange(m_isHeld, false)) {
        restart();
    }
}

void Pacer::restart()
{
    m_origin = m_scheduler.now();
    m_stopwatch.start();
    if (m_isRunning) {
        m_timer.start(0);
    }
}

void Pacer::stop()
{
    m_isRunning = false;
    m_goal.reset();
    m_timer.stop();
    emit yielded();
    emit changed();
}

void Pacer::catchUp()
{
    if (m_isHeld || !m_isRunning || m_goal || m_speed == flatOut) {
        return;
    }
    const LabTime until = due();
    makeCalls(until);
    if (!m_isHeld && m_scheduler.nextTime() > until) {
        m_scheduler.runUntil(until);
    }
    m_timer.start(0);
}

void Pacer::catchUpFor(const std::vector<FieldLink*>& links)
{
    for (FieldLink* link : links) {
        connect(link, &FieldLink::carried, this, [this](const CanFrame& /*frame*/, bool isSent) {
            if (!isSent) {
                catchUp();
                m_scheduler.runUntil(m_scheduler.now());
            }
        });
    }
}

LabTime Pacer::due() const
{
    constexpr double never = 1e15;
    const double elapsed = static_cast<double>(m_stopwatch.nsecsElapsed() + 1) / 1e6 * m_speed;
    return m_goal.value_or(m_origin + Duration(static_cast<Duration::rep>(std::min(elapsed, never))));
}

void Pacer::makeCalls(LabTime until)
{
    const qint64 burstEnd = m_stopwatch.elapsed() + longestBurst.count();
    auto next = m_scheduler.nextTime();
    for (int calls = 1; m_isRunning && !m_isHeld && next && *next <= until; next = m_scheduler.nextTime(), ++calls) {
        if (calls % callsBetweenLooks == 0 && m_stopwatch.elapsed() >= burstEnd) {
            break;
        }
        m_scheduler.step();
    }
}

void Pacer::advance()
{
    makeCalls(due());
    if (!m_isRunning) {
        return;
    }
    const auto next = m_scheduler.nextTime();
    if (m_isExhausted || (!next && !m_isHeld)) {
        stop();
        emit exhausted();
        return;
    }
    if (m_goal && !m_isHeld && next > m_goal) {
        m_scheduler.runUntil(std::max(*m_goal, m_scheduler.now()));
        stop();
        return;
    }
    const auto longest = static_cast<double>(longestSleep.count());
    const double wait = m_isHeld ? longest
                        : m_goal ? 0
                                 : std::ceil(static_cast<double>((*next - due()).count()) / m_speed);
    m_timer.start(static_cast<int>(std::clamp(wait, 0.0, longest)));
    emit yielded();
}

} // namespace raillab
