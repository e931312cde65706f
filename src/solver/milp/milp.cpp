#include "raillab/solver/milp.h"

#include "milp/milp_model.h"
#include "milp/milp_scope.h"
#include "raillab/solver/order_repair.h"
#include "raillab/solver/timing.h"

#include <algorithm>

namespace raillab::solver {
namespace {

/// Trains that follow each other as closely as this are likely to clash, so the first program knows of them.
constexpr Time closeHeadway = 60;
/// A part gets so much effort for each free train and each thousand starts, lest a hard one use up the budget.
constexpr std::size_t effortPerFreeTrain = 5;
constexpr std::size_t ticksPerWindow = 40;
constexpr std::size_t ticksPerModelledOperation = 30;

/// Solves a program, adds the clashes that its answer overlooks, and solves it again until there are none.
/// Each program is a relaxation, so its bound holds for the scope.
class LazyRounds {
public:
    LazyRounds(const Problem& problem, const MilpScope& scope, std::optional<Solution>& best, WorkMeter& meter)
        : m_problem(problem), m_scope(scope), m_best(best), m_meter(meter)
    {
        for (const Operations& train : problem.trains) {
            m_positions.emplace_back(train.size());
            m_operations += train.size();
        }
        for (std::size_t position = 0; best && position < best->starts.size(); ++position) {
            m_positions[best->starts[position].train][best->starts[position].operation] = position;
        }
    }

    /// Returns whether the scope holds nothing better than the best solution, but for restarting.
    bool run()
    {
        m_meter.spend(ticksPerWindow * m_operations);
        const auto windows = timeWindowsOf(m_problem, m_scope.allowed, cutoff());
        if (!windows) {
            m_bound = cutoff().value_or(0);
            return true;
        }
        m_bound = windows->leastCost;
        ClashSet clashes(m_problem, *windows);
        if (m_best) {
            add(overlapsIn(m_problem, m_best->starts, closeHeadway), clashes);
        }
        while (!m_meter.isSpent()) {
            m_meter.spend(ticksPerModelledOperation * m_operations);
            const MilpModel model(m_problem, *windows, clashes);
            const ProgramOutcome outcome = model.program().minimise(cutoff(), m_meter);
            m_bound = std::max(m_bound, outcome.bound.value_or(0));
            if (!outcome.values || !learnFrom(model.planAt(*outcome.values), clashes)) {
                return outcome.isComplete && (!outcome.values || m_best);
            }
        }
        return false;
    }

    [[nodiscard]] Cost bound() const { return std::min(m_bound, cutoff().value_or(m_bound)); }

private:
    [[nodiscard]] std::optional<Cost> cutoff() const { return m_best ? std::optional(m_best->cost) : std::nullopt; }

    /// Returns false if the plan overlooks nothing.
    bool learnFrom(const PartialPlan& plan, ClashSet& clashes)
    {
        const auto starts = earliestStarts(m_problem, plan);
        if (!starts) {
            clashes.addCircle(starts.error());
            return true;
        }
        const std::vector<Clash> overlaps = overlapsIn(m_problem, *starts, 0);
        if (overlaps.empty()) {
            offer(*starts);
            return false;
        }
        add(overlaps, clashes);
        // Letting one train of an overlap give way often makes a solution long before the rounds end.
        const TrackOrder order(m_problem, *starts);
        const std::size_t earlier = overlaps.front().first.train;
        const std::size_t later = overlaps.front().second.train;
        for (const RightOfWay& rightOfWay :
             {RightOfWay{earlier, later}, {earlier, later, true}, {later, earlier}, {later, earlier, true}}) {
            m_meter.spend(4 * order.size());
            if (const auto repair = repairOrder(order, rightOfWay, m_meter); repair.sequence) {
                offer(*repair.sequence);
            }
        }
        return true;
    }

    void offer(std::span<const Start> sequence)
    {
        if (auto solution = retimed(m_problem, sequence); solution && (!m_best || solution->cost < m_best->cost)) {
            m_best = std::move(solution);
        }
    }

    void add(std::span<const Clash> overlaps, ClashSet& clashes) const
    {
        const auto position = [&](TrainOperation at) { return m_positions[at.train][at.operation]; };
        for (const Clash& clash : overlaps) {
            if (m_scope.isFree[clash.first.train] || m_scope.isFree[clash.second.train]) {
                clashes.addOpen(clash);
            } else {
                clashes.addFixed(position(clash.first) < position(clash.second) ? clash : clash.reversed());
            }
        }
    }

    const Problem& m_problem;
    const MilpScope& m_scope;
    std::optional<Solution>& m_best;
    WorkMeter& m_meter;
    PerOperation<std::size_t> m_positions; ///< In the solution that the rounds began with.
    std::size_t m_operations = 0;
    Cost m_bound = 0;
};

Budget threeQuartersOf(Budget budget)
{
    if (budget.effort) {
        *budget.effort -= *budget.effort / 4;
    }
    if (budget.deadline && !budget.isOverdue()) {
        *budget.deadline -= (*budget.deadline - Budget::Clock::now()) / 4;
    }
    return budget;
}

/// Takes more trains at a time while the smaller scopes yield nothing. Returns the ticks spent.
std::size_t improveInParts(const Problem& problem, std::optional<Solution>& best, const Budget& budget)
{
    WorkMeter meter(budget);
    Random random(budget.seed);
    const std::size_t trains = problem.trains.size();
    for (std::size_t failures = 0; !meter.isSpent();) {
        const std::size_t size = 1 + failures / (2 * trains + 1);
        const auto scope =
            size < trains ? scopeRoundAWait(problem, *best, 1 + random.below(size), random) : std::nullopt;
        if (!scope) {
            break;
        }
        Budget share = budget;
        share.effort = static_cast<std::int64_t>(size * effortPerFreeTrain * (1 + best->starts.size() / 1000));
        if (budget.effort) {
            share.effort = std::min(*share.effort, *budget.effort - meter.effortSpent());
        }
        WorkMeter part(share);
        const Cost before = best->cost;
        LazyRounds(problem, *scope, best, part).run();
        meter.spend(part.ticks());
        failures = best->cost < before ? failures / 2 : failures + 1;
    }
    return meter.ticks();
}

} // namespace

Answer milp(const Problem& problem, const std::optional<Solution>& start, const Budget& budget)
{
    WorkMeter meter(budget);
    std::optional<Solution> best = start ? retimed(problem, start->starts).value_or(*start) : start;
    if (best) {
        meter.spend(improveInParts(problem, best, threeQuartersOf(budget)));
    }
    const MilpScope scope = wholeScope(problem);
    LazyRounds rounds(problem, scope, best, meter);
    const bool isExhausted = rounds.run();
    if (best) {
        return {rounds.bound() == best->cost ? Answer::Status::Optimal : Answer::Status::Feasible, best,
                rounds.bound()};
    }
    return isExhausted ? Answer{Answer::Status::Infeasible} : Answer{.bound = rounds.bound()};
}

} // namespace raillab::solver
