#include "raillab/advice/signal_advice.h"

#include "bisection.h"
#include "raillab/dynamics/blocking_time.h"

namespace raillab {
namespace {

/// The index of the last level, from `first` up to `last`, that is good. None above a bad one is.
template <typename Predicate>
std::optional<std::size_t> lastGoodLevel(std::size_t first, std::size_t last, const Predicate& isGood)
{
    if (first > last) {
        return std::nullopt;
    }
    const auto levels = std::views::iota(first, last + 1);
    const auto bad = isGood(last) ? levels.end() : std::ranges::partition_point(levels, isGood);
    return bad == levels.begin() ? std::nullopt : std::optional(*(bad - 1));
}

/// The lowest level that is not below the least speed.
std::size_t leastLevelOf(const SignalApproach& approach)
{
    const SpeedLevels& levels = approach.vehicle.levels;
    return std::min(levels.atMost(std::max(approach.leastSpeed - kmh(0.01), Speed())) + 1, levels.size() - 1);
}

Seconds passingUnder(const SignalApproach& approach, const Guidance& guidance, Length at)
{
    return timeTo(approach.vehicle, approach.profile, approach.start, guidance, at);
}

bool isEarlyUnder(const SignalApproach& approach, const Guidance& guidance, const TimeCorridor& corridor)
{
    return corridor.earliest > Seconds() &&
           corridor.earliest > (corridor.lacksApproach ? approach.entranceUnder(guidance, corridor.signal).time
                                                       : passingUnder(approach, guidance, corridor.signal));
}

} // namespace

CurvePoint SignalApproach::entranceUnder(const Guidance& guidance, Length signal) const
{
    return approachPoint(rules, vehicle, fastestRun(vehicle, profile, start, guidance, signal), signal);
}

CruisingAdvice cruisingThrough(const SignalApproach& approach, std::span<const TimeCorridor> corridors)
{
    const Vehicle& vehicle = approach.vehicle;
    CruisingAdvice advice;
    // Each new speed is for the last signal whose corridor the one before would miss.
    for (const TimeCorridor& corridor : corridors | std::views::reverse) {
        const auto passing = [&](Speed speed) { return passingUnder(approach, cruisingAt(speed), corridor.signal); };
        const auto isEarly = [&](Speed speed) { return isEarlyUnder(approach, cruisingAt(speed), corridor); };
        if (isEarly(advice.speed)) {
            advice = {std::max(highestLevel(vehicle, isEarly), vehicle.levels[leastLevelOf(approach)].speed),
                      corridor.signal};
        } else if (advice.speed < Speed::unlimited() && passing(advice.speed) > corridor.latest) {
            const Speed late = highestLevel(vehicle, [&](Speed speed) { return passing(speed) <= corridor.latest; });
            const std::size_t onTime = vehicle.levels.atMost(late) + 1;
            advice = {onTime < vehicle.levels.size() ? vehicle.levels[onTime].speed : Speed::unlimited(),
                      corridor.signal};
        }
    }
    return advice;
}

std::optional<Guidance> coastingThrough(const SignalApproach& approach, std::span<const TimeCorridor> corridors,
                                        CruisingAdvice advice, Seconds gain)
{
    const auto last = std::ranges::find(corridors, advice.until, &TimeCorridor::signal);
    if (last == corridors.end() || !last->lacksApproach || !isEarlyUnder(approach, {}, *last)) {
        return std::nullopt;
    }
    const auto from = [](Length at) { return Guidance{{.from = at, .cruise = {}}}; };
    const auto isInTime = [&](Length at) { return !isEarlyUnder(approach, from(at), *last); };
    if (!isInTime(approach.start.at)) {
        return std::nullopt;
    }
    Guidance coasting = from(lastGood(approach.start.at, advice.until, 12, isInTime));
    const auto isMissed = [&](const TimeCorridor& each) {
        return isEarlyUnder(approach, coasting, each) || passingUnder(approach, coasting, each.signal) > each.latest;
    };
    const auto arrivalUnder = [&](Guidance guidance) {
        guidance.push_back({.from = approach.entranceUnder(guidance, advice.until).at});
        return passingUnder(approach, guidance, Length::unlimited());
    };
    const CurvePoint entrance = approach.entranceUnder(coasting, advice.until);
    if (entrance.speed < approach.leastSpeed || entrance.at <= coasting.front().from ||
        std::any_of(corridors.begin(), last, isMissed) ||
        arrivalUnder(coasting) + gain > arrivalUnder(cruisingAt(advice.speed))) {
        return std::nullopt;
    }
    coasting.front().cruise = approach.vehicle.levels.within(entrance.speed);
    return coasting;
}

std::optional<CrossingAdvice> crossingAdvice(const SignalApproach& approach, Length signal, Seconds clears)
{
    const Vehicle& vehicle = approach.vehicle;
    const SpeedLevels& levels = vehicle.levels;
    const CurvePoint flatOut = approach.entranceUnder({}, signal);
    if (flatOut.time >= clears) {
        return CrossingAdvice{flatOut.speed, approach.start.at, flatOut.speed};
    }
    const auto entranceOf = [&](const CrossingAdvice& each) { return approach.entranceUnder(each.guidance(), signal); };
    const auto reachesTarget = [&](const CrossingAdvice& each) {
        return entranceOf(each).speed > each.target - kmh(1e-3);
    };
    // It accelerates as late as it can. If that is before it has braked to the level, the phases do not fit.
    const auto holding = [&](std::size_t level, Speed target) -> std::optional<CrossingAdvice> {
        const Speed speed = levels[level].speed;
        const Length braked =
            approach.start.at + std::max(brakingDistance(approach.start.speed, speed, vehicle.braking), Length());
        if (!reachesTarget({speed, braked, target})) {
            return std::nullopt;
        }
        return CrossingAdvice{speed,
                              lastGood(braked, signal, 18,
                                       [&](Length at) {
                                           return reachesTarget({speed, at, target});
                                       }),
                              target};
    };
    const std::size_t least = leastLevelOf(approach);
    const auto adviceFor = [&](std::size_t target) {
        const auto level = lastGoodLevel(least, target, [&](std::size_t each) {
            const auto advice = holding(each, levels[target].speed);
            return !advice || entranceOf(*advice).time >= clears;
        });
        return level ? holding(*level, levels[target].speed) : std::nullopt;
    };
    const auto target = lastGoodLevel(least, levels.atMost(flatOut.speed),
                                      [&](std::size_t each) { return adviceFor(each).has_value(); });
    return target ? adviceFor(*target) : std::nullopt;
}

std::optional<CrossingAdvice> simpleCrossingAdvice(const SignalApproach& approach, Length signal, Seconds clears)
{
    Vehicle simple = approach.vehicle;
    simple.acceleration.resize(1);
    const SpeedProfile level{.limits = approach.profile.limits};
    return crossingAdvice({simple, approach.rules, level, approach.start, approach.leastSpeed}, signal, clears);
}

} // namespace raillab
