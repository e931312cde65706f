#pragma once

#include "milp/clash.h"
#include "milp/time_windows.h"

#include <map>

namespace raillab::solver {

/// The clashes that a model knows of so far, and the circles of orders that it must avoid.
///
/// Where neither train has a choice of path, they cannot change their order from one clash to the next. Such a
/// stretch needs only one order variable.
class ClashSet {
public:
    ClashSet(const Problem& problem, const TimeWindows& windows) : m_problem(problem), m_windows(windows) {}

    /// Adds a clash whose order is to be chosen, and the ends of its stretch, where the trains would wait.
    void addOpen(const Clash& clash);
    void addFixed(const Clash& order);
    void addCircle(OrderCircle circle) { m_circles.push_back(std::move(circle)); }

    /// Each clash, unordered, with the number of its stretch.
    [[nodiscard]] const std::map<Clash, std::size_t>& open() const { return m_open; }
    [[nodiscard]] std::size_t stretches() const { return m_stretches; }
    [[nodiscard]] const std::vector<Clash>& fixed() const { return m_fixed; }
    [[nodiscard]] const std::vector<OrderCircle>& circles() const { return m_circles; }

private:
    [[nodiscard]] const TimeWindow& windowOf(TrainOperation at) const
    {
        return m_windows.trains[at.train][at.operation];
    }
    [[nodiscard]] bool canOccur(const Clash& clash) const;
    [[nodiscard]] std::vector<TrainOperation> inseparableFrom(TrainOperation at) const;
    std::vector<Clash> markStretch(const Clash& clash);
    void include(const Clash& clash);
    void forbidSwaps(const Clash& order);

    const Problem& m_problem;
    const TimeWindows& m_windows;
    std::map<Clash, std::size_t> m_stretchOf;
    std::size_t m_stretches = 0;
    std::map<Clash, std::size_t> m_open;
    std::vector<Clash> m_fixed;
    std::vector<OrderCircle> m_circles;
};

} // namespace raillab::solver
