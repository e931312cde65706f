#pragma once

#include "raillab/solver/tabu.h"

#include <array>
#include <string_view>

namespace raillab::solver {

enum class Method : std::uint8_t { Greedy, Tabu, Milp, Auto };

inline constexpr std::array<std::string_view, 4> methodNames{"greedy", "tabu", "milp", "auto"};

[[nodiscard]] std::optional<Method> methodNamed(std::string_view name);

/// Runs one of the methods. A `start` must be feasible. Without one, they all begin from the optimiser's first plan.
[[nodiscard]] Answer solve(Method method, const Problem& problem, const std::optional<Solution>& start,
                           const Budget& budget, const TabuSettings& tabuSettings = {});

} // namespace raillab::solver
