#pragma once

#include <cstddef>
#include <vector>

namespace raillab {

/// Sets of numbers that can be joined.
class Partition {
public:
    explicit Partition(std::size_t size);

    [[nodiscard]] std::size_t operator[](std::size_t member) const;
    /// The joined set goes by the number of the first.
    void join(std::size_t a, std::size_t b) { m_parents[(*this)[b]] = (*this)[a]; }

private:
    mutable std::vector<std::size_t> m_parents;
};

/// Places marks from left to right, so that each gap is wide enough and the stiff ones are no wider than they must be.
class Columns {
public:
    explicit Columns(std::size_t marks) : m_same(marks), m_rightward(marks), m_leftward(marks) {}

    void addGap(std::size_t left, std::size_t right, double least, double stiffness);
    /// Puts two marks in one column, unless one must lie to the right of the other. Returns whether it did.
    bool align(std::size_t a, std::size_t b);
    /// Adds a gap, unless the marks are in one column or must lie the other way round.
    void order(std::size_t left, std::size_t right, double least, double stiffness);

    /// Of each mark. Parts that nothing joins follow one another, `apart` from each other.
    [[nodiscard]] std::vector<double> solve(double apart);

private:
    struct Gap {
        std::size_t other;
        double least;
        double stiffness;
    };
    using Gaps = std::vector<std::vector<Gap>>;

    [[nodiscard]] bool reaches(std::size_t from, std::size_t to) const;
    void pushRight();
    bool shift(std::size_t mark, const Gaps& ahead, const Gaps& behind, double sign);

    Partition m_same;
    Gaps m_rightward;
    Gaps m_leftward;
    std::vector<double> m_places;
};

} // namespace raillab
