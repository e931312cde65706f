#pragma once

#include "raillab/dispatch/dispatcher.h"

namespace raillab {

/// A moment as a problem for another program's solver, and the way back from its solution.
class PosedProblem {
public:
    /// What an operation that claims a route stands for.
    struct NamedOperation {
        std::size_t operation;
        std::string train;
        ElementId from;
        ElementId to;
    };

    /// The scenario must outlive it.
    PosedProblem(const PlannedScenario& scenario, const TrafficState& traffic);
    ~PosedProblem();
    PosedProblem(const PosedProblem&) = delete;
    PosedProblem& operator=(const PosedProblem&) = delete;

    /// See problemOf().
    [[nodiscard]] const solver::Problem& problem() const;
    [[nodiscard]] const TrafficState& traffic() const;
    /// These two take a train of the problem.
    [[nodiscard]] VehicleId vehicleOf(std::size_t train) const;
    [[nodiscard]] std::vector<NamedOperation> operationsOf(std::size_t train) const;

    /// What makes the lab follow the solution's routes and orders, as far as it is needed within `notice`.
    [[nodiscard]] Result<std::vector<Decision>> decisionsFor(const solver::Solution& solution, Duration notice) const;

private:
    struct Question;
    std::unique_ptr<Question> m_question;
};

} // namespace raillab
