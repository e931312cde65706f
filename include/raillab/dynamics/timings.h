#pragma once

#include "raillab/core/units.h"

#include <array>
#include <vector>

namespace raillab {

/// The times that a vehicle has taken over one stretch at one speed level, by direction.
class Timings {
public:
    /// `usualScatter` is that of a timing at other levels. A detector's jitter does not depend on the speed.
    explicit Timings(Seconds usualScatter = {}) : m_usualScatter(usualScatter) {}

    void add(bool isBack, Seconds time) { m_times.at(isBack ? 1 : 0).push_back(time); }

    /// Whether each direction has so many that are no outliers, and their mean is good to 0.2 %, or more would be
    /// hopeless.
    [[nodiscard]] bool suffice(std::size_t least) const;
    /// Of the two directions' means, without outliers. There must be a timing.
    [[nodiscard]] Seconds mean() const;
    /// The standard deviation of one timing.
    [[nodiscard]] Seconds scatter() const;
    [[nodiscard]] std::size_t count() const { return m_times[0].size() + m_times[1].size(); }
    [[nodiscard]] std::size_t outliers() const { return count() - kept(0).size() - kept(1).size(); }

private:
    [[nodiscard]] std::vector<Seconds> kept(std::size_t direction) const;

    Seconds m_usualScatter;
    std::array<std::vector<Seconds>, 2> m_times;
};

[[nodiscard]] Seconds medianOf(std::vector<Seconds> times);

} // namespace raillab
