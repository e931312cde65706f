#pragma once

#include "plan.h"
#include "raillab/dispatch/dispatcher.h"

namespace raillab {

/// A solution, and the picture that it answers.
struct Verdict {
    const DispatchSettings& settings;
    const Picture& picture;
    const Question& question;
    const solver::Solution& solution;
    Plan plan;
    /// What happens later than this can wait for the next request.
    solver::Time notice;

    [[nodiscard]] const std::string& nameOf(const Passage& passage) const;
    /// The train of a predecessor or follower.
    [[nodiscard]] const std::string& nameOf(const PlannedClaim::Predecessor& other) const;
    [[nodiscard]] Phrase conflictWith(const PlannedClaim::Predecessor& other) const;

    /// The solution if the train takes this path and asks for each route as soon as it can, or as the timetable has it.
    [[nodiscard]] std::optional<solver::Solution> without(std::size_t train, std::vector<solver::Wish> path,
                                                          bool keepsTimetable) const;
    [[nodiscard]] std::vector<solver::Wish> pathOf(std::size_t train) const;
    [[nodiscard]] Seconds savingOver(const std::optional<solver::Solution>& other) const;
};

/// Other tracks and lines. Nothing if the lab would refuse them.
[[nodiscard]] std::optional<std::vector<Decision>> routeDecisions(const Verdict& verdict);
/// Bending, early running, dwell changes, and added and dropped stops.
[[nodiscard]] std::vector<Decision> timeDecisions(const Verdict& verdict);
/// `plan` is the working plan with the new routes.
[[nodiscard]] std::vector<Decision> orderDecisions(const Verdict& verdict, const WorkingPlan& plan);

} // namespace raillab
