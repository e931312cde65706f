#pragma once

#include "raillab/dispatch/traffic_state.h"
#include "raillab/traffic/signal_corridor.h"

namespace raillab {

/// For the signals that trains have yet to reach, as in Liebhold's §7.1: from when the train before has cleared the
/// block ahead, until the block behind must be cleared for the train after. Those beyond the horizon are left out.
[[nodiscard]] std::vector<SignalCorridor> timeCorridorsOf(const TrafficState& traffic, const AdviceSettings& settings,
                                                          const UnadvisedBrakings& unadvised);

} // namespace raillab
