#include "raillab/dynamics/running_time.h"

#include <algorithm>

namespace raillab {
namespace {

/// The waypoint's element, which the trip search has found on this path.
const PathPoint& pointOf(const Path& path, const Waypoint& waypoint, bool stops, Length from)
{
    const ElementId element = stops ? waypoint.stop.value_or(waypoint.reference) : waypoint.reference;
    const auto found = std::ranges::find_if(
        path, [&](const PathPoint& point) { return point.heading.element == element && point.at >= from; });
    return found == path.end() ? path.back() : *found;
}

} // namespace

Leg legTo(const Network& network, const Vehicle& vehicle, const Trip& trip, std::span<const Call> calls,
          std::size_t waypoint, Path path, LineConditions conditions, std::size_t nextStep, Length head)
{
    const auto ahead = std::span(trip.waypoints).subspan(waypoint);
    const Waypoint& stop = *std::ranges::find_if(ahead, [&](const Waypoint& each) { return stopsAt(each, calls); });
    for (; nextStep <= ahead.front().step; ++nextStep) {
        append(path, trip.steps[nextStep].route->fromStart());
    }
    const Length target = pointOf(path, ahead.front(), &stop == ahead.data(), head).at;
    const Length farEnough = target + brakingDistance(vehicle.topSpeed, {}, vehicle.braking);
    for (; nextStep <= stop.step && path.back().at < farEnough; ++nextStep) {
        append(path, trip.steps[nextStep].route->fromStart());
    }
    const PathPoint& end = nextStep > stop.step ? pointOf(path, stop, true, head) : path.back();
    return {drivingProfile(network, vehicle, path, conditions, end), target};
}

std::vector<Seconds> minimumTimes(const Network& network, const Vehicle& vehicle, const Trip& trip,
                                  std::span<const Call> calls)
{
    std::vector<Seconds> times;
    Path path;
    Length head;
    std::size_t nextStep = 0;
    for (const Waypoint& stop : trip.waypoints) {
        for (; nextStep <= stop.step; ++nextStep) {
            const Step& step = trip.steps[nextStep];
            if (path.empty() || step.turnsFirst) {
                path = step.route->path;
                head = step.route->fromStart().front().at - step.runUp;
            } else {
                append(path, step.route->fromStart());
            }
        }
        if (!stopsAt(stop, calls)) {
            continue;
        }
        const LineConditions conditions = conditionsAt(network.infrastructure, path.front().heading, vehicle.protection);
        const SpeedProfile profile = drivingProfile(network, vehicle, path, conditions, pointOf(path, stop, true, head));
        const SpeedCurve curve = fastestRun(vehicle, profile, {head, {}});
        const Seconds start = times.empty() ? Seconds() : times.back();
        while (&trip.waypoints[times.size()] != &stop) {
            times.push_back(start + pointAt(curve, pointOf(path, trip.waypoints[times.size()], false, head).at).time);
        }
        times.push_back(start + curve.back().time);
        head = curve.back().at;
    }
    return times;
}

} // namespace raillab
