#pragma once

#include "problem/dispatch_problem.h"

namespace raillab {

/// The problem as it would be with primary delays and the scenario's uncertainty drawn for all that is ahead.
[[nodiscard]] solver::Problem drawFuture(const DispatchProblem& question, const TrafficState& traffic,
                                         const Settings& settings, std::uint64_t seed);

/// The mean cost of each candidate, if it keeps its routes and orders in each future. A future that one of them cannot
/// meet counts for none.
[[nodiscard]] std::vector<double> meanCostsOver(std::span<const solver::Problem> futures,
                                                std::span<const solver::Solution> candidates);

} // namespace raillab
