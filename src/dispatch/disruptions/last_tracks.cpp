#include "disruptions/last_tracks.h"

#include "raillab/dispatch/measure_options.h"
#include "raillab/dispatch/run_edits.h"

namespace raillab {

std::vector<Decision> moveClosedLastTracks(const TrafficState& traffic, const Closures& closures)
{
    constexpr Duration longestWait = 2min;
    for (const VehicleId vehicle : traffic.network().fleet.ids()) {
        const auto& trips = traffic.plan().itineraries()[vehicle].trips;
        const auto [index, claimed] = traffic[vehicle].progress();
        if (closures.empty() || claimed == 0 || !trips[index].run || claimed == trips[index].steps.size() ||
            (index + 1 < trips.size() && trips[index + 1].run)) {
            continue;
        }
        const RunId id = *trips[index].run;
        const Run& run = traffic.plan().timetable().runs[id];
        const Restriction* met = run.goesToYard() ? nullptr : closures.metBy(*trips[index].steps.back().route);
        if (met == nullptr || *met->until < std::max(traffic.now(), run.calls.back().firstTime()) + longestWait) {
            continue;
        }
        for (RouteOption& way : routeOptions(traffic, id, run.calls.size() - 1)) {
            const TrafficState after = pictureAfter(traffic, way.edit);
            const Trip& trip = after.plan().itineraries()[vehicle].trips[index];
            if (closures.metBy(*trip.steps.back().route) == nullptr && canBeCompleted(after, after.plan())) {
                const std::string& station = traffic.network().infrastructure[run.calls.back().station].code;
                return {
                    {vehicle, std::move(way.edit),
                     phrase("%1 runs by way of %2", run.number, station + ' ' + way.route.track),
                     Closures::describe(traffic, met->circuit),
                     toSeconds(*met->until - run.calls.back().firstTime()) * traffic.network().fleet[vehicle].weight}};
            }
        }
    }
    return {};
}

} // namespace raillab
