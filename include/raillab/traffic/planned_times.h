#pragma once

#include "raillab/model/trip.h"

namespace raillab {

/// Gives each call without times that of a pass. The time between its timed neighbours is shared as the fastest run
/// shares it. Returns how many there were.
std::size_t timeUntimedCalls(const Network& network, Timetable& timetable);

/// The same for one run, given the soonest time of each call.
std::size_t timeUntimedCalls(std::span<Call> calls, std::span<const Seconds> soonest);

/// The run of this vehicle between two calls, with a call at every station on its way and a margin of a tenth.
/// Only the first call's times count, and whether the last has each. Nothing if there is no way.
[[nodiscard]] std::optional<Run> withAllCalls(const Network& network, const Run& run);

} // namespace raillab
