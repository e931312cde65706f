#include "gtfs/way_calls.h"

#include "raillab/dynamics/running_time.h"
#include "raillab/traffic/planned_times.h"

namespace raillab {
namespace {

/// Of the fastest run, between the edge of the layout and the nearest published call.
constexpr double marginBeyondCalls = 1.1;

/// A train's time in one station.
struct StationVisit {
    StationId station;
    StationRoute route;
    std::optional<Waypoint> waypoint; ///< Its call, or else the first reference point that it passes.
};

std::vector<StationVisit> visitsOf(const Infrastructure& infrastructure, const Trip& trip)
{
    std::vector<StationVisit> visits{{infrastructure[trip.steps.front().route->path.front().heading.element].station}};
    for (std::size_t step = 0; step < trip.steps.size(); ++step) {
        const Route& route = *trip.steps[step].route;
        for (const PathPoint& point :
             step > 0 && trip.steps[step].turnsFirst ? PathView(route.path) : route.fromStart()) {
            const ElementId id = point.heading.element;
            const Element& element = infrastructure[id];
            if (const StationId left = visits.back().station; element.station != left) {
                const auto* joint = element.as<Joint>();
                const std::string track = joint != nullptr ? joint->lineTrack : "";
                visits.push_back({element.station});
                if (!track.empty()) {
                    visits[visits.size() - 2].route.to = {infrastructure[element.station].code, track};
                    visits.back().route.from = {infrastructure[left].code, track};
                }
            }
            if (!element.is<ReferencePoint>() || infrastructure.isInYard(id)) {
                continue;
            }
            const auto call = std::ranges::find_if(trip.waypoints, [&](const Waypoint& each) {
                return each.call && each.step == step && each.reference == id;
            });
            if (call != trip.waypoints.end() || !visits.back().waypoint) {
                visits.back().waypoint = call != trip.waypoints.end() ? *call : Waypoint{step, std::nullopt, id};
            }
        }
    }
    return visits;
}

/// The search makes a call at the first reference point of its route, which may lie before the platform's.
void moveToPlatform(const Infrastructure& infrastructure, const Trip& trip, std::span<const Call> calls,
                    Waypoint& waypoint)
{
    if (!waypoint.call || !calls[*waypoint.call].stops()) {
        return;
    }
    for (const PathPoint& point : trip.steps[waypoint.step].route->fromStart()) {
        const Element& element = infrastructure[point.heading.element];
        if (element.is<ReferencePoint>() && element.section == infrastructure[*waypoint.stop].section) {
            waypoint.reference = point.heading.element;
        }
    }
}

/// Of the track on which the trip starts.
ElementId firstReference(const Infrastructure& infrastructure, const Trip& trip)
{
    Heading at = infrastructure.facing(trip.steps.front().route->start).reversed();
    for (auto next = infrastructure.next(at);
         next && !infrastructure[at.element].is<ReferencePoint>() && !infrastructure.isSwitch(next->element);
         next = infrastructure.next(at)) {
        at = *next;
    }
    return at.element;
}

/// Those before the first published call and after the last. A train cannot be here before it has left the stop before.
void timeOuterPasses(std::span<Call> calls, std::span<const Seconds> soonest, std::span<const std::size_t> published,
                     const PublishedRun& run)
{
    const auto timeAll = [&](std::size_t begin, std::size_t end, std::size_t nearest, LabTime time, LabTime bound) {
        const Seconds whole =
            std::max(abs(soonest[begin] - soonest[nearest]), abs(soonest[end - 1] - soonest[nearest]));
        const double factor =
            std::clamp(abs(toSeconds(bound - time)) / std::max(whole, seconds(1)), 1.0, marginBeyondCalls);
        for (std::size_t i = begin; i < end; ++i) {
            const auto way =
                std::chrono::round<std::chrono::seconds>(toDuration((soonest[i] - soonest[nearest]) * factor));
            calls[i].arrival = calls[i].departure = std::max(time + way, LabTime());
        }
    };
    if (published.front() > 0) {
        timeAll(0, published.front(), published.front(), *calls[published.front()].arrival, run.before->time);
    }
    if (published.back() + 1 < calls.size()) {
        timeAll(published.back() + 1, calls.size(), published.back(), *calls[published.back()].departure,
                run.after->time);
    }
}

} // namespace

FoundWay wayOf(const Network& network, const Vehicle& vehicle, const PublishedRun& run, std::span<const Call> calls,
               Trip trip)
{
    const Infrastructure& infrastructure = network.infrastructure;
    FoundWay way{.startSignal = trip.steps.front().route->start, .end = trip.end};
    std::vector<std::size_t> published; // Where those calls are among all.
    std::vector<Waypoint> waypoints;
    std::ranges::for_each(trip.waypoints, [&](Waypoint& each) { moveToPlatform(infrastructure, trip, calls, each); });
    std::vector<StationVisit> visits = visitsOf(infrastructure, trip);
    if (!run.before) {
        visits.front().waypoint = {0, 0, firstReference(infrastructure, trip)};
    }
    for (const auto& [station, route, waypoint] : visits) {
        if (!waypoint || (!run.after && published.size() == calls.size())) {
            continue;
        }
        if (waypoint->call) {
            published.push_back(way.calls.size());
        }
        if (run.before || !way.calls.empty()) {
            waypoints.emplace_back(*waypoint).call = way.calls.size();
        }
        Call& call = way.calls.emplace_back(waypoint->call ? calls[*waypoint->call] : Call{station});
        call.route = route;
        const auto* reference = infrastructure[waypoint->reference].as<ReferencePoint>();
        call.route.track = reference != nullptr ? reference->track : "";
        way.references.push_back(waypoint->reference);
        way.wrongLines += route.to && infrastructure.isWrongLine(
                                          station, *infrastructure.findStation(route.to->station), route.to->track)
                              ? 1
                              : 0;
    }
    if (!trip.waypoints.back().call) {
        waypoints.push_back(trip.waypoints.back());
    }
    trip.waypoints = std::move(waypoints);
    const Course course = courseOf(network, vehicle, trip, way.calls);
    std::vector<Seconds> soonest(run.before ? 0 : 1);
    std::ranges::transform(course.waypoints, std::back_inserter(soonest), &Course::Mark::soonest);
    soonest.resize(way.calls.size());
    for (std::size_t i = 1; i < published.size(); ++i) {
        const Seconds allowed = toSeconds(way.calls[published[i]].firstTime() - way.calls[published[i - 1]].lastTime());
        const Seconds needed = soonest[published[i]] - soonest[published[i - 1]];
        way.shortfall = std::max(way.shortfall, needed - allowed);
        if (!way.detourTo && needed > 1.5 * allowed + seconds(300)) {
            way.detourTo = i;
        }
    }
    timeOuterPasses(way.calls, soonest, published, run);
    timeUntimedCalls(way.calls, soonest);
    return way;
}

} // namespace raillab
