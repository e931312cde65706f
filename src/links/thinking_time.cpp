#include "raillab/links/thinking_time.h"

#include <algorithm>
#include <utility>

namespace raillab {

void ThinkingTime::add(std::function<void()> part)
{
    costs() ? m_parts.push_back(std::move(part)) : part();
}

void ThinkingTime::end(Seconds taken)
{
    if (!costs()) {
        return;
    }
    m_isBusy = true;
    const Duration cost = std::max(m_delay + toDuration(taken * m_factor), 1ms);
    // As if from outside, so that the journal has it as an input.
    m_scheduler.interject(m_scheduler.now() + cost, 0, [this, parts = std::exchange(m_parts, {})] {
        m_isBusy = false;
        std::ranges::for_each(parts, [](const auto& part) { part(); });
    });
}

} // namespace raillab
