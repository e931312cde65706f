#include "raillab/dynamics/running_time.h"

#include <algorithm>

#include "raillab/model/brakes.h"

namespace raillab {
namespace {

/// A trip's steps laid end to end. On a ring an element may come twice, so a waypoint is sought in its own step.
class Way {
public:
    Way(const Trip& trip, Path path, std::size_t nextStep)
        : m_trip(trip), m_path(std::move(path)), m_stepStarts(nextStep, -Length::unlimited())
    {
    }

    [[nodiscard]] const Path& path() const { return m_path; }
    [[nodiscard]] std::size_t nextStep() const { return m_stepStarts.size(); }

    void addStep()
    {
        const Route& route = *m_trip.steps[nextStep()].route;
        m_stepStarts.push_back(route.approachSections > 0 ? -Length::unlimited() : m_path.back().at);
        append(m_path, route.fromStart());
    }

    [[nodiscard]] const PathPoint& pointOf(const Waypoint& waypoint, bool stops, Length head) const
    {
        const ElementId element = stops ? waypoint.stop.value_or(waypoint.reference) : waypoint.reference;
        const Length from = std::max(head, m_stepStarts[waypoint.step]);
        const auto found = std::ranges::find_if(
            m_path, [&](const PathPoint& point) { return point.heading.element == element && point.at >= from; });
        return found == m_path.end() ? m_path.back() : *found;
    }

private:
    const Trip& m_trip;
    Path m_path;
    std::vector<Length> m_stepStarts;
};

} // namespace

Leg legTo(const Network& network, const Vehicle& vehicle, const Trip& trip, std::span<const Call> calls,
          std::size_t waypoint, Path path, LineConditions conditions, std::size_t nextStep, Length head)
{
    const auto ahead = std::span(trip.waypoints).subspan(waypoint);
    const Waypoint& stop = *std::ranges::find_if(ahead, [&](const Waypoint& each) { return stopsAt(each, calls); });
    Way way(trip, std::move(path), nextStep);
    while (way.nextStep() <= ahead.front().step) {
        way.addStep();
    }
    const Length target = way.pointOf(ahead.front(), &stop == ahead.data(), head).at;
    const double fall = network.routes.fallBefore(trip.steps[stop.step].route->end);
    const Length farEnough = target + brakingDistance(vehicle.topSpeed, {}, brakingOn(vehicle, fall));
    while (way.nextStep() <= stop.step && way.path().back().at < farEnough) {
        way.addStep();
    }
    const PathPoint& end = way.nextStep() > stop.step ? way.pointOf(stop, true, head) : way.path().back();
    return {drivingProfile(network, vehicle, way.path(), conditions, end), target};
}

Course courseOf(const Network& network, const Vehicle& vehicle, const Trip& trip, std::span<const Call> calls)
{
    return courseAfter({}, network, vehicle, trip, calls);
}

Course courseAfter(PathView under, const Network& network, const Vehicle& vehicle, const Trip& trip,
                   std::span<const Call> calls)
{
    Course course;
    std::unique_ptr<Way> way;
    LineConditions conditions;
    Course::Mark rest{};
    for (const Waypoint& stop : trip.waypoints) {
        for (std::size_t index = course.startSignals.size(); index <= stop.step; ++index) {
            if (const Step& step = trip.steps[index]; !way || step.turnsFirst) {
                course.startSignals.push_back(rest.at + step.runUp);
                const PathView onward = step.route->fromStart();
                Path path = shifted(step.route->path, course.startSignals.back() - onward.front().at);
                if (!way && !step.turnsFirst && !under.empty() && under.back().heading == onward.front().heading) {
                    path = shifted({under.begin(), under.end()}, course.startSignals.back() - under.back().at);
                    append(path, onward);
                }
                way = std::make_unique<Way>(trip, std::move(path), index + 1);
                conditions = conditionsAt(network.infrastructure, way->path().front().heading, vehicle.protection);
            } else {
                course.startSignals.push_back(way->path().back().at);
                way->addStep();
            }
        }
        if (!stopsAt(stop, calls)) {
            continue;
        }
        const Path& path = way->path();
        course.hops.push_back(drivingProfile(network, vehicle, path, conditions, way->pointOf(stop, true, rest.at)));
        const SpeedCurve curve = fastestRun(vehicle, course.hops.back(), {rest.at, {}});
        const auto mark = [&](const CurvePoint& point) {
            course.waypoints.push_back({point.at, rest.soonest + point.time, course.hops.size() - 1});
        };
        while (&trip.waypoints[course.waypoints.size()] != &stop) {
            mark(pointAt(curve, way->pointOf(trip.waypoints[course.waypoints.size()], false, rest.at).at));
        }
        mark(curve.back());
        rest = course.waypoints.back();
    }
    return course;
}

} // namespace raillab
