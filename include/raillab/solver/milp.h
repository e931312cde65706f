#pragma once

#include "raillab/solver/method.h"

namespace raillab::solver {

/// Mixed-integer programming after OptDis (Liebhold 2024, section 8.4), on CBC.
///
/// A feasible `start` is first improved a few trains at a time. Then the whole problem is solved, for as long as the
/// budget lasts, which gives the bound; without limits that goes on until there is a proof. The programs leave out
/// `restart`, so the bound holds with and without it. The answer costs no more than `start` retimed.
/// Threads take turns at CBC.
[[nodiscard]] Answer milp(const Problem& problem, const std::optional<Solution>& start, const Budget& budget);

} // namespace raillab::solver
