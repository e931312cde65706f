#include "raillab/advice/trajectory.h"

#include "bisection.h"

namespace raillab {
namespace {

/// To be this early at a gate is rounding.
constexpr Seconds gateSlack = seconds(0.1);

DrivingTask taskOf(const TimedRun& run, Length target, Seconds time)
{
    return {run.vehicle, {&run.hop, 1}, {run.start.at, run.start.speed}, target, time - run.start.time, true};
}

Trajectory drivenUnder(Guidance guidance, const DrivingTask& task, Seconds start)
{
    SpeedCurve curve = task.runUnder(guidance);
    std::ranges::for_each(curve, [&](CurvePoint& point) { point.time += start; });
    return {std::move(guidance), std::move(curve)};
}

/// No level is just right, so the train holds the one below and then the one above.
Guidance cruisingOnTime(const DrivingTask& task)
{
    const auto isEarly = [&](const Guidance& guidance) {
        return timeTo(task.vehicle, task.hops.front(), task.start, guidance, task.target) < task.time;
    };
    const Speed below = bend(task.vehicle, task.hops.front(), task.start, task.target, task.time);
    if (below == Speed::unlimited() || isEarly(cruisingAt(below))) {
        return cruisingAt(below);
    }
    const SpeedLevels& levels = task.vehicle.levels;
    const Guidance above = cruisingAt(levels[std::min(levels.atMost(below) + 1, levels.size() - 1)].speed);
    const auto changingAt = [&](Length at) { return spliced(cruisingAt(below), above, at); };
    return changingAt(lastGood(task.target, task.start.at, 12, [&](Length at) { return !isEarly(changingAt(at)); }));
}

Trajectory toTarget(Strategy strategy, const TimedRun& run)
{
    const DrivingTask task = taskOf(run, run.target, run.arrival);
    const bool cruises = strategy == Strategy::Cruising || (strategy != Strategy::FlatOut && !task.endsInStop());
    return drivenUnder(cruises ? cruisingOnTime(task) : guidanceFor(strategy, task), task, run.start.time);
}

/// A train that waits is taken to stand at the gate itself.
Trajectory toGate(const TimedRun& run, Gate gate)
{
    Trajectory waiting{{}, {run.start}};
    if (run.start.speed > Speed() || gate.at > run.start.at + shortestApproach) {
        const DrivingTask task = taskOf(run, gate.at, gate.earliest);
        const Guidance slowest = cruisingAt(run.vehicle.levels.within(run.leastSpeed));
        if (timeTo(run.vehicle, run.hop, task.start, slowest, gate.at) >= task.time) {
            return drivenUnder(cruisingOnTime(task), task, run.start.time);
        }
        SpeedProfile halting = run.hop;
        std::erase_if(halting.limits, [&](const SpeedLimit& limit) { return limit.from >= gate.at; });
        halting.limits.push_back({gate.at, {}});
        waiting = drivenUnder(slowest, {run.vehicle, {&halting, 1}, task.start, gate.at, task.time}, run.start.time);
    }
    const CurvePoint stop = waiting.curve.back();
    waiting.curve.push_back({stop.at, {}, std::max(stop.time, gate.earliest)});
    return waiting;
}

/// Those from the first up to the last at which the curve is early.
std::span<const Gate> upToLastEarly(std::span<const Gate> gates, const SpeedCurve& curve)
{
    while (!gates.empty() && pointAt(curve, gates.back().at).time > gates.back().earliest - gateSlack) {
        gates = gates.first(gates.size() - 1);
    }
    return gates;
}

} // namespace

Trajectory trajectoryThrough(Strategy strategy, const TimedRun& run, std::span<const Gate> gates)
{
    // Cruising is the latest way and quickly worked out. A gate that holds it back holds every strategy back.
    Trajectory part = toTarget(gates.empty() ? strategy : Strategy::Cruising, run);
    if (!gates.empty() && strategy != Strategy::Cruising && upToLastEarly(gates, part.curve).empty()) {
        part = toTarget(strategy, run);
    }
    std::size_t passed = 0;
    for (auto early = upToLastEarly(gates, part.curve); !early.empty();
         early = upToLastEarly(early.first(passed - 1), part.curve)) {
        part = toGate(run, early.back());
        passed = early.size();
    }
    if (passed > 0) {
        const CurvePoint there = part.curve.back();
        const Trajectory rest = trajectoryThrough(
            strategy, {run.vehicle, run.hop, there, run.target, run.arrival, run.leastSpeed}, gates.subspan(passed));
        part.guidance = spliced(std::move(part.guidance), rest.guidance, there.at);
        part.curve.insert(part.curve.end(), rest.curve.begin() + 1, rest.curve.end());
    }
    return part;
}

Guidance spliced(Guidance before, const Guidance& after, Length at)
{
    std::erase_if(before, [&](const Regime& regime) { return regime.from >= at; });
    before.push_back(regimeAt(after, at));
    before.back().from = at;
    std::ranges::copy_if(after, std::back_inserter(before), [&](const Regime& regime) { return regime.from > at; });
    return before;
}

Guidance asDriven(const Trajectory& trajectory, const Guidance& before, const Vehicle& vehicle,
                  const DriverModel& driver, Random& random)
{
    const Seconds reaction = toSeconds(driver.meanReaction) * (0.5 + random.uniform());
    const double error = driver.speedError * (2 * random.uniform() - 1);
    const auto missed = [&](Speed speed) {
        if (speed == Speed() || speed == Speed::unlimited()) {
            return speed;
        }
        const Speed aimed = speed * (1 + error);
        const Speed below = vehicle.levels.within(aimed);
        const Speed above = vehicle.levels[std::min(vehicle.levels.atMost(below) + 1, vehicle.levels.size() - 1)].speed;
        return aimed - below < above - aimed ? below : above;
    };
    const CurvePoint start = trajectory.curve.front();
    Guidance driven = before;
    for (const Regime& regime : spliced({}, trajectory.guidance, start.at)) {
        driven = spliced(std::move(driven), {{.cruise = missed(regime.cruise), .ceiling = missed(regime.ceiling)}},
                         regime.from + pointAt(trajectory.curve, regime.from).speed * reaction);
    }
    return spliced({}, driven, start.at);
}

} // namespace raillab
