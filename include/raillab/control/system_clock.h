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
    void keepGoing() { m_keepsGoing = true; }
    void stop() { m_alarm.cancel(); }

signals:
    void synchronisationDue(raillab::LabTime time);
    /// Nothing but the beats is left to happen.
    void idle();
    void positionsDue();
    void dispatchingDue();

private:
    void strike();
    void wind();

    Scheduler& m_scheduler;
    ClockSettings m_settings;
    bool m_keepsGoing = false;
    Alarm m_alarm;
};

} // namespace raillab
