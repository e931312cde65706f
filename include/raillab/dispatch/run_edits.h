#pragma once

#include "raillab/dispatch/draft.h"

namespace raillab {

/// Nothing if the lab would refuse them, as far as a dispatcher can tell.
[[nodiscard]] Result<Edit, Phrase> checkedEdit(const TrafficState& traffic, std::span<const RunMeasure> measures);

/// Ends the run at the call, and lets its vehicle take up the next of its runs that comes by there. Those between are
/// cancelled.
[[nodiscard]] Result<Edit, Phrase> turnShort(const TrafficState& traffic, RunId run, std::size_t call);

/// Gives a planned run all its calls back.
[[nodiscard]] Result<Edit, Phrase> reinstate(const TrafficState& traffic, RunId run);

/// With the lab's own test for deadlock, from where the vehicles are. The plan is the picture's, or a variant of it.
[[nodiscard]] bool canBeCompleted(const TrafficState& traffic, const WorkingPlan& plan);

} // namespace raillab
