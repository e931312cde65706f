#pragma once

#include "raillab/model/settings.h"
#include "raillab/model/timetable.h"

#include <span>

namespace raillab {

// What a person does to a timetable. Whether the result can be run is for the caller to find out.

[[nodiscard]] Timetable withRunShifted(Timetable timetable, RunId run, Duration by);

/// Moves an arrival or departure and all that follows it in the run, but no earlier than the time before it. A pass
/// becomes a stop, with `dwell` as its minimum, if only its departure moves. A stop becomes a pass when they meet.
[[nodiscard]] Timetable withTimeShifted(Timetable timetable, RunId run, std::size_t call, bool isDeparture, Duration by,
                                        Duration dwell);

/// Where the vehicle turns or goes on there, its other run gets that track too.
[[nodiscard]] Timetable withTrack(Timetable timetable, RunId run, std::size_t call, const std::string& track);

/// Adds the run again as the last, with the next free number and in the next hour in which its vehicle has no other.
[[nodiscard]] Timetable withCopyOf(Timetable timetable, RunId run);

[[nodiscard]] Timetable withoutRun(const Timetable& timetable, RunId run);

/// Adds them as the last.
[[nodiscard]] Timetable withRuns(Timetable timetable, std::span<const Run> runs);

[[nodiscard]] Timetable runsWhere(const Timetable& timetable, const std::function<bool(const Run&)>& isWanted);

/// Moves all the times of these calls.
void shiftCalls(std::span<Call> calls, Duration by);

/// The number with its last digits raised by `step`. One that ends in no digit gets a slash and the step.
[[nodiscard]] std::string numberAfter(const std::string& number, std::size_t step);

} // namespace raillab
