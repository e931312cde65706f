#pragma once

#include "raillab/solver/work_meter.h"

#include <span>

namespace raillab::solver {

/// A constant and multiples of variables.
struct LinearSum {
    struct Term {
        int variable = 0;
        double factor = 1;
    };

    double constant = 0;
    std::vector<Term> terms;

    LinearSum() = default;
    LinearSum(std::int64_t value) : constant(static_cast<double>(value)) {}

    LinearSum& operator+=(const LinearSum& other);
    friend LinearSum operator+(LinearSum left, const LinearSum& right) { return std::move(left += right); }
    friend LinearSum operator-(LinearSum left, const LinearSum& right) { return std::move(left += -1 * right); }
    friend LinearSum operator*(std::int64_t factor, LinearSum sum);

    /// For a sum that is 0 or 1.
    [[nodiscard]] bool holdsAt(std::span<const double> values) const;
};

struct ProgramOutcome {
    std::optional<std::vector<double>> values; ///< The best that were found.
    std::optional<Cost> bound;                 ///< Never above the cutoff.
    bool isComplete = false;                   ///< The values are optimal, or there are none below the cutoff.
};

/// A mixed-integer program whose optimum is a whole number. This is all that knows of CBC.
class LinearProgram {
public:
    /// A variable from zero up.
    [[nodiscard]] LinearSum addAmount(std::int64_t most);
    /// A variable that is 0 or 1.
    [[nodiscard]] LinearSum addChoice();
    void requireAtLeast(const LinearSum& sum, const LinearSum& least) { addRow(sum - least, false); }
    void requireEqual(const LinearSum& left, const LinearSum& right) { addRow(left - right, true); }
    void addCost(const LinearSum& cost) { m_objective += cost; }

    /// Looks for the least cost below the cutoff. Numbers that are too large for floating point give no outcome.
    [[nodiscard]] ProgramOutcome minimise(std::optional<Cost> cutoff, WorkMeter& meter) const;

private:
    void addRow(LinearSum sum, bool isEquation);

    std::vector<double> m_most;
    std::vector<int> m_choices;
    LinearSum m_objective;
    std::vector<int> m_rowStarts{0};
    std::vector<int> m_variables;
    std::vector<double> m_factors;
    std::vector<double> m_rowLeast;
    std::vector<double> m_rowMost;
    double m_largest = 1;
    bool m_isContradictory = false;
};

} // namespace raillab::solver
