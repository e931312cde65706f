#pragma once

#include "raillab/model/trip.h"
#include "raillab/protocol/dispatch_message.h"

#include <map>

namespace raillab {

/// What these runs are to be from now on, with the times and routes that they were planned or added with. The id of a
/// new one follows the last that there is.
using RunChanges = std::map<RunId, Run>;

/// What is needed to understand a measure.
struct RunContext {
    const Network& network;
    const Timetable& planned;
    const Timetable& promised; ///< See WorkingPlan::promised().
    LabTime now;
};

/// One after the other. It checks their names, but not whether any vehicle could work them.
[[nodiscard]] Result<RunChanges> runChangesOf(const RunContext& context, std::span<const RunMeasure> measures);

/// Gives each call its own index as the planned one.
void markAsPlanned(Run& run);

} // namespace raillab
