#include "path_bound.h"

namespace raillab {

PathBound::PathBound(const Network& network, const TrainPath& path, const EnvelopeRules& rules, Strategy strategy)
    : m_network(network), m_path(path), m_rules(rules), m_legs(path.targets.size(), {{strategy}})
{
    redraw();
}

void PathBound::drive(std::size_t leg, Manner manner)
{
    if (manner != m_legs[leg].manner) {
        m_legs[leg] = {std::move(manner)};
        redraw();
    }
}

Seconds PathBound::soonestArrival(std::size_t leg) const
{
    return trajectoryThrough(Strategy::FlatOut, runOf(leg)).curve.back().time;
}

TimedRun PathBound::runOf(std::size_t leg) const
{
    const TrainPath::Target& target = m_path.targets[leg];
    const Course::Mark& mark = m_path.course->waypoints[target.waypoint];
    return {m_network.fleet[m_path.vehicle],
            m_path.course->hops[mark.hop],
            m_legs[leg].start,
            mark.at,
            target.arrival,
            m_rules.leastSpeed};
}

void PathBound::redraw()
{
    SpeedCurve whole = m_path.known;
    CurvePoint start = whole.back();
    for (std::size_t index = 0; index < m_legs.size(); ++index) {
        DrivenLeg& leg = m_legs[index];
        start.time += leg.manner.postponement;
        if (leg.trajectory.curve.empty() || start.speed != leg.start.speed || start.time != leg.start.time) {
            leg.start = start;
            leg.trajectory = trajectoryThrough(leg.manner.strategy, runOf(index), leg.manner.gates);
        }
        whole.insert(whole.end(), leg.trajectory.curve.begin(), leg.trajectory.curve.end());
        start = whole.back();
        if (const TrainPath::Target& target = m_path.targets[index]; target.stops) {
            start = {start.at, {}, std::max(target.departure, start.time + target.leastDwell)};
        }
    }
    m_stairway = stairwayOf(m_network, m_network.fleet[m_path.vehicle], {}, m_path.steps, whole, m_rules.blocking);
}

} // namespace raillab
