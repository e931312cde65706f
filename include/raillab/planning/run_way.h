#pragma once

#include "raillab/planning/timetable_router.h"

namespace raillab {

/// Where a run goes, as a person says it. The route search finds the stations in between.
struct RunWay {
    /// Beside where it begins and ends on the layout, and where it must turn.
    enum class Stops : std::uint8_t { AtEveryPlatform, AtNamedStations, Nowhere };

    std::vector<StationId> stations; ///< The first, any via, and the last.
    bool comesFromYard = false;
    bool goesToYard = false;
    Stops stops = Stops::AtEveryPlatform;

    [[nodiscard]] RunWay reversed() const
    {
        return {{stations.rbegin(), stations.rend()}, goesToYard, comesFromYard, stops};
    }
};

/// A run with a call at each station on its way, and its tracks left open. All its arrivals are at `time`, until it is
/// retimed(). It turns at a station if it must, and goes on to the yard from an end at which it cannot stop. It is
/// refused if it finds no way.
[[nodiscard]] Result<Run> runAlong(const TimetableRouter& router, const std::string& number, VehicleId vehicle,
                                   const RunWay& way, LabTime time);

/// With only the via stations that the shortest way would miss.
[[nodiscard]] RunWay wayOf(const TimetableRouter& router, const Run& run);

/// The run on another way, with new times. At the stations that it keeps it stops as it did, if it still can, and it
/// leaves the first of them when it did. `others` is as for retimed().
[[nodiscard]] Result<Run> rerouted(const TimetableRouter& router, const Timetable& others, const Run& run,
                                   const RunWay& way, double margin);

} // namespace raillab
