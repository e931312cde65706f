#pragma once

#include <optional>
#include <vector>

namespace raillab::solver {

/// The traffic regulation of MOTIONAL's D15.2, §7.3. All times are deviations from the timetable, in seconds.
struct Regulation {
    struct Range {
        double least = 0;
        double most = 0;
    };

    /// The delay of a departure: of one of `stops`, or else one that is known.
    struct Delay {
        std::optional<std::size_t> stop;
        double known = 0;
    };

    /// A train's run to a platform, and its dwell there.
    struct Stop {
        Delay before; ///< Of its last departure.
        Range run;
        Range dwell;
        double leastDelay = 0;
        std::optional<Delay> leader; ///< Of the train that leaves this platform before it.
        /// By how much the departure and the arrival may come nearer to the leader's departure.
        double departureLeeway = 0;
        double arrivalLeeway = 0;
    };

    std::vector<Stop> stops;
    double delayWeight = 0;
    double headwayWeight = 0;
    double thriftyWeight = 0; ///< Of a slower run or a shorter dwell.
    double costlyWeight = 0;  ///< Of a faster run or a longer dwell.
};

struct Correction {
    double run = 0;
    double dwell = 0;
    double delay = 0; ///< Of the departure.
};

/// One for each stop. A headway that the ranges cannot keep is missed by as little as can be.
[[nodiscard]] std::optional<std::vector<Correction>> regulate(const Regulation& regulation);

} // namespace raillab::solver
