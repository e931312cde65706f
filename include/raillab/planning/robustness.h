#pragma once

#include "raillab/planning/routed_timetable.h"

namespace raillab {

/// How delay passes from one part of a timetable to another if every train keeps its routes and its place in the order.
struct DelayNetwork {
    struct Link {
        std::size_t from = 0;
        std::size_t to = 0;
        Seconds slack;      ///< So much is absorbed.
        bool isOwn = false; ///< Both are of one vehicle, and the second's primary delay comes on top.
    };

    /// A part that is later than `from` finds another train standing on its track, and is then `until` late.
    struct LockOut {
        std::size_t part = 0;
        Seconds from;
        Seconds until;
        double weight = 1;
    };

    std::vector<Link> links;     ///< In order of time.
    std::vector<double> weights; ///< Of each part's delay.
    std::vector<LockOut> lockOuts;

    /// The weighted delay that the parts have from other vehicles, given each one's primary delay.
    [[nodiscard]] Seconds knockOnOf(std::span<const Seconds> primary) const;
};

/// Means over drawn cases, weighted by train.
struct Robustness {
    Seconds primaryDelay;
    Seconds knockOnDelay; ///< At the runs' ends.
};

/// ON-TIME's D3.1, §4, under the scenario's distribution of delays. It is about everyday variation, so no single delay
/// is longer than `longest`.
[[nodiscard]] Robustness robustnessOf(const RoutedTimetable& prospect, std::uint64_t seed = 1, Duration longest = 5min);

} // namespace raillab
