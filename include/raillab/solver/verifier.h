#pragma once

#include "raillab/core/result.h"
#include "raillab/solver/problem.h"

namespace raillab::solver {

/// The cost of a solution that keeps DISPLIB's rules and states its cost correctly. A refusal names the first event
/// that breaks a rule, and the rule. It ignores `restart`, and shares no code with the methods that it checks.
[[nodiscard]] Result<Cost> verify(const Problem& problem, const Solution& solution);

} // namespace raillab::solver
