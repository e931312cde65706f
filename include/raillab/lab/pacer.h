#pragma once

#include "raillab/bus/field_link.h"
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

    /// Sets the clock going, at first and after a pause.
    void start();
    /// A paused pacer sets no timer.
    void pause();
    /// The same from within one of the scheduler's calls, which is then the last.
    void interrupt() { stop(); }
    /// Flat out, and then it pauses.
    void runTo(LabTime time);
    void setSpeed(double speed);
    /// Ends the run as if nothing were left to happen.
    void exhaust();

    [[nodiscard]] bool isRunning() const { return m_isRunning; }
    [[nodiscard]] bool isHeld() const { return m_isHeld; }
    [[nodiscard]] double speed() const { return m_speed; }
    [[nodiscard]] std::optional<LabTime> goal() const { return m_goal; }

    /// Stops the clock after the call that is being made, until release(). That is for a dispatcher, as pause() is for
    /// a person.
    void hold() { m_isHeld = !m_isBound; }
    /// To a real railway, which waits for nobody: hold() does nothing from now on.
    void bind() { m_isBound = true; }
    [[nodiscard]] bool isBound() const { return m_isBound; }
    /// Whether that railway is to be sent something, or looked after, within so much wall time.
    [[nodiscard]] bool isDueWithin(Duration time) const;
    void release();
    /// Brings a paced clock up to the wall clock, so that news from outside gets its true time. The calls that the news
    /// asks for are made next.
    void catchUp();
    /// The same before each frame that one of them hears, and so that all that is due has been done.
    void catchUpFor(const std::vector<FieldLink*>& links);

signals:
    /// It hands control back to the event loop: at least ten times a second while it runs.
    void yielded();
    /// It has started or paused.
    void changed();
    /// Nothing is left to happen.
    void exhausted();

private:
    void restart();
    void stop();
    void advance();
    void makeCalls(LabTime until);
    [[nodiscard]] LabTime due() const;

    Scheduler& m_scheduler;
    double m_speed;
    bool m_isRunning = false;
    bool m_isHeld = false;
    bool m_isBound = false;
    bool m_isExhausted = false;
    std::optional<LabTime> m_goal;
    LabTime m_origin; ///< The lab time at which the stopwatch was started.
    QElapsedTimer m_stopwatch;
    QTimer m_timer;
};

} // namespace raillab
