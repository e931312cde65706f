#pragma once

#include "raillab/model/driving_rules.h"
#include "raillab/model/reachability.h"
#include "raillab/model/route.h"
#include "raillab/model/timetable.h"
#include "raillab/model/vehicle.h"

namespace raillab {

/// What every part of a lab knows about the railway before anything moves.
struct Network {
    Network(Layout layout, DrivingRules drivingRules)
        : infrastructure(std::move(layout)), routes(infrastructure), reachability(infrastructure, routes),
          rules(drivingRules)
    {
    }
    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

    Infrastructure infrastructure;
    RouteTable routes;
    Reachability reachability;
    DrivingRules rules;
    Fleet fleet;
};

struct Step {
    RoutePtr route;
    bool turnsFirst = false;
    Length runUp; ///< If the vehicle sets off with this step: from its head to the start signal.
};

/// A place at which a trip is timed or stops.
struct Waypoint {
    std::size_t step = 0;
    std::optional<std::size_t> call; ///< Of the run. Without one, this is a stop in the yard or to turn.
    ElementId reference;
    std::optional<ElementId> stop; ///< Where this vehicle would stop, if it can.
};

/// A vehicle at rest.
struct Standing {
    Heading at;      ///< What it has stopped for.
    ElementId ahead; ///< The signal or track end that its route reaches to.

    friend bool operator==(Standing, Standing) = default;
};

/// A vehicle's way from rest to rest: a run, with its ways from and to the fiddle yard, or an empty move.
struct Trip {
    std::optional<RunId> run;
    std::vector<Step> steps;         ///< At least one.
    std::vector<Waypoint> waypoints; ///< Not the origin. The last is where the trip ends.
    Standing end;
};

/// What a trip must keep to when it is planned again.
struct Commitment {
    std::span<const Step> steps;                ///< Its first ones, where they are already locked.
    std::span<const CircuitId> avoided;         ///< By the steps after those.
    std::span<const ElementId> avoidedSwitches; ///< Or signals.
};

/// Whether the trip comes to rest at the waypoint. `calls` are those of its run.
[[nodiscard]] inline bool stopsAt(const Waypoint& waypoint, std::span<const Call> calls)
{
    return !waypoint.call || calls[*waypoint.call].stops();
}

/// The index of the call's waypoint. The call at which a run starts has none.
[[nodiscard]] std::size_t waypointOf(const Trip& trip, std::size_t call);

/// Whether the trip leaves the waypoint in the other direction.
[[nodiscard]] bool turnsAt(const Trip& trip, std::size_t waypoint);

/// The number of the track on which the trip makes one of its run's calls.
[[nodiscard]] std::string trackOf(const Infrastructure& infrastructure, const Trip& trip, std::size_t call);

} // namespace raillab
