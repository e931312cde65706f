#include "raillab/dispatch/missed_links.h"

#include <algorithm>

namespace raillab {
namespace {

/// A run that leaves less late than this has still made its turnaround.
constexpr Duration turnaroundTolerance = 1min;

CallResult forecastAt(const TrafficState& traffic, const Forecast& forecast, RunId id, std::size_t plannedCall)
{
    const Run& run = traffic.plan().timetable().runs[id];
    const auto call = run.isCancelled ? std::nullopt : run.callServing(plannedCall);
    return call && *call < forecast.runs[id].calls.size() ? forecast.runs[id].calls[*call] : CallResult();
}

} // namespace

std::vector<MissedLink> missedLinksOf(const TrafficState& traffic, const Forecast& forecast,
                                      std::span<const Connection> connections)
{
    std::vector<MissedLink> missed;
    for (const Connection& each : connections) {
        const Call& planned = traffic.original().runs[each.run].calls[each.call];
        const auto arrival = forecastAt(traffic, forecast, each.feeder, each.feederCall).arrival;
        const auto departure = forecastAt(traffic, forecast, each.run, each.call).departure;
        const auto shortfall =
            arrival && departure ? std::optional(*arrival + each.transfer - *departure) : std::nullopt;
        if (const LabTime time = departure.value_or(planned.lastTime());
            time > traffic.now() && (!shortfall || shortfall > Duration())) {
            missed.push_back({MissedLink::Kind::Connection, each.feeder, each.run, planned.station, time, shortfall});
        }
    }
    const Timetable& timetable = traffic.plan().timetable();
    for (const Itinerary& itinerary : traffic.plan().itineraries()) {
        // Only each vehicle's first is listed: the others follow from it.
        for (std::size_t trip = 1; trip < itinerary.trips.size(); ++trip) {
            const auto feeder = itinerary.trips[trip - 1].run;
            const auto run = itinerary.trips[trip].run;
            if (!feeder || !run || forecast.runs[*run].calls.empty() || forecast.runs[*feeder].calls.empty()) {
                continue;
            }
            const Call& first = timetable.runs[*run].calls.front();
            const auto arrival = forecast.runs[*feeder].calls.back().arrival;
            const auto departure = forecast.runs[*run].calls.front().departure;
            if (arrival > traffic.now() && departure > first.lastTime() + turnaroundTolerance &&
                arrival > timetable.runs[*feeder].calls.back().firstTime() + turnaroundTolerance) {
                missed.push_back({MissedLink::Kind::Turnaround, *feeder, *run, first.station, first.lastTime(),
                                  *departure - first.lastTime()});
                break;
            }
        }
    }
    std::ranges::stable_sort(missed, {}, &MissedLink::time);
    return missed;
}

} // namespace raillab
