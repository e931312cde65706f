#include "raillab/dynamics/speed_curve.h"

#include "raillab/model/brakes.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Speed tinySpeed = kmh(1e-6);
constexpr Length tinyLength = metres(1e-6);

/// Track with one limit, one gradient and one regime.
struct Segment {
    Length end;
    Speed limit;
    double gradient;
    Regime regime;
    Speed exitSpeed; ///< The highest from which the train can keep to all that follows.
    Acceleration braking;
};

/// The speed that the train heads for next, and how fast.
struct Phase {
    Acceleration acceleration;
    Speed goal;
};

std::vector<Segment> segmentsOf(const SpeedProfile& profile, const Guidance& guidance, Length start)
{
    const auto& [limits, slopes] = profile;
    std::vector<Segment> segments;
    segments.reserve(limits.size() + slopes.size() + guidance.size());
    std::size_t slope = 0;
    auto nextRegime = guidance.begin();
    Length at = start;
    for (std::size_t limit = 0; limit + 1 < limits.size(); ++limit) {
        while (at < limits[limit + 1].from) {
            while (slope + 1 < slopes.size() && slopes[slope + 1].from <= at) {
                ++slope;
            }
            while (nextRegime != guidance.end() && nextRegime->from <= at) {
                ++nextRegime;
            }
            at = std::min({limits[limit + 1].from,
                           slope + 1 < slopes.size() ? slopes[slope + 1].from : Length::unlimited(),
                           nextRegime != guidance.end() ? nextRegime->from : Length::unlimited()});
            segments.push_back({at, limits[limit].speed, slopes.empty() ? 0 : slopes[slope].gradient,
                                nextRegime != guidance.begin() ? *std::prev(nextRegime) : Regime()});
        }
    }
    return segments;
}

/// Gives each segment its exit speed. Brakes of limited force are weaker at speed, so their curves are cut into steps.
void planBraking(std::vector<Segment>& segments, const Vehicle& vehicle, Length start)
{
    constexpr Speed step = 2_kmh;
    for (std::size_t i = segments.size(); i-- > 0;) {
        const Speed exit = std::min(segments[i].exitSpeed, segments[i].limit);
        segments[i].braking = brakesByForce(vehicle) ? brakingAt(vehicle, exit + step / 2, segments[i].gradient)
                                                     : brakingOn(vehicle, segments[i].gradient);
        const Segment own = segments[i];
        if (brakesByForce(vehicle) && exit < own.limit) {
            const Length cut = own.end - brakingDistance(exit + step, exit, own.braking);
            if (cut > (i > 0 ? segments[i - 1].end : start)) {
                segments.insert(segments.begin() + static_cast<std::ptrdiff_t>(i++), own)->end = cut;
            }
        }
        if (i > 0) {
            const Speed braked =
                sqrt(own.exitSpeed * own.exitSpeed + 2 * own.braking * (own.end - segments[i - 1].end));
            segments[i - 1].exitSpeed = std::min(own.limit, braked);
        }
    }
}

/// Under full power, up to `cap`. On a climb that is too steep the train slows, but never below its lowest level:
/// a model does not stall.
Phase underPower(const Vehicle& vehicle, Speed speed, Speed cap, double gradient)
{
    const Acceleration downhillPull = gravity * (gradient / vehicle.massFactor);
    const Speed crawl = vehicle.levels[1].speed;
    const auto& bands = vehicle.acceleration;

    const auto above = std::ranges::upper_bound(bands, speed + tinySpeed, {}, &AccelerationBand::from);
    const auto band = std::prev(above);
    if (speed < cap - tinySpeed && (band->acceleration > downhillPull || speed < crawl - tinySpeed)) {
        const Speed top = above == bands.end() ? cap : std::min(cap, above->from);
        return band->acceleration > downhillPull ? Phase{band->acceleration - downhillPull, top}
                                                 : Phase{0.05_mps2, std::min(top, crawl)};
    }
    const auto below = band->from > speed - tinySpeed && band != bands.begin() ? std::prev(band) : band;
    if (below->acceleration < downhillPull && speed > crawl + tinySpeed) {
        return {below->acceleration - downhillPull, std::max(below->from, crawl)};
    }
    return {{}, speed};
}

/// Without power, between two speeds. The resistance is taken to be constant over each step.
Phase coasting(const Vehicle& vehicle, Speed speed, Speed least, Speed most, double gradient)
{
    constexpr Speed step = 1_kmh;
    const auto around = [&](Speed mean) {
        return coastingAt(vehicle, mean) - gravity * (gradient / vehicle.massFactor);
    };
    const Speed above = step * (std::floor((speed + tinySpeed) / step) + 1);
    if (const Acceleration gain = around(above - step / 2); gain > Acceleration() && speed < most - tinySpeed) {
        return {gain, std::min(above, most)};
    }
    const Speed below = step * (std::ceil((speed - tinySpeed) / step) - 1);
    const Acceleration gain = around(below + step / 2);
    return gain < Acceleration() && speed > least + tinySpeed ? Phase{gain, std::max(below, least)} : Phase{{}, speed};
}

Phase phaseIn(const Vehicle& vehicle, const Segment& segment, Speed speed)
{
    const Speed cap = std::min(segment.limit, segment.regime.ceiling);
    if (speed > cap + tinySpeed) {
        return {-segment.braking, cap};
    }
    const Speed cruise = std::min(cap, std::max(segment.regime.cruise, vehicle.levels[1].speed));
    if (cruise < cap && speed > cruise - tinySpeed) {
        const Phase phase = coasting(vehicle, speed, cruise, cap, segment.gradient);
        if (phase.acceleration != Acceleration() || speed > cruise + tinySpeed) {
            return phase;
        }
    }
    return underPower(vehicle, speed, cruise, segment.gradient);
}

/// Drives from `from` until the phase, the segment or the room to do anything but brake is at an end.
CurvePoint advance(const Vehicle& vehicle, const Segment& segment, const CurvePoint& from)
{
    const Speed speed = from.speed;
    const Length left = segment.end - from.at;
    const Length spare = left - brakingDistance(speed, segment.exitSpeed, segment.braking);
    if (spare < tinyLength) {
        return {segment.end, segment.exitSpeed, from.time + 2 * left / (speed + segment.exitSpeed)};
    }
    const auto [acceleration, goal] = phaseIn(vehicle, segment, speed);

    const Length toGoal =
        acceleration == Acceleration() ? Length::unlimited() : (goal * goal - speed * speed) / (2 * acceleration);
    const Length toBraking = acceleration > -segment.braking
                                 ? spare * (segment.braking / (acceleration + segment.braking))
                                 : Length::unlimited();
    const Length way = std::min({left, toGoal, toBraking});
    const Speed reached = way == toGoal ? goal : sqrt(speed * speed + 2 * acceleration * way);
    return {from.at + way, reached, from.time + 2 * way / (speed + reached)};
}

} // namespace

Acceleration weakestBraking(const Vehicle& vehicle, std::span<const Slope> slopes, Length from, Length to)
{
    double steepest = 0;
    for (std::size_t i = 0; i < slopes.size() && (i == 0 || slopes[i].from < to); ++i) {
        steepest =
            i + 1 == slopes.size() || slopes[i + 1].from > from ? std::min(steepest, slopes[i].gradient) : steepest;
    }
    return brakingOn(vehicle, steepest);
}

Regime regimeAt(const Guidance& guidance, Length at)
{
    const auto next = std::ranges::upper_bound(guidance, at, {}, &Regime::from);
    return next == guidance.begin() ? Regime() : *std::prev(next);
}

Guidance lowerOf(const Guidance& a, const Guidance& b)
{
    Guidance both;
    std::ranges::merge(a, b, std::back_inserter(both), {}, &Regime::from, &Regime::from);
    for (Regime& regime : both) {
        const Regime one = regimeAt(a, regime.from);
        const Regime other = regimeAt(b, regime.from);
        regime = {regime.from, std::min(one.cruise, other.cruise), std::min(one.ceiling, other.ceiling)};
    }
    return both;
}

SpeedCurve fastestRun(const Vehicle& vehicle, const SpeedProfile& profile, Motion start, const Guidance& guidance,
                      Length until)
{
    std::vector<Segment> segments = segmentsOf(profile, guidance, start.at);
    planBraking(segments, vehicle, start.at);
    if (segments.empty()) {
        return {{start.at, {}, {}}};
    }
    const Segment& first = segments.front();
    const Speed brakable = sqrt(first.exitSpeed * first.exitSpeed + 2 * first.braking * (first.end - start.at));
    SpeedCurve curve;
    curve.reserve(vehicle.acceleration.size() + 4 * segments.size());
    curve.push_back({start.at, std::min({start.speed, first.limit, brakable}), {}});
    for (const Segment& segment : segments) {
        while (curve.back().at < segment.end - tinyLength && curve.back().at < until) {
            curve.push_back(advance(vehicle, segment, curve.back()));
        }
    }
    if (curve.back().at >= segments.back().end - tinyLength) {
        curve.back().speed = {};
    }
    return curve;
}

Seconds timeTo(const Vehicle& vehicle, const SpeedProfile& profile, Motion start, const Guidance& guidance,
               Length target)
{
    return pointAt(fastestRun(vehicle, profile, start, guidance, target), target).time;
}

CurvePoint pointAt(const SpeedCurve& curve, Length at)
{
    const auto next = std::ranges::upper_bound(curve, at, {}, &CurvePoint::at);
    if (next == curve.begin() || next == curve.end()) {
        return next == curve.begin() ? curve.front() : curve.back();
    }
    const CurvePoint& last = *std::prev(next);
    const Length way = at - last.at;
    if (way < tinyLength) {
        return last;
    }
    // Under constant acceleration the square of the speed is linear in distance.
    const SpeedSquared gain = next->speed * next->speed - last.speed * last.speed;
    const Speed speed = sqrt(last.speed * last.speed + gain * (way / (next->at - last.at)));
    return {at, speed, last.time + 2 * way / (last.speed + speed)};
}

Seconds timeOfReaching(const SpeedCurve& curve, Length at)
{
    const auto first = std::ranges::lower_bound(curve, at - tinyLength, {}, &CurvePoint::at);
    if (first == curve.end()) {
        return Seconds::unlimited();
    }
    return first->at <= at + tinyLength ? first->time : pointAt(curve, at).time;
}

SpeedCurve upTo(SpeedCurve curve, Seconds time)
{
    const auto later = std::ranges::upper_bound(curve, time, {}, &CurvePoint::time);
    CurvePoint last = later == curve.begin() ? *later : *std::prev(later);
    if (later != curve.begin() && later != curve.end()) {
        const Seconds elapsed = time - last.time;
        const Speed speed = last.speed + (later->speed - last.speed) * (elapsed / (later->time - last.time));
        last = {std::min(later->at, last.at + (last.speed + speed) / 2 * elapsed), speed};
    }
    curve.erase(later, curve.end());
    curve.push_back({last.at, last.speed, time});
    return curve;
}

std::optional<std::size_t> lastDeparture(const SpeedCurve& curve, Length from, Length to)
{
    auto point = std::ranges::upper_bound(curve, to, {}, &CurvePoint::at);
    while (point != curve.begin() && (--point)->at > from) {
        if (point->speed == Speed()) {
            return static_cast<std::size_t>(point - curve.begin());
        }
    }
    return std::nullopt;
}

const CurvePoint& brakingPoint(const SpeedCurve& curve, Acceleration braking)
{
    const auto brakes = [&](const CurvePoint& from, const CurvePoint& to) {
        return brakingDistance(from.speed, to.speed, braking) > (to.at - from.at) * 0.99 - tinyLength;
    };
    std::size_t index = curve.size() - 1;
    while (index > 0 && brakes(curve[index - 1], curve[index])) {
        --index;
    }
    return curve[index];
}

Speed passingLimit(const Vehicle& vehicle, Length way, Seconds time)
{
    if (time <= Seconds()) {
        return Speed::unlimited();
    }
    const Speed crawl = vehicle.levels[1].speed;
    const Speed mean = way / time;
    const Speed loss = vehicle.braking * time;
    // Either it brakes all the way, or it gains (v - crawl)² / 2b on a train that crawls throughout.
    const Speed limit =
        mean - loss / 2 >= crawl ? mean + loss / 2 : crawl + sqrt(2 * vehicle.braking * (way - crawl * time));
    return limit < vehicle.topSpeed ? vehicle.levels.within(limit) : Speed::unlimited();
}

void slowFor(SpeedProfile& profile, const Vehicle& vehicle, Motion start, Length at, Speed limit)
{
    if (limit < Speed::unlimited() && at > start.at) {
        const Acceleration braking = weakestBraking(vehicle, profile.slopes, start.at, at);
        const Speed slowest = sqrt(start.speed * start.speed - 2 * braking * (at - start.at));
        imposeLimit(profile, at, at + 1_m, std::max(limit, slowest));
    }
}

Speed highestLevel(const Vehicle& vehicle, const std::function<bool(Speed)>& isEarly, Speed guess)
{
    if (!isEarly(Speed::unlimited())) {
        return Speed::unlimited();
    }
    std::size_t slowEnough = 1;
    std::size_t tooFast = vehicle.levels.size() - 1;
    const std::size_t guessed = vehicle.levels.atMost(guess);
    for (int tries = 0; tooFast > slowEnough + 1; ++tries) {
        const bool triesNeighbour = guess > Speed() && tries < 3;
        const std::size_t level =
            triesNeighbour ? std::clamp(guessed, slowEnough + 1, tooFast - 1) : slowEnough + (tooFast - slowEnough) / 2;
        (isEarly(vehicle.levels[level].speed) ? tooFast : slowEnough) = level;
    }
    return vehicle.levels[slowEnough].speed;
}

Speed bend(const Vehicle& vehicle, const SpeedProfile& profile, Motion start, Length target, Seconds available)
{
    const auto isEarly = [&](Speed ceiling) {
        return timeTo(vehicle, profile, start, cruisingAt(ceiling), target) < available;
    };
    // Some time goes into braking, and into gaining speed.
    const Speed mean = (target - start.at) / std::max(available, seconds(1));
    return highestLevel(vehicle, isEarly, mean * 1.03);
}

} // namespace raillab
