#pragma once

#include "raillab/advice/envelope.h"
#include "raillab/dispatch/traffic_state.h"

namespace raillab {

struct TripEnvelope {
    VehicleId vehicle;
    std::size_t trip = 0;
    Envelope envelope; ///< Empty for a train that takes none.
};

/// For the trips that are under way or begin within the advice's horizon. Trains follow each other in the order of the
/// forecast with waits, which is that of the plan's orders and else of who comes first.
[[nodiscard]] std::vector<TripEnvelope> envelopesOf(const TrafficState& traffic, const Settings& settings);

} // namespace raillab
