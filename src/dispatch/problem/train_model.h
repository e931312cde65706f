#pragma once

#include "problem/dispatch_problem.h"

namespace raillab {

/// Where a vehicle is now, and what follows from that if it runs flat out. Times count from now.
struct Presence {
    Presence(Questioner& questioner, const TrafficState& traffic, VehicleId vehicle);

    Ways* ways;
    std::vector<const WayStage*> stages; ///< Of its present trip.
    std::vector<Hold> holds;             ///< With those that it has released of late.
    Seconds lastClaim;                   ///< When it got the newest of them.
    Seconds ready;                       ///< For its next claim, or its trip's end.
    Seconds lag;                         ///< What its next stage takes longer, for want of speed.
    std::size_t nextCall = 0;
    bool isRunning = false;
    /// If it stands at a stop: when it was to leave.
    std::optional<Seconds> dueOut;
    Seconds notBefore; ///< A guess at when it will leave, if it is overdue.
};

/// The operations of a vehicle from its presence up to, but not including, `endTrip`.
[[nodiscard]] solver::Operations operationsOf(Questioner& questioner, const TrafficState& traffic,
                                              const Presence& presence, std::size_t endTrip, bool keepsRoutes,
                                              Duties& duties);

} // namespace raillab
