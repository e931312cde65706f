#include "raillab/model/trip.h"

#include <algorithm>

namespace raillab {

std::size_t waypointOf(const Trip& trip, std::size_t call)
{
    return static_cast<std::size_t>(std::ranges::find(trip.waypoints, call, &Waypoint::call) - trip.waypoints.begin());
}

std::string trackOf(const Infrastructure& infrastructure, const Trip& trip, std::size_t call)
{
    const std::size_t waypoint = waypointOf(trip, call);
    return waypoint < trip.waypoints.size()
               ? infrastructure[trip.waypoints[waypoint].reference].as<ReferencePoint>()->track
               : trackBefore(infrastructure, trip.steps.front().route->start);
}

bool turnsAt(const Trip& trip, std::size_t waypoint)
{
    const std::size_t step = trip.waypoints[waypoint].step;
    return waypoint + 1 < trip.waypoints.size() && trip.waypoints[waypoint + 1].step > step &&
           trip.steps[step + 1].turnsFirst;
}

} // namespace raillab
