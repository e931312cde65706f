#pragma once

#include "raillab/evaluation/results.h"

namespace raillab {

/// Over the departures from stops that have happened.
struct Regularity {
    std::size_t departures = 0;
    Seconds meanDelay;
    Seconds largestDelay;
    /// The root mean square of what a headway differs from its plan, between trains that leave one track the same way.
    Seconds headwayDeviation;
};

[[nodiscard]] Regularity regularityOf(const Results& results);

} // namespace raillab
