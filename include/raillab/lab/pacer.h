#pragma once

#include "raillab/core/scheduler.h"

#include <QElapsedTimer>
#include <QTimer>

namespace raillab {

/// Runs a scheduler from Qt's event loop, against the wall clock or flat out. It changes nothing but when the calls
/// are made.
class Pacer : public QObject {
    Q_OBJECT

public:
    static constexpr double flatOut = std::numeric_limits<double>::infinity();

    /// `speed` is lab time over wall time.
    Pacer(Scheduler& scheduler, double speed);

    void start();
    /// Stops the clock after the call that is being made, until release().
    void hold() { m_isHeld = true; }
    void release();
    /// Brings a paced clock up to the wall clock, so that news from outside gets its true time. The calls that the news
    /// asks for are made next.
    void catchUp();

signals:
    /// It hands control back to the event loop, at least ten times a second.
    void paused();
    /// Nothing is left to happen.
    void exhausted();

private:
    void advance();
    void makeCalls(LabTime until);
    [[nodiscard]] LabTime due() const;

    Scheduler& m_scheduler;
    double m_speed;
    bool m_isHeld = false;
    LabTime m_origin; ///< The lab time at which the stopwatch was started.
    QElapsedTimer m_stopwatch;
    QTimer m_timer;
};

} // namespace raillab
