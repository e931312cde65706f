#pragma once

#include "milp/clash_set.h"
#include "milp/linear_program.h"

namespace raillab::solver {

/// The dispatching problem as a mixed-integer program, with the known clashes only.
///
/// A train is a unit of flow through its operations, and its lateness flows along with it. So routing needs no big M
/// in the running times, and a time has a variable of its own only where the train branches or may have to wait.
class MilpModel {
public:
    MilpModel(const Problem& problem, const TimeWindows& windows, const ClashSet& clashes);

    [[nodiscard]] const LinearProgram& program() const { return m_program; }
    [[nodiscard]] PartialPlan planAt(std::span<const double> values) const;

private:
    /// All are zero for an operation that is not visited.
    struct Variables {
        LinearSum visit;
        LinearSum lateStart;          ///< After the window's earliest.
        LinearSum lateEnd;            ///< After the earliest plus the duration.
        std::vector<LinearSum> turns; ///< Whether it goes on to each successor of the window.
        bool mayWait = false;
    };

    void addTrain(std::size_t train);
    void addTurns(TrainOperation at);
    void addCosts(TrainOperation at);
    void addOrder(const Clash& order);
    void addCircle(const OrderCircle& circle);

    [[nodiscard]] LinearSum holds(const Clash& order) const;
    [[nodiscard]] Variables& variablesOf(TrainOperation at) { return m_variables[at.train].at(at.operation); }
    [[nodiscard]] const TimeWindow& windowOf(TrainOperation at) const
    {
        return m_windows.trains[at.train][at.operation];
    }
    [[nodiscard]] const Operation& operationOf(TrainOperation at) const
    {
        return m_problem.trains[at.train][at.operation];
    }

    const Problem& m_problem;
    const TimeWindows& m_windows;
    const ClashSet& m_clashes;
    LinearProgram m_program;
    PerOperation<Variables> m_variables;
    std::vector<LinearSum> m_orders; ///< By stretch: whether the train with the lower number goes first.
};

} // namespace raillab::solver
