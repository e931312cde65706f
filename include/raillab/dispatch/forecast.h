#pragma once

#include "raillab/dispatch/traffic_state.h"
#include "raillab/dynamics/blocking_time.h"
#include "raillab/traffic/signal_corridor.h"

namespace raillab {

struct RunForecast {
    std::vector<CallResult> calls;
    /// Its vehicle comes to a track that is blocked for good, and has no way round it.
    std::optional<CircuitId> blockedBy;
};

/// A vehicle's whole day, on one odometer. Times count from midnight.
struct VehicleForecast {
    SpeedCurve trajectory;
    std::vector<PlacedStep> steps;
    std::vector<std::optional<RunId>> runs; ///< By step; none on an empty move.
    std::vector<Passage> passages;

    /// What it stands on at the start counts for its first step, which it may never take.
    [[nodiscard]] std::optional<RunId> runOf(const BlockingTime& time) const
    {
        return runs.empty() ? std::nullopt : runs[time.step];
    }
};

/// Two trains that are to have the same track at once, over one or more circuits in a row.
struct Conflict {
    struct Party {
        VehicleId vehicle;
        std::optional<RunId> run;

        friend bool operator==(Party, Party) = default;
    };

    Party first; ///< Who is to have the first of those circuits first.
    Party second;
    CircuitId circuit;
    LabTime begin;
    Seconds overlap; ///< The longest.
};

/// What has happened and will, if no train waits for another.
struct Forecast {
    Table<RunId, RunForecast> runs;
    Table<VehicleId, VehicleForecast> vehicles;
    Table<VehicleId, Stairway> stairways;
    std::vector<Conflict> conflicts; ///< Those that are not over, in order of time.

    [[nodiscard]] const BlockingTime& timeOf(Clash::Party party) const { return stairways[party.vehicle][party.index]; }
    [[nodiscard]] const Passage& passageOf(Clash::Party party) const
    {
        return vehicles[party.vehicle].passages[timeOf(party).step];
    }
};

/// Without a scale, all of it is microscopic.
[[nodiscard]] Forecast forecastOf(const TrafficState& traffic, const Scale* scale = nullptr);
/// The same with only the trips that matter by then, and their conflicts up to then. Other runs have no calls.
[[nodiscard]] Forecast forecastUntil(const TrafficState& traffic, LabTime until);
/// The same from one at another scale, if that differs only for some vehicles.
[[nodiscard]] Forecast redrawn(Forecast forecast, const TrafficState& traffic, const Scale* scale,
                               const std::function<bool(VehicleId)>& changes);

/// The forecast, without its conflicts, if at each the train that comes second waits at its signal. It is an estimate:
/// where trains would wait for each other, the lab holds one back sooner, and this lets it go.
/// With `until`, it has only the trips and waits that matter by then.
[[nodiscard]] Forecast forecastWithWaits(const TrafficState& traffic, std::optional<LabTime> until = std::nullopt,
                                         UnadvisedBrakings unadvised = {});

/// An empty move has its vehicle's name, and so has a run that a dispatcher has added.
[[nodiscard]] std::string nameOf(const PlannedScenario& scenario, Conflict::Party party);

} // namespace raillab
