#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// A picture with its forecast, as a dispatcher looks at them.
struct DelayForecast {
    explicit DelayForecast(TrafficState known);

    /// The first call that the run has yet to leave, or else its last.
    [[nodiscard]] std::size_t nextCall(RunId run) const;
    /// At the next arrival or departure. Nothing if the run will never get there.
    [[nodiscard]] std::optional<Duration> delayOf(RunId run) const;

    TrafficState picture;
    Forecast forecast;
    std::vector<Clash> clashes;
    /// The final delays of all runs by their weights, with the knock-on delays of the conflicts.
    Seconds weightedDelay;
};

} // namespace raillab
