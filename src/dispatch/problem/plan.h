#pragma once

#include "problem/dispatch_problem.h"

namespace raillab {

/// A claim of a solution, with what decides its time.
struct PlannedClaim : Claim {
    /// Another train that has a resource just before.
    struct Predecessor {
        std::size_t train;
        std::optional<std::size_t> claim; ///< By which it takes the resource, unless it has it already.
        ResourceId resource;
        solver::Time vacant;
    };

    std::size_t operation = 0;
    solver::Time ready = 0; ///< If no other train were in its way here.
    solver::Time start = 0;
    /// As near to the timetable as it can be without delaying another train.
    solver::Time target = 0;
    /// The latest at which the train still clears the track behind it in time.
    solver::Time deadline = solver::never;
    std::vector<Predecessor> predecessors;
    /// For whose sake the deadline is.
    std::optional<Predecessor> follower;

    /// The predecessor that is the last to leave, if there is any.
    [[nodiscard]] const Predecessor* hindrance() const;
    /// How long the train must wait although it keeps to the timetable.
    [[nodiscard]] solver::Time wait() const;
};

/// A solution in the lab's terms: by train of the problem, its claims in order.
using Plan = std::vector<std::vector<PlannedClaim>>;

[[nodiscard]] Plan planOf(const DispatchProblem& question, const solver::Solution& solution);

/// The weighted delay of a solution, without what its changes are charged.
[[nodiscard]] Seconds delayOf(const DispatchProblem& question, const solver::Solution& solution);

} // namespace raillab
