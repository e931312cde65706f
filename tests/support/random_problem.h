#pragma once

#include "raillab/solver/problem.h"

#include <optional>

namespace raillab {

/// Two to four trains on a short single line with loops. Some stand on it at the start, and some turn back or stay.
/// There are release times, operations without duration, latest starts and increments. A few have no solution.
[[nodiscard]] solver::Problem randomProblem(std::uint64_t seed, solver::Time restart = 0);

/// Tries every sequence of starts, and shares no code with the methods.
[[nodiscard]] std::optional<solver::Solution> optimumByBruteForce(const solver::Problem& problem);

/// The first solution that the same search comes upon.
[[nodiscard]] std::optional<solver::Solution> anySolution(const solver::Problem& problem);

} // namespace raillab
