#include "conflicts.h"

#include <algorithm>

namespace raillab {

std::vector<Conflict> conflictsOf(const Forecast& forecast, std::span<const Clash> clashes, const Picture& picture)
{
    /// The latest conflict of two vehicles, and the step at which each last took part in it.
    struct Latest {
        std::size_t conflict;
        std::map<VehicleId, std::size_t> steps;
    };
    const Infrastructure& infrastructure = picture.network().infrastructure;
    const auto partyOf = [&](Clash::Party party) {
        return Conflict::Party{party.vehicle, forecast.vehicles[party.vehicle].runOf(forecast.timeOf(party))};
    };
    std::vector<Conflict> conflicts;
    std::map<std::pair<VehicleId, VehicleId>, Latest> latest;
    for (const auto& [first, second] : clashes) {
        const CircuitId circuit = forecast.timeOf(first).circuit;
        const Seconds end = std::min(forecast.timeOf(first).end, forecast.timeOf(second).end);
        if (end <= toSeconds(picture.now()) || infrastructure[infrastructure[circuit].station].fiddleYard) {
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
