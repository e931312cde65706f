#include "raillab/dispatch/forecast.h"

#include "conflicts.h"
#include "day_forecaster.h"

#include <algorithm>
#include <set>

namespace raillab {

Forecast forecastOf(const Picture& picture)
{
    const Itineraries& itineraries = picture.plan().itineraries();
    Forecast forecast = emptyForecast(picture);
    for (const VehicleId vehicle : itineraries.ids()) {
        if (!itineraries[vehicle].trips.empty()) {
            DayForecaster(picture, vehicle, forecast).run(false);
        }
    }
    // As in the lab, a vehicle is stabled only if it would be in the way for good.
    std::set<VehicleId> stabled;
    const auto mustBeStabled = [&](const Clash& clash) {
        const auto [vehicle, index] = clash.first;
        return forecast.stairways[vehicle][index].end == Seconds::unlimited() &&
               itineraries[vehicle].endsWithStabling && !stabled.contains(vehicle);
    };
    std::vector<Clash> clashes = clashesOf(forecast.stairways);
    for (auto clash = clashes.begin(); (clash = std::ranges::find_if(clashes, mustBeStabled)) != clashes.end();) {
        stabled.insert(clash->first.vehicle);
        DayForecaster(picture, clash->first.vehicle, forecast).run(true);
        clashes = clashesOf(forecast.stairways);
    }
    forecast.conflicts = conflictsOf(forecast, clashes, picture);
    return forecast;
}

std::string nameOf(const Scenario& scenario, Conflict::Party party)
{
    return party.run ? scenario.timetable.runs[*party.run].number : scenario.network->fleet[party.vehicle].name;
}

} // namespace raillab
