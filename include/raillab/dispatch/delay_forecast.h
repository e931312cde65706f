#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// The day's two scores as a dispatcher can foresee them, with the knock-on delays of the conflicts.
struct ExpectedScore {
    Seconds finalDelay;
    Seconds stopDelay;
};

[[nodiscard]] ExpectedScore expectedScoreOf(const TrafficState& picture);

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
    Seconds weightedStopDelay;
};

} // namespace raillab
