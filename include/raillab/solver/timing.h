#pragma once

#include "raillab/solver/problem.h"

#include <optional>
#include <span>

namespace raillab::solver {

/// Keeps the paths of a sequence and its order of trains on each resource, ignores its times, and starts every
/// operation as early as that allows, with the loss for restarting. The sequence must follow each train's successors.
/// Nothing if it takes a resource that another train holds, or if an operation would start too late.
[[nodiscard]] std::optional<Solution> retimed(const Problem& problem, std::span<const Start> sequence);

} // namespace raillab::solver
