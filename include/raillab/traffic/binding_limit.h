#pragma once

#include "raillab/traffic/working_plan.h"

namespace raillab {

/// The speed limit that costs the run the most time on its way to the call, and what sets it. Empty if it has no way.
[[nodiscard]] std::string describeBindingLimit(const WorkingPlan& plan, RunId run, std::size_t call);

} // namespace raillab
