#pragma once

#include "raillab/planning/analysis.h"
#include "raillab/planning/construction.h"
#include "raillab/report/page.h"

namespace raillab {

/// The headline figures.
[[nodiscard]] TextGrid overviewOf(const Scenario& scenario, const Analysis& analysis);
[[nodiscard]] TextGrid sectionTable(const Scenario& scenario, const Analysis& analysis);

void writeAnalysis(Page& page, const Scenario& scenario, const Analysis& analysis);
void writeConstruction(Page& page, const Construction& construction, const LineRequests& wishes);

/// The contents of `headways.csv` and `bandwidths.csv`.
[[nodiscard]] std::string headwayTable(const Scenario& scenario, const Analysis& analysis);
[[nodiscard]] std::string bandwidthTable(const Scenario& scenario, const Analysis& analysis);

} // namespace raillab
