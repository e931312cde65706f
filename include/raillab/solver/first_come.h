#pragma once

#include "raillab/solver/problem.h"

#include <optional>

namespace raillab::solver {

/// An operation of a given path.
struct Wish {
    std::size_t operation = 0;
    /// Its place in the order of all starts. Without one, it takes its turn by when it can start.
    std::optional<Time> turn;
};

/// Runs each train on its path, first come first served, and holds one back only where a deadlock could follow. That
/// is what a lab does without a dispatcher. Nothing if it finds no order that works.
[[nodiscard]] std::optional<Solution> firstCome(const Problem& problem, const std::vector<std::vector<Wish>>& paths);

} // namespace raillab::solver
