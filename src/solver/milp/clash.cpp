#include "milp/clash.h"

#include <algorithm>

namespace raillab::solver {
namespace {

/// Times the steps of all paths, each once those that it waits for have their times.
class PartialTiming {
public:
    PartialTiming(const Problem& problem, const PartialPlan& plan)
        : m_problem(problem), m_plan(plan), m_times(plan.paths.size()), m_waits(plan.paths.size())
    {
        for (std::size_t train = 0; train < plan.paths.size(); ++train) {
            m_waits[train].resize(plan.paths[train].size());
        }
        for (const Clash& order : plan.orders) {
            m_waits[order.second.train][stepOf(order.second)].push_back(order);
        }
    }

    Result<std::vector<Start>, OrderCircle> run()
    {
        for (std::size_t train = 0; train < m_times.size(); ++train) {
            OrderCircle chain;
            while (m_times[train].size() < m_plan.paths[train].size()) {
                const auto wait = timeNextStep(chain.empty() ? train : chain.back().first.train);
                if (!wait) {
                    chain.clear();
                    continue;
                }
                chain.push_back(*wait);
                const auto circle =
                    std::ranges::find(chain, wait->first.train, [](const Clash& each) { return each.second.train; });
                if (circle != chain.end()) {
                    return OrderCircle(circle, chain.end());
                }
            }
        }
        std::ranges::stable_sort(m_starts, {}, &Start::time);
        return std::move(m_starts);
    }

private:
    [[nodiscard]] std::size_t stepOf(TrainOperation at) const
    {
        const auto& path = m_plan.paths[at.train];
        return static_cast<std::size_t>(std::ranges::lower_bound(path, at.operation) - path.begin());
    }

    /// Or returns the order that keeps the train from it.
    std::optional<Clash> timeNextStep(std::size_t train)
    {
        const Operations& operations = m_problem.trains[train];
        const auto& path = m_plan.paths[train];
        const std::size_t step = m_times[train].size();
        Time time = step == 0 ? 0 : m_times[train].back() + operations[path[step - 1]].duration;
        time = std::max(time, operations[path[step]].earliest);
        for (const Clash& order : m_waits[train][step]) {
            const std::size_t end = stepOf(order.first) + 1;
            if (end >= m_times[order.first.train].size()) {
                return order;
            }
            time = std::max(time, m_times[order.first.train][end] + *headwayOf(m_problem, order));
        }
        m_times[train].push_back(time);
        m_starts.push_back({time, train, path[step]});
        return std::nullopt;
    }

    const Problem& m_problem;
    const PartialPlan& m_plan;
    std::vector<std::vector<Time>> m_times;               ///< By train and step.
    std::vector<std::vector<std::vector<Clash>>> m_waits; ///< By train and step.
    std::vector<Start> m_starts;
};

struct BlockingTime {
    TrainOperation by;
    Time until = never;
};

} // namespace

std::optional<Time> headwayOf(const Problem& problem, const Clash& order)
{
    const auto& wanted = problem.trains[order.second.train][order.second.operation].uses;
    std::optional<Time> headway;
    for (const Use& use : problem.trains[order.first.train][order.first.operation].uses) {
        if (std::ranges::find(wanted, use.resource, &Use::resource) != wanted.end()) {
            headway = std::max(headway.value_or(0), use.release);
        }
    }
    return headway;
}

Result<std::vector<Start>, OrderCircle> earliestStarts(const Problem& problem, const PartialPlan& plan)
{
    return PartialTiming(problem, plan).run();
}

std::vector<Clash> overlapsIn(const Problem& problem, std::span<const Start> starts, Time margin)
{
    std::vector<Clash> overlaps;
    Table<ResourceId, std::vector<BlockingTime>> blocked(problem.resources.size());
    std::vector<std::optional<TrainOperation>> current(problem.trains.size());
    for (const Start& start : starts) {
        const Operations& train = problem.trains[start.train];
        if (const auto ended = current[start.train]) {
            for (const Use& use : train[ended->operation].uses) {
                std::ranges::find(blocked[use.resource], *ended, &BlockingTime::by)->until =
                    start.time + use.release + margin;
            }
        }
        const TrainOperation begun{start.train, start.operation};
        for (const Use& use : train[start.operation].uses) {
            std::erase_if(blocked[use.resource], [&](const BlockingTime& each) { return each.until <= start.time; });
            for (const BlockingTime& other : blocked[use.resource]) {
                if (other.by.train != start.train) {
                    overlaps.push_back({other.by, begun});
                }
            }
            blocked[use.resource].push_back({begun});
        }
        current[start.train] = begun;
    }
    std::ranges::sort(overlaps);
    overlaps.erase(std::ranges::unique(overlaps).begin(), overlaps.end());
    return overlaps;
}

} // namespace raillab::solver
