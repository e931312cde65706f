#include "problem/plan.h"

#include <algorithm>

namespace raillab {
namespace {

using solver::Time;

/// A start of the solution, and those that must be so long before it.
struct Link {
    struct Arc {
        std::size_t from;
        Time length;
        std::optional<ResourceId> resource; ///< None within a train.
    };

    std::vector<Arc> arcs;
    std::optional<std::size_t> claim;
};

/// Who had a resource last.
struct Tenure {
    std::size_t train = 0;
    std::optional<std::size_t> claim;
    std::vector<Link::Arc> releases;
};

/// Backwards, each start takes its target unless a later one needs it earlier.
void setTargets(Plan& plan, std::span<const solver::Start> starts, std::span<const Link> links,
                std::vector<Time> targets)
{
    std::vector<Time> deadlines(starts.size(), solver::never);
    std::vector<std::optional<PlannedClaim::Predecessor>> followers(starts.size());
    for (std::size_t index = starts.size(); index-- > 0;) {
        targets[index] = std::max(std::min(targets[index], deadlines[index]), starts[index].time);
        if (const auto claim = links[index].claim) {
            PlannedClaim& planned = plan[starts[index].train][*claim];
            planned.target = targets[index];
            planned.deadline = deadlines[index];
            planned.follower = followers[index];
        }
        for (const auto& [from, length, resource] : links[index].arcs) {
            const Time latest = (resource ? targets[index] : deadlines[index]) - length;
            if (latest < deadlines[from]) {
                deadlines[from] = latest;
                followers[from] =
                    resource ? PlannedClaim::Predecessor{starts[index].train, links[index].claim, *resource, latest}
                             : followers[index];
            }
        }
    }
}

} // namespace

const PlannedClaim::Predecessor* PlannedClaim::hindrance() const
{
    return predecessors.empty() ? nullptr : &*std::ranges::max_element(predecessors, {}, &Predecessor::vacant);
}

solver::Time PlannedClaim::wait() const
{
    return predecessors.empty() ? 0 : std::max<Time>(hindrance()->vacant - std::max(ready, due.value_or(0)), 0);
}

Plan planOf(const DispatchProblem& question, const solver::Solution& solution)
{
    const auto& starts = solution.starts;
    const auto operationOf = [&](std::size_t index) -> const solver::Operation& {
        return question.problem.trains[starts[index].train][starts[index].operation];
    };
    Plan plan(question.trains.size());
    std::vector<Link> links(starts.size());
    std::vector<Time> targets(starts.size());
    std::vector<std::optional<std::size_t>> previous(plan.size());
    Table<ResourceId, std::optional<Tenure>> tenures(question.problem.resources.size());
    for (std::size_t index = 0; index < starts.size(); ++index) {
        const auto [time, train, operation] = starts[index];
        PlannedClaim planned{.operation = operation, .ready = operationOf(index).earliest, .start = time};
        targets[index] = time;
        if (const auto before = std::exchange(previous[train], index)) {
            links[index].arcs.push_back({*before, operationOf(*before).duration, std::nullopt});
            planned.ready = std::max(planned.ready, starts[*before].time + operationOf(*before).duration);
            for (const auto [resource, release] : operationOf(*before).uses) {
                tenures[resource]->releases.push_back({index, release, resource});
            }
            targets[index] = links[*before].claim ? targets[*before] : time;
        }
        const auto claim = question.trains[train].claims.find(operation);
        if (claim != question.trains[train].claims.end()) {
            static_cast<Claim&>(planned) = claim->second;
            links[index].claim = plan[train].size();
            targets[index] = std::max(time, planned.due.value_or(0));
        }
        for (const auto [resource, release] : operationOf(index).uses) {
            std::optional<Tenure>& tenure = tenures[resource];
            if (tenure && tenure->train != train) {
                Time vacant = 0;
                for (const Link::Arc& arc : tenure->releases) {
                    links[index].arcs.push_back(arc);
                    vacant = std::max(vacant, starts[arc.from].time + arc.length);
                }
                planned.predecessors.push_back({tenure->train, tenure->claim, resource, vacant});
            }
            if (!tenure || tenure->train != train) {
                tenure = {train, links[index].claim, {}};
            }
        }
        if (links[index].claim) {
            plan[train].push_back(std::move(planned));
        }
    }
    setTargets(plan, starts, links, std::move(targets));
    return plan;
}

Seconds delayOf(const DispatchProblem& question, const solver::Solution& solution)
{
    solver::Cost sum = 0;
    for (const auto [time, train, operation] : solution.starts) {
        for (const solver::DelayCost& cost : question.problem.trains[train][operation].costs) {
            sum += cost.rate > 0 ? cost.at(time) : 0;
        }
    }
    return seconds(static_cast<double>(sum) / costOfSecond);
}

} // namespace raillab
