#include "raillab/solver/tabu.h"

#include "raillab/core/random.h"
#include "raillab/solver/knock_on.h"
#include "raillab/solver/tabu_memory.h"
#include "raillab/solver/timing.h"

#include <algorithm>
#include <numeric>

namespace raillab::solver {
namespace {

constexpr std::int64_t defaultTabuEffort = 1000;

std::vector<double> trainWeights(const Problem& problem, const TabuSettings& settings)
{
    std::vector<double> weights;
    weights.reserve(problem.trains.size());
    for (const Operations& train : problem.trains) {
        weights.push_back(static_cast<double>(costRateOf(train)));
    }
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (std::size_t train = 0; train < weights.size(); ++train) {
        const double relativeRate = sum > 0 ? weights[train] * static_cast<double>(weights.size()) / sum : 1;
        weights[train] = train < settings.weights.size() ? settings.weights[train] : relativeRate;
    }
    return weights;
}

class TabuSearch {
public:
    TabuSearch(const Problem& problem, const Budget& budget, const TabuSettings& settings)
        : m_problem(problem), m_settings(settings), m_weights(trainWeights(problem, settings)), m_meter(budget),
          m_random(budget.seed), m_lists(settings.swapTenure, settings.insertTenure), m_split(settings.candidates)
    {
    }

    Solution run(const Solution& start)
    {
        Rated best{start, valueOf(start)};
        Rated current = best;
        std::size_t fruitless = 0;
        while (!m_meter.isSpent() && best.value > 0) {
            const std::vector<TabuCandidate> candidates = candidatesFrom(current);
            if (candidates.empty() && fruitless == 0) {
                break;
            }
            if (!candidates.empty()) {
                const auto& [revision, value] = m_lists.choose(candidates, best.value);
                m_lists.record(revision.remedy);
                m_split.adapt(value < current.value);
                current = {revision.solution, value};
            }
            if (current.value < best.value && current.plan.cost <= start.cost) {
                best = current;
                fruitless = 0;
            } else if (++fruitless > m_settings.patience || candidates.empty()) {
                current = best;
                fruitless = 0;
            }
        }
        return best.plan;
    }

private:
    struct Rated {
        Solution plan;
        double value = 0;
    };

    [[nodiscard]] std::vector<double> weighted(std::span<const KnockOn> knockOns) const
    {
        return weightedWaits(knockOns, m_weights, viscosityOf(knockOns, m_problem.resources.size()));
    }

    double valueOf(const Solution& plan)
    {
        if (m_settings.objective == TabuSettings::Objective::Delay) {
            return static_cast<double>(plan.cost);
        }
        const TrackOrder order(m_problem, plan.starts);
        m_meter.spend(3 * order.size());
        const std::vector<double> waits = weighted(knockOnsOf(order));
        return std::accumulate(waits.begin(), waits.end(), 0.0);
    }

    /// The stays that are waited for, most pressing first.
    [[nodiscard]] std::vector<StayId> ranking(const TrackOrder& order) const
    {
        const std::vector<KnockOn> knockOns = knockOnsOf(order);
        const std::vector<double> priorities = prioritiesOf(knockOns, weighted(knockOns), m_settings.shareOfWait);
        std::vector<std::size_t> ranks(knockOns.size());
        std::iota(ranks.begin(), ranks.end(), 0);
        std::ranges::stable_sort(ranks, std::greater(), [&](std::size_t index) { return priorities[index]; });
        std::vector<StayId> stays(ranks.size());
        std::ranges::transform(ranks, stays.begin(), [&](std::size_t index) { return knockOns[index].stay; });
        return stays;
    }

    std::vector<TabuCandidate> candidatesFrom(const Rated& current)
    {
        const TrackOrder order(m_problem, current.plan.starts);
        m_meter.spend(4 * order.size());
        std::vector<StayId> stays = ranking(order);
        std::vector<TabuCandidate> candidates;
        while (!stays.empty() && candidates.size() < m_split.ranked() + m_split.drawn() && !m_meter.isSpent()) {
            const std::size_t rank = candidates.size() < m_split.ranked() ? 0 : m_random.below(stays.size());
            const StayId stay = stays[rank];
            stays.erase(stays.begin() + static_cast<std::ptrdiff_t>(rank));
            if (auto candidate = candidateFor(order, stay, current.value)) {
                candidates.push_back(std::move(*candidate));
            }
        }
        return candidates;
    }

    /// Another track if there is one that helps, and otherwise a swap.
    std::optional<TabuCandidate> candidateFor(const TrackOrder& order, StayId stay, double currentValue)
    {
        std::optional<TabuCandidate> best;
        for (const auto revisionsOf : {insertsOf, swapsOf}) {
            for (Revision& revision : revisionsOf(order, stay, m_meter)) {
                const double value = valueOf(revision.solution);
                if (!best || value < best->value) {
                    best = {std::move(revision), value};
                }
            }
            if (best && best->value < currentValue) {
                break;
            }
        }
        return best;
    }

    const Problem& m_problem;
    const TabuSettings& m_settings;
    std::vector<double> m_weights;
    WorkMeter m_meter;
    Random m_random;
    TabuLists m_lists;
    CandidateSplit m_split;
};

} // namespace

Answer tabu(const Problem& problem, const Solution& start, const Budget& budget, const TabuSettings& settings)
{
    Budget limited = budget;
    if (!budget.effort && !budget.deadline) {
        limited.effort = defaultTabuEffort;
    }
    const auto timed = retimed(problem, start.starts);
    return {Answer::Status::Feasible, timed ? TabuSearch(problem, limited, settings).run(*timed) : start};
}

} // namespace raillab::solver
