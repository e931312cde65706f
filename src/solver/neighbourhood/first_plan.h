#pragma once

#include "neighbourhood/graph.h"
#include "raillab/solver/method.h"

namespace raillab::solver {

/// Any feasible plan, or the proof that there is none. The budget's effort is for improving a plan, and does not limit
/// this: it tries until the deadline, or without one for a fixed amount of work.
[[nodiscard]] Answer firstPlan(const Problem& problem, const Graph& graph, const Budget& budget);

} // namespace raillab::solver
