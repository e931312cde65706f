#include "problem/fast_run.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Length hair = metres(0.01);

/// How many steps have been claimed once this circuit is held.
std::size_t stepsFor(const BlockingTime& time)
{
    return time.begin == -Seconds::unlimited() ? 0 : time.step + 1;
}

} // namespace

FastRun::FastRun(const ModelInputs& inputs, VehicleId vehicle, const Placement& placement, const Trip& trip,
                 std::span<const Call> calls, const Course& course, SpeedCurve past)
    : m_inputs(inputs), m_vehicle(inputs.network.fleet[vehicle]), m_trip(trip), m_course(course),
      m_trajectory(std::move(past)), m_claims(trip.steps.size()), m_waitingPlaces(trip.steps.size() + 1)
{
    driveOn(calls);
    std::vector<PlacedStep> steps;
    for (std::size_t step = 0; step < trip.steps.size(); ++step) {
        steps.push_back({trip.steps[step], course.startSignals[step]});
        m_waitingPlaces[step] = step == 0 ? Length() : course.startSignals[step] - inputs.network.rules.signalMargin;
    }
    for (std::size_t index = 0; index < trip.waypoints.size(); ++index) {
        if (stopsAt(trip.waypoints[index], calls)) {
            m_waitingPlaces[trip.waypoints[index].step + 1] = course.waypoints[index].at;
        }
    }
    m_stairway =
        stairwayOf(inputs.network, m_vehicle, placement, steps, m_trajectory, inputs.settings.forecast.blocking);
    for (const BlockingTime& time : m_stairway) {
        m_claims[time.step] = time.begin;
    }
    m_claims.push_back(arrivalAt(trip.waypoints.size() - 1));
}

void FastRun::driveOn(std::span<const Call> calls)
{
    for (std::size_t index = 0; index < m_trip.waypoints.size(); ++index) {
        const Waypoint& waypoint = m_trip.waypoints[index];
        const Course::Mark& mark = m_course.waypoints[index];
        const CurvePoint from = m_trajectory.back();
        if (!stopsAt(waypoint, calls) || mark.at < from.at - hair) {
            continue;
        }
        if (mark.at > from.at + hair) {
            for (const CurvePoint& point : fastestRun(m_vehicle, m_course.hops[mark.hop], {from.at, from.speed})) {
                m_trajectory.push_back({point.at, point.speed, from.time + point.time});
            }
        }
        const Duration dwell = std::max(waypoint.call ? calls[*waypoint.call].minimumDwell : Duration(),
                                        turnsAt(m_trip, index) ? m_inputs.settings.control.reversing : Duration());
        const CurvePoint rest = m_trajectory.back();
        m_trajectory.push_back({rest.at, {}, std::max(rest.time, arrivalAt(index) + toSeconds(dwell))});
    }
}

Seconds FastRun::arrivalAt(std::size_t waypoint) const
{
    return timeOfReaching(m_trajectory, std::min(m_course.waypoints[waypoint].at, m_trajectory.back().at));
}

bool FastRun::standsOn(const BlockingTime& time, std::size_t steps) const
{
    constexpr Length doubt = 20_m;
    return !time.isOverlap && time.to + m_vehicle.length + doubt > m_waitingPlaces[steps] &&
           time.end >= m_claims[steps];
}

void FastRun::add(std::vector<Hold>& holds, const BlockingTime& time, std::size_t steps) const
{
    const bool isStoodOn = standsOn(time, steps);
    const Seconds until = isStoodOn ? -Seconds::unlimited() : time.end;
    for (const ResourceId resource : stepsFor(time) == 0
                                         ? std::vector{m_inputs.resources.of(time.circuit)}
                                         : m_inputs.resources.of(*m_trip.steps[time.step].route, time.circuit)) {
        const auto known = std::ranges::find(holds, resource, &Hold::resource);
        if (known == holds.end()) {
            holds.push_back({resource, until, isStoodOn});
        } else {
            *known = {resource, std::max(known->until, until), known->isStoodOn || isStoodOn};
        }
    }
}

std::vector<Hold> FastRun::holdsOf(std::size_t steps, Seconds after) const
{
    std::vector<Hold> holds;
    for (const BlockingTime& time : m_stairway) {
        if (stepsFor(time) <= steps && (time.end > after || standsOn(time, steps))) {
            add(holds, time, steps);
        }
    }
    return holds;
}

std::vector<Hold> FastRun::holdsFor(std::size_t step) const
{
    std::vector<Hold> holds;
    for (const BlockingTime& time : m_stairway) {
        if (stepsFor(time) == step + 1 || (stepsFor(time) <= step && standsOn(time, step))) {
            add(holds, time, step + 1);
        }
    }
    return holds;
}

Seconds FastRun::restartLoss(std::size_t step) const
{
    const Length signal = m_course.startSignals[step];
    const Length from = signal - m_inputs.network.rules.signalMargin;
    if (m_waitingPlaces[step] != from || step == 0) {
        return {};
    }
    const Course::Mark& next = *std::ranges::upper_bound(m_course.waypoints, from, {}, &Course::Mark::at);
    const SpeedCurve restart = fastestRun(m_vehicle, m_course.hops[next.hop], {from, {}});
    const Length end = restart.back().at;
    const Seconds setUp = toSeconds(m_inputs.settings.forecast.blocking.setUp);
    return std::max(m_claims[step] + setUp + restart.back().time - timeOfReaching(m_trajectory, end - hair), Seconds());
}

} // namespace raillab
