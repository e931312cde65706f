#pragma once

#include "raillab/solver/method.h"

namespace raillab::solver {

/// The defaults are those of Liang's table 6-2, which has no patience.
struct TabuSettings {
    enum class Objective : std::uint8_t {
        Delay, ///< The problem's cost.
        Liang  ///< The waiting times, weighted by train and viscosity.
    };

    Objective objective = Objective::Delay;
    std::size_t candidates = 5;
    std::size_t swapTenure = 3;
    std::size_t insertTenure = 3;
    double shareOfWait = 0.7; ///< In the ranking of a knock-on. Its influence has the rest.
    /// After so many iterations without a new best plan, the search goes back to the best.
    std::size_t patience = 10;
    /// By train. One without an entry weighs its cost rate over the mean rate.
    std::vector<double> weights;
};

/// Liang's tabu search (2017, chapter 6). Each iteration tries to remove a few knock-on delays, and goes on from the
/// best plan that comes of it, even if that is worse than the last. `start` must be feasible, and under either
/// objective the answer costs no more than `start` retimed. A budget without limits counts as an effort of 1000.
[[nodiscard]] Answer tabu(const Problem& problem, const Solution& start, const Budget& budget,
                          const TabuSettings& settings = {});

} // namespace raillab::solver
