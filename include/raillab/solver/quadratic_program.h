#pragma once

#include <limits>
#include <optional>
#include <vector>

namespace raillab::solver {

/// Minimises a sum of squares and multiples of single variables, under linear constraints. It is solved by CLP's
/// interior-point method.
class QuadraticProgram {
public:
    static constexpr double unbounded = std::numeric_limits<double>::max();

    struct Variable {
        double least = -unbounded;
        double most = unbounded;
        double squareCost = 0;
        double cost = 0;
    };

    struct Term {
        std::size_t variable;
        double factor = 1;
    };

    std::size_t add(Variable variable);
    /// A variable may come in only one of the terms. Constraints that share variables should come close together.
    void require(const std::vector<Term>& terms, double least, double most = unbounded);

    /// The value of each variable, or nothing if the solver finds none that keep the constraints.
    [[nodiscard]] std::optional<std::vector<double>> minimise() const;

private:
    std::vector<Variable> m_variables;
    std::vector<int> m_rowStarts{0};
    std::vector<int> m_columns;
    std::vector<double> m_factors;
    std::vector<double> m_rowLeast;
    std::vector<double> m_rowMost;
};

} // namespace raillab::solver
