#pragma once

#include "problem/plan.h"
#include "raillab/core/phrase.h"

namespace raillab {

/// A solution, and the picture that it answers.
struct DispatchSolution {
    const DispatchSettings& settings;
    const TrafficState& traffic;
    const DispatchProblem& question;
    const solver::Solution& solution;
    Plan plan;
    /// What happens later than this can wait for the next request.
    solver::Time notice;
    /// A person may accept one decision and reject another.
    bool isProposal = false;

    [[nodiscard]] const std::string& nameOf(const Passage& passage) const;
    /// The train of a predecessor or follower.
    [[nodiscard]] const std::string& nameOf(const PlannedClaim::Predecessor& other) const;
    [[nodiscard]] Phrase conflictWith(const PlannedClaim::Predecessor& other) const;

    /// The solution if the train takes this path and asks for each route as soon as it can. The others keep their
    /// planned times where they can, and whoever comes first is served first.
    [[nodiscard]] std::optional<solver::Solution> without(std::size_t train,
                                                          const std::vector<solver::Wish>& path) const;
    /// Over the train's keeping to its timetable, in the same order or first come first served.
    [[nodiscard]] Seconds savingOfHurry(std::size_t train) const;
    /// Over the best order that is quickly found from `before`, in which the train alone keeps its routes.
    [[nodiscard]] Seconds savingOfRoutes(std::size_t train, const std::optional<solver::Solution>& before) const;
    [[nodiscard]] std::vector<solver::Wish> pathOf(std::size_t train) const;
    [[nodiscard]] Seconds savingOver(const std::optional<solver::Solution>& other) const;
};

} // namespace raillab
