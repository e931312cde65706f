#pragma once

#include "raillab/model/vehicle.h"

#include <vector>

namespace raillab {

/// Measures a decoder's inertia. The vehicle comes to the first detector at one level and is sent another there. The
/// time to the second tells how long it has taken to follow. Braking is tried first, since that ends slowly.
class InertiaProbe {
public:
    /// Both levels have been timed.
    InertiaProbe(SpeedLevel slow, SpeedLevel fast, int decoderSteps, Length track)
        : m_slow(slow), m_fast(fast), m_decoderSteps(decoderSteps), m_track(track)
    {
    }

    [[nodiscard]] SpeedLevel entry() const { return m_isBraking ? m_fast : m_slow; }
    [[nodiscard]] SpeedLevel timed() const { return m_isBraking ? m_slow : m_fast; }
    void add(Seconds time);

    [[nodiscard]] bool isOver() const { return m_isOver; }
    /// The number of the CV that is too high, if one is: 3 or 4.
    [[nodiscard]] std::optional<int> faultyCv() const
    {
        return m_lags.empty() ? std::nullopt : std::optional(m_isBraking ? 4 : 3);
    }
    /// What that must be set to, for the vehicle to behave as it does.
    [[nodiscard]] int value() const;

private:
    SpeedLevel m_slow;
    SpeedLevel m_fast;
    int m_decoderSteps;
    Length m_track;
    bool m_isBraking = true;
    bool m_isOver = false;
    std::vector<Length> m_lags; ///< The way gained or lost, in each try that has shown one.
};

} // namespace raillab
