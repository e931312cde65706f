#pragma once

#include "raillab/evaluation/results.h"
#include "raillab/report/page.h"

namespace raillab {

/// Each train's delay over time, and how regular the headways were.
void writeRegularity(Page& page, const Results& results);

/// Who was equipped, and what envelopes did. Nothing for a run without them.
void writeEnvelopes(Page& page, const Results& results);

} // namespace raillab
