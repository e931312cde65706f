#pragma once

#include "raillab/core/id.h"
#include "raillab/core/lab_time.h"
#include "raillab/core/station_route.h"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace raillab {

/// A run's visit to a station, whether it stops or not.
struct Call {
    StationId station;
    std::optional<LabTime> arrival;   ///< None where the run starts.
    std::optional<LabTime> departure; ///< None where it ends.
    StationRoute route;
    Duration minimumDwell{};
    int line = 0; ///< In the file.
    /// In a working plan: which call of the planned run it serves, if any.
    std::optional<std::size_t> plannedIndex = std::nullopt;

    [[nodiscard]] bool stops() const { return arrival != departure; }
    [[nodiscard]] LabTime firstTime() const { return arrival.value_or(departure.value_or(LabTime())); }
    [[nodiscard]] LabTime lastTime() const { return departure.value_or(arrival.value_or(LabTime())); }
};

/// What has or will become of a call. A time is missing where the run starts or ends, or does not get that far.
struct CallResult {
    std::optional<LabTime> arrival;
    std::optional<LabTime> departure;
    std::string track;

    friend bool operator==(const CallResult&, const CallResult&) = default;
};

struct Run {
    std::string number;
    VehicleId vehicle;
    std::vector<Call> calls;  ///< At least one.
    bool isCancelled = false; ///< In a working plan. It then has no trip.

    [[nodiscard]] bool comesFromYard() const { return calls.front().arrival.has_value(); }
    [[nodiscard]] bool goesToYard() const { return calls.back().departure.has_value(); }
    /// The first call there that is not yet left, or else the last one there.
    [[nodiscard]] std::optional<std::size_t> callAt(StationId station,
                                                    const std::function<bool(std::size_t)>& isLeft) const;
    /// In a working plan: the call that serves this one of the planned run, unless it is cancelled.
    [[nodiscard]] std::optional<std::size_t> callServing(std::size_t plannedIndex) const;
    /// Whether lateness counts there: the run arrives to stop, or ends.
    [[nodiscard]] bool isScoredAt(std::size_t call) const
    {
        return calls[call].arrival && (calls[call].stops() || call + 1 == calls.size());
    }
    /// Given what becomes of the last call. Nothing if the run does not get there; being early counts as no delay.
    [[nodiscard]] std::optional<Duration> finalDelay(const CallResult& last) const;
};

struct Timetable {
    std::string file;
    Table<RunId, Run> runs;

    /// By train number, in any letter case.
    [[nodiscard]] std::optional<RunId> find(std::string_view number) const;
    /// The cause for a fault about a number that find() does not know.
    [[nodiscard]] std::string unknownTrain(std::string_view number) const;
    /// The runs of each vehicle, in the order in which it works them.
    [[nodiscard]] Table<VehicleId, std::vector<RunId>> circulations(std::size_t vehicles) const;
};

} // namespace raillab
