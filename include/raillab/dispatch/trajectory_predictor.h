#pragma once

#include "raillab/dynamics/scale.h"
#include "raillab/traffic/schedule.h"

namespace raillab {

/// Draws one trip's trajectory onward as the lab would drive it, and fits it to what is reported, by the cases of
/// Liebhold's §8.4. Places are on the trip's odometer, and times count from midnight. Steps are given in order.
class TrajectoryPredictor {
public:
    /// `known` is the trajectory so far. If it is empty, the trip begins after `arrival`, the end of the one before.
    TrajectoryPredictor(const Network& network, const WorkingPlan& plan, const Schedule& schedule, VehicleId vehicle,
                        std::size_t trip, SpeedCurve known, std::optional<LabTime> arrival);

    /// The train will not be at the waypoint before this time.
    void expect(std::size_t waypoint, LabTime time);
    /// Holds from where the head enters `from` until the rear has left `to`.
    void restrict(Length from, Length to, Speed speed);
    /// Between two coarse stations the train then keeps one speed, unless its trip has a restriction.
    void coarsen(const Scale* scale) { m_scale = scale; }

    /// The step's signal was reached at this time.
    void reach(std::size_t step, LabTime time);
    /// The train was here at this time and speed.
    void locate(Motion motion, LabTime time);
    /// The step's signal clears no earlier than `clears`, and is reached no earlier than `reached`.
    void await(std::size_t step, LabTime clears, LabTime reached);

    /// As far as it has been fitted.
    [[nodiscard]] const SpeedCurve& trajectory() const { return m_trajectory; }
    /// To the trip's end, arriving by `latest` if that is given.
    [[nodiscard]] SpeedCurve finish(std::optional<LabTime> latest = std::nullopt);
    /// To a stop before the step's signal, which never clears.
    [[nodiscard]] SpeedCurve finishBefore(std::size_t step);

private:
    [[nodiscard]] Length counterOf(std::size_t step) const;
    [[nodiscard]] CurvePoint approachTo(std::size_t step) const;
    void depart(std::optional<LabTime> arrival);
    [[nodiscard]] Detail detailOfLeg() const;
    void driveLeg();
    void driveFinely();
    void driveSteadily(Detail detail);
    void driveBeyond(Length place);
    void cutAt(Length place);
    void brakeFor(std::size_t step, const CurvePoint& from, Seconds until);
    bool changeDwell(Seconds by);
    void stretch(std::size_t first, Seconds end);
    void settleAt(Length place, Seconds time);

    const Network& m_network;
    const Schedule& m_schedule;
    VehicleId m_id;
    const Vehicle& m_vehicle;
    std::size_t m_index;
    const Trip& m_trip;
    std::span<const Call> m_calls;
    const Course& m_course;
    const Scale* m_scale = nullptr;
    std::vector<SpeedProfile> m_restrictedHops; ///< Empty unless there is a restriction.
    std::vector<std::optional<LabTime>> m_aims; ///< By waypoint.

    SpeedCurve m_trajectory;
    std::size_t m_waypoint = 0;              ///< The first that the trajectory has not got to.
    Length m_settled = -Length::unlimited(); ///< Up to here it changes no more.
};

} // namespace raillab
