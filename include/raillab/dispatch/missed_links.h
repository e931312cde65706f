#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// A run that comes too late for one that depends on it.
struct MissedLink {
    enum class Kind : std::uint8_t { Connection, Turnaround };

    Kind kind;
    RunId feeder;
    RunId run;
    StationId station;
    LabTime time;                      ///< At which the run is to leave.
    std::optional<Duration> shortfall; ///< None if one of them no longer calls there.
};

/// Those that are still ahead, in order of time.
[[nodiscard]] std::vector<MissedLink> missedLinksOf(const TrafficState& traffic, const Forecast& forecast,
                                                    std::span<const Connection> connections);

} // namespace raillab
