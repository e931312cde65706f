#pragma once

#include "raillab/core/scheduler.h"

#include <QObject>

namespace raillab {

/// Something that recurs whenever the clock, less the offset, is a whole number of periods.
struct Beat {
    Duration period;
    Duration offset;

    [[nodiscard]] LabTime firstAfter(LabTime time) const;
};

struct ClockSettings {
    Beat dispatching{60s, 0s};
    Beat synchronisation{60s, 30s};
};

/// The time that the lab and its dispatcher share, and the beats on which they talk.
class SystemClock : public QObject {
    Q_OBJECT

public:
    SystemClock(Scheduler& scheduler, ClockSettings settings);

    [[nodiscard]] LabTime now() const { return m_scheduler.now(); }

    /// Announces the time. The beats then go on until stop(), or until nothing else is left to happen.
    void start();
    void stop() { m_alarm.cancel(); }

signals:
    void synchronisationDue(raillab::LabTime time);
    void dispatchingDue();

private:
    void strike();
    void wind();

    Scheduler& m_scheduler;
    ClockSettings m_settings;
    Alarm m_alarm;
};

} // namespace raillab
