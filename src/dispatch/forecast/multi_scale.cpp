#include "raillab/dispatch/multi_scale.h"

#include "raillab/dispatch/coarse_units.h"

namespace raillab {
namespace {

// The source gives only the horizon.
constexpr Duration scopeHorizon = 1h;
constexpr Duration leastDisturbance = 30s;
constexpr Seconds mostMergeError = seconds(60);
constexpr std::uint64_t ratingDraws = 4;

std::size_t indexOf(Detail detail)
{
    return static_cast<std::size_t>(detail);
}

Table<StationId, Detail> allAt(Detail detail, std::size_t stations)
{
    Table<StationId, Detail> details(stations);
    std::ranges::fill(details, detail);
    return details;
}

/// The stations that late trains pass while they are late, and those that they hinder pass from then on.
std::set<StationId> scopeOf(const TrafficState& traffic, const Forecast& forecast)
{
    const LabTime horizon = traffic.now() + scopeHorizon;
    std::set<StationId> scope;
    std::set<RunId> disturbed;
    // A call is reached from the one before it.
    const auto addCalls = [&](RunId run, LabTime from, Duration leastDelay) {
        const auto& planned = traffic.planned().runs[run].calls;
        const auto& calls = forecast.runs[run].calls;
        for (std::size_t call = 0; call < calls.size(); ++call) {
            const std::size_t before = std::max<std::size_t>(call, 1) - 1;
            const auto time = std::max(calls[call].arrival, calls[call].departure);
            if (time >= from && std::min(calls[before].departure, time) <= horizon &&
                *time - planned[call].lastTime() >= leastDelay) {
                scope.insert({planned[before].station, planned[call].station});
                disturbed.insert(run);
            }
        }
    };
    std::ranges::for_each(forecast.runs.ids(), [&](RunId run) { addCalls(run, traffic.now(), leastDisturbance); });
    for (const Conflict& conflict : forecast.conflicts) {
        const auto isDisturbed = [&](Conflict::Party party) { return party.run && disturbed.contains(*party.run); };
        if (conflict.begin <= horizon && (isDisturbed(conflict.first) || isDisturbed(conflict.second))) {
            scope.insert(traffic.network().infrastructure[conflict.circuit].station);
            if (conflict.second.run) {
                addCalls(*conflict.second.run, std::max(conflict.begin, traffic.now()), Duration::min());
            }
        }
    }
    return scope;
}

} // namespace

Table<StationId, Detail> chooseDetails(const Table<StationId, Significance>& stations, std::size_t budget)
{
    std::vector<StationId> ranking;
    std::ranges::copy(stations.ids(), std::back_inserter(ranking));
    std::ranges::stable_sort(ranking, {}, [&](StationId station) { return stations[station].error; });
    std::size_t units = 0;
    std::ranges::for_each(stations, [&](const Significance& each) { units += each.units.front(); });
    Table<StationId, Detail> details(stations.size());
    for (const bool isInScope : {false, true}) {
        for (const Detail detail : {Detail::Mesoscopic, Detail::Macroscopic}) {
            for (const StationId station : ranking) {
                if (const Significance& own = stations[station]; units > budget && own.isInScope == isInScope) {
                    units += own.units.at(indexOf(detail));
                    units -= own.units.at(indexOf(std::exchange(details[station], detail)));
                }
            }
        }
    }
    return details;
}

MultiScale::MultiScale(const PlannedScenario& scenario, const WorkingPlan& plan)
    : m_infrastructure(scenario.network->infrastructure), m_stations(m_infrastructure.stations().size())
{
    const TrafficState undisturbed(scenario, plan);
    m_units = {{{},
                mesoscopicUnits(*scenario.network, forecastOf(undisturbed).stairways, mostMergeError),
                macroscopicUnits(*scenario.network)}};
    for (const CircuitId circuit : m_infrastructure.circuits().ids()) {
        m_units.front().add({circuit});
        for (std::size_t detail = 0; detail < m_units.size(); ++detail) {
            m_stations[m_infrastructure[circuit].station].units.at(detail) +=
                m_units.at(detail)[circuit].first == circuit ? 1U : 0U;
        }
    }
    // A finer level is never free, even in a station that it needs no more units for.
    for (Significance& station : m_stations) {
        auto& [micro, meso, macro] = station.units;
        meso = std::max(meso, macro + 1);
        micro = std::max(micro, meso + 1);
    }
    rateErrors(scenario, undisturbed);
}

/// The source coarsens one station at a time. No train waits here, so an error stays where it is made, and all can be
/// rated at once.
void MultiScale::rateErrors(const PlannedScenario& scenario, TrafficState traffic)
{
    const Scale mesoscopic = scaleOf(allAt(Detail::Mesoscopic, m_stations.size()), traffic);
    Table<StationId, Seconds> changes(m_stations.size());
    for (std::uint64_t seed = 1; seed <= ratingDraws; ++seed) {
        traffic.foresee(drawDelays(scenario.timetable, scenario.network->fleet, scenario.settings.delays, seed));
        for (const Scale* scale : {&mesoscopic, static_cast<const Scale*>(nullptr)}) {
            for (const Conflict& conflict : forecastOf(traffic, scale).conflicts) {
                const Seconds overlap = std::min(conflict.overlap, toSeconds(scopeHorizon));
                changes[m_infrastructure[conflict.circuit].station] += scale != nullptr ? overlap : -overlap;
            }
        }
    }
    for (const StationId station : changes.ids()) {
        m_stations[station].error = abs(changes[station]) / ratingDraws;
    }
}

Scale MultiScale::scaleOf(Table<StationId, Detail> details, const TrafficState& traffic) const
{
    for (const Restriction& restriction : traffic.restrictions()) {
        details[m_infrastructure[restriction.circuit].station] = Detail::Microscopic;
    }
    Scale scale{.stations = std::move(details)};
    for (const CircuitId circuit : m_infrastructure.circuits().ids()) {
        scale.units.add(m_units.at(indexOf(scale.stations[m_infrastructure[circuit].station]))[circuit]);
    }
    return scale;
}

MultiScale::Result MultiScale::uniform(const TrafficState& traffic, Detail detail) const
{
    Result result{scaleOf(allAt(detail, m_stations.size()), traffic)};
    result.forecast = forecastOf(traffic, &result.scale);
    return result;
}

MultiScale::Result MultiScale::mixed(const TrafficState& traffic, double budget) const
{
    Forecast coarse = uniform(traffic, Detail::Macroscopic).forecast;
    const std::set<StationId> scope = scopeOf(traffic, coarse);
    Table<StationId, Significance> stations = m_stations;
    double units = 0;
    for (const StationId station : stations.ids()) {
        Significance& own = stations[station];
        own.isInScope = scope.contains(station);
        units += std::lerp(static_cast<double>(own.units.back()), static_cast<double>(own.units.front()),
                           own.isInScope ? 1 : budget);
    }
    Result result{scaleOf(chooseDetails(stations, static_cast<std::size_t>(std::lround(units))), traffic)};
    const auto isFiner = [&](const RouteSection& each) {
        return result.scale.units[each.circuit].detail != Detail::Macroscopic;
    };
    std::set<VehicleId> refined;
    for (const VehicleId vehicle : coarse.vehicles.ids()) {
        if (std::ranges::any_of(coarse.vehicles[vehicle].steps, [&](const PlacedStep& each) {
                return std::ranges::any_of(each.step.route->sections, isFiner);
            })) {
            refined.insert(vehicle);
        }
    }
    result.forecast =
        redrawn(std::move(coarse), traffic, &result.scale, [&](VehicleId id) { return refined.contains(id); });
    return result;
}

} // namespace raillab
