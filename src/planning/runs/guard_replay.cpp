#include "runs/guard_replay.h"

namespace raillab {
namespace {

struct ForecastRouteRequest {
    Seconds time;
    VehicleId vehicle;
    std::size_t step;
};

std::vector<ForecastRouteRequest> routeRequestsOf(const Forecast& forecast)
{
    std::vector<ForecastRouteRequest> requests;
    for (const VehicleId vehicle : forecast.vehicles.ids()) {
        std::vector<Seconds> times(forecast.vehicles[vehicle].steps.size(), -Seconds::unlimited());
        for (const BlockingTime& time : times.empty() ? Stairway() : forecast.stairways[vehicle]) {
            times[time.step] = std::max(times[time.step], time.begin);
        }
        for (std::size_t step = 0; step < times.size(); ++step) {
            times[step] = std::max(times[step], times[std::max<std::size_t>(step, 1) - 1]);
            requests.push_back({times[step], vehicle, step});
        }
    }
    std::ranges::stable_sort(requests, {}, &ForecastRouteRequest::time);
    return requests;
}

std::size_t stepCountOf(const Itinerary& itinerary)
{
    std::size_t count = 0;
    for (const Trip& trip : itinerary.trips) {
        count += trip.steps.size();
    }
    return count;
}

} // namespace

std::optional<Conflict::Party> firstHeldByDeadlockGuard(const RoutedTimetable& routed)
{
    Diagnostics knownToBeNone;
    WorkingPlan plan = WorkingPlan::create(*routed.scenario().network, routed.timetable(), knownToBeNone).value();
    for (const auto& [time, vehicle, step] : routeRequestsOf(routed.forecast())) {
        const VehicleForecast& day = routed.forecast().vehicles[vehicle];
        if (step < stepCountOf(plan.itineraries()[vehicle]) && !plan.admit(vehicle)) {
            return Conflict::Party{vehicle, day.runs[step]};
        }
        if (step + 1 == day.steps.size() && day.runs[step]) {
            plan.dropNeedlessStabling(vehicle);
        }
    }
    return std::nullopt;
}

} // namespace raillab
