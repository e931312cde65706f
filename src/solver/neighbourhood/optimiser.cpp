#include "raillab/solver/optimiser.h"

#include "neighbourhood/first_plan.h"
#include "neighbourhood/searcher.h"

#include <algorithm>
#include <future>

namespace raillab::solver {
namespace {

/// More gains nothing, so small problems end before their deadline.
constexpr std::int64_t mostEffortPerOperation = 30;
/// After each, both threads go on from the better plan. The last only tidies up the best.
constexpr int rounds = 10;
/// The first and the last temperature, as shares of what a train loses by the others on average.
constexpr double hottest = 2.5;
constexpr double coldest = 0.2;
/// A search that has only so many moves for each train gets half of that heat.
constexpr double movesPerTrainForHalfHeat = 300;
/// More time than this between two trains makes a plan no more robust.
constexpr Time ampleBuffer = 60;

/// Less is better, in this order.
struct Merit {
    Cost cost = 0;
    int changedOrders = 0;
    Time tightness = 0; ///< What the buffers between trains lack of being ample.

    friend auto operator<=>(Merit, Merit) = default;
};

struct Record {
    Merit merit;
    Snapshot plan;
};

class Optimiser {
public:
    Optimiser(const Graph& graph, const Budget& budget)
        : m_graph(graph), m_budget(budget), m_bound(graph.bound()),
          m_searchers{Searcher(graph, 2 * budget.seed), Searcher(graph, 2 * budget.seed + 1)}
    {
        const std::int64_t most = mostEffortPerOperation * graph.nodes();
        m_work = Board::workPerEffort * std::min(budget.effort.value_or(most), most);
    }

    /// `isInForce` tells a plan whose orders are worth keeping from a mere beginning.
    Answer improve(const Solution& start, bool isInForce)
    {
        Snapshot plan;
        m_ranks.resize(isInForce ? m_graph.nodes() : 0, nothing);
        for (Index rank = 0; const Start& each : start.starts) {
            const Index node = m_graph.entryOf(each.train) + static_cast<Index>(each.operation);
            plan.emplace_back(rank, node);
            if (isInForce) {
                m_ranks[node] = rank;
            }
            ++rank;
        }
        Board& board = m_searchers[0].board();
        board.load(plan);
        if (!board.isInTime()) {
            return {Answer::Status::Feasible, start, m_bound}; // It keeps a latest start only without `restart`.
        }
        Record best{meritOf(board), plan};
        m_searchers[1].board().load(plan);
        m_began = m_budget.deadline ? Budget::Clock::now() : m_began;
        for (int round = 1; round <= rounds && !isPerfect(best.merit) && !m_budget.isOverdue(); ++round) {
            auto second = std::async(std::launch::async, [&] { return search(m_searchers[1], round, best); });
            const Record first = search(m_searchers[0], round, best);
            best = std::ranges::min(first, second.get(), {}, &Record::merit);
            const std::size_t leader = m_searchers[1].board().cost() < board.cost() ? 1 : 0;
            m_searchers[1 - leader].board().load(m_searchers[leader].board().snapshot());
        }
        board.load(std::move(best.plan));
        return {board.cost() == m_bound ? Answer::Status::Optimal : Answer::Status::Feasible, board.solution(),
                m_bound};
    }

private:
    [[nodiscard]] bool isPerfect(Merit merit) const { return merit.cost == m_bound && merit.changedOrders == 0; }

    /// From 0 to 1, by work or by the clock, whichever is further.
    [[nodiscard]] double progressOf(const Board& board) const
    {
        if (board.work >= m_work || m_budget.isOverdue()) {
            return 1;
        }
        const double byWork = static_cast<double>(board.work) / static_cast<double>(m_work);
        if (!m_budget.deadline) {
            return byWork;
        }
        const std::chrono::duration<double> elapsed = Budget::Clock::now() - m_began;
        return std::max(byWork, elapsed / (*m_budget.deadline - m_began));
    }

    /// It falls fastest at first. A search that will make few moves could not recover from much heat, and stays cooler.
    [[nodiscard]] double temperatureOf(const Searcher& searcher, double progress, Cost best) const
    {
        const double trains = m_graph.trains();
        const auto moves = static_cast<double>(searcher.moves() + 1);
        const double leisure = moves / (moves + movesPerTrainForHalfHeat * trains * progress);
        const double heat = hottest * coldest / (coldest + (hottest - coldest) * progress);
        return leisure * heat * static_cast<double>(best - m_bound) / trains;
    }

    Record search(Searcher& searcher, int round, Record best) const
    {
        Board& board = searcher.board();
        const bool tidies = round == rounds || best.merit.cost == m_bound;
        if (tidies) {
            board.load(best.plan);
        }
        const auto judge = [&] {
            const Merit merit = board.cost() <= best.merit.cost ? meritOf(board) : Merit{board.cost()};
            if (merit < best.merit) {
                best = {merit, board.snapshot()};
                board.work += std::ssize(best.plan) / 4;
            }
            return !tidies || merit == best.merit;
        };

        for (double progress = 0; (progress = progressOf(board)) * rounds < round && !isPerfect(best.merit);) {
            searcher.move(tidies ? 0 : temperatureOf(searcher, progress, best.merit.cost), judge);
        }
        return best;
    }

    /// Without a plan in force, only the cost counts.
    [[nodiscard]] Merit meritOf(Board& board) const
    {
        Merit merit{board.cost()};
        for (Index resource = 0; resource < m_graph.resources() && !m_ranks.empty(); ++resource) {
            const auto lane = board.lane(resource);
            for (std::size_t slot = 1; slot < lane.size(); ++slot) {
                const Index first = m_graph.use(lane[slot - 1]).node;
                const Index second = m_graph.use(lane[slot]).node;
                if (const Index train = m_graph[second].train; train != m_graph[first].train) {
                    const Time buffer = board.timeAt(second) - timeOf(board.vacancy(resource, slot, train));
                    merit.changedOrders += m_ranks[first] != nothing && m_ranks[first] > m_ranks[second] ? 1 : 0;
                    merit.tightness += std::max<Time>(ampleBuffer - buffer, 0);
                }
            }
            board.work += std::ssize(lane) / 2;
        }
        return merit;
    }

    const Graph& m_graph;
    const Budget& m_budget;
    Cost m_bound;
    std::array<Searcher, 2> m_searchers;
    std::int64_t m_work = 0; ///< Of each thread.
    Budget::Clock::time_point m_began;
    std::vector<Index> m_ranks; ///< Of each operation in the plan in force.
};

} // namespace

Answer optimise(const Problem& problem, const std::optional<Solution>& start, const Budget& budget)
{
    const Graph graph(problem);
    Answer first = start ? Answer{.solution = start} : firstPlan(problem, graph, budget);
    return first.solution ? Optimiser(graph, budget).improve(*first.solution, start.has_value()) : first;
}

} // namespace raillab::solver
