#pragma once

#include "raillab/core/scheduler.h"
#include "raillab/model/settings.h"

#include <QObject>

namespace raillab {

/// The time that the lab and its dispatcher share, and the beats on which they talk.
class SystemClock : public QObject {
    Q_OBJECT

public:
    SystemClock(Scheduler& scheduler, ClockSettings settings);

    [[nodiscard]] LabTime now() const { return m_scheduler.now(); }

    /// Announces the time. The beats then go on until stop(), or until nothing else is left to happen.
    void start();
    /// Makes them go on even then, because an operator may yet do something.
    void keepGoing(bool keepsGoing = true) { m_keepsGoing = keepsGoing; }
    /// Adds a beat, for a railway that must be supervised. As that keeps it busy, `isIdle` says when nothing else is.
    void addPulse(Duration period, std::function<bool()> isIdle);
    void addAdviceBeat() { m_advice = m_settings.advice; }
    void stop();

signals:
    void synchronisationDue(raillab::LabTime time);
    /// Nothing but the beats is left to happen.
    void idle();
    void stopped();
    void pulseDue();
    void positionsDue();
    void dispatchingDue();
    void adviceDue();

private:
    void strike();
    void wind();

    Scheduler& m_scheduler;
    ClockSettings m_settings;
    std::optional<Beat> m_pulse;
    std::optional<Beat> m_advice;
    std::function<bool()> m_isIdle = [this] { return !m_scheduler.nextTime(); };
    bool m_keepsGoing = false;
    Timer m_timer;
};

} // namespace raillab
