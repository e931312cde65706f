#pragma once

#include "raillab/solver/method.h"

namespace raillab::solver {

/// Large neighbourhood search on two threads. It is never worse than the start. Among plans of equal cost, it prefers
/// the one that changes fewest of the start's orders, and then the one with most buffer.
[[nodiscard]] Answer optimise(const Problem& problem, const std::optional<Solution>& start, const Budget& budget);

} // namespace raillab::solver
