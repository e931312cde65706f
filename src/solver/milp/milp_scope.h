#pragma once

#include "milp/time_windows.h"
#include "raillab/core/random.h"

namespace raillab::solver {

/// The decisions that one program may change.
struct MilpScope {
    PerOperation<bool> allowed;
    std::vector<bool> isFree; ///< By train. Two trains that are not free keep their order.
};

[[nodiscard]] MilpScope wholeScope(const Problem& problem);

/// Frees up to so many trains that hinder each other, beginning with a random wait in the plan; long waits of costly
/// trains are likelier. They may change their paths near that wait. Nothing if no train waits.
[[nodiscard]] std::optional<MilpScope> scopeRoundAWait(const Problem& problem, const Solution& plan, std::size_t trains,
                                                       Random& random);

} // namespace raillab::solver
