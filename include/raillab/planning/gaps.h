#pragma once

#include "raillab/dynamics/blocking_time.h"

namespace raillab {

/// The buffer between two vehicles' blocking times that follow each other on a circuit. It is negative where they
/// overlap.
struct Gap {
    Clash::Party first;
    Clash::Party second;
    Seconds buffer;
};

/// In order of the second's beginning.
[[nodiscard]] std::vector<Gap> gapsOf(const Table<VehicleId, Stairway>& stairways);

/// By how much some blocking times can be moved either way before they touch another vehicle's.
struct Bandwidth {
    Seconds earlier = Seconds::unlimited();
    Seconds later = Seconds::unlimited();
};

/// For those of the vehicle that are held at any time between two.
[[nodiscard]] Bandwidth bandwidthOf(const Table<VehicleId, Stairway>& stairways, std::span<const Gap> gaps,
                                    VehicleId vehicle, Seconds from = -Seconds::unlimited(),
                                    Seconds until = Seconds::unlimited());

} // namespace raillab
