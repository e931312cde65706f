#pragma once

#include "raillab/evaluation/ato_log.h"

#include <map>

namespace raillab {

/// A run is punctual if its final delay is less than this, as DB counts it.
inline constexpr Duration punctualityLimit = 6min;

/// Sums over runs.
struct Score {
    int runsPlanned = 0;
    int runsCompleted = 0;
    int runsPunctual = 0;
    int unplannedStops = 0;
    Seconds startingDelay;
    Seconds finalDelay;
    Seconds weightedStartingDelay;
    Seconds weightedFinalDelay;
    EnergyBalance energy;
    int runsCancelled = 0;
    int runsShortened = 0; ///< Or diverted. Each is also completed or stranded.
    int runsStranded = 0;
    Seconds stopDelay;
    Seconds weightedStopDelay;
};

/// By what share the plans of a dispatcher may have cost more than the best.
struct Gaps {
    double mean = 0;
    double largest = 0;
};

struct Summary {
    std::string scenario;
    Score total;
    std::map<TrainClass, Score> byClass;
    int safetyViolations = 0;
    int emergencyStops = 0;
    int messagesRejected = 0;
    int alarms = 0;
    std::size_t decisions = 0;
    std::size_t connections = 0;
    std::size_t connectionsMissed = 0;
    std::optional<Gaps> gaps;
    std::optional<AtoCounts> ato; ///< Under envelopes.
    std::optional<Seconds> passengerDelay;
};

/// Whose delays, stops and energy are summed. Of all, a run that is overdue counts with its lateness so far.
enum class Counted : std::uint8_t { All, Completed };

[[nodiscard]] Summary summarise(const Results& results, Counted counted = Counted::All);

[[nodiscard]] std::string toJson(const Summary& summary);
/// For people to read.
[[nodiscard]] std::string toTable(const Summary& summary);
/// When, who and what, for one of Results::incidents().
[[nodiscard]] std::string describeIncident(const Fleet& fleet, const JournalEntry& incident);

} // namespace raillab
