#include "neighbourhood/first_plan.h"

#include "neighbourhood/inserter.h"
#include "raillab/core/random.h"
#include "raillab/solver/milp.h"
#include "raillab/solver/timing.h"

#include <algorithm>
#include <numeric>

namespace raillab::solver {
namespace {

/// Without a deadline, it gives up after so much.
constexpr std::int64_t mostEffortForAPlan = 10'000;
/// The exact method is first asked after so much effort in vain, and again whenever that has doubled.
constexpr std::int64_t firstEffortInVain = 4;
/// Even a step that fails at once takes time.
constexpr std::int64_t workPerStep = 100;
/// In typical holds. A train would rather wait long than go where another stands, which might then be trapped.
constexpr double holdsPerTrespass = 100;
/// In typical holds. Pushing others without limit always comes last, because that search is the slowest.
constexpr Time holdsPerMildPush = 8;

/// When the train first needs a resource.
Time firstNeed(const Graph& graph, Index train)
{
    Index node = graph.entryOf(train);
    while (graph[node].uses().empty() && !graph[node].isExit()) {
        ++node;
    }
    return graph[node].soonest;
}

/// Fits the trains in one by one. One that can wait outside always fits, if only behind all others. One that stands on
/// the line, or has a latest start, may not. It then ejects trains until it does, and those are fitted in again.
class PlanBuilder {
public:
    PlanBuilder(const Graph& graph, std::uint64_t seed)
        : m_graph(graph), m_random(seed), m_board(graph), m_inserter(graph, m_board), m_waiting(graph.trains()),
          m_alarms(graph.trains()), m_hold(graph.typicalHold()), m_costOfHold(graph.costOfHold())
    {
        std::iota(m_waiting.begin(), m_waiting.end(), 0);
        std::ranges::stable_sort(m_waiting, {}, [&](Index train) {
            return std::pair(!graph.standsAtStart(train), firstNeed(graph, train));
        });
        for (const Index train : m_waiting) {
            if (graph.standsAtStart(train)) {
                m_board.append(std::array{Placing{graph.entryOf(train), lastKey}});
                m_board.settle();
                m_board.isInTime() ? m_board.commit() : m_board.rollBack();
            }
        }
        std::ranges::reverse(m_waiting);
    }

    [[nodiscard]] bool isDone() const { return m_waiting.empty(); }
    [[nodiscard]] Solution solution() const { return m_board.solution(); }
    [[nodiscard]] std::int64_t effortInVain() const { return m_workInVain / Board::workPerEffort; }

    void step()
    {
        const std::int64_t before = m_board.work;
        const Index train = m_waiting.back();
        if (fits(train, 0) || fits(train, holdsPerMildPush * m_hold) || fits(train, never)) {
            m_waiting.pop_back();
        } else {
            ++m_alarms[train];
            eject(obstacleOf(train), train);
        }
        m_board.compress();
        m_board.commit();
        m_workInVain += m_alarms[train] > 0 ? m_board.work - before + workPerStep : 0;
    }

    /// Those that most often did not fit or were in the way, in the order of their numbers.
    [[nodiscard]] std::vector<Index> mostTroublesome(std::size_t count) const
    {
        std::vector<Index> trains(m_alarms.size());
        std::iota(trains.begin(), trains.end(), 0);
        std::ranges::stable_sort(trains, std::greater(), [this](Index train) { return m_alarms[train]; });
        trains.resize(std::min(count, trains.size()));
        std::ranges::sort(trains);
        return trains;
    }

private:
    bool fits(Index train, Time longestPush)
    {
        const Manner manner{.longestPush = longestPush,
                            .trespass = holdsPerTrespass * m_costOfHold,
                            .whim = m_alarms[train] > 0 ? m_random.exponential(m_costOfHold) : 0,
                            .salt = m_random.below(nothing)};
        if (m_inserter.insert(train, manner) && m_board.isInTime()) {
            return true;
        }
        m_board.rollBack();
        return false;
    }

    /// Another train on a resource of this one. For a train that stands, it is one that passes early and nearby.
    Index obstacleOf(Index train)
    {
        constexpr double meanOperation = 4;
        constexpr double meanSlot = 2;
        const Index entry = m_graph.entryOf(train);
        const Index operations = m_graph.endOf(train) - entry;
        const bool stands = !m_board.pathOf(train).empty();
        const auto draw = [&](std::size_t count, double mean) {
            return static_cast<Index>(stands ? static_cast<std::size_t>(m_random.exponential(mean)) % count
                                             : m_random.below(count));
        };
        const auto uses = m_graph[entry + draw(operations, meanOperation)].uses();
        if (uses.empty()) {
            return train;
        }
        const auto lane =
            m_board.lane(m_graph.use(uses.front() + static_cast<Index>(m_random.below(uses.size()))).resource);
        return lane.empty() ? train : m_graph[m_graph.use(lane[draw(lane.size(), meanSlot)]).node].train;
    }

    /// A train that stands keeps its place, unless that is all it has and the misfit has none.
    void eject(Index train, Index misfit)
    {
        if (train == misfit) {
            return;
        }
        ++m_alarms[train];
        const auto path = m_board.pathOf(train);
        const bool isWaiting = std::ranges::count(m_waiting, train) > 0;
        if (path.size() > 1) {
            m_board.cut(path[m_graph.standsAtStart(train) ? 1 : 0]);
        } else if (m_board.pathOf(misfit).empty()) {
            m_board.cut(path.front());
        } else {
            return;
        }
        if (!isWaiting) {
            m_waiting.insert(m_waiting.end() - 1, train);
        }
    }

    const Graph& m_graph;
    Random m_random;
    Board m_board;
    Inserter m_inserter;
    std::vector<Index> m_waiting; ///< The next is last.
    std::vector<int> m_alarms;    ///< By train.
    Time m_hold;
    double m_costOfHold;
    std::int64_t m_workInVain = 0;
};

/// The problem of those trains alone, without costs.
Problem partOf(const Problem& problem, std::span<const Index> trains)
{
    Problem part{.resources = problem.resources};
    for (const Index train : trains) {
        for (Operation& operation : part.trains.emplace_back(problem.trains[train])) {
            operation.costs.clear();
        }
    }
    return part;
}

} // namespace

Answer firstPlan(const Problem& problem, const Graph& graph, const Budget& budget)
{
    using enum Answer::Status;
    PlanBuilder builder(graph, budget.seed);
    Budget exactBudget = budget;
    exactBudget.effort = firstEffortInVain;
    for (std::size_t suspects = 2; !builder.isDone(); builder.step()) {
        if (budget.isOverdue() || (!budget.deadline && builder.effortInVain() > mostEffortForAPlan)) {
            return {};
        }
        if (builder.effortInVain() < *exactBudget.effort) {
            continue;
        }
        // If a few trains cannot run even alone, the exact method soon proves it.
        Answer exact = milp(partOf(problem, builder.mostTroublesome(suspects)), std::nullopt, exactBudget);
        if (exact.status == Infeasible) {
            return exact;
        }
        if (exact.solution && suspects >= graph.trains()) {
            return {Feasible, retimed(problem, exact.solution->starts)};
        }
        suspects *= exact.solution ? 2U : 1U;
        *exactBudget.effort *= 2;
    }
    return {Feasible, builder.solution()};
}

} // namespace raillab::solver
