#include "raillab/dispatch/train_paths.h"

#include "raillab/dispatch/forecast.h"

namespace raillab {
namespace {

/// A train that is nearer to its stop is taken to stand there.
constexpr Length atStop = 1_m;

/// Trips are taken whole, so their order must be known for some way beyond the horizon.
constexpr Duration orderBeyondHorizon = 30min;

/// A trip's part of its vehicle's forecast, whose steps begin at `first`.
TrainPath forecastPath(const TrafficState& traffic, const Forecast& forecast, VehicleId vehicle, std::size_t first)
{
    const VehicleForecast& day = forecast.vehicles[vehicle];
    const std::size_t trip = day.passages[first].trip;
    const Course& course = traffic.plan().courseOf(vehicle, trip);
    const Length origin = day.steps[first].startSignal - course.startSignals.front();
    TrainPath path{vehicle, &course};
    path.claimedSteps = trip == traffic[vehicle].trip ? traffic[vehicle].claimedSteps : 0;
    for (std::size_t step = first; step < day.steps.size() && day.passages[step].trip == trip; ++step) {
        path.steps.push_back({day.steps[step].step, day.steps[step].startSignal - origin});
    }
    path.turns.resize(path.steps.size());
    for (const BlockingTime& time : forecast.stairways[vehicle]) {
        if (time.step >= first && time.step - first < path.turns.size()) {
            path.turns[time.step - first] = time.begin;
        }
    }
    constexpr Length rounding = metres(0.001);
    path.known = {{{}, {}, pointAt(day.trajectory, origin + rounding / 2).time}};
    for (const CurvePoint& point : day.trajectory) {
        if (const Length at = point.at - origin; at > rounding && at < course.waypoints.back().at + rounding) {
            path.known.push_back({at, point.speed, point.time});
        }
    }
    return path;
}

/// Puts the plan's targets in place of the forecast.
void addTargets(TrainPath& path, const TrafficState& traffic, std::size_t index)
{
    const Trip& trip = traffic.plan().itineraries()[path.vehicle].trips[index];
    const Schedule schedule = traffic.scheduleOf(traffic.plan());
    CurvePoint start = upTo(path.known, toSeconds(traffic.now())).back();
    if (const auto departure = lastDeparture(path.known, start.at - atStop, start.at + atStop);
        departure && path.known[*departure].time >= start.time) {
        start = path.known[*departure];
    }
    std::erase_if(path.known, [&](const CurvePoint& point) { return point.time >= start.time; });
    path.known.push_back(start);
    for (std::size_t waypoint = 0; waypoint < trip.waypoints.size(); ++waypoint) {
        if (path.course->waypoints[waypoint].at < start.at + atStop) {
            continue;
        }
        const auto call = trip.waypoints[waypoint].call;
        TrainPath::Target target{waypoint, call ? toSeconds(schedule.arrival(*trip.run, *call)) : -Seconds::unlimited(),
                                 stopsAt(trip.waypoints[waypoint], traffic.plan().callsOf(trip))};
        if (target.stops && waypoint + 1 < trip.waypoints.size()) {
            const LabTime tooLate = traffic.now() + 100h;
            target.departure = toSeconds(schedule.departure(path.vehicle, index, waypoint + 1, std::nullopt));
            target.leastDwell = toSeconds(schedule.departure(path.vehicle, index, waypoint + 1, tooLate) - tooLate);
        }
        path.targets.push_back(target);
    }
}

} // namespace

std::vector<TripEnvelope> envelopesOf(const TrafficState& traffic, const Settings& settings)
{
    const LabTime horizon = traffic.now() + settings.advice.horizon;
    const Forecast forecast = forecastWithWaits(traffic, horizon + orderBeyondHorizon);
    std::vector<TrainPath> paths;
    std::vector<TripEnvelope> trips;
    for (const VehicleId vehicle : forecast.vehicles.ids()) {
        const std::vector<Passage>& passages = forecast.vehicles[vehicle].passages;
        for (std::size_t step = 0; step < passages.size(); ++step) {
            const std::size_t index = passages[step].trip;
            if (passages[step].step > 0 || index < traffic[vehicle].trip) {
                continue;
            }
            TrainPath path = forecastPath(traffic, forecast, vehicle, step);
            const Trip& trip = traffic.plan().itineraries()[vehicle].trips[index];
            if (path.known.front().time > toSeconds(horizon)) {
                break;
            }
            // A train that comes to a blocked track has no end to its forecast.
            if (trip.run && settings.ato.isEquipped(vehicle) && path.steps.size() == trip.steps.size()) {
                addTargets(path, traffic, index);
            }
            paths.push_back(std::move(path));
            trips.push_back({vehicle, index});
        }
    }
    const EnvelopeRules rules{settings.forecast.blocking, settings.ato.buffers, settings.advice.leastSpeed,
                              settings.ato.hasActiveOnboard() ? std::nullopt
                                                              : std::optional(settings.advice.strategyInEnvelope())};
    for (std::size_t index = 0;
         Envelope & envelope : envelopesOf(traffic.network(), paths, rules, toSeconds(traffic.now()))) {
        trips[index++].envelope = std::move(envelope);
    }
    return trips;
}

} // namespace raillab
