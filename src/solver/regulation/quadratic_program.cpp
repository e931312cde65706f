#include "raillab/solver/quadratic_program.h"

#include <ClpCholeskyBase.hpp>
#include <ClpInterior.hpp>
#include <ClpSimplex.hpp>
#include <CoinPackedMatrix.hpp>

#include <numeric>

namespace raillab::solver {

namespace {

/// About 30 are needed.
constexpr int mostBarrierIterations = 100;

/// Eliminates the variables and then the constraints, each in the order given. With an order of its own, CLP takes
/// time in the square of their number.
class FactoriserInOrder : public ClpCholeskyBase {
public:
    FactoriserInOrder() { setKKT(true); }

    int order(ClpInterior* model) override
    {
        const int status = ClpCholeskyBase::order(model);
        std::iota(permute_, permute_ + numberRows_, 0);
        std::iota(permuteInverse_, permuteInverse_ + numberRows_, 0);
        return status;
    }
};

} // namespace

std::size_t QuadraticProgram::add(Variable variable)
{
    m_variables.push_back(variable);
    return m_variables.size() - 1;
}

void QuadraticProgram::require(const std::vector<Term>& terms, double least, double most)
{
    for (const auto& [variable, factor] : terms) {
        m_columns.push_back(static_cast<int>(variable));
        m_factors.push_back(factor);
    }
    m_rowStarts.push_back(static_cast<int>(m_columns.size()));
    m_rowLeast.push_back(least);
    m_rowMost.push_back(most);
}

std::optional<std::vector<double>> QuadraticProgram::minimise() const
{
    const auto each = [this](double Variable::*part, double factor = 1) {
        std::vector<double> values;
        values.reserve(m_variables.size());
        for (const Variable& variable : m_variables) {
            values.push_back(variable.*part * factor);
        }
        return values;
    };
    const auto count = static_cast<int>(m_variables.size());
    const CoinPackedMatrix rows(false, count, static_cast<int>(m_rowLeast.size()), m_rowStarts.back(), m_factors.data(),
                                m_columns.data(), m_rowStarts.data(), nullptr);
    std::vector<int> diagonal(m_variables.size() + 1);
    std::iota(diagonal.begin(), diagonal.end(), 0);

    // Where there is no solution, the interior-point method diverges and CLP aborts the process.
    ClpSimplex constraints;
    constraints.setLogLevel(0);
    constraints.loadProblem(rows, each(&Variable::least).data(), each(&Variable::most).data(), nullptr,
                            m_rowLeast.data(), m_rowMost.data());
    constraints.dual();
    if (!constraints.isProvenOptimal()) {
        return std::nullopt;
    }

    ClpInterior model;
    model.setLogLevel(0);
    model.setMaximumBarrierIterations(mostBarrierIterations);
    model.loadProblem(rows, each(&Variable::least).data(), each(&Variable::most).data(), each(&Variable::cost).data(),
                      m_rowLeast.data(), m_rowMost.data());
    model.loadQuadraticObjective(count, diagonal.data(), diagonal.data(), each(&Variable::squareCost, 2).data());
    model.setCholesky(new FactoriserInOrder); // The model owns it.
    model.primalDual();
    // With large costs it often stops short of its own tolerances, which are absolute.
    const double gap = std::abs(model.primalObjective() - model.dualObjective());
    const bool isNearEnough =
        model.sumPrimalInfeasibilities() < 0.01 && gap < 1e-3 * (1 + std::abs(model.primalObjective()));
    if (model.status() != 0 && !isNearEnough) {
        return std::nullopt;
    }
    return std::vector(model.primalColumnSolution(), model.primalColumnSolution() + count);
}

} // namespace raillab::solver
