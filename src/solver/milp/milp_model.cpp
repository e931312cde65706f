#include "milp/milp_model.h"

#include <algorithm>

namespace raillab::solver {

MilpModel::MilpModel(const Problem& problem, const TimeWindows& windows, const ClashSet& clashes)
    : m_problem(problem), m_windows(windows), m_clashes(clashes)
{
    std::vector<Clash> orders = clashes.fixed();
    for (const Clash& clash : clashes.open() | std::views::keys) {
        orders.insert(orders.end(), {clash, clash.reversed()});
    }
    for (const Operations& train : problem.trains) {
        m_variables.emplace_back(train.size());
    }
    for (const Clash& order : orders) {
        variablesOf(order.second).mayWait = true;
    }
    for (std::size_t train = 0; train < problem.trains.size(); ++train) {
        addTrain(train);
    }
    while (m_orders.size() < clashes.stretches()) {
        m_orders.push_back(m_program.addChoice());
    }
    for (const Clash& order : orders) {
        addOrder(order);
    }
    for (const OrderCircle& circle : clashes.circles()) {
        addCircle(circle);
    }
}

void MilpModel::addTrain(std::size_t train)
{
    const TimeWindow& entry = windowOf({train, 0});
    variablesOf({train, 0}).lateStart = m_program.addAmount(entry.latest - entry.earliest);
    std::size_t furthestSuccessor = 0;
    for (TrainOperation at{train, 0}; at.operation < m_variables[train].size(); ++at.operation) {
        const TimeWindow& window = windowOf(at);
        if (!window.isOpen()) {
            continue;
        }
        Variables& own = variablesOf(at);
        if (furthestSuccessor == at.operation) {
            own.visit = 1; // No path leads past it.
        }
        if (operationOf(at).latest < never) {
            m_program.requireAtLeast((window.latest - window.earliest) * own.visit, own.lateStart);
        }
        addCosts(at);
        if (!window.successors.empty()) {
            furthestSuccessor = std::max(furthestSuccessor, std::ranges::max(window.successors));
            addTurns(at);
        }
    }
}

void MilpModel::addTurns(TrainOperation at)
{
    Variables& own = variablesOf(at);
    const std::vector<std::size_t>& successors = windowOf(at).successors;
    const Time earliestEnd = windowOf(at).earliest + operationOf(at).duration;
    LinearSum anyTurn;
    for (const std::size_t successor : successors) {
        const TimeWindow& window = windowOf({at.train, successor});
        Variables& next = variablesOf({at.train, successor});
        const LinearSum turn = successors.size() == 1 ? own.visit : m_program.addChoice();
        const Time earliest = std::max(earliestEnd, window.earliest);
        LinearSum late = own.lateStart;
        if (successors.size() > 1 || next.mayWait || earliest > earliestEnd) {
            late = m_program.addAmount(window.latest - earliest);
            if (!turn.terms.empty()) {
                m_program.requireAtLeast((window.latest - earliest) * turn, late);
            }
        }
        own.lateEnd += late + (earliest - earliestEnd) * turn;
        next.lateStart += late + (earliest - window.earliest) * turn;
        next.visit += turn;
        anyTurn += turn;
        own.turns.push_back(turn);
    }
    m_program.requireEqual(anyTurn, own.visit);
    m_program.requireAtLeast(own.lateEnd, own.lateStart);
}

void MilpModel::addCosts(TrainOperation at)
{
    const Variables& own = variablesOf(at);
    const TimeWindow& window = windowOf(at);
    for (const DelayCost& cost : operationOf(at).costs) {
        const Time slack = cost.threshold - window.earliest;
        if (slack <= 0) {
            m_program.addCost(cost.rate * own.lateStart + cost.at(window.earliest) * own.visit);
            continue;
        }
        const Time mostDelay = window.latest - cost.threshold;
        if (cost.rate > 0) {
            const LinearSum delay = m_program.addAmount(std::max<Time>(mostDelay, 0));
            m_program.requireAtLeast(delay + slack * own.visit, own.lateStart);
            m_program.addCost(cost.rate * delay);
        }
        if (cost.increment > 0) {
            const LinearSum isLate = m_program.addChoice();
            m_program.requireAtLeast(std::max<Time>(mostDelay + 1, 0) * isLate + (slack - 1) * own.visit,
                                     own.lateStart);
            m_program.addCost(cost.increment * isLate);
        }
    }
}

void MilpModel::addOrder(const Clash& order)
{
    const Variables& first = variablesOf(order.first);
    const Variables& second = variablesOf(order.second);
    const TimeWindow& firstWindow = windowOf(order.first);
    const TimeWindow& secondWindow = windowOf(order.second);
    const Time headway = *headwayOf(m_problem, order);
    const Time earliestVacant = firstWindow.earliest + operationOf(order.first).duration + headway;
    const LinearSum waived = (1 - holds(order)) + (1 - second.visit);
    // A train's last operation never ends.
    if (firstWindow.successors.empty() || earliestVacant > secondWindow.latest) {
        m_program.requireAtLeast(waived, first.visit);
        return;
    }
    Time latestEnd = 0;
    for (const std::size_t successor : firstWindow.successors) {
        latestEnd = std::max(latestEnd, windowOf({order.first.train, successor}).latest);
    }
    if (const Time bigM = latestEnd + headway - secondWindow.earliest; bigM > 0) {
        const Time leastWait = earliestVacant - secondWindow.earliest;
        const LinearSum wait = first.lateEnd + (leastWait > 0 ? leastWait * first.visit : leastWait);
        m_program.requireAtLeast(second.lateStart + bigM * waived, wait);
    }
}

void MilpModel::addCircle(const OrderCircle& circle)
{
    LinearSum broken;
    for (std::size_t index = 0; index < circle.size(); ++index) {
        const TrainOperation held = circle[index].first;
        const TrainOperation wanted = circle[(index + 1) % circle.size()].second;
        broken += 1 - holds(circle[index]);
        if (wanted.operation <= held.operation) {
            broken += (1 - variablesOf(held).visit) + (1 - variablesOf(wanted).visit);
        } else {
            // The train is only caught if it goes straight from the one to the other.
            const auto& successors = windowOf(held).successors;
            const auto turn = std::ranges::find(successors, wanted.operation) - successors.begin();
            broken += 1 - variablesOf(held).turns[static_cast<std::size_t>(turn)];
        }
    }
    m_program.requireAtLeast(broken, 1);
}

LinearSum MilpModel::holds(const Clash& order) const
{
    const auto open = m_clashes.open().find(order.unordered());
    if (open == m_clashes.open().end()) {
        return 1;
    }
    return order == open->first ? m_orders[open->second] : 1 - m_orders[open->second];
}

PartialPlan MilpModel::planAt(std::span<const double> values) const
{
    PartialPlan plan;
    for (std::size_t train = 0; train < m_variables.size(); ++train) {
        auto& path = plan.paths.emplace_back(1, 0);
        while (path.back() + 1 < m_variables[train].size()) {
            const auto& turns = m_variables[train][path.back()].turns;
            const auto taken = std::ranges::find_if(turns.begin(), turns.end() - 1,
                                                    [&](const LinearSum& turn) { return turn.holdsAt(values); });
            path.push_back(windowOf({train, path.back()}).successors[static_cast<std::size_t>(taken - turns.begin())]);
        }
    }
    plan.orders = m_clashes.fixed();
    for (const auto& [clash, stretch] : m_clashes.open()) {
        plan.orders.push_back(m_orders[stretch].holdsAt(values) ? clash : clash.reversed());
    }
    const auto isVisited = [&](TrainOperation at) {
        return std::ranges::binary_search(plan.paths[at.train], at.operation);
    };
    std::erase_if(plan.orders, [&](const Clash& order) { return !isVisited(order.first) || !isVisited(order.second); });
    return plan;
}

} // namespace raillab::solver
