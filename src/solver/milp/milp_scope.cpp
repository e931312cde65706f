#include "milp/milp_scope.h"

#include "raillab/solver/knock_on.h"

#include <algorithm>
#include <cmath>

namespace raillab::solver {
namespace {

/// Before and after the wait. Each choice of path slows the program down much more than a choice of order.
constexpr std::size_t mostFreeBranches = 3;

const KnockOn& drawWait(const Problem& problem, std::span<const KnockOn> knockOns, Random& random)
{
    std::vector<Cost> rates;
    std::ranges::transform(problem.trains, std::back_inserter(rates), costRateOf);
    std::vector<double> sums;
    double sum = 0;
    for (const KnockOn& knockOn : knockOns) {
        // The root gives short waits a chance once the long ones have proved unavoidable.
        sum += std::sqrt(static_cast<double>(knockOn.wait) * static_cast<double>(rates[knockOn.train] + 1));
        sums.push_back(sum);
    }
    const auto drawn = std::lower_bound(sums.begin(), sums.end() - 1, random.uniform() * sum);
    return knockOns[static_cast<std::size_t>(drawn - sums.begin())];
}

/// Frees a train that hinders a free one or is hindered by it, as near to the time as there is one.
void freeOneMore(const TrackOrder& order, std::span<const KnockOn> knockOns, Time time, std::vector<bool>& isFree)
{
    std::optional<std::pair<Time, std::size_t>> nearest;
    for (const KnockOn& knockOn : knockOns) {
        const std::size_t hinderer = knockOn.hindrances.back().train;
        if (isFree[knockOn.train] != isFree[hinderer]) {
            const std::pair other(std::abs(order[knockOn.stay].from - time),
                                  isFree[hinderer] ? knockOn.train : hinderer);
            nearest = std::min(nearest.value_or(other), other);
        }
    }
    if (nearest) {
        isFree[nearest->second] = true;
    }
}

/// Allows the alternatives of so many branches before and after the time.
void allowAlternatives(const Operations& train, std::span<const Start> path, Time time, std::size_t branches,
                       std::vector<bool>& allowed)
{
    const std::vector<bool> isOnPath = allowed;
    std::vector<Start> choices;
    std::ranges::copy_if(path, std::back_inserter(choices),
                         [&](const Start& start) { return train[start.operation].successors.size() > 1; });
    const auto middle =
        static_cast<std::size_t>(std::ranges::lower_bound(choices, time, {}, &Start::time) - choices.begin());
    std::vector<bool> mayBranch(train.size());
    for (std::size_t index = middle - std::min(middle, branches); index < std::min(choices.size(), middle + branches);
         ++index) {
        mayBranch[choices[index].operation] = true;
    }
    for (std::size_t operation = 0; operation < train.size(); ++operation) {
        if (mayBranch[operation] || (allowed[operation] && !isOnPath[operation])) {
            for (const std::size_t successor : train[operation].successors) {
                allowed[successor] = true;
            }
        }
    }
}

} // namespace

MilpScope wholeScope(const Problem& problem)
{
    MilpScope scope{.isFree = std::vector(problem.trains.size(), true)};
    for (const Operations& train : problem.trains) {
        scope.allowed.emplace_back(train.size(), true);
    }
    return scope;
}

std::optional<MilpScope> scopeRoundAWait(const Problem& problem, const Solution& plan, std::size_t trains,
                                         Random& random)
{
    const TrackOrder order(problem, plan.starts);
    const std::vector<KnockOn> knockOns = knockOnsOf(order);
    if (knockOns.empty()) {
        return std::nullopt;
    }
    const KnockOn& wait = drawWait(problem, knockOns, random);
    const Time time = order.ready(wait.train, wait.step);
    MilpScope scope{.isFree = std::vector(problem.trains.size(), false)};
    scope.isFree[random.chance(0.5) ? wait.train : wait.hindrances.back().train] = true;
    for (std::size_t count = 1; count < trains; ++count) {
        freeOneMore(order, knockOns, order[wait.stay].from, scope.isFree);
    }
    const std::size_t branches = 1 + random.below(mostFreeBranches);
    for (std::size_t train = 0; train < problem.trains.size(); ++train) {
        std::vector<bool>& allowed = scope.allowed.emplace_back(problem.trains[train].size());
        for (const Start& start : order.path(train)) {
            allowed[start.operation] = true;
        }
        if (scope.isFree[train]) {
            allowAlternatives(problem.trains[train], order.path(train), time, branches, allowed);
        }
    }
    return scope;
}

} // namespace raillab::solver
