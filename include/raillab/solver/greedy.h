#pragma once

#include "raillab/solver/method.h"

namespace raillab::solver {

/// Settles one conflict after another in order of time, and never goes back on a decision. The train with the higher
/// cost rate goes first, or among equals the one that comes first, unless that ends in a deadlock. The other takes
/// another track if that costs less than waiting. `start` must be feasible. The answer is the cheapest plan on the way.
[[nodiscard]] Answer greedy(const Problem& problem, const Solution& start, const Budget& budget);

} // namespace raillab::solver
