#pragma once

#include "raillab/dynamics/scale.h"
#include "raillab/dynamics/speed_curve.h"
#include "raillab/model/itinerary.h"
#include "raillab/model/settings.h"

namespace raillab {

/// How long a circuit is kept for one train, as the instants at which each component ends (Liebhold's §3.4).
/// They are infinite where the train stands from the start, or for good.
struct BlockingTime {
    CircuitId circuit;
    std::size_t step = 0; ///< Whose route holds the circuit.
    bool isOverlap = false;
    Length from; ///< On the odometer.
    Length to;

    Seconds begin;
    Seconds setUp;    ///< The signal clears.
    Seconds watching; ///< The driver has seen it and reacted.
    Seconds approach; ///< The head is at the signal.
    Seconds running;  ///< The head is at the circuit's end, or at the next signal if that comes first.
    Seconds clearing; ///< The rear has left the circuit.
    Seconds end;      ///< It is released.
};

using Stairway = std::vector<BlockingTime>;

struct PlacedStep {
    Step step;
    Length startSignal; ///< On the odometer.
};

/// Where a train on this trajectory would begin to brake if the signal were at stop. For one that stands close before
/// the signal, that is its departure.
[[nodiscard]] CurvePoint approachPoint(const DrivingRules& rules, const Vehicle& vehicle, const SpeedCurve& trajectory,
                                       Length signal);
/// The same for the step's start signal, allowing for a fall before it.
[[nodiscard]] CurvePoint approachPointOf(const PlacedStep& placed, const Network& network, const Vehicle& vehicle,
                                         const SpeedCurve& trajectory);

/// The circuits under the placed vehicle, and then those of each step. The odometer reads zero at the placed head.
/// Where the scale is coarse, it has units in place of circuits, no overlaps, and no approach to a signal.
[[nodiscard]] Stairway stairwayOf(const Network& network, const Vehicle& vehicle, const Placement& placement,
                                  std::span<const PlacedStep> steps, const SpeedCurve& trajectory,
                                  const BlockingRules& rules, const Scale* scale = nullptr);

struct Headway {
    Seconds least;
    CircuitId critical;
};

/// By how much the follower's stairway must be shifted to just touch the leader's. Nothing if they share no circuit.
[[nodiscard]] std::optional<Headway> minimumHeadway(std::span<const BlockingTime> leader,
                                                    std::span<const BlockingTime> follower);

/// Two vehicles' blocking times of one circuit that overlap, by their indices in the stairways.
struct Clash {
    struct Party {
        VehicleId vehicle;
        std::size_t index;
    };

    Party first; ///< Whose blocking time begins earlier.
    Party second;
};

/// In order of the second's beginning.
[[nodiscard]] std::vector<Clash> clashesOf(const Table<VehicleId, Stairway>& stairways);

} // namespace raillab
