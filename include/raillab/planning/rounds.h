#pragma once

#include "raillab/planning/run_timing.h"
#include "raillab/planning/run_way.h"

namespace raillab {

/// A run, or a run and its way back.
using RunsOfRound = std::vector<Run>;

struct RoundRequest {
    std::string number;
    VehicleId vehicle;
    RunWay way;
    LabTime departure; ///< From the way's first station.
    double margin = usualMargin;
    /// With one, the vehicle goes back after standing so long at the end, or in the yard.
    std::optional<Duration> turnaround;
};

/// Its runs have times, but no tracks yet, and mind no other vehicle. It is refused if it finds no way.
[[nodiscard]] Result<RunsOfRound> roundFor(const TimetableRouter& router, const Timetable& others,
                                           const RoundRequest& request);

struct Repetition {
    Duration period = 1h;
    std::size_t times = 2;        ///< With the first.
    std::optional<LabTime> until; ///< In place of `times`: none begins later.
};

/// A slip of the hand must not make thousands.
inline constexpr std::size_t mostRepeats = 200;

struct Repeats {
    std::vector<RunsOfRound> rounds;     ///< They still have the numbers of the first.
    std::vector<LabTime> withoutVehicle; ///< When those would have begun that are left out.
};

/// The later rounds. Each has the first one's vehicle if that can be there in time, and else a free one of its class.
/// The timetable must have the first round.
[[nodiscard]] Repeats repeatsOf(const TimetableRouter& router, Timetable timetable, const RunsOfRound& first,
                                const Repetition& repetition);

/// The vehicle's next run, if that leads back from where this one ends to where it begins.
[[nodiscard]] std::optional<RunId> wayBackOf(const Timetable& timetable, RunId run);

} // namespace raillab
