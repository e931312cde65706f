#pragma once

#include "raillab/solver/track_order.h"
#include "raillab/solver/work_meter.h"

namespace raillab::solver {

/// Which orders a repair may change. With neither train named, it is the bare deadlock test.
struct RightOfWay {
    std::optional<std::size_t> leader;  ///< May be put ahead of any train.
    std::optional<std::size_t> yielder; ///< May be put behind any train.
    bool prefersYielding = false;       ///< Where either would do.
};

struct Passing {
    StayId passer;
    StayId passed;
};

struct OrderRepair {
    std::optional<std::vector<Start>> sequence; ///< For retimed(). None after a deadlock.
    std::vector<Passing> passings;              ///< The orders that were changed, even if in vain.
};

/// Moves untimed trains along their paths, each taking a resource only in its turn. Where they wait for each other in
/// a circle, one order in the circle is changed. That carries a swap both ways along the shared route, as far as a
/// place where the trains can pass.
[[nodiscard]] OrderRepair repairOrder(TrackOrder order, const RightOfWay& rightOfWay, WorkMeter& meter);

} // namespace raillab::solver
