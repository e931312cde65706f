#pragma once

#include "raillab/model/itinerary.h"

namespace raillab {

/// Whether the vehicles can all do their work, moving one at a time from signal to signal. It tries every order, knows
/// only of circuits and of the direction of a line, and shares no code with the deadlock guard.
[[nodiscard]] bool someOrderGetsAllThrough(const Network& network, const Itineraries& itineraries);

} // namespace raillab
