#include "milp/linear_program.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <ClpEventHandler.hpp>
#include <OsiClpSolverInterface.hpp>

#include <algorithm>
#include <cmath>
#include <mutex>

namespace raillab::solver {
namespace {

/// Beyond these, rounding could pass for a proof.
constexpr double largestTrustedFactor = 1e8;
constexpr double largestTrustedCost = 1e12;

/// What a step of CBC takes, fitted to its running time.
struct CbcTicks {
    std::size_t fixed;
    std::size_t perRowOrColumn;
};
constexpr CbcTicks ticksToLoad{30'000, 200};
constexpr CbcTicks ticksPerPivot{300, 1};
constexpr CbcTicks ticksPerNode{6000, 30};

/// Charges CBC's work to the meter, and says when to stop.
struct CbcWatch {
    /// For so many pivots after the budget's end, CBC may finish its node, which keeps the bound valid.
    static constexpr int pivotsOfGrace = 100;

    WorkMeter& meter;
    std::size_t size; ///< Rows and columns.
    int pivotsOverdue = 0;

    void charge(CbcTicks ticks) const { meter.spend(ticks.fixed + ticks.perRowOrColumn * size); }

    /// CBC takes a linear program that was broken off for an infeasible one, so nothing is proved after that.
    [[nodiscard]] bool hasBrokenOff() const { return pivotsOverdue > pivotsOfGrace; }
};

class PivotCounter : public ClpEventHandler {
public:
    explicit PivotCounter(CbcWatch& watch) : m_watch(&watch) {}

    [[nodiscard]] ClpEventHandler* clone() const override { return new PivotCounter(*this); }

    int event(Event event) override
    {
        constexpr int carryOn = -1;
        if (event != endOfIteration) {
            return carryOn;
        }
        m_watch->charge(ticksPerPivot);
        m_watch->pivotsOverdue += m_watch->meter.isSpent() ? 1 : 0;
        return m_watch->hasBrokenOff() ? 0 : carryOn;
    }

private:
    CbcWatch* m_watch;
};

class NodeCounter : public CbcEventHandler {
public:
    explicit NodeCounter(CbcWatch& watch) : m_watch(&watch) {}

    [[nodiscard]] CbcEventHandler* clone() const override { return new NodeCounter(*this); }

    using CbcEventHandler::event;
    CbcAction event(CbcEvent event) override
    {
        if (event != node) {
            return noAction;
        }
        m_watch->charge(ticksPerNode);
        return m_watch->meter.isSpent() ? stop : noAction;
    }

private:
    CbcWatch* m_watch;
};

/// CBC 2.10 keeps state in static variables.
std::unique_lock<std::timed_mutex> turnAtCbc(const Budget& budget)
{
    static std::timed_mutex mutex;
    return budget.deadline ? std::unique_lock(mutex, *budget.deadline) : std::unique_lock(mutex);
}

void silence(OsiClpSolverInterface& relaxation)
{
    relaxation.messageHandler()->setLogLevel(0);
    relaxation.getModelPtr()->setLogLevel(0);
    ClpSolve options;
    options.setSpecialOption(2, 1); // No handler for Ctrl+C.
    options.setPresolveType(ClpSolve::presolveOff);
    options.setSolveType(ClpSolve::useDual);
    relaxation.setSolveOptions(options);
}

/// Sums are in whole numbers, so half a unit separates rounding from a real difference.
ProgramOutcome branchAndBound(OsiClpSolverInterface& relaxation, double offset, std::optional<Cost> cutoff,
                              double largest, CbcWatch& watch)
{
    const auto asBound = [&](double value) {
        const auto bound = static_cast<Cost>(std::ceil(std::clamp(value + offset - 0.25, 0.0, largestTrustedCost)));
        return std::min(bound, cutoff.value_or(bound));
    };
    const PivotCounter pivots(watch);
    relaxation.getModelPtr()->passInEventHandler(&pivots);
    relaxation.resolve();
    if (watch.hasBrokenOff() || !relaxation.isProvenOptimal()) {
        const bool isInfeasible = !watch.hasBrokenOff() && relaxation.isProvenPrimalInfeasible();
        return {.bound = isInfeasible ? cutoff : std::nullopt, .isComplete = isInfeasible};
    }
    ProgramOutcome outcome{.bound = asBound(relaxation.getObjValue())};
    outcome.isComplete = outcome.bound == cutoff;
    if (outcome.isComplete || watch.meter.isSpent()) {
        return outcome;
    }

    CbcModel model(relaxation);
    const NodeCounter nodes(watch);
    model.passInEventHandler(&nodes);
    model.setLogLevel(0);
    // Strong branching would make pivots that the meter does not see.
    model.setNumberStrong(0);
    model.setNumberBeforeTrust(0);
    // Times a big M, what still counts as whole must stay well below a second.
    model.setIntegerTolerance(std::min(1e-6, 0.01 / largest));
    model.setCutoffIncrement(0.5);
    if (cutoff) {
        model.setCutoff(static_cast<double>(*cutoff) - offset - 0.5);
    }
    model.branchAndBound();

    if (const double* best = model.bestSolution()) {
        outcome.values.emplace(best, best + model.getNumCols());
    }
    if (watch.hasBrokenOff() || model.isAbandoned()) {
        return outcome;
    }
    outcome.isComplete = model.status() == 0 && !watch.meter.isSpent();
    if (outcome.isComplete) {
        outcome.bound = outcome.values ? asBound(model.getObjValue()) : cutoff;
    } else if (const double open = model.getBestPossibleObjValue(); open < largestTrustedCost) {
        outcome.bound = std::max(*outcome.bound, asBound(open));
    }
    return outcome;
}

} // namespace

LinearSum& LinearSum::operator+=(const LinearSum& other)
{
    constant += other.constant;
    terms.insert(terms.end(), other.terms.begin(), other.terms.end());
    return *this;
}

LinearSum operator*(std::int64_t factor, LinearSum sum)
{
    if (factor == 0) {
        return {};
    }
    sum.constant *= static_cast<double>(factor);
    for (LinearSum::Term& term : sum.terms) {
        term.factor *= static_cast<double>(factor);
    }
    return sum;
}

bool LinearSum::holdsAt(std::span<const double> values) const
{
    double value = constant;
    for (const auto& [variable, factor] : terms) {
        value += factor * values[static_cast<std::size_t>(variable)];
    }
    return value > 0.5;
}

LinearSum LinearProgram::addAmount(std::int64_t most)
{
    LinearSum sum;
    sum.terms.push_back({static_cast<int>(m_most.size())});
    m_most.push_back(static_cast<double>(most));
    return sum;
}

LinearSum LinearProgram::addChoice()
{
    m_choices.push_back(static_cast<int>(m_most.size()));
    return addAmount(1);
}

void LinearProgram::addRow(LinearSum sum, bool isEquation)
{
    std::ranges::sort(sum.terms, {}, &LinearSum::Term::variable);
    for (auto term = sum.terms.begin(); term != sum.terms.end();) {
        const int variable = term->variable;
        double factor = 0;
        for (; term != sum.terms.end() && term->variable == variable; ++term) {
            factor += term->factor;
        }
        if (factor != 0) {
            m_variables.push_back(variable);
            m_factors.push_back(factor);
            m_largest = std::max(m_largest, std::abs(factor));
        }
    }
    if (m_rowStarts.back() == std::ssize(m_variables)) {
        m_isContradictory = m_isContradictory || sum.constant < 0 || (isEquation && sum.constant > 0);
        return;
    }
    m_rowStarts.push_back(static_cast<int>(m_variables.size()));
    m_rowLeast.push_back(-sum.constant);
    m_rowMost.push_back(isEquation ? -sum.constant : COIN_DBL_MAX);
}

ProgramOutcome LinearProgram::minimise(std::optional<Cost> cutoff, WorkMeter& meter) const
{
    CbcWatch watch{meter, m_most.size() + m_rowLeast.size()};
    watch.charge(ticksToLoad);
    if (m_isContradictory) {
        return {.bound = cutoff, .isComplete = true};
    }
    std::vector<double> costs(m_most.size());
    double dearest = std::max(m_objective.constant, static_cast<double>(cutoff.value_or(0)));
    for (const auto& [variable, factor] : m_objective.terms) {
        dearest = std::max(dearest, costs[static_cast<std::size_t>(variable)] += factor);
    }
    const auto turn = turnAtCbc(meter.budget());
    if (!turn || m_largest > largestTrustedFactor || dearest > largestTrustedCost) {
        return {};
    }
    const CoinPackedMatrix rows(false, static_cast<int>(m_most.size()), static_cast<int>(m_rowLeast.size()),
                                m_rowStarts.back(), m_factors.data(), m_variables.data(), m_rowStarts.data(), nullptr);
    OsiClpSolverInterface relaxation;
    silence(relaxation);
    relaxation.loadProblem(rows, nullptr, m_most.data(), costs.data(), m_rowLeast.data(), m_rowMost.data());
    relaxation.setInteger(m_choices.data(), static_cast<int>(m_choices.size()));
    return branchAndBound(relaxation, m_objective.constant, cutoff, m_largest, watch);
}

} // namespace raillab::solver
