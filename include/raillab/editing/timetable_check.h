#pragma once

#include "raillab/dispatch/delay_forecast.h"
#include "raillab/editing/timetable_rows.h"
#include "raillab/planning/timetable_router.h"

namespace raillab {

/// What has become of one run's rows.
struct CheckedRun {
    std::optional<RunId> read;   ///< In TimetableCheck::read, if its stations, tracks, times and vehicle make sense.
    std::optional<RunId> routed; ///< In TimetableCheck::routed, if it can also be run with the others.
    std::vector<std::string> faults; ///< Why not.
};

/// A timetable's rows, sorted into those that can be run and those that cannot.
struct TimetableCheck {
    TimetableCheck(const TimetableRouter& router, const TimetableRows& rows);

    /// Where a run of `routed` is among the rows' runs.
    [[nodiscard]] std::size_t indexOfRouted(RunId run) const;

    std::vector<CheckedRun> runs; ///< As the rows have them.
    Timetable read;
    std::unique_ptr<RoutedTimetable> routed; ///< Never null, though it may have no runs.
    std::unique_ptr<DelayForecast> outlook;  ///< Of those.
    bool wasReadWithWarnings = false;
};

/// The run, or why it does not fit the layout or the fleet.
[[nodiscard]] Result<Run> readRun(const TimetableRouter& router, const RunRows& rows);

} // namespace raillab
