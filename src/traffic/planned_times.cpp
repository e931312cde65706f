#include "raillab/traffic/planned_times.h"

#include "raillab/dynamics/running_time.h"
#include "raillab/model/itinerary.h"

#include <algorithm>

namespace raillab {
namespace {

bool isUntimed(const Call& call)
{
    return !call.arrival && !call.departure;
}

std::optional<Trip> tripAlone(const Network& network, const Run& run)
{
    Timetable alone;
    alone.runs.add(run);
    Diagnostics reportedLater;
    const Itineraries itineraries = planItineraries(network, alone, reportedLater);
    if (itineraries.empty()) {
        return std::nullopt;
    }
    return *std::ranges::find(itineraries[run.vehicle].trips, RunId(), &Trip::run);
}

/// For each call. Without a way they are a second apart, and planning will tell why.
std::vector<Seconds> soonestTimes(const Network& network, const Run& run)
{
    const auto trip = tripAlone(network, run);
    const Course course = trip ? courseOf(network, network.fleet[run.vehicle], *trip, run.calls) : Course();
    std::vector<Seconds> times;
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        const std::size_t waypoint = trip ? waypointOf(*trip, call) : 0;
        times.push_back(waypoint < course.waypoints.size() ? course.waypoints[waypoint].soonest
                                                           : seconds(static_cast<double>(call)));
    }
    return times;
}

} // namespace

std::size_t timeUntimedCalls(std::span<Call> calls, std::span<const Seconds> soonest)
{
    std::size_t count = 0;
    for (std::size_t i = 1; i + 1 < soonest.size(); ++i) {
        if (isUntimed(calls[i])) {
            const auto next =
                static_cast<std::size_t>(std::find_if_not(&calls[i], &calls.back(), isUntimed) - calls.data());
            const double share = (soonest[i] - soonest[i - 1]) / std::max(soonest[next] - soonest[i - 1], seconds(1));
            const Seconds way =
                toSeconds(calls[next].firstTime() - calls[i - 1].lastTime()) * std::clamp(share, 0.0, 1.0);
            calls[i].arrival = calls[i].departure =
                calls[i - 1].lastTime() + std::chrono::floor<std::chrono::seconds>(toDuration(way));
            ++count;
        }
    }
    return count;
}

std::size_t timeUntimedCalls(const Network& network, Timetable& timetable)
{
    std::size_t count = 0;
    for (Run& run : timetable.runs) {
        if (std::ranges::any_of(run.calls, isUntimed)) {
            count += timeUntimedCalls(run.calls, soonestTimes(network, run));
        }
    }
    return count;
}

std::optional<Run> withAllCalls(const Network& network, const Run& run)
{
    const auto trip = tripAlone(network, run);
    if (!trip) {
        return std::nullopt;
    }
    const Infrastructure& infrastructure = network.infrastructure;
    Run whole{run.number, run.vehicle, {run.calls.front()}};
    for (const Step& step : trip->steps) {
        for (const PathPoint& point : step.route->fromStart()) {
            const Element& element = infrastructure[point.heading.element];
            if (element.is<ReferencePoint>() && !infrastructure[element.station].fiddleYard &&
                element.station != run.calls.back().station &&
                std::ranges::count(whole.calls, element.station, &Call::station) == 0) {
                whole.calls.push_back({element.station, LabTime(), LabTime()});
            }
        }
    }
    whole.calls.insert(whole.calls.end(), run.calls.begin() + 1, run.calls.end());
    const auto soonest = soonestTimes(network, whole);
    for (std::size_t i = 1; i < whole.calls.size(); ++i) {
        Call& call = whole.calls[i];
        call.arrival = run.calls.front().lastTime() +
                       std::chrono::ceil<std::chrono::seconds>(toDuration((soonest[i] - soonest[0]) * 1.1));
        call.departure = call.departure ? call.arrival : std::nullopt;
    }
    return whole;
}

} // namespace raillab
