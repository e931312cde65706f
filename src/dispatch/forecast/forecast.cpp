#include "raillab/dispatch/forecast.h"

#include "forecast/conflicts.h"
#include "forecast/day_forecaster.h"

#include <algorithm>
#include <set>

namespace raillab {
namespace {

Forecast drawnUntil(Forecast forecast, const TrafficState& traffic, std::optional<LabTime> until, const Scale* scale,
                    const std::function<bool(VehicleId)>& changes)
{
    const Itineraries& itineraries = traffic.plan().itineraries();
    for (const VehicleId vehicle : itineraries.ids()) {
        if (!itineraries[vehicle].trips.empty() && changes(vehicle)) {
            DayForecaster(traffic, vehicle, forecast, until, scale).run(false);
        }
    }
    // As in the lab, a vehicle is stabled only if it would be in the way for good.
    std::set<VehicleId> stabled;
    const auto mustBeStabled = [&](const Clash& clash) {
        const auto [vehicle, index] = clash.first;
        return forecast.stairways[vehicle][index].end == Seconds::unlimited() &&
               itineraries[vehicle].endsWithStabling && !stabled.contains(vehicle);
    };
    std::vector<Clash> clashes = clashesOf(forecast, scale);
    while (std::ranges::any_of(clashes, mustBeStabled)) {
        std::set<VehicleId> inTheWay;
        for (const Clash& clash : clashes | std::views::filter(mustBeStabled)) {
            inTheWay.insert(clash.first.vehicle);
        }
        for (const VehicleId vehicle : inTheWay) {
            DayForecaster(traffic, vehicle, forecast, until, scale).run(true);
        }
        stabled.merge(inTheWay);
        clashes = clashesOf(forecast, scale);
    }
    forecast.conflicts = conflictsOf(forecast, clashes, traffic);
    return forecast;
}

} // namespace

Forecast forecastOf(const TrafficState& traffic, const Scale* scale)
{
    return redrawn(emptyForecast(traffic), traffic, scale, [](VehicleId) { return true; });
}

Forecast forecastUntil(const TrafficState& traffic, LabTime until)
{
    Forecast forecast = drawnUntil(emptyForecast(traffic), traffic, until, nullptr, [](VehicleId) { return true; });
    std::erase_if(forecast.conflicts, [&](const Conflict& each) { return each.begin > until; });
    return forecast;
}

Forecast redrawn(Forecast forecast, const TrafficState& traffic, const Scale* scale,
                 const std::function<bool(VehicleId)>& changes)
{
    return drawnUntil(std::move(forecast), traffic, std::nullopt, scale, changes);
}

std::string nameOf(const PlannedScenario& scenario, Conflict::Party party)
{
    return party.run && party.run->index() < scenario.timetable.runs.size()
               ? scenario.timetable.runs[*party.run].number
               : scenario.network->fleet[party.vehicle].name;
}

} // namespace raillab
