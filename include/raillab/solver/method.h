#pragma once

#include "raillab/solver/problem.h"

#include <atomic>
#include <chrono>
#include <optional>

namespace raillab::solver {

/// How long a method may search. Without a deadline, the same seed and effort always give the same answer.
struct Budget {
    using Clock = std::chrono::steady_clock;

    std::uint64_t seed = 1;
    /// Work in the method's own steps. A unit takes about a millisecond.
    std::optional<std::int64_t> effort;
    std::optional<Clock::time_point> deadline;
    /// Once it is set, the method ends as it would at its deadline.
    const std::atomic<bool>* interruption = nullptr;

    [[nodiscard]] bool isOverdue() const
    {
        return (interruption != nullptr && *interruption) || (deadline && Clock::now() >= *deadline);
    }
};

struct Answer {
    enum class Status : std::uint8_t { Optimal, Feasible, Infeasible, Unknown };

    Status status = Status::Unknown;
    std::optional<Solution> solution;
    std::optional<Cost> bound; ///< No solution costs less.

    /// The share of the cost that the bound leaves open.
    [[nodiscard]] std::optional<double> gap() const
    {
        if (!solution || !bound) {
            return std::nullopt;
        }
        const auto cost = static_cast<double>(solution->cost);
        return solution->cost > *bound ? (cost - static_cast<double>(*bound)) / cost : 0;
    }
};

} // namespace raillab::solver
