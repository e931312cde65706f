#include "raillab/solver/greedy.h"

#include "raillab/solver/knock_on.h"
#include "raillab/solver/revision.h"
#include "raillab/solver/timing.h"

#include <algorithm>
#include <set>

namespace raillab::solver {
namespace {

class ConflictSweep {
public:
    ConflictSweep(const Problem& problem, const Budget& budget) : m_problem(problem), m_meter(budget)
    {
        std::ranges::transform(problem.trains, std::back_inserter(m_rates), costRateOf);
    }

    /// The plan after the next decision that changes it.
    std::optional<Solution> next(const Solution& plan)
    {
        const TrackOrder order(m_problem, plan.starts);
        m_meter.spend(3 * order.size());
        std::vector<KnockOn> conflicts = knockOnsOf(order);
        std::ranges::stable_sort(conflicts, {},
                                 [&](const KnockOn& each) { return order.ready(each.train, each.step); });
        for (const KnockOn& conflict : conflicts) {
            if (m_meter.isSpent()) {
                break;
            }
            const Stay& ahead = order[order[conflict.stay].ahead];
            const std::size_t operation = order.path(conflict.train)[conflict.step].operation;
            if (!m_settled.emplace(conflict.train, operation, ahead.train).second) {
                continue;
            }
            if (auto revised = settle(order, conflict, plan.cost)) {
                return revised;
            }
        }
        return std::nullopt;
    }

private:
    std::optional<Solution> settle(const TrackOrder& order, const KnockOn& conflict, Cost costOfWaiting)
    {
        std::vector<Revision> ways = insertsOf(order, conflict.stay, m_meter);
        std::erase_if(ways, [&](const Revision& way) { return way.solution.cost >= costOfWaiting; });
        if (hasPrecedence(order, order[conflict.stay])) {
            std::ranges::move(swapsOf(order, conflict.stay, m_meter), std::back_inserter(ways));
        }
        const auto cheapest = std::ranges::min_element(ways, {}, [](const Revision& way) { return way.solution.cost; });
        return ways.empty() ? std::nullopt : std::optional(std::move(cheapest->solution));
    }

    [[nodiscard]] bool hasPrecedence(const TrackOrder& order, const Stay& stay) const
    {
        const auto rank = [&](const Stay& each) {
            return std::pair(-m_rates[each.train], order.ready(each.train, each.firstStep));
        };
        return rank(stay) < rank(order[stay.ahead]);
    }

    const Problem& m_problem;
    WorkMeter m_meter;
    std::vector<Cost> m_rates;
    /// The waiting train, its operation, and the train in its way.
    std::set<std::tuple<std::size_t, std::size_t, std::size_t>> m_settled;
};

} // namespace

Answer greedy(const Problem& problem, const Solution& start, const Budget& budget)
{
    ConflictSweep sweep(problem, budget);
    std::optional<Solution> plan = retimed(problem, start.starts);
    Solution best = plan.value_or(start);
    for (; plan; plan = sweep.next(*plan)) {
        if (plan->cost <= best.cost) {
            best = *plan;
        }
    }
    return {Answer::Status::Feasible, std::move(best)};
}

} // namespace raillab::solver
