#include "raillab/solver/optimiser.h"

#include "raillab/solver/milp.h"
#include "searcher.h"

#include <algorithm>
#include <cmath>
#include <future>

namespace raillab::solver {

namespace {

/// The board's steps in a unit of effort.
constexpr std::int64_t workPerEffort = 40'000;
/// More gains nothing, so small problems end before their deadline.
constexpr std::int64_t mostEffortPerOperation = 30;
/// After each, both threads go on from the better plan. The last only tidies up the best.
constexpr int rounds = 10;

/// Less is better, in this order.
struct Merit {
    Cost cost = 0;
    int changedOrders = 0;
    Time tightness = 0; ///< What the buffers between trains lack of being ample.

    friend auto operator<=>(Merit, Merit) = default;
};

struct Record {
    Merit merit;
    Solution solution;
};

class Optimiser {
public:
    Optimiser(const Problem& problem, const Budget& budget)
        : m_problem(problem), m_graph(problem), m_budget(budget), m_bound(m_graph.bound()),
          m_searchers{Searcher(m_graph, 2 * budget.seed), Searcher(m_graph, 2 * budget.seed + 1)}
    {
        const std::int64_t most = mostEffortPerOperation * m_graph.nodes();
        m_work = workPerEffort * std::min(budget.effort.value_or(most), most);
    }

    Answer run(const std::optional<Solution>& start)
    {
        if (start) {
            m_ranks.resize(m_graph.nodes(), nothing);
            for (Index rank = 0; const Start& each : start->starts) {
                m_ranks[m_graph.entryOf(each.train) + each.operation] = rank++;
            }
        }
        Answer answer = start ? Answer{.solution = start} : construct();
        if (!answer.solution) {
            return answer;
        }
        m_searchers[0].adopt(*answer.solution);
        m_searchers[1].adopt(*answer.solution);
        Record best{meritOf(m_searchers[0].board()), m_searchers[0].board().solution()};
        m_began = m_budget.deadline ? Budget::Clock::now() : m_began;
        for (int round = 1; round <= rounds && (best.merit.cost > m_bound || best.merit.changedOrders > 0); ++round) {
            auto second = std::async(std::launch::async, [&] { return search(m_searchers[1], round, best); });
            const Record first = search(m_searchers[0], round, best);
            best = std::ranges::min(first, second.get(), {}, &Record::merit);
            const std::size_t leader = m_searchers[1].board().cost() < m_searchers[0].board().cost() ? 1 : 0;
            m_searchers[1 - leader].adopt(m_searchers[leader].board().solution());
        }
        using enum Answer::Status;
        return {best.merit.cost == m_bound ? Optimal : Feasible, std::move(best.solution), m_bound};
    }

private:
    /// Where trains keep failing to fit, the exact method decides whether ever more of the worst could run at all.
    Answer construct()
    {
        Searcher& searcher = m_searchers[0];
        std::vector<std::pair<int, Index>> misfits;
        for (Index train = 0; train < m_graph.trains(); ++train) {
            misfits.emplace_back(0, train);
        }
        for (std::size_t tries = 1, examined = 2; !m_budget.isOverdue(); ++tries) {
            const auto misfit = searcher.construct();
            if (!misfit) {
                return {.solution = searcher.board().solution()};
            }
            --misfits[*misfit].first;
            if (tries == 25 * examined) {
                const bool isWhole = examined >= m_graph.trains();
                Answer exact = milp(worstOf(misfits, examined), std::nullopt,
                                    {.effort = 100 * examined, .deadline = m_budget.deadline});
                if (exact.status == Answer::Status::Infeasible || (isWhole && exact.solution)) {
                    return exact;
                }
                examined *= 2;
            }
            if (searcher.board().work + static_cast<std::int64_t>(tries) * 100 > m_work &&
                examined >= 2 * m_graph.trains()) {
                break;
            }
        }
        return {};
    }

    /// The problem of those trains alone, without costs.
    [[nodiscard]] Problem worstOf(std::vector<std::pair<int, Index>> misfits, std::size_t count) const
    {
        std::ranges::sort(misfits);
        misfits.resize(std::min(count, misfits.size()));
        std::ranges::sort(misfits, {}, &std::pair<int, Index>::second);
        Problem part{.resources = m_problem.resources};
        for (const Index train : misfits | std::views::values) {
            for (Operation& operation : part.trains.emplace_back(m_problem.trains[train])) {
                operation.costs.clear();
            }
        }
        return part;
    }

    /// From 0 to 1, by work or by the clock, whichever is further.
    [[nodiscard]] double progressOf(const Searcher& searcher) const
    {
        const double byWork =
            static_cast<double>(searcher.board().work) / static_cast<double>(std::max<std::int64_t>(m_work, 1));
        if (!m_budget.deadline) {
            return byWork;
        }
        const std::chrono::duration<double> elapsed = Budget::Clock::now() - m_began;
        return m_budget.isOverdue() ? 1 : std::max(byWork, elapsed / (*m_budget.deadline - m_began));
    }

    Record search(Searcher& searcher, int round, Record best) const
    {
        const bool tidies = round == rounds || best.merit.cost == m_bound;
        if (tidies) {
            searcher.adopt(best.solution);
        }
        const auto judge = [&] {
            const Board& board = searcher.board();
            const Merit merit = board.cost() <= best.merit.cost ? meritOf(board) : Merit{board.cost()};
            if (merit < best.merit) {
                best = {merit, board.solution()};
            }
            return !tidies || merit == best.merit;
        };
        static const double hot = 0.5, cold = 0.04;
        for (double progress = 0; (progress = progressOf(searcher)) * rounds < round;) {
            // As a share of what each train loses by the others on average. It falls fastest at first.
            const double heat = hot * cold / (cold + (hot - cold) * progress);
            const auto loss = static_cast<double>(best.merit.cost - m_bound) / m_graph.trains();
            searcher.move(tidies ? 0 : heat * loss, judge);
        }
        return best;
    }

    /// Without a start, only the cost counts.
    [[nodiscard]] Merit meritOf(const Board& board) const
    {
        constexpr Time ampleBuffer = 60;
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
        }
        return merit;
    }

    const Problem& m_problem;
    Graph m_graph;
    const Budget& m_budget;
    Cost m_bound;
    std::array<Searcher, 2> m_searchers;
    std::int64_t m_work = 0; ///< Of each thread.
    Budget::Clock::time_point m_began;
    std::vector<Index> m_ranks; ///< Of each operation in the start.
};

} // namespace

Answer optimise(const Problem& problem, const std::optional<Solution>& start, const Budget& budget)
{
    return Optimiser(problem, budget).run(start);
}

} // namespace raillab::solver
