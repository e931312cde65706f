#pragma once

#include "raillab/core/lab_time.h"

namespace raillab {

/// Reckons a train's way from its speed levels alone, without waiting at counters, to judge what the detectors report.
/// From them it learns how much faster than its table the train runs.
class Odometer {
public:
    /// What is still in doubt about the head after it has been detected.
    struct Fix {
        Length beyond; ///< It should have been so much further, so a report may have been missed or late.
        Length before; ///< It should have been so much short of there, so the report may be false.
    };

    /// `tolerance` is the share by which a sound train's speed may be off.
    Odometer(double tolerance, Duration lateness) : m_tolerance(tolerance), m_lateness(toSeconds(lateness)) {}

    /// The head is known to be there.
    void reset(Length place, LabTime now);
    void setSpeed(Speed speed, LabTime now);
    void turn(LabTime now);
    /// For so long, the train may have run on or stood unnoticed.
    void blur(Duration duration) { m_blur += m_speed * toSeconds(duration); }
    /// The head has been detected there.
    Fix fix(Length place, LabTime now);

    /// Whether its level has been 0 for so long that the vehicle must have heard of it.
    [[nodiscard]] bool hasStopped(LabTime now) const;
    /// Where the head should be.
    [[nodiscard]] Length expected(LabTime now) const
    {
        return m_fixedAt + run(now) + (run(now) - m_unbiased) * drift().value_or(0);
    }
    /// How far back the head may be, if a report from there is false.
    [[nodiscard]] Length hindmost(Length place, LabTime now) const;
    /// Whether the train cannot have got there yet. If it `wouldPassSignal` on its way, it is given no benefit of the
    /// doubt: to believe a false report would put that signal to stop in its face.
    [[nodiscard]] bool isTooEarly(Length place, LabTime now, bool wouldPassSignal) const;
    /// Whether it must have got there by now. It is given less benefit of the doubt if it must stop at `end`.
    [[nodiscard]] bool isOverdue(Length place, Length end, LabTime now) const;
    /// The share by which it has lately been faster than its table, once that is known.
    [[nodiscard]] std::optional<double> drift() const;

private:
    /// Since the last fix, by the table.
    [[nodiscard]] Length run(LabTime now) const { return m_run + m_speed * toSeconds(now - m_changedAt); }

    /// The share of its way by which a sound report may be off. It is learnt, so that a report that is late by one lost
    /// axle stands out for a train that runs evenly.
    [[nodiscard]] double scatter() const;

    double m_tolerance;
    Seconds m_lateness;
    Length m_fixedAt;
    Fix m_doubt;
    Length m_blur;
    Speed m_speedAtFix;
    Length m_run;
    Length m_unbiased; ///< The part of that whose drift cancels out, because the train has turned.
    Speed m_speed;
    LabTime m_changedAt;
    Length m_measured;
    Length m_reckoned;
    Length m_errors; ///< The sum of those of the reports along the measured way.
};

} // namespace raillab
