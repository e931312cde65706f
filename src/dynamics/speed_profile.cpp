#include "raillab/dynamics/speed_profile.h"

#include <algorithm>
#include <utility>

namespace raillab {
namespace {

/// A later limit at the same place replaces the earlier, and one that changes nothing is left out.
void addLimit(std::vector<SpeedLimit>& limits, Length from, Speed speed)
{
    if (!limits.empty() && limits.back().from >= from) {
        from = limits.back().from;
        limits.pop_back();
    }
    if (limits.empty() || limits.back().speed != speed) {
        limits.push_back({from, speed});
    }
}

/// What a diverging switch, or a sign that is valid from the signal, allows here.
Speed restrictionAt(const Infrastructure& infrastructure, Heading heading, ProtectionSystem system)
{
    const Element& element = infrastructure[heading.element];
    if (const auto* leg = element.as<SwitchLeg>()) {
        if (leg->setting.position == SwitchPosition::Diverging) {
            return infrastructure[leg->setting.toe].as<Switch>()->divergingSpeed;
        }
    } else if (const auto* sign = element.as<SpeedSign>()) {
        if (sign->fromSignal && sign->facing == heading.direction && sign->system <= system) {
            return sign->speed;
        }
    }
    return Speed::unlimited();
}

struct Restriction {
    Speed speed = Speed::unlimited();
    const PathPoint* lastCause = nullptr; ///< No sign before this ends it.
};

/// Of the block that begins with the path.
Restriction restrictionAhead(const Infrastructure& infrastructure, PathView path, ProtectionSystem system)
{
    Restriction restriction{.lastCause = path.data()};
    for (const PathPoint& point : path.subspan(1)) {
        if (infrastructure.isMainSignal(point.heading)) {
            break;
        }
        if (const Speed speed = restrictionAt(infrastructure, point.heading, system); speed < Speed::unlimited()) {
            restriction = {std::min(restriction.speed, speed), &point};
        }
    }
    return restriction;
}

} // namespace

SpeedProfile trackProfile(const Network& network, const Vehicle& vehicle, PathView path, LineConditions conditions,
                          const PathPoint& target)
{
    const Infrastructure& infrastructure = network.infrastructure;
    const bool continuous = vehicle.protection >= ProtectionSystem::EtcsLevel2;
    SpeedProfile profile{.slopes = {{path.front().at, conditions.gradient}}};
    SignReader signs(conditions, vehicle.protection);
    Restriction restriction;
    for (const PathPoint* point = path.data(); point <= &target; ++point) {
        const Element& element = infrastructure[point->heading.element];
        if (point == path.data() || infrastructure.isMainSignal(point->heading)) {
            restriction =
                continuous ? Restriction{.lastCause = point}
                           : restrictionAhead(infrastructure, {point, path.data() + path.size()}, vehicle.protection);
        }
        if (signs.pass(element, *point) && point > restriction.lastCause) {
            restriction.speed = Speed::unlimited();
        }
        Length from = point->at;
        if (continuous) {
            const Speed local = restrictionAt(infrastructure, point->heading, vehicle.protection);
            if (element.as<SpeedSign>() != nullptr) {
                restriction.speed = std::min(restriction.speed, local);
            } else if (local < std::min(signs.conditions().lineSpeed, restriction.speed)) {
                addLimit(profile.limits, from, local);
                from += 1_m; // A switch has no length of its own, but the whole train must pass it.
            }
        }
        addLimit(profile.limits, from, std::min(signs.conditions().lineSpeed, restriction.speed));
        if (signs.conditions().gradient != profile.slopes.back().gradient) {
            profile.slopes.push_back({point->at, signs.conditions().gradient});
        }
    }

    // A stopping position may lie closer to the signal than the train may go.
    const Length stop = std::min(network.rules.stoppingPoint(infrastructure, path, target),
                                 network.rules.stoppingPoint(infrastructure, path, path.back()));
    while (!profile.limits.empty() && profile.limits.back().from >= stop) {
        profile.limits.pop_back();
    }
    if (profile.limits.empty()) {
        profile.limits.push_back({-Length::unlimited(), conditions.lineSpeed});
    }
    profile.limits.push_back({stop, Speed()});
    return profile;
}

SpeedProfile clearedProfile(SpeedProfile profile, const Vehicle& vehicle, const std::function<Length(Length)>& drift)
{
    const std::vector<SpeedLimit> limits = std::exchange(profile.limits, {});
    const SpeedLimit stop = limits.back();

    struct Zone {
        Length from;
        Length to;
        Speed speed;
    };
    std::vector<Zone> zones;
    std::vector<Length> changes;
    for (std::size_t i = 0; i + 1 < limits.size(); ++i) {
        const Length from = i == 0 ? -Length::unlimited() : limits[i].from - drift(limits[i].from);
        const Length cleared = limits[i + 1].from + vehicle.length;
        zones.push_back({from, cleared + drift(cleared), limits[i].speed});
        changes.insert(changes.end(), {zones.back().from, zones.back().to});
    }
    std::ranges::sort(changes);

    auto first = zones.begin();
    for (const Length change : changes) {
        if (change >= stop.from) {
            break;
        }
        first = std::find_if(first, zones.end(), [&](const Zone& zone) { return change < zone.to; });
        Speed speed = vehicle.topSpeed;
        for (auto zone = first; zone != zones.end() && zone->from <= change; ++zone) {
            speed = change < zone->to ? std::min(speed, zone->speed) : speed;
        }
        addLimit(profile.limits, change, speed);
    }
    profile.limits.push_back(stop);
    return profile;
}

SpeedProfile drivingProfile(const Network& network, const Vehicle& vehicle, PathView path, LineConditions conditions,
                            const PathPoint& target)
{
    SpeedProfile profile =
        clearedProfile(trackProfile(network, vehicle, path, conditions, target), vehicle,
                       [&](Length at) { return network.rules.drift(network.infrastructure, path, at); });
    const std::vector<SpeedLimit> limits = std::exchange(profile.limits, {});
    for (const auto [from, speed] : std::span(limits).first(limits.size() - 1)) {
        addLimit(profile.limits, from, vehicle.levels.within(speed));
    }
    profile.limits.push_back(limits.back());
    return profile;
}

void imposeLimit(SpeedProfile& profile, Length from, Length to, Speed speed)
{
    const std::vector<SpeedLimit> old = std::exchange(profile.limits, {});
    for (std::size_t i = 0; i + 1 < old.size(); ++i) {
        addLimit(profile.limits, old[i].from, old[i].speed);
        if (from < old[i + 1].from && to > old[i].from) {
            addLimit(profile.limits, std::max(from, old[i].from), std::min(speed, old[i].speed));
        }
        if (to > old[i].from && to < old[i + 1].from) {
            addLimit(profile.limits, to, old[i].speed);
        }
    }
    profile.limits.push_back(old.back());
}

Length rise(std::span<const Slope> slopes, Length from, Length to)
{
    Length total;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
        const Length begin = i == 0 ? from : std::max(from, slopes[i].from);
        const Length end = i + 1 == slopes.size() ? to : std::min(to, slopes[i + 1].from);
        total += std::max(end - begin, Length()) * slopes[i].gradient;
    }
    return total;
}

} // namespace raillab
