#pragma once

#include "raillab/dynamics/blocking_time.h"

namespace raillab {

/// The time that trains are expected to want a unit beyond its throughput in one slot, if each blocks it with its
/// chance (Liang's §4.2).
[[nodiscard]] Seconds expectedConflict(std::span<const double> chances, std::size_t throughput, Seconds slot);

/// Merges neighbouring circuits, those with the least error first, for as long as that is within `mostError`. The error
/// is the change in expected conflict if the stairways are late at random. No unit has a main signal inside it.
[[nodiscard]] Table<CircuitId, Scale::Unit>
mesoscopicUnits(const Network& network, const Table<VehicleId, Stairway>& stairways, Seconds mostError);

/// A station's unbranched tracks, and all its switches as one throat that holds no train up.
[[nodiscard]] Table<CircuitId, Scale::Unit> macroscopicUnits(const Network& network);

} // namespace raillab
