#pragma once

#include <cstddef>
#include <vector>

namespace raillab {

/// Places things on a line, so that each gap is wide enough and the sum of width times stiffness is least. Unlike
/// Columns it finds the very best, and so suits a station but not a network.
class Spacing {
public:
    explicit Spacing(std::size_t things) : m_gapsAt(things) {}

    /// Gaps must not form a circle.
    void addGap(std::size_t first, std::size_t second, double least, int stiffness = 0);
    /// Draws two things together, whichever comes first.
    void attract(std::size_t a, std::size_t b, int stiffness);

    [[nodiscard]] std::vector<double> solve();

private:
    struct Gap {
        std::size_t first;
        std::size_t second;
        double least;
        int stiffness;
        int thrust = 0; ///< With which its ends press on it. Only a gap at its least width has any.
    };

    void openGaps();
    void relieve(std::size_t thing);

    std::vector<Gap> m_gaps;
    std::vector<std::vector<std::size_t>> m_gapsAt;
    std::vector<double> m_places;
    std::vector<int> m_pulls; ///< Towards higher places, and not yet borne by a gap.
};

} // namespace raillab
