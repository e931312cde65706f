#include "railjson/scheduled_calls.h"
#include "raillab/dynamics/running_time.h"
#include "raillab/model/itinerary.h"
#include "raillab/model/outside.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace raillab::railjson {
namespace {

/// In whole seconds. Equal times would mean a pass, so a stop takes one at least.
Duration dwellOf(const ScheduledCall& call)
{
    return call.stop ? std::max<Duration>(std::chrono::ceil<std::chrono::seconds>(*call.stop), 1s) : Duration();
}

/// `running[i]` is the time from the call before to call i.
void setCalls(Run& run, const std::vector<ScheduledCall>& calls, LabTime start, const std::vector<Seconds>& running)
{
    run.calls.clear();
    Seconds since;
    for (std::size_t i = 0; i < calls.size(); ++i) {
        since += running[i];
        const LabTime arrival = start + std::chrono::ceil<std::chrono::seconds>(toDuration(since));
        const Duration dwell = i > 0 ? dwellOf(calls[i]) : calls[i].stop.value_or(Duration());
        since += toSeconds(dwell);
        Call& call = run.calls.emplace_back(calls[i].call);
        call.arrival = i > 0 ? std::optional(arrival) : std::nullopt;
        call.departure = i + 1 < calls.size() ? std::optional(arrival + dwell) : std::nullopt;
        call.minimumDwell = call.arrival && call.departure ? dwell : Duration();
    }
}

/// The run keeps these calls, with makeshift times.
std::optional<Trip> findTrip(Run& run, const std::vector<ScheduledCall>& calls, LabTime start, const Network& network)
{
    setCalls(run, calls, start, std::vector(calls.size(), seconds(1)));
    Timetable alone;
    const RunId id = alone.runs.add(run);
    Diagnostics reportedByPlanning;
    const Itineraries itineraries = planItineraries(network, alone, reportedByPlanning);
    return itineraries.empty() ? std::nullopt
                               : std::optional(*std::ranges::find(itineraries[run.vehicle].trips, id, &Trip::run));
}

/// A dispatcher can change a run only at the stations where it has a call.
std::vector<ScheduledCall> withPasses(const std::vector<ScheduledCall>& calls, const Trip& trip,
                                      const Infrastructure& infrastructure)
{
    std::vector all{calls.front()};
    std::size_t next = 1;
    for (const Step& step : trip.steps) {
        for (const PathPoint& point : step.route->fromStart()) {
            const Element& element = infrastructure[point.heading.element];
            if (next == calls.size() || !element.is<ReferencePoint>()) {
                continue;
            }
            if (point.heading.element == trip.waypoints[waypointOf(trip, next)].reference) {
                all.push_back(calls[next++]);
            } else if (element.station != all.back().call.station && element.station != calls[next].call.station) {
                all.push_back({.call = {element.station}, .margin = calls[next].margin});
            }
        }
    }
    return next == calls.size() ? all : calls;
}

/// Whether unbranched track leads on from here to an open border of this station.
bool leadsOut(const Infrastructure& infrastructure, Heading from)
{
    const StationId station = infrastructure[from.element].station;
    for (auto at = infrastructure.next(from); at && *at != from; at = infrastructure.next(*at)) {
        const Element& element = infrastructure[at->element];
        if (element.station != station || infrastructure.isSwitch(at->element)) {
            return false;
        }
        if (const auto* end = element.as<TrackEnd>()) {
            return end->kind == TrackEnd::Kind::OpenBorder;
        }
    }
    return false;
}

/// At the edge of the layout a train comes just before its start, and leaves just after its end. Otherwise it would
/// stand in the way there for hours.
void comeAndGoAtBorders(Run& run, const Trip& trip, const ScheduledCall& last, const Infrastructure& infrastructure)
{
    constexpr Duration stay = 1min;
    Call& start = run.calls.front();
    if (start.firstTime() >= LabTime(stay) &&
        leadsOut(infrastructure, trip.steps.front().route->path.front().heading.reversed())) {
        start.arrival = start.firstTime() - stay;
    }
    if (Call& end = run.calls.back(); leadsOut(infrastructure, trip.end.at)) {
        end.minimumDwell = dwellOf(last);
        end.departure = end.lastTime() + std::max(end.minimumDwell, stay);
    }
}

} // namespace

void timeRun(Run& run, std::vector<ScheduledCall> calls, LabTime start, const Network& network, const Place& place,
             Diagnostics& diagnostics)
{
    auto trip = findTrip(run, calls, start, network);
    if (trip) {
        calls = withPasses(calls, *trip, network.infrastructure);
        trip = findTrip(run, calls, start, network);
    }
    if (!trip) {
        return; // Planning will tell why.
    }
    for (std::size_t i = 0; i < calls.size(); ++i) {
        // A route string cannot name a line without a track.
        if (StationRoute& route = calls[i].call.route; route.from || route.to) {
            route.track = trackOf(network.infrastructure, *trip, i);
        }
    }
    const Course course = courseOf(network, network.fleet[run.vehicle], *trip, run.calls);
    std::vector<Seconds> fastest(calls.size());
    std::vector<Seconds> running(calls.size());
    Course::Mark last{};
    std::size_t firstFree = 1; // The first call since the last that has a given arrival.
    Seconds fixed;             // From the start to that arrival, and all dwells since.
    for (std::size_t i = 1; i < calls.size(); ++i) {
        const Course::Mark mark = course.waypoints[waypointOf(*trip, i)];
        const auto& [call, arrival, stop, margin] = calls[i];
        fastest[i] = std::max(mark.soonest - last.soonest, seconds(1));
        running[i] = fastest[i] * (1 + margin.share) + margin.perLength * std::max(mark.at - last.at, Length());
        last = mark;
        fixed += toSeconds(i > 1 ? dwellOf(calls[i - 1]) : calls[0].stop.value_or(Duration()));
        if (!arrival) {
            continue;
        }
        const auto since = std::span(fastest).subspan(firstFree, i + 1 - firstFree);
        const Seconds least = std::accumulate(since.begin(), since.end(), Seconds());
        const Seconds given = toSeconds(*arrival) - fixed;
        if (given < least) {
            diagnostics.warn(place,
                             fmt::format("{} cannot reach {} by {}, so it is due there {} later", run.number,
                                         network.infrastructure[call.station].code, formatClock(start + *arrival),
                                         formatDuration(roundedUp(least - given))));
        }
        for (; firstFree <= i; ++firstFree) {
            running[firstFree] = fastest[firstFree] * std::max(given / least, 1.0);
        }
        fixed += std::max(given, least);
    }
    setCalls(run, calls, start, running);
    if (needsOutside(network.infrastructure.layout())) {
        comeAndGoAtBorders(run, *trip, calls.back(), network.infrastructure);
    }
}

} // namespace raillab::railjson
