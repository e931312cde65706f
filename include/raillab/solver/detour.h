#pragma once

#include "raillab/solver/track_order.h"
#include "raillab/solver/work_meter.h"

namespace raillab::solver {

struct Detour {
    std::vector<Start> sequence;  ///< Of all trains, with the new operations at their estimated times.
    std::vector<ResourceId> uses; ///< Of the new operations.
};

/// Leads a train round one of its stays, on the alternative whose blocking times overlap least with those of other
/// trains. Running time counts like overlap.
[[nodiscard]] std::optional<Detour> detourRound(const TrackOrder& order, StayId stay, WorkMeter& meter);

} // namespace raillab::solver
