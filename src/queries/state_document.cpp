#include "raillab/queries/documents.h"
#include "values.h"

namespace raillab::query {
namespace {

/// A train as the state lists it.
struct Position {
    std::size_t trip = 0;
    std::size_t claimedSteps = 0;
    std::size_t reachedSteps = 0;
    Motion motion;
    std::size_t nextCall = 0;
    Duration delay{};
};

/// The vehicle's present trip, until it has left a waypoint that is sure to be ahead. The rest would take most of the
/// time, and change nothing before it.
SpeedCurve nearTrajectoryOf(const TrafficState& traffic, VehicleId vehicle)
{
    const Whereabouts& known = traffic[vehicle];
    const Trip& trip = traffic.plan().itineraries()[vehicle].trips[known.trip];
    const auto ahead = std::ranges::find_if(
        trip.waypoints, [&](const Waypoint& each) { return each.call && each.step >= known.reachedSteps; });
    if (ahead == trip.waypoints.end() || ahead->step + 1 >= trip.steps.size()) {
        return traffic.presentTripOf(vehicle);
    }
    const Schedule schedule = traffic.scheduleOf(traffic.plan());
    TrajectoryPredictor projector =
        traffic.projectorOf(traffic.plan(), schedule, vehicle, known.trip, known.lastArrival());
    if (known.sighting) {
        projector.locate(known.sighting->motion, known.sighting->time);
    }
    for (std::size_t step = known.reachedSteps; step <= ahead->step + 1; ++step) {
        traffic.heed(projector, {vehicle, known.trip, step, trip.steps[step].route->start});
    }
    return projector.trajectory();
}

/// At the first call that it has not left. Nothing if it has left the area, or has arrived.
std::optional<Position> positionOnTrip(const TrafficState& traffic, VehicleId vehicle)
{
    const Whereabouts& known = traffic[vehicle];
    const Trip& trip = traffic.plan().itineraries()[vehicle].trips[known.trip];
    const auto isBehind = [&](const Waypoint& each) { return !each.call || each.step + 1 < known.reachedSteps; };
    if (known.claimedSteps == 0 || (trip.run && std::ranges::all_of(trip.waypoints, isBehind))) {
        return std::nullopt;
    }
    const SpeedCurve curve = nearTrajectoryOf(traffic, vehicle);
    const Seconds now = toSeconds(traffic.now());
    if (curve.back().time <= now) {
        return std::nullopt;
    }
    const CurvePoint head = upTo(curve, now).back();
    Position position{known.trip, known.claimedSteps, known.reachedSteps, {head.at, head.speed}};
    const auto calls = traffic.plan().callsOf(trip);
    for (; position.nextCall < calls.size(); ++position.nextCall) {
        const Call& planned = traffic.planned().runs[*trip.run].calls[position.nextCall];
        const Length place = placeOfCall(trip, traffic.plan().courseOf(vehicle, known.trip), calls, position.nextCall);
        if (place >= head.at) {
            const bool isThere = place == head.at && planned.departure;
            const Seconds time =
                isThere ? pointAt(curve, place).time : timeOfReaching(curve, std::min(place, curve.back().at));
            position.delay = toLabTime(time) - (isThere ? planned.lastTime() : planned.firstTime());
            return position;
        }
    }
    return trip.run ? std::nullopt : std::optional(position);
}

/// Of a vehicle that stands in the area, for a run that starts there.
std::optional<Position> positionBeforeTrip(const TrafficState& traffic, VehicleId vehicle)
{
    const Whereabouts& known = traffic[vehicle];
    const auto& trips = traffic.plan().itineraries()[vehicle].trips;
    const std::size_t next = known.trip + (known.claimedSteps > 0 ? 1 : 0);
    if (next == trips.size() || !trips[next].run || traffic.planned().runs[*trips[next].run].comesFromYard()) {
        return std::nullopt;
    }
    const LabTime leaves = std::max(traffic.now(), traffic.plan().callsOf(trips[next]).front().lastTime());
    return Position{.trip = next, .delay = leaves - traffic.planned().runs[*trips[next].run].calls.front().lastTime()};
}

Json trainAt(const TrafficState& traffic, VehicleId vehicle, const Position& position)
{
    const Network& network = traffic.network();
    const Trip& trip = traffic.plan().itineraries()[vehicle].trips[position.trip];
    const Course& course = traffic.plan().courseOf(vehicle, position.trip);
    const auto signalAfter = [&](std::size_t steps) {
        return placeOf(network.infrastructure,
                       steps > 0 ? trip.steps[steps - 1].route->end : trip.steps[0].route->start);
    };
    const std::size_t reached = position.reachedSteps;
    const Length signal = reached < trip.steps.size() ? course.startSignals[reached] : course.waypoints.back().at;
    const auto calls = traffic.plan().callsOf(trip);
    return Record()
        .with("train", nameOfTrip(network, traffic.plan(), vehicle, position.trip))
        .with("vehicle", network.fleet[vehicle].name)
        .with("weight", network.fleet[vehicle].weight)
        .with("last_signal",
              reached > 0 ? placeOf(network.infrastructure, trip.steps[reached - 1].route->start) : Json())
        .with("next_signal", signalAfter(reached))
        .with("cleared_to", signalAfter(position.claimedSteps))
        .with("distance_m", rounded(std::max(signal - position.motion.at, Length()).metres()))
        .with("speed_kmh", rounded(position.motion.speed.kmh()))
        .with("next_station", trip.run ? Json(network.infrastructure[calls[position.nextCall].station].code) : Json())
        .with("delay_s", jsonOf(position.delay))
        .done();
}

/// The runs that are announced as late, and have not yet set off from the yard.
Json lateEntriesOf(const TrafficState& traffic)
{
    const Schedule schedule = traffic.scheduleOf(traffic.plan());
    Json entries = Json::array();
    for (const RunId id : traffic.planned().runs.ids()) {
        const Run& run = traffic.planned().runs[id];
        if (run.isCancelled || !run.comesFromYard()) {
            continue;
        }
        const Whereabouts& known = traffic[run.vehicle];
        const LabTime time = schedule.arrival(id, 0);
        if (std::pair(known.trip, known.claimedSteps) <= std::pair(traffic.plan().tripOf(id), std::size_t{0}) &&
            time > run.calls.front().firstTime()) {
            entries.push_back({{"train", run.number},
                               {"station", traffic.network().infrastructure[run.calls.front().station].code},
                               {"time_s", jsonOf(time)},
                               {"delay_s", jsonOf(time - run.calls.front().firstTime())}});
        }
    }
    return entries;
}

} // namespace

Json stateDocument(const TrafficState& traffic)
{
    const Network& network = traffic.network();
    Json trains = Json::array();
    for (const VehicleId vehicle : network.fleet.ids()) {
        if (traffic.plan().itineraries()[vehicle].trips.empty()) {
            continue;
        }
        const auto running = positionOnTrip(traffic, vehicle);
        if (const auto position = running ? running : positionBeforeTrip(traffic, vehicle)) {
            trains.push_back(trainAt(traffic, vehicle, *position));
        }
    }
    Json restrictions = Json::array();
    for (const Restriction& each : traffic.restrictions()) {
        if (!isLifting(each.from, each.until) && each.until.value_or(LabTime::max()) > traffic.now()) {
            const auto label = [&](ElementId id) { return network.infrastructure.label(id); };
            restrictions.push_back({{"circuit", network.infrastructure.label(each.circuit)},
                                    {"speed_kmh", rounded(each.speed.kmh())},
                                    {"from_s", jsonOf(each.from)},
                                    {"until_s", jsonOf(each.until)},
                                    {"out_of_use", listOf(each.switches, label)}});
        }
    }
    const auto breakdown = [&](const auto& each) {
        return Json{{"vehicle", network.fleet[each.first].name},
                    {"from_s", jsonOf(each.second.from)},
                    {"until_s", jsonOf(each.second.until)}};
    };
    const auto order = [&](const TrainOrder& each) { return encode(toMessage(network, traffic.plan(), each)); };
    return Record()
        .with("time_s", jsonOf(traffic.now()))
        .with("trains", std::move(trains))
        .with("late_entries", lateEntriesOf(traffic))
        .with("restrictions", std::move(restrictions))
        .with("breakdowns", listOf(traffic.breakdowns(), breakdown))
        .with("orders", listOf(traffic.orders(), order))
        .done();
}

} // namespace raillab::query
