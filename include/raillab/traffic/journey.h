#pragma once

#include "raillab/model/itinerary.h"
#include "raillab/solver/deadlock_guard.h"

namespace raillab {

/// An itinerary as the deadlock guard sees it, with one move per step. It mirrors the interlocking's rules, and
/// errs on the side of holding too much: a waiting train is taken to stand as far back as it might.
[[nodiscard]] Journey journeyOf(const Network& network, const Timetable& timetable, VehicleId vehicle,
                                const Itinerary& itinerary);

} // namespace raillab
