#include "raillab/dispatch/trajectory_predictor.h"

#include "raillab/dynamics/blocking_time.h"

#include <algorithm>

namespace raillab {
namespace {

/// A train that is later than this at a signal is taken to have braked for it. Less comes from its levels, and from the
/// whole seconds of the wire.
constexpr Seconds brakingLoss = seconds(4);

constexpr Length tinyLength = metres(1e-3);

} // namespace

TrajectoryPredictor::TrajectoryPredictor(const Network& network, const WorkingPlan& plan, const Schedule& schedule,
                                         VehicleId vehicle, std::size_t trip, SpeedCurve known,
                                         std::optional<LabTime> arrival)
    : m_network(network), m_schedule(schedule), m_id(vehicle), m_vehicle(network.fleet[vehicle]), m_index(trip),
      m_trip(plan.itineraries()[vehicle].trips[trip]), m_calls(plan.callsOf(m_trip)),
      m_course(plan.courseOf(vehicle, trip)), m_trajectory(std::move(known))
{
    for (const Waypoint& waypoint : m_trip.waypoints) {
        m_aims.push_back(m_trip.run && waypoint.call ? std::optional(schedule.arrival(*m_trip.run, *waypoint.call))
                                                     : std::nullopt);
    }
    if (m_trajectory.empty()) {
        depart(arrival);
    } else {
        m_settled = m_trajectory.back().at;
        cutAt(m_settled);
    }
}

void TrajectoryPredictor::expect(std::size_t waypoint, LabTime time)
{
    m_aims[waypoint] = std::max(m_aims[waypoint].value_or(time), time);
}

void TrajectoryPredictor::restrict(Length from, Length to, Speed speed)
{
    if (m_restrictedHops.empty()) {
        m_restrictedHops = m_course.hops;
    }
    for (SpeedProfile& profile : m_restrictedHops) {
        imposeLimit(profile, from, to + m_vehicle.length, m_vehicle.levels.within(speed));
    }
}

void TrajectoryPredictor::reach(std::size_t step, LabTime time)
{
    const Length place = counterOf(step);
    const Seconds reached = toSeconds(time);
    driveBeyond(place);
    const bool hasStopped = lastDeparture(m_trajectory, m_settled, place).has_value();
    if (!hasStopped && reached > pointAt(m_trajectory, place).time + brakingLoss) {
        // Case 4. The longer the train has braked, the later it is; and the slower, which the next block will show.
        const CurvePoint from = approachTo(step);
        for (auto [early, late] = std::pair(from.time, reached); late - early > seconds(0.2);) {
            const Seconds clears = (early + late) / 2;
            brakeFor(step, from, clears);
            driveBeyond(place);
            (pointAt(m_trajectory, place).time > reached ? late : early) = clears;
        }
    }
    settleAt(place, reached);
}

void TrajectoryPredictor::locate(Motion motion, LabTime time)
{
    if (motion.at > std::max(m_settled, Length()) && motion.at < m_course.waypoints.back().at &&
        motion.speed > Speed()) {
        driveBeyond(motion.at);
        settleAt(motion.at, toSeconds(time));
        m_trajectory.push_back({motion.at, motion.speed, m_trajectory.back().time});
    }
}

void TrajectoryPredictor::await(std::size_t step, LabTime clears, LabTime reached)
{
    const Length place = counterOf(step);
    driveBeyond(place);
    if (const CurvePoint needed = approachTo(step); needed.time < toSeconds(clears)) {
        cutAt(place);
        if (!changeDwell(toSeconds(clears) - needed.time)) {
            brakeFor(step, needed, toSeconds(clears));
            driveBeyond(place);
        }
    }
    if (pointAt(m_trajectory, place).time < toSeconds(reached)) {
        settleAt(place, toSeconds(reached));
    }
    m_settled = place;
}

SpeedCurve TrajectoryPredictor::finish(std::optional<LabTime> latest)
{
    driveBeyond(Length::unlimited());
    if (latest && m_trajectory.back().time > toSeconds(*latest)) {
        settleAt(m_trajectory.back().at, toSeconds(*latest));
    }
    return std::move(m_trajectory);
}

SpeedCurve TrajectoryPredictor::finishBefore(std::size_t step)
{
    driveBeyond(counterOf(step));
    brakeFor(step, approachTo(step), Seconds::unlimited());
    return std::move(m_trajectory);
}

/// A signal counts as reached at the first axle counter behind it.
Length TrajectoryPredictor::counterOf(std::size_t step) const
{
    const PathView path = m_trip.steps[step].route->fromStart();
    const auto counter = std::find_if(path.begin(), std::prev(path.end()), [&](const PathPoint& point) {
        return m_network.infrastructure[point.heading.element].as<AxleCounter>() != nullptr;
    });
    return std::max(m_settled, m_course.startSignals[step] + counter->at - path.front().at);
}

CurvePoint TrajectoryPredictor::approachTo(std::size_t step) const
{
    const CurvePoint point =
        approachPointOf({m_trip.steps[step], m_course.startSignals[step]}, m_network, m_vehicle, m_trajectory);
    return point.at >= m_settled ? point : pointAt(m_trajectory, m_settled);
}

void TrajectoryPredictor::depart(std::optional<LabTime> arrival)
{
    const Length place = m_trajectory.empty() ? Length() : m_trajectory.back().at;
    m_trajectory.push_back({place, {}, toSeconds(m_schedule.departure(m_id, m_index, m_waypoint, arrival))});
}

Detail TrajectoryPredictor::detailOfLeg() const
{
    if (m_scale == nullptr || !m_restrictedHops.empty()) {
        return Detail::Microscopic;
    }
    const auto at = [&](ElementId element) { return m_scale->stations[m_network.infrastructure[element].station]; };
    return std::min(at(m_waypoint > 0 ? m_trip.waypoints[m_waypoint - 1].reference : m_trip.steps[0].route->start),
                    at(m_trip.waypoints[m_waypoint].reference));
}

/// To the next waypoint, and through the stop there.
void TrajectoryPredictor::driveLeg()
{
    const Detail detail = detailOfLeg();
    detail == Detail::Microscopic ? driveFinely() : driveSteadily(detail);
    const bool stops = stopsAt(m_trip.waypoints[m_waypoint], m_calls);
    if (++m_waypoint < m_trip.waypoints.size() && stops) {
        depart(toLabTime(m_trajectory.back().time));
    }
}

/// The macroscopic running time is that of the fastest run, which the course has already.
void TrajectoryPredictor::driveSteadily(Detail detail)
{
    const CurvePoint from = m_trajectory.back();
    const Course::Mark& mark = m_course.waypoints[m_waypoint];
    const Course::Mark before = m_waypoint > 0 ? m_course.waypoints[m_waypoint - 1] : Course::Mark();
    if (const Length way = mark.at - from.at; way > tinyLength) {
        const Seconds least = detail == Detail::Mesoscopic
                                  ? steadyTime(m_course.hops[mark.hop], from.at, mark.at)
                                  : (mark.soonest - before.soonest) * (way / (mark.at - before.at));
        const auto aim = m_aims[m_waypoint];
        const Seconds end = std::max(from.time + least, aim ? toSeconds(*aim) : from.time);
        const Speed speed = way / (end - from.time);
        m_trajectory.insert(m_trajectory.end(), {{from.at, speed, from.time}, {mark.at, speed, end}});
    }
    const CurvePoint last = m_trajectory.back();
    m_trajectory.push_back(
        {std::max(mark.at, last.at), stopsAt(m_trip.waypoints[m_waypoint], m_calls) ? Speed() : last.speed, last.time});
}

void TrajectoryPredictor::driveFinely()
{
    const std::size_t first = m_trajectory.size() - 1;
    const CurvePoint from = m_trajectory.back();
    const Course::Mark& mark = m_course.waypoints[m_waypoint];
    SpeedProfile profile = (m_restrictedHops.empty() ? m_course.hops : m_restrictedHops)[mark.hop];
    const auto aim = m_aims[m_waypoint];
    const Motion motion{from.at, from.speed};
    if (aim) {
        const LabTime earliest = toLabTime(from.time + (mark.at - from.at) / m_vehicle.topSpeed);
        slowFor(profile, m_vehicle, motion, mark.at,
                m_schedule.passingLimit(m_vehicle, *m_trip.run, m_waypoint, earliest));
    }
    const Speed ceiling =
        aim ? bend(m_vehicle, profile, motion, mark.at, toSeconds(*aim) - from.time) : Speed::unlimited();

    const SpeedCurve curve = fastestRun(m_vehicle, profile, motion, cruisingAt(ceiling), mark.at);
    for (const CurvePoint& point : curve) {
        if (point.at < mark.at - tinyLength) {
            m_trajectory.push_back({point.at, point.speed, from.time + point.time});
        }
    }
    const bool stops = stopsAt(m_trip.waypoints[m_waypoint], m_calls);
    const CurvePoint end = stops ? curve.back() : pointAt(curve, mark.at);
    m_trajectory.push_back({std::max(mark.at, from.at), end.speed, from.time + end.time});
    if (ceiling < Speed::unlimited() && m_trajectory.back().time > toSeconds(*aim)) {
        stretch(first, toSeconds(*aim)); // The lab changes between two levels to be on time.
    }
}

void TrajectoryPredictor::driveBeyond(Length place)
{
    while (m_waypoint < m_trip.waypoints.size() && m_trajectory.back().at < place) {
        driveLeg();
    }
}

void TrajectoryPredictor::cutAt(Length place)
{
    const CurvePoint last = pointAt(m_trajectory, place);
    m_trajectory.erase(std::ranges::upper_bound(m_trajectory, last.at, {}, &CurvePoint::at), m_trajectory.end());
    if (m_trajectory.back().at < last.at) {
        m_trajectory.push_back(last);
    }
    const auto next = std::ranges::upper_bound(m_course.waypoints, last.at, {}, &Course::Mark::at);
    m_waypoint = static_cast<std::size_t>(next - m_course.waypoints.begin());
}

/// Replaces what follows `from` by braking for the step's signal, and by waiting there, until it clears.
void TrajectoryPredictor::brakeFor(std::size_t step, const CurvePoint& from, Seconds until)
{
    cutAt(from.at);
    const Length way = m_course.startSignals[step] - m_network.rules.signalMargin - from.at;
    if (way > tinyLength && from.speed > Speed()) {
        const Seconds toRest = 2 * way / from.speed;
        const Seconds braked = std::min(toRest, until - from.time);
        const Speed speed = from.speed * (1 - braked / toRest);
        m_trajectory.push_back({from.at + (from.speed + speed) / 2 * braked, speed, from.time + braked});
    }
    if (m_trajectory.back().speed == Speed() && until < Seconds::unlimited()) {
        m_trajectory.push_back({m_trajectory.back().at, {}, until + toSeconds(m_network.rules.restart)});
    }
    cutAt(m_trajectory.back().at);
}

/// Cases 2 and 3: moves the last departure, and all that follows it. Returns false if that is already settled.
bool TrajectoryPredictor::changeDwell(Seconds by)
{
    const auto departure = lastDeparture(m_trajectory, m_settled, m_trajectory.back().at - tinyLength);
    if (!departure) {
        return false;
    }
    if (*departure > 0) {
        by = std::max(by, m_trajectory[*departure - 1].time - m_trajectory[*departure].time);
    }
    for (CurvePoint& point : std::span(m_trajectory).subspan(*departure)) {
        point.time += by;
    }
    return true;
}

/// Bends the trajectory from one point on evenly, so that it ends at another time but at the same speed.
void TrajectoryPredictor::stretch(std::size_t first, Seconds end)
{
    constexpr double leastFactor = 0.1;
    const CurvePoint start = m_trajectory[first];
    const CurvePoint last = m_trajectory.back();
    if (last.time <= start.time || abs(last.time - end) < seconds(1e-3)) {
        return;
    }
    const double factor = std::max((end - start.time) / (last.time - start.time), leastFactor);
    if (start.speed > Speed()) {
        m_trajectory.insert(m_trajectory.begin() + static_cast<std::ptrdiff_t>(++first), start);
    }
    for (CurvePoint& point : std::span(m_trajectory).subspan(first)) {
        point = {point.at, point.speed / factor, start.time + (point.time - start.time) * factor};
    }
    if (last.speed > Speed()) {
        m_trajectory.push_back({last.at, last.speed, m_trajectory.back().time});
    }
}

/// Makes the train be at the place at this time: by its dwell if it has stopped, and else by bending (case 5).
void TrajectoryPredictor::settleAt(Length place, Seconds time)
{
    cutAt(place);
    changeDwell(time - m_trajectory.back().time);
    auto first = std::ranges::upper_bound(m_trajectory, m_settled, {}, &CurvePoint::at);
    first = first == m_trajectory.begin() ? first : std::prev(first);
    stretch(static_cast<std::size_t>(first - m_trajectory.begin()), time);
    m_settled = place;
}

} // namespace raillab
