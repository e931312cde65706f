#pragma once

#include "raillab/dynamics/speed_profile.h"

namespace raillab {

/// The levels of Liang's §3, from the finest on.
enum class Detail : std::uint8_t { Microscopic, Mesoscopic, Macroscopic };

/// How finely each part of a network is modelled.
struct Scale {
    /// Circuits of one station that are blocked together.
    struct Unit {
        static constexpr std::size_t anyNumber = std::numeric_limits<std::size_t>::max();

        CircuitId first; ///< It stands for them all.
        Detail detail = Detail::Microscopic;
        std::size_t throughput = 1; ///< So many trains can have it at once.
    };

    Table<StationId, Detail> stations;
    Table<CircuitId, Unit> units;
};

/// The mesoscopic running time, with each change of speed made at once.
[[nodiscard]] Seconds steadyTime(const SpeedProfile& profile, Length from, Length to);

/// A train on a macroscopic track, with the headways that the next must keep.
struct Predecessor {
    Seconds entry;
    Seconds exit;
    Seconds following; ///< From its entry to that of a train behind it.
    Seconds opposing;  ///< From its exit to the entry of one that comes the other way.

    [[nodiscard]] Seconds admits(bool opposes) const { return opposes ? exit + opposing : entry + following; }
};

} // namespace raillab
