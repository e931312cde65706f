#include "raillab/solver/solve.h"

#include "neighbourhood/first_plan.h"
#include "raillab/solver/greedy.h"
#include "raillab/solver/milp.h"
#include "raillab/solver/optimiser.h"

#include <algorithm>

namespace raillab::solver {

std::optional<Method> methodNamed(std::string_view name)
{
    const auto* const found = std::ranges::find(methodNames, name);
    if (found == methodNames.end()) {
        return std::nullopt;
    }
    return static_cast<Method>(found - methodNames.begin());
}

Answer solve(Method method, const Problem& problem, const std::optional<Solution>& start, const Budget& budget,
             const TabuSettings& tabuSettings)
{
    if (method == Method::Auto) {
        return optimise(problem, start, budget);
    }
    Answer first{.status = Answer::Status::Feasible, .solution = start};
    if (!start) {
        first = firstPlan(problem, Graph(problem), budget);
    }
    if (!first.solution) {
        return first;
    }
    if (method == Method::Milp) {
        return milp(problem, first.solution, budget);
    }
    return method == Method::Greedy ? greedy(problem, *first.solution, budget)
                                    : tabu(problem, *first.solution, budget, tabuSettings);
}

} // namespace raillab::solver
