#pragma once

#include "raillab/advice/trajectory.h"
#include "raillab/dynamics/blocking_time.h"
#include "raillab/dynamics/running_time.h"

namespace raillab {

/// A trip as the traffic plan has it. Places are on its course, and times count from midnight.
struct TrainPath {
    /// What is asked of it at a waypoint.
    struct Target {
        std::size_t waypoint = 0;
        Seconds arrival; ///< Infinitely early where the train is only to hurry.
        bool stops = true;
        Seconds departure; ///< The earliest.
        Seconds leastDwell;
    };

    VehicleId vehicle;
    const Course* course = nullptr;
    std::vector<PlacedStep> steps;
    std::vector<Seconds> turns; ///< By step, about when its route is set. They give the order of the trains.
    std::size_t claimedSteps = 0;
    /// Up to now or, if it stands, until it can leave. A train that takes no envelope has its whole forecast here.
    SpeedCurve known;
    std::vector<Target> targets; ///< Those beyond that.
};

/// A timing point that the traffic plan does not have: the start signal of a step.
struct AddedPoint {
    std::size_t step = 0;
    Gate gate;
    Seconds latest;
    std::size_t leader = 0; ///< The path for whose sake it is there.
};

/// The part of a train path envelope that ends at a target.
struct EnvelopeLeg {
    struct Window {
        Seconds earliest;
        Seconds latest;
    };

    std::size_t waypoint = 0;
    std::optional<Window> departure; ///< If it begins at rest.
    std::vector<AddedPoint> added;
    Seconds arrival;
    Seconds delay;         ///< The least by which the plan's arrival must be put off. It is part of `arrival`.
    Trajectory trajectory; ///< For a train that cannot make its own.

    [[nodiscard]] std::vector<Gate> gates() const;
};

using Envelope = std::vector<EnvelopeLeg>;

struct EnvelopeRules {
    BlockingRules blocking;
    TrackingBuffers buffers;
    Speed leastSpeed;
    std::optional<Strategy> trajectories; ///< If any are wanted.
};

/// The procedure of MOTIONAL's D15.2, §8.3, for trains that follow each other: one envelope for each path.
[[nodiscard]] std::vector<Envelope> envelopesOf(const Network& network, std::span<const TrainPath> paths,
                                                const EnvelopeRules& rules, Seconds now);

} // namespace raillab
