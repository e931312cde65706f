#pragma once

#include "problem/resource_map.h"
#include "raillab/dynamics/blocking_time.h"
#include "raillab/dynamics/running_time.h"

namespace raillab {

/// What the models of all vehicles rest on.
struct ModelInputs {
    const Network& network;
    const Settings& settings;
    ResourceMap resources;
};

struct Hold {
    ResourceId resource;
    Seconds until;
    /// The train is on it while it waits for its next route, and `until` does not count.
    bool isStoodOn = false;
};

/// A trip driven flat out with its least dwells, and what it then blocks.
class FastRun {
public:
    /// It goes on from the end of `past`. Trip, calls and course must outlive it.
    FastRun(const ModelInputs& inputs, VehicleId vehicle, const Placement& placement, const Trip& trip,
            std::span<const Call> calls, const Course& course, SpeedCurve past);

    [[nodiscard]] const SpeedCurve& trajectory() const { return m_trajectory; }
    /// When the step's route is claimed. One past the last step, it is the arrival.
    [[nodiscard]] Seconds claimOf(std::size_t step) const { return m_claims[step]; }
    [[nodiscard]] Seconds arrivalAt(std::size_t waypoint) const;
    /// What it has claimed with its first `steps` steps, and holds beyond a time.
    [[nodiscard]] std::vector<Hold> holdsOf(std::size_t steps, Seconds after) const;
    /// What the step's route takes, and what the train stands on before it.
    [[nodiscard]] std::vector<Hold> holdsFor(std::size_t step) const;
    /// How much later than otherwise it claims the next route if it has to start from the step's signal.
    [[nodiscard]] Seconds restartLoss(std::size_t step) const;

private:
    void driveOn(std::span<const Call> calls);
    /// Whether the train is on that circuit when it waits after so many steps.
    [[nodiscard]] bool standsOn(const BlockingTime& time, std::size_t steps) const;
    void add(std::vector<Hold>& holds, const BlockingTime& time, std::size_t steps) const;

    const ModelInputs& m_inputs;
    const Vehicle& m_vehicle;
    const Trip& m_trip;
    const Course& m_course;
    SpeedCurve m_trajectory;
    Stairway m_stairway;
    std::vector<Seconds> m_claims;
    std::vector<Length> m_waitingPlaces; ///< Of the head, by the steps taken.
};

} // namespace raillab
