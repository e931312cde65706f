#pragma once

#include "raillab/core/diagnostics.h"
#include "raillab/model/timetable.h"

namespace raillab {

/// What a timetable is to offer of one line. A round is a run from the yard to the yard, or one out and one back.
struct LineWish {
    struct Call {
        StationId station;
        bool stops = false;
        bool mayStop = false; ///< To let another train by.
        std::string track;    ///< Empty if any will do.
    };

    Place place;
    std::string name;
    std::vector<VehicleId> vehicles;     ///< They take the rounds in turn.
    std::vector<std::vector<Call>> runs; ///< Of a round.
    Duration period{};
    std::size_t rounds = 1;
    bool fillsHours = false;      ///< Then it has only as many of those as end in time.
    std::optional<LabTime> first; ///< When the first round is to begin.
    Duration tolerance = 5min;    ///< By which a round may begin off its period.
    double margin = 0.07;         ///< On the fastest run.
    Duration dwell{};
    Duration turn = 60s;
    bool isFineTuned = false;

    [[nodiscard]] bool turns() const { return runs.size() > 1; }
};

struct ConnectionWish {
    /// A line's stop, by the indices of the line, its run and its call.
    struct Stop {
        std::size_t line = 0;
        std::size_t run = 0;
        std::size_t call = 0;

        friend bool operator==(Stop, Stop) = default;
    };

    Place place;
    Stop feeder;
    Stop onward;
    Duration least = 2min;
    Duration most = 10min;

    /// The time beyond the least, or nothing if the connection is missed.
    [[nodiscard]] std::optional<Duration> excess(LabTime arrival, LabTime departure) const
    {
        const Duration time = departure - arrival;
        return time >= least && time <= most ? std::optional(time - least) : std::nullopt;
    }
};

/// What a kWh and a second of each delay cost when stopping trains are fine-tuned.
struct TuningWeights {
    double energy = 1;
    double finalDelay = 0.5;
    double delayOnTheWay = 0.1;
};

/// What fine-tuning may not trade for energy.
struct TuningLimits {
    double punctualShare = 0.9; ///< Of the trains that reach a main station within `punctual`.
    Duration punctual = 60s;
    Duration delayOnTheWay = 120s; ///< At a stop between those, with the longest dwells.
};

struct LineRequests {
    LabTime from; ///< All runs lie between these two.
    LabTime until;
    Duration buffer = 20s; ///< The least between two trains' blocking times.
    std::size_t candidates = 20;
    std::uint64_t seed = 1;
    TuningWeights tuning;
    TuningLimits tuningLimits;
    Duration dwellSpread = 10s; ///< The mean by which a dwell exceeds its minimum.
    std::vector<LineWish> lines;
    std::vector<ConnectionWish> connections;
};

} // namespace raillab
