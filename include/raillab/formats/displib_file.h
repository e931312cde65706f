#pragma once

#include "raillab/formats/source.h"
#include "raillab/solver/problem.h"

namespace raillab {

/// Reads a problem in DISPLIB's JSON format.
///
/// So that no sum overflows, a problem has at most a million operations; its horizon, which is the largest `start_lb`
/// plus the duration and the longest release of every operation, is below 2^40; and all its costs at the horizon add
/// up to less than 2^62. No solution whose starts are as early as their order allows goes beyond the horizon.
[[nodiscard]] std::optional<solver::Problem> readProblem(const Source& source, Diagnostics& diagnostics);

/// Checks the form only. Whether it solves a problem is for solver::verify() to say.
[[nodiscard]] std::optional<solver::Solution> readSolution(const Source& source, Diagnostics& diagnostics);

/// Leaves out `restart`, for which the format has no key.
[[nodiscard]] std::string toDisplib(const solver::Problem& problem);
[[nodiscard]] std::string toDisplib(const solver::Solution& solution);

} // namespace raillab
