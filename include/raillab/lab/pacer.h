#pragma once

#include "raillab/core/scheduler.h"

#include <QElapsedTimer>
#include <QTimer>

namespace raillab {

/// Runs a scheduler from Qt's event loop, against the wall clock or flat out. It is the only part of a lab that knows
/// the wall clock, and it changes nothing but when the calls are made.
class Pacer : public QObject {
    Q_OBJECT

public:
    static constexpr double flatOut = std::numeric_limits<double>::infinity();

    /// `speed` is lab time over wall time.
    Pacer(Scheduler& scheduler, double speed);

    void start();
    void stop() { m_timer.stop(); }

signals:
    /// It hands control back to the event loop, at least ten times a second.
    void paused();
    /// Nothing is left to happen.
    void exhausted();

private:
    void advance();
    [[nodiscard]] LabTime due() const;

    Scheduler& m_scheduler;
    double m_speed;
    LabTime m_origin; ///< The lab time at which the stopwatch was started.
    QElapsedTimer m_stopwatch;
    QTimer m_timer;
};

} // namespace raillab
