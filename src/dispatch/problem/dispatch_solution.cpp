#include "problem/dispatch_solution.h"

#include "raillab/solver/optimiser.h"
#include "raillab/solver/timing.h"

#include <algorithm>

namespace raillab {
namespace {

std::optional<solver::Solution> servedInTurn(solver::Problem problem, const solver::Solution& plan, std::size_t train,
                                             const std::vector<solver::Wish>& path)
{
    std::vector<std::vector<solver::Wish>> paths(problem.trains.size());
    for (const auto [time, other, operation] : plan.starts) {
        if (other != train) {
            paths[other].push_back({operation});
            problem.trains[other][operation].earliest = time;
        }
    }
    paths[train] = path;
    return firstCome(problem, paths);
}

} // namespace

const std::string& DispatchSolution::nameOf(const Passage& passage) const
{
    return nameOfTrip(traffic.network(), traffic.plan(), passage.vehicle, passage.trip);
}

const std::string& DispatchSolution::nameOf(const PlannedClaim::Predecessor& other) const
{
    const VehicleId vehicle = question.trains[other.train].vehicle;
    const auto& claims = plan[other.train];
    const bool isKnown = other.claim && *other.claim < claims.size();
    return nameOf(isKnown ? claims[*other.claim].passage : Passage{vehicle, traffic[vehicle].trip});
}

Phrase DispatchSolution::conflictWith(const PlannedClaim::Predecessor& other) const
{
    return phrase("conflict with %1 at %2", nameOf(other), question.problem.resources[other.resource]);
}

std::vector<solver::Wish> DispatchSolution::pathOf(std::size_t train) const
{
    std::vector<solver::Wish> path;
    for (const solver::Start& start : solution.starts) {
        if (start.train == train) {
            path.push_back({start.operation});
        }
    }
    return path;
}

std::optional<solver::Solution> DispatchSolution::without(std::size_t train,
                                                          const std::vector<solver::Wish>& path) const
{
    return servedInTurn(question.problem, solution, train, path);
}

Seconds DispatchSolution::savingOfHurry(std::size_t train) const
{
    solver::Problem unhurried = question.problem;
    for (const auto& [operation, claim] : question.trains[train].claims) {
        solver::Time& earliest = unhurried.trains[train][operation].earliest;
        earliest = std::max(earliest, claim.due.value_or(0));
    }
    const Seconds inSameOrder = savingOver(retimed(unhurried, solution.starts));
    const auto inTurn = servedInTurn(std::move(unhurried), solution, train, pathOf(train));
    return inTurn ? std::min(inSameOrder, savingOver(inTurn)) : inSameOrder;
}

Seconds DispatchSolution::savingOfRoutes(std::size_t train, const std::optional<solver::Solution>& before) const
{
    constexpr std::int64_t effort = 4;
    solver::Problem unchanged = question.problem;
    for (std::size_t each = 0; each < unchanged.trains.size(); ++each) {
        const auto path = each == train ? question.presentPathOf(each) : pathOf(each);
        for (std::size_t index = 1; index < path.size(); ++index) {
            unchanged.trains[each][path[index - 1].operation].successors = {path[index].operation};
        }
    }
    return before ? savingOver(optimise(unchanged, before, {.effort = effort}).solution) : Seconds();
}

Seconds DispatchSolution::savingOver(const std::optional<solver::Solution>& other) const
{
    return other ? std::max(delayOf(question, *other) - delayOf(question, solution), Seconds()) : Seconds();
}

} // namespace raillab
