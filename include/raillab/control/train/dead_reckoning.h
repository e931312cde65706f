#pragma once

#include "raillab/control/train/route_list.h"
#include "raillab/dynamics/speed_curve.h"
#include "raillab/dynamics/speed_profile.h"

namespace raillab {

/// Reckons where a train's head is from the speeds that it was sent. The position waits at each axle counter until
/// that reports the train, so it is never ahead of what the detectors allow.
class DeadReckoning {
public:
    DeadReckoning(const Scheduler& scheduler, const RouteList& list, Length head)
        : m_scheduler(scheduler), m_list(list), m_position(head)
    {
    }

    /// Books the way so far. It must precede any change of the route list's counters.
    void update();
    void setSpeed(Speed speed);
    void setSlopes(std::vector<Slope> slopes) { m_slopes = std::move(slopes); }
    /// The head is known to be there.
    void correct(Length head);

    [[nodiscard]] Length position() const { return std::max(m_position, std::min(unchecked(), m_list.nextCounter())); }
    /// How far the train would be past the counter at which the position waits, if that has missed it.
    [[nodiscard]] Length overdue() const { return m_overdue + (unchecked() - position()); }
    /// Above its start, as of the last update.
    [[nodiscard]] Length height() const { return m_height; }
    /// On the steepest fall of the way ahead.
    [[nodiscard]] Acceleration weakestBraking(const Vehicle& vehicle) const
    {
        return raillab::weakestBraking(vehicle, m_slopes, m_position);
    }
    [[nodiscard]] Speed speed() const { return m_speed; }

private:
    [[nodiscard]] Length unchecked() const { return m_position + m_speed * toSeconds(m_scheduler.now() - m_updatedAt); }

    const Scheduler& m_scheduler;
    const RouteList& m_list;
    std::vector<Slope> m_slopes;
    Speed m_speed;
    Length m_position;
    Length m_overdue;
    Length m_height;
    LabTime m_updatedAt;
};

} // namespace raillab
