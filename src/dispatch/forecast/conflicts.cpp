#include "forecast/conflicts.h"

#include <algorithm>

namespace raillab {
namespace {

/// The axle counter by which the train comes into the unit, unless it stands there from the start.
std::optional<Heading> entryOf(const Forecast& forecast, const Scale& scale, Clash::Party party)
{
    const BlockingTime& time = forecast.timeOf(party);
    if (time.begin == -Seconds::unlimited()) {
        return std::nullopt;
    }
    const auto& sections = forecast.vehicles[party.vehicle].steps[time.step].step.route->sections;
    return std::ranges::find(sections, time.circuit,
                             [&](const RouteSection& each) { return scale.units[each.circuit].first; })
        ->entry;
}

/// A train may follow another onto a track once that has passed the next signal, and must stay behind it.
bool keepsHeadway(const Forecast& forecast, const Scale& scale, const Clash& clash)
{
    const BlockingTime& first = forecast.timeOf(clash.first);
    const BlockingTime& second = forecast.timeOf(clash.second);
    const VehicleForecast& day = forecast.vehicles[clash.first.vehicle];
    const auto entry = entryOf(forecast, scale, clash.first);
    if (!entry || first.step + 1 == day.steps.size() || day.steps[first.step + 1].startSignal >= first.to) {
        return false;
    }
    const Seconds passed = timeOfReaching(day.trajectory, day.steps[first.step + 1].startSignal);
    const Predecessor ahead{first.begin, first.end, passed - first.begin, {}};
    return second.begin >= ahead.admits(entry != entryOf(forecast, scale, clash.second)) && second.end >= first.end;
}

} // namespace

std::vector<Clash> clashesOf(const Forecast& forecast, const Scale* scale)
{
    std::vector<Clash> clashes = clashesOf(forecast.stairways);
    if (scale == nullptr) {
        return clashes;
    }
    std::map<const BlockingTime*, std::size_t> holdersMet;
    std::ranges::for_each(clashes, [&](const Clash& clash) { ++holdersMet[&forecast.timeOf(clash.second)]; });
    std::erase_if(clashes, [&](const Clash& clash) {
        const BlockingTime& time = forecast.timeOf(clash.second);
        const Scale::Unit& unit = scale->units[time.circuit];
        return holdersMet[&time] < unit.throughput ||
               (unit.detail == Detail::Macroscopic && keepsHeadway(forecast, *scale, clash));
    });
    return clashes;
}

std::vector<Conflict> conflictsOf(const Forecast& forecast, std::span<const Clash> clashes, const TrafficState& traffic)
{
    /// The latest conflict of two vehicles, and the step at which each last took part in it.
    struct Latest {
        std::size_t conflict;
        std::map<VehicleId, std::size_t> steps;
    };
    const Infrastructure& infrastructure = traffic.network().infrastructure;
    const auto partyOf = [&](Clash::Party party) {
        return Conflict::Party{party.vehicle, forecast.vehicles[party.vehicle].runOf(forecast.timeOf(party))};
    };
    std::vector<Conflict> conflicts;
    std::map<std::pair<VehicleId, VehicleId>, Latest> latest;
    for (const auto& [first, second] : clashes) {
        const CircuitId circuit = forecast.timeOf(first).circuit;
        const Seconds end = std::min(forecast.timeOf(first).end, forecast.timeOf(second).end);
        if (end <= toSeconds(traffic.now()) || infrastructure[infrastructure[circuit].station].fiddleYard) {
            continue;
        }
        Latest& last = latest[std::minmax(first.vehicle, second.vehicle)];
        const auto goesOn = [&](Clash::Party party) {
            const std::size_t step = forecast.timeOf(party).step;
            return step + 1 >= last.steps[party.vehicle] && step <= last.steps[party.vehicle] + 1;
        };
        if (last.steps.empty() || !goesOn(first) || !goesOn(second)) {
            last.conflict = conflicts.size();
            conflicts.push_back(
                {partyOf(first), partyOf(second), circuit, toLabTime(forecast.timeOf(second).begin), {}});
        }
        last.steps = {{first.vehicle, forecast.timeOf(first).step}, {second.vehicle, forecast.timeOf(second).step}};
        Seconds& overlap = conflicts[last.conflict].overlap;
        overlap = std::max(overlap, end - forecast.timeOf(second).begin);
    }
    return conflicts;
}

} // namespace raillab
