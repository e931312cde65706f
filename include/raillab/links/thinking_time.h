#pragma once

#include "raillab/core/scheduler.h"
#include "raillab/model/uncertainty.h"

namespace raillab {

/// Makes a dispatcher for which the clock is held pay for its answers in lab time. The trains run on until an answer
/// takes effect, and the dispatcher is not asked meanwhile.
class ThinkingTime {
public:
    ThinkingTime(Scheduler& scheduler, const Uncertainty& uncertainty)
        : m_scheduler(scheduler), m_delay(uncertainty.answerDelay), m_factor(uncertainty.thinkingFactor)
    {
    }

    [[nodiscard]] bool costs() const { return m_delay > Duration() || m_factor > 0; }
    [[nodiscard]] bool isBusy() const { return m_isBusy; }

    /// A part of the answer. It is carried out at once if thinking costs nothing.
    void add(std::function<void()> part);
    /// The answer is whole, and has taken so much wall time.
    void end(Seconds taken);

private:
    Scheduler& m_scheduler;
    Duration m_delay;
    double m_factor;
    std::vector<std::function<void()>> m_parts;
    bool m_isBusy = false;
};

} // namespace raillab
