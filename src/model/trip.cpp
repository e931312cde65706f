#include "raillab/model/trip.h"

namespace raillab {

StationRoute stationRouteAt(const Infrastructure& infrastructure, const Trip& trip, const Waypoint& waypoint)
{
    const Element& reference = infrastructure[waypoint.reference];
    StationRoute route;
    if (const auto* point = reference.as<ReferencePoint>()) {
        route.track = point->track;
    }
    bool passed = false;
    for (std::size_t step = 0; step < trip.steps.size() && !route.to; ++step) {
        for (const PathPoint& point : trip.steps[step].route->path) {
            const Element& element = infrastructure[point.heading.element];
            passed = passed || (step == waypoint.step && point.heading.element == waypoint.reference);
            const auto* joint = element.as<Joint>();
            if (joint != nullptr && element.station == reference.station &&
                infrastructure[joint->partner].station != reference.station && !route.to) {
                const Station& neighbour = infrastructure[infrastructure[joint->partner].station];
                (passed ? route.to : route.from) = LineTrack{neighbour.code, joint->lineTrack};
            }
        }
    }
    return route;
}

} // namespace raillab
