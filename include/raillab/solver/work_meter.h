#pragma once

#include "raillab/solver/method.h"

namespace raillab::solver {

/// Counts a method's work against its budget, so that it stops at the same point on every machine.
class WorkMeter {
public:
    /// A tick is under ten nanoseconds of work: one look at one use of a resource.
    static constexpr std::size_t ticksPerEffort = 130'000;

    explicit WorkMeter(const Budget& budget) : m_budget(budget) {}

    void spend(std::size_t ticks) { m_ticks += ticks; }

    [[nodiscard]] std::size_t ticks() const { return m_ticks; }
    [[nodiscard]] std::int64_t effortSpent() const { return static_cast<std::int64_t>(m_ticks / ticksPerEffort); }
    [[nodiscard]] const Budget& budget() const { return m_budget; }
    [[nodiscard]] bool isSpent() const
    {
        return (m_budget.effort && effortSpent() >= *m_budget.effort) || m_budget.isOverdue();
    }

private:
    Budget m_budget;
    std::size_t m_ticks = 0;
};

} // namespace raillab::solver
