#pragma once

#include "raillab/solver/track_order.h"

namespace raillab::solver {

/// The part of a wait that is one other train's fault.
struct Hindrance {
    std::size_t train = 0;
    std::size_t step = 0; ///< Of that train: the one that clears the way.
    Time duration = 0;
};

/// A train waits for others before one step (Liang 2017, section 6.1.1).
struct KnockOn {
    std::size_t train = 0;
    std::size_t step = 0;
    Time wait = 0;
    StayId stay; ///< On the resource that is cleared last. The last hinderer's stay is just ahead of it.
    std::vector<Hindrance> hindrances;
};

/// Of a feasible plan, in the order of its sequence.
[[nodiscard]] std::vector<KnockOn> knockOnsOf(const TrackOrder& order);

/// The highest rate of the train's delay costs.
[[nodiscard]] Cost costRateOf(const Operations& train);

/// The waiting time for each resource of the network.
[[nodiscard]] double viscosityOf(std::span<const KnockOn> knockOns, std::size_t resources);

/// Each wait times (C + Z) / (1 + Z), for its train's weight C and the viscosity Z. In a congested network all trains
/// thus count alike. Their sum is Liang's objective.
[[nodiscard]] std::vector<double> weightedWaits(std::span<const KnockOn> knockOns, std::span<const double> weights,
                                                double viscosity);

/// How much weighted waiting each knock-on passes on to later ones. A wait is blamed on its hinderers by the time
/// for which they hindered, and a hinderer's delay on its own waits so far by their length.
[[nodiscard]] std::vector<double> influencesOf(std::span<const KnockOn> knockOns, std::span<const double> weighted);

/// Mixes the weighted waits and their influences, after scaling each to the range from 0 to 1.
[[nodiscard]] std::vector<double> prioritiesOf(std::span<const KnockOn> knockOns, std::span<const double> weighted,
                                               double shareOfWait);

} // namespace raillab::solver
