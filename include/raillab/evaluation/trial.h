#pragma once

#include "raillab/evaluation/capacity.h"

namespace raillab {

/// What a study keeps of one operation of a scenario, and what comparisons are made from.
struct Trial {
    struct Train {
        std::string number;
        TrainClass trainClass;
        double weight;
        Seconds primaryDelay;
        Seconds startingDelay;
        std::optional<Seconds> finalDelay;
        int unplannedStops;
        EnergyBalance energy;
        std::optional<Seconds> floor;     ///< The least final delay that any dispatcher could leave it with.
        Seconds countedDelay;             ///< See RunScore::finalDelay().
        std::optional<Seconds> stopDelay; ///< The floor has none, nor has a study of format version 1.

        [[nodiscard]] Seconds delay() const { return std::max(countedDelay, finalDelay.value_or(Seconds())); }
    };

    struct Wait {
        std::string train;
        std::string holder;
        Seconds time;
    };

    /// In wall time.
    struct AnswerTimes {
        std::size_t count = 0;
        Seconds median;
        Seconds nearlyAll; ///< The 99th percentile.
        Seconds slowest;
    };

    std::string scenario;
    std::string delays;
    std::string dispatcher;
    std::string advice = "none";
    std::string failure; ///< Empty if it was whole and safe.

    std::vector<Train> trains;
    std::vector<Wait> waits;
    int safetyViolations = 0;
    int emergencyStops = 0;
    int messagesRejected = 0;
    std::size_t decisions = 0;
    std::string section; ///< The one with the most traffic, whose capacity this has.
    Capacity capacity;
    AnswerTimes answerTimes;
    int runsCancelled = 0;
    int runsShortened = 0;
    int runsStranded = 0;
    std::size_t connections = 0;
    std::size_t connectionsMissed = 0;
    std::optional<Seconds> passengerDelay;

    /// The dispatcher, with its advice if there is any.
    [[nodiscard]] std::string variant() const { return advice == "none" ? dispatcher : dispatcher + " + " + advice; }
    [[nodiscard]] Seconds weightedFinalDelay() const;
    [[nodiscard]] std::optional<Seconds> weightedStopDelay() const;
    void takeFloorFrom(const Trial& alone);
};

/// What a study calls the trial with every vehicle alone.
inline constexpr std::string_view floorName = "floor";

[[nodiscard]] Trial::Train trainOf(const Results& results, RunId run);
/// Without the names.
[[nodiscard]] Trial trialOf(const History& history);
[[nodiscard]] Trial::AnswerTimes answerTimesOf(std::vector<Seconds> times);

/// One line. It is an object of lists of rows, as a study's tables have them. Reading throws if it is anything else.
[[nodiscard]] std::string toJson(const Trial& trial);
[[nodiscard]] Trial trialFromJson(std::string_view text);

} // namespace raillab
