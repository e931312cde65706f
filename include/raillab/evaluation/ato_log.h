#pragma once

#include "raillab/core/phrase.h"
#include "raillab/evaluation/results.h"

namespace raillab {

/// How often the parts of automatic train operation had to act.
struct AtoCounts {
    int timingPoints = 0;             ///< Signals at which a run was given one.
    std::array<int, 3> escalations{}; ///< By Tier.
    int retimedCalls = 0;
};

[[nodiscard]] AtoCounts atoCountsOf(const Results& results);

/// For one of Results::atoEvents().
[[nodiscard]] Phrase describeAtoEvent(const Scenario& scenario, const Event& event);

} // namespace raillab
