#pragma once

#include "raillab/traffic/working_plan.h"

namespace raillab {

/// Warns of each vehicle that could not start on a climb of its way, or stop on a fall. The lab runs it all the same.
void checkGradients(const WorkingPlan& plan, Diagnostics& diagnostics);

} // namespace raillab
