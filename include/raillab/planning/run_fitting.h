#pragma once

#include "raillab/planning/timetable_router.h"

namespace raillab {

/// What was done to a run to keep it clear of the others.
struct RunAdjustment {
    enum class Kind : std::uint8_t { Start, Wait, Track };

    Kind kind;
    std::size_t run;
    std::size_t call;
};

struct FittedRuns {
    std::vector<Run> runs; ///< With a track at each call, if they find a way.
    std::vector<RunAdjustment> adjustments;
    std::optional<std::size_t> firstUnfitted; ///< The first run for which no free path was found.
};

/// Fits runs of one vehicle, given in order of time, among the others, which stay as they are and must be able to run.
/// It takes other station tracks, waits at stations, or starts later; only if none of that helps does it start earlier.
/// The vehicle also needs a free track before its first run and after its last.
[[nodiscard]] FittedRuns fitRuns(const TimetableRouter& router, const Timetable& others, std::vector<Run> runs);

/// Only fills in the tracks that these runs of one vehicle leave open, so that each starts where the one before ends.
[[nodiscard]] std::vector<Run> withTracksChosen(const TimetableRouter& router, const Timetable& others,
                                                std::vector<Run> runs);

} // namespace raillab
