#include "raillab/advice/strategy.h"

#include "bisection.h"
#include "least_cost.h"

namespace raillab {
namespace {

Seconds timeUnder(const DrivingTask& task, const Guidance& guidance)
{
    return task.runUnder(guidance).back().time;
}

/// By a speed that is not exceeded anywhere.
Guidance slowedByCeiling(const DrivingTask& task, const Guidance& guidance)
{
    const auto under = [&](Speed ceiling) { return lowerOf(guidance, cruisingAt(ceiling)); };
    const auto isEarly = [&](Speed ceiling) { return timeUnder(task, under(ceiling)) < task.time; };
    return under(task.holdsLevels ? highestLevel(task.vehicle, isEarly)
                                  : lastGood(task.vehicle.topSpeed, task.vehicle.levels[1].speed, 30, isEarly));
}

/// By coasting over the same share at the end of each hop.
Guidance slowedByCoasting(const DrivingTask& task, const Guidance& guidance)
{
    const auto under = [&](double share) {
        Guidance coasts;
        for (Length from = task.start.at; const SpeedProfile& hop : task.hops) {
            const Length to = std::min(hop.limits.back().from, task.target);
            coasts.insert(coasts.end(), {{.from = to - (to - from) * share, .cruise = {}}, {.from = to}});
            from = to;
        }
        return lowerOf(guidance, coasts);
    };
    const Guidance slowed = under(lastGood(0.0, 1.0, task.holdsLevels ? 14 : 30,
                                           [&](double share) { return timeUnder(task, under(share)) <= task.time; }));
    // Downhill, coasting may not be slow enough.
    return timeUnder(task, slowed) < task.time - seconds(0.25) ? slowedByCeiling(task, slowed) : slowed;
}

/// The price of a second decides how fast the cheapest run is. The lowest at which it is on time is sought.
Guidance leastEnergy(const DrivingTask& task)
{
    const LeastCost planner(task);
    Guidance onTime;
    std::ignore = lastGood(3.0, -5.0, task.holdsLevels ? 9 : 14, [&](double exponent) {
        Guidance guidance = planner.at(kilowatts(std::pow(10, exponent)) * (task.vehicle.mass / tonnes(1)));
        const bool isOnTime = timeUnder(task, guidance) <= task.time;
        onTime = isOnTime ? std::move(guidance) : onTime;
        return isOnTime;
    });
    onTime = slowedByCoasting(task, onTime);
    if (task.holdsLevels) {
        return onTime;
    }
    // Where a simpler strategy is itself the best, the planner's grid may miss it by a hair.
    return std::ranges::min({onTime, slowedByCoasting(task, {}), slowedByCeiling(task, {})}, {},
                            [&](const Guidance& each) { return planner.energyOf(task.runUnder(each)); });
}

/// The highest level that is not early. With much time to spare, the next level is so much faster that this one would
/// be clearly late. The train then changes up for the last part of its way.
Guidance atOneOrTwoLevels(const DrivingTask& task)
{
    // Less than this is made up when the level is checked again at the next axle counters.
    const Seconds clearlyLate = std::clamp(task.time * 0.05, seconds(10), seconds(30));
    const SpeedLevels& levels = task.vehicle.levels;
    const SpeedProfile& profile = task.hops.front();
    const Speed lower = bend(task.vehicle, profile, task.start, task.target, task.time);
    const std::size_t next = lower < Speed::unlimited() ? levels.atMost(lower) + 1 : levels.size();
    const Length way = task.target - task.start.at;
    const auto timeFor = [&](const Guidance& each) {
        return timeTo(task.vehicle, profile, task.start, each, task.target);
    };
    if (next >= levels.size() || way / lower - way / levels[next].speed < clearlyLate ||
        timeFor(cruisingAt(lower)) < task.time + clearlyLate) {
        return cruisingAt(lower);
    }
    const auto changingAt = [&](Length at) {
        return Guidance{{.cruise = lower, .ceiling = lower}, {at, levels[next].speed, levels[next].speed}};
    };
    Length early = task.start.at;
    Length late = task.target;
    while (late - early > 5_m) {
        const Length middle = (early + late) / 2;
        (timeFor(changingAt(middle)) < task.time ? early : late) = middle;
    }
    return changingAt(late);
}

} // namespace

SpeedCurve DrivingTask::runUnder(const Guidance& guidance) const
{
    SpeedCurve curve = fastestRun(vehicle, hops, start, guidance, target);
    const CurvePoint end = pointAt(curve, target);
    curve.erase(std::ranges::lower_bound(curve, end.at, {}, &CurvePoint::at), curve.end());
    curve.push_back(end);
    return curve;
}

Guidance guidanceFor(Strategy strategy, const DrivingTask& task)
{
    // What a train loses by coasting up to a place that it passes, it must regain behind it.
    const bool cruises = strategy == Strategy::Cruising || (strategy == Strategy::Coasting && !task.endsInStop());
    if (cruises && task.holdsLevels && task.hops.size() == 1) {
        return atOneOrTwoLevels(task);
    }
    if (strategy == Strategy::FlatOut || timeUnder(task, {}) >= task.time) {
        return {};
    }
    return cruises                         ? slowedByCeiling(task, {})
           : strategy == Strategy::Optimal ? leastEnergy(task)
                                           : slowedByCoasting(task, {});
}

} // namespace raillab
