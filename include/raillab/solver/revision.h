#pragma once

#include "raillab/solver/track_order.h"
#include "raillab/solver/work_meter.h"

namespace raillab::solver {

/// What a dispatcher does about a knock-on delay (Liang 2017, section 6.1.2).
struct Remedy {
    enum class Kind : std::uint8_t {
        Swap,  ///< The train goes ahead of the other on the resource.
        Insert ///< The train leaves the resource for another track.
    };

    Kind kind = Kind::Swap;
    std::size_t train = 0;
    std::size_t other = 0; ///< Zero for an insert.
    ResourceId resource;

    friend bool operator==(const Remedy&, const Remedy&) = default;
};

/// A plan after a remedy and the repair of its order.
struct Revision {
    Solution solution;
    Remedy remedy;
    std::vector<Remedy> undone; ///< What it takes back, if an earlier revision did that.
};

/// The ways without deadlock to put a stay before the one ahead of it. They differ in what becomes of third trains,
/// and in whether one of the two changes track so that they can pass sooner.
[[nodiscard]] std::vector<Revision> swapsOf(const TrackOrder& order, StayId stay, WorkMeter& meter);

/// The ways without deadlock to replace a stay by the best other track.
[[nodiscard]] std::vector<Revision> insertsOf(const TrackOrder& order, StayId stay, WorkMeter& meter);

} // namespace raillab::solver
