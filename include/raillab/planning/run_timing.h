#pragma once

#include "raillab/planning/timetable_router.h"

namespace raillab {

/// The share by which a new run's times exceed its fastest run, unless the user says otherwise.
inline constexpr double usualMargin = 0.1;

/// A vehicle gets so long to turn within a run, or when it is late for its next one.
inline constexpr Duration shortestTurnaround = 3min;

/// Arrivals and departures are put on whole half minutes, by rounding up.
[[nodiscard]] LabTime nextHalfMinute(LabTime time);

/// How long a timetable lets the vehicle stand at a stop: its minimum dwell, and at least half a minute.
[[nodiscard]] Duration usualDwell(const Settings& settings, const Vehicle& vehicle);

/// Whether the station has a stopping position that the vehicle may use.
[[nodiscard]] bool canStopAt(const Infrastructure& infrastructure, StationId station, const Vehicle& vehicle);

/// The run that the vehicle works before or after this one.
[[nodiscard]] std::optional<RunId> runBefore(const WorkingPlan& plan, RunId run);
[[nodiscard]] std::optional<RunId> runAfter(const WorkingPlan& plan, RunId run);

/// What the vehicle needs, with a margin, from the end of its run before to the beginning of this one: for any empty
/// move, and the ways to and from the yard. It is zero if the vehicle is there already.
[[nodiscard]] Duration positioningTime(const WorkingPlan& plan, RunId run);

struct TimingRequest {
    double margin = usualMargin;
    std::size_t anchor = 0; ///< The call that keeps its departure, or else its arrival.
    /// If there is one, only the way from the stop before this call to the stop after it is timed anew.
    std::optional<std::size_t> around;
};

/// The run with times from its fastest run. Each stop keeps its length. `others` tells where the vehicle comes from,
/// since one that turns starts from the other end of the platform. It is refused if it finds no way.
[[nodiscard]] Result<Run> retimed(const TimetableRouter& router, const Timetable& others, Run run,
                                  const TimingRequest& timing);

/// Gives a pass the usual dwell, or takes a stop's away. The times after it stay as they are.
void setStop(Call& call, bool stops, const Settings& settings, const Vehicle& vehicle);

} // namespace raillab
