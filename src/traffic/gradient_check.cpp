#include "raillab/traffic/gradient_check.h"

#include "raillab/model/brakes.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// A gradient under a whole train, and the call to which the train is then on its way.
struct Incline {
    double gradient = 0;
    RunId run;
    std::size_t call = 0;
};

struct Extremes {
    Incline climb;
    Incline fall;

    void add(const Incline& incline)
    {
        climb = incline.gradient > climb.gradient ? incline : climb;
        fall = incline.gradient < fall.gradient ? incline : fall;
    }
};

Extremes steepestOf(const WorkingPlan& plan, VehicleId vehicle)
{
    Extremes extremes;
    const Length length = plan.network().fleet[vehicle].length;
    const auto& trips = plan.itineraries()[vehicle].trips;
    for (std::size_t index = 0; index < trips.size(); ++index) {
        const Course& course = plan.courseOf(vehicle, index);
        Length from;
        for (std::size_t waypoint = 0; waypoint < course.waypoints.size(); ++waypoint) {
            const auto& [to, soonest, hop] = course.waypoints[waypoint];
            const auto& slopes = course.hops[hop].slopes;
            const auto call = trips[index].waypoints[waypoint].call;
            for (const Slope& slope : call&& trips[index].run ? std::span(slopes) : std::span<const Slope>()) {
                // The mean is greatest where the head or the rear is at a change of gradient.
                for (const Length head : {std::clamp(slope.from, from, std::max(from, to)),
                                          std::clamp(slope.from + length, from, std::max(from, to))}) {
                    extremes.add({rise(slopes, head - length, head) / length, trips[index].run.value(), call.value()});
                }
            }
            from = to;
        }
    }
    return extremes;
}

} // namespace

void checkGradients(const WorkingPlan& plan, Diagnostics& diagnostics)
{
    const Network& network = plan.network();
    if (std::ranges::none_of(network.infrastructure.elements(), &Element::is<Gradient>)) {
        return;
    }
    const auto warn = [&](const Incline& incline, std::string_view what, const std::string& why) {
        const Run& run = plan.timetable().runs[incline.run];
        const Call& call = run.calls[incline.call];
        diagnostics.warn({plan.timetable().file, call.line},
                         fmt::format("{} could not {} of {:.0f} ‰ on its way to {}: {}", run.number, what,
                                     std::abs(incline.gradient) * 1000, network.infrastructure[call.station].code,
                                     why));
    };
    for (const VehicleId id : network.fleet.ids()) {
        const Vehicle& vehicle = network.fleet[id];
        const auto [climb, fall] = steepestOf(plan, id);
        const Acceleration resistance = vehicle.resistance.at({});
        const Force needed = vehicle.mass * (gravity * climb.gradient + resistance);
        const Force given =
            vehicle.mass * (vehicle.acceleration.front().acceleration * vehicle.massFactor + resistance);
        if (climb.gradient > 0 && needed >= given) {
            warn(climb, "start on the climb",
                 fmt::format("it needs {:.0f} kN and has {:.0f}. The lab lets it creep up at its lowest level",
                             needed.si() / 1000, given.si() / 1000));
        }
        if (const Acceleration net = netBraking(vehicle, fall.gradient); net <= Acceleration()) {
            warn(fall, "stop on the fall",
                 fmt::format("gravity gives it {:.2f} m/s², and its brakes take only {:.2f}. The lab lets it brake at "
                             "{:.2f} m/s²",
                             (vehicle.braking - net).si(), vehicle.braking.si(),
                             brakingOn(vehicle, fall.gradient).si()));
        }
    }
}

} // namespace raillab
