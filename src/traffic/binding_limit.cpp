#include "raillab/traffic/binding_limit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace raillab {
namespace {

/// How much of a way is run under one limit, and where that last begins and ends.
struct LimitedTrack {
    Length length;
    Length from;
    Length to;
};

std::map<Speed, LimitedTrack> limitsBetween(const SpeedProfile& profile, Length from, Length to)
{
    std::map<Speed, LimitedTrack> limits;
    for (std::size_t i = 0; i + 1 < profile.limits.size(); ++i) {
        const Length begin = std::max(from, profile.limits[i].from);
        if (const Length end = std::min(to, profile.limits[i + 1].from); begin < end) {
            LimitedTrack& track = limits[profile.limits[i].speed];
            track = {track.length + (end - begin), begin, end};
        }
    }
    return limits;
}

/// Of the switches and signs before the end of the track that have this speed, the one nearest to its beginning.
std::optional<std::string> causeOf(const Network& network, const Vehicle& vehicle, const Trip& trip,
                                   const Course& course, Speed speed, const LimitedTrack& track)
{
    const Infrastructure& infrastructure = network.infrastructure;
    std::map<Length, std::string> causes;
    for (std::size_t step = 0; step < trip.steps.size(); ++step) {
        const Route& route = *trip.steps[step].route;
        for (const auto& [heading, at] :
             shifted(route.path, course.startSignals[step] - route.fromStart().front().at)) {
            const Element& element = infrastructure[heading.element];
            const auto* leg = element.as<SwitchLeg>();
            const auto* sign = element.as<SpeedSign>();
            if (at < track.to && leg != nullptr && leg->setting.position == SwitchPosition::Diverging &&
                vehicle.levels.within(infrastructure[leg->setting.toe].as<Switch>()->divergingSpeed) == speed) {
                causes[abs(at - track.from)] = fmt::format(
                    "the diverging track of switch {}{}", infrastructure.label(leg->setting.toe),
                    vehicle.protection < ProtectionSystem::EtcsLevel2
                        ? ", whose limit lasts from the signal before it to the next speed sign or main signal"
                        : "");
            } else if (at < track.to && sign != nullptr && sign->facing == heading.direction &&
                       sign->system <= vehicle.protection && vehicle.levels.within(sign->speed) == speed) {
                causes[abs(at - track.from)] =
                    fmt::format("the speed sign in {}:{}", infrastructure.layout().file, element.line);
            }
        }
    }
    return causes.empty() ? std::nullopt : std::optional(causes.begin()->second);
}

/// The steepest climb or fall on the way, if the gradients cost more than `otherLoss` and a twentieth of the time.
std::optional<double> bindingGradient(const Vehicle& vehicle, const SpeedProfile& profile, Length from, Length to,
                                      Seconds otherLoss)
{
    const auto timeOver = [&](const SpeedProfile& each) {
        return timeOfReaching(fastestRun(vehicle, each, {from}), to);
    };
    const Seconds level = timeOver({profile.limits, {{from, 0}}});
    double steepest = 0;
    for (std::size_t i = 0; i < profile.slopes.size(); ++i) {
        const auto [begin, gradient] = profile.slopes[i];
        const bool isOnWay = begin < to && (i + 1 == profile.slopes.size() || profile.slopes[i + 1].from > from);
        steepest = isOnWay && std::abs(gradient) > std::abs(steepest) ? gradient : steepest;
    }
    return steepest != 0 && timeOver(profile) - level > std::max(otherLoss, level / 20) ? std::optional(steepest)
                                                                                        : std::nullopt;
}

} // namespace

std::string describeBindingLimit(const WorkingPlan& plan, RunId run, std::size_t call)
{
    const VehicleId id = plan.timetable().runs[run].vehicle;
    const Vehicle& vehicle = plan.network().fleet[id];
    const Trip& trip = plan.itineraries()[id].trips[plan.tripOf(run)];
    const Course& course = plan.courseOf(id, plan.tripOf(run));
    const Course::Mark& mark = course.waypoints[waypointOf(trip, call)];
    const Length from = placeOfCall(trip, course, plan.callsOf(trip), call - 1);
    const auto limits = limitsBetween(course.hops[mark.hop], from, mark.at);
    if (limits.empty()) {
        return {};
    }
    const Speed top = vehicle.levels.within(vehicle.topSpeed);
    const auto& [speed, track] = *std::ranges::max_element(
        limits, {}, [&](const auto& each) { return each.second.length / each.first - each.second.length / top; });
    if (const auto gradient =
            bindingGradient(vehicle, course.hops[mark.hop], from, mark.at, track.length / speed - track.length / top)) {
        return fmt::format(fmt::runtime(gradient > 0 ? "a climb of up to {:.0f} ‰ slows it down"
                                                     : "a fall of up to {:.0f} ‰ lengthens its braking"),
                           std::abs(*gradient) * 1000);
    }
    const std::string cause =
        speed >= top ? "its top speed"
                     : causeOf(plan.network(), vehicle, trip, course, speed, track).value_or("the line's speed");
    return fmt::format("for {:.1f} km it is held to {:.0f} km/h by {}", track.length.metres() / 1000, speed.kmh(),
                       cause);
}

} // namespace raillab
