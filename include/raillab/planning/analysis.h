#pragma once

#include "raillab/dispatch/impossible_times.h"
#include "raillab/evaluation/capacity.h"
#include "raillab/planning/gaps.h"
#include "raillab/planning/robustness.h"

namespace raillab {

/// The design levels of ON-TIME's D3.1, §6. Each includes those before it.
enum class Quality : std::uint8_t { Unstable, Stable, Feasible, Robust };
inline constexpr std::array<std::string_view, 4> qualityNames{"unstable", "stable", "feasible", "robust"};

/// UIC 406 recommends no more for mixed traffic in the peak hours.
inline constexpr double mostOccupation = 0.75;

/// A timetable is robust if everyday delays cause no more knock-on delay than this share of themselves.
inline constexpr double mostKnockOn = 0.25;

struct Analysis {
    /// Two trains of which one has some track next after the other, where they are closest.
    struct Succession {
        Conflict::Party first;
        Conflict::Party second;
        CircuitId critical;
        LabTime time;    ///< At which the second claims that.
        Seconds headway; ///< The least between the two claims.
        Seconds buffer;
    };

    struct Section {
        LineSection stations;
        std::size_t trains = 0;
        double occupation = 0; ///< When the blocking times are pushed together.
        Seconds leastBuffer = Seconds::unlimited();
    };

    std::vector<Succession> successions;             ///< By rising buffer.
    std::vector<Section> sections;                   ///< By falling occupation, so that the bottlenecks come first.
    Table<RunId, std::vector<Bandwidth>> bandwidths; ///< By call: of the way to it, and of the way from it.
    std::vector<Conflict> conflicts;
    std::vector<ImpossibleTime> impossibleTimes;
    Robustness robustness;
    Seconds meanJourney; ///< From a run's first time to its last.
    Quality quality = Quality::Unstable;
};

[[nodiscard]] Analysis analyse(const RoutedTimetable& prospect);

} // namespace raillab
