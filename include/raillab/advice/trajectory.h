#pragma once

#include "raillab/advice/strategy.h"
#include "raillab/core/random.h"

namespace raillab {

/// A signal that is not to be passed before a time.
struct Gate {
    Length at;
    Seconds earliest;

    friend bool operator==(Gate, Gate) = default;
};

/// How a train is to be driven, and where it then is when.
struct Trajectory {
    Guidance guidance;
    SpeedCurve curve;
};

/// A run over part of one hop, by speed levels. Its times are on the clock of `start`.
struct TimedRun {
    const Vehicle& vehicle;
    const SpeedProfile& hop;
    CurvePoint start;
    Length target;
    Seconds arrival;
    Speed leastSpeed; ///< A train that would have to be slower waits at its gate.
};

/// Cruises up to each gate that holds the train back, and uses the strategy after the last. The gates are in order.
/// It is late only if it must be.
[[nodiscard]] Trajectory trajectoryThrough(Strategy strategy, const TimedRun& run, std::span<const Gate> gates = {});

/// The one up to a place, and the other from there on.
[[nodiscard]] Guidance spliced(Guidance before, const Guidance& after, Length at);

/// What a driver makes of a trajectory: each change comes a reaction time late, and each speed is missed by one share.
/// `before` is how the train has been driven so far.
[[nodiscard]] Guidance asDriven(const Trajectory& trajectory, const Guidance& before, const Vehicle& vehicle,
                                const DriverModel& driver, Random& random);

} // namespace raillab
