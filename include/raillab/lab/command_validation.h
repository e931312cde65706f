#pragma once

#include "raillab/model/command.h"
#include "raillab/model/itinerary.h"

namespace raillab {

/// Refuses a command that would make no sense at any time: it names something that does not exist, is of another kind
/// or is not on the railway, or it has an impossible value. The modules rely on this, and check only the situation.
[[nodiscard]] Outcome validate(const Command& command, const Network& network, const Timetable& timetable,
                               const Itineraries& itineraries);

} // namespace raillab
