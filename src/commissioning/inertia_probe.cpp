#include "raillab/commissioning/inertia_probe.h"

#include "raillab/model/fault_plan.h"

#include <algorithm>
#include <cmath>

namespace raillab {

void InertiaProbe::add(Seconds time)
{
    constexpr std::size_t tries = 3; // A late frame looks like inertia, but not three times in a row.
    const Length noise = m_track * 0.004 + m_fast.speed * seconds(0.3);
    const Length lag = (m_track - timed().speed * time) * (m_isBraking ? 1 : -1);
    if (lag > noise) {
        m_lags.push_back(lag);
        m_isOver = m_lags.size() == tries;
    } else {
        m_lags.clear();
        m_isOver = !std::exchange(m_isBraking, false);
    }
}

/// While the speed changes evenly, the way differs by half the change times its time.
int InertiaProbe::value() const
{
    const Seconds ramp = std::ranges::min(m_lags) * 2 / (m_fast.speed - m_slow.speed);
    return static_cast<int>(std::lround(ramp / inertiaPerCv * m_decoderSteps / (m_fast.step - m_slow.step)));
}

} // namespace raillab
