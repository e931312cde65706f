#pragma once

#include "raillab/model/timetable.h"
#include "raillab/model/vehicle.h"

namespace raillab {

struct RunDelays {
    Duration entry{};              ///< Postpones the first call of a run from the fiddle yard.
    std::vector<Duration> primary; ///< Prolongs the stop, by call.
    /// By call, or empty: what a stop needs beyond its minimum dwell. No table has these; see Uncertainty.
    std::vector<Duration> longerDwells = {};

    /// The primary delay at a call or, without one, the delay at entry.
    [[nodiscard]] Duration& at(std::optional<std::size_t> call) { return call ? primary[*call] : entry; }
    [[nodiscard]] Duration at(std::optional<std::size_t> call) const { return call ? primary[*call] : entry; }
};

using Delays = Table<RunId, RunDelays>;

[[nodiscard]] Delays noDelays(const Timetable& timetable);

/// Only a train that stands and is to leave again can be held up.
[[nodiscard]] inline bool canBeDelayed(const Call& call)
{
    return call.stops() && call.departure;
}

/// The call that takes the run's delay at a station: the first there that can be delayed.
[[nodiscard]] std::optional<std::size_t> firstStopAt(const Run& run, StationId station);

/// How heavily the track is used. The heavier, the more and the longer the delays.
enum class Utilisation : std::uint8_t { Low, High };

struct DelayModel {
    Utilisation accessRoutes = Utilisation::High;
    Utilisation stations = Utilisation::High;
    double scale = 1; ///< Multiplies every delay.
};

/// Of the stops that drawDelays() prolongs.
[[nodiscard]] Duration meanDelayAtStop(TrainClass trainClass, const DelayModel& model);

/// Draws from Schwanhäußer's distribution, F(t) = 1 - p exp(-t / mean), in hundredths of a minute as a delay table
/// holds them.
[[nodiscard]] Delays drawDelays(const Timetable& timetable, const Fleet& fleet, const DelayModel& model,
                                std::uint64_t seed);

} // namespace raillab
