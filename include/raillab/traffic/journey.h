#pragma once

#include "raillab/model/itinerary.h"
#include "raillab/solver/deadlock_guard.h"

namespace raillab {

/// An itinerary as the deadlock guard sees it, with one move per step. It mirrors the interlocking's rules, and
/// errs on the side of holding too much: a waiting train is taken to stand as far back as it might.
[[nodiscard]] Journey journeyOf(const Network& network, const Timetable& timetable, VehicleId vehicle,
                                const Itinerary& itinerary);

/// A train would wait at a signal for a circuit on which its own rear stands, as in a reversing loop that is too short.
struct SelfObstruction {
    std::size_t trip;
    ElementId signal;
    CircuitId circuit;
};

/// `journey` is that of the itinerary.
[[nodiscard]] std::optional<SelfObstruction> firstSelfObstruction(const Itinerary& itinerary, const Journey& journey);

} // namespace raillab
