#include "raillab/planning/gaps.h"

#include <map>

namespace raillab {

std::vector<Gap> gapsOf(const Table<VehicleId, Stairway>& stairways)
{
    const auto timeOf = [&](Clash::Party party) -> const BlockingTime& {
        return stairways[party.vehicle][party.index];
    };
    std::vector<Clash::Party> parties;
    for (const VehicleId vehicle : stairways.ids()) {
        for (std::size_t index = 0; index < stairways[vehicle].size(); ++index) {
            parties.push_back({vehicle, index});
        }
    }
    std::ranges::stable_sort(parties, {}, [&](Clash::Party party) { return timeOf(party).begin; });
    std::vector<Gap> gaps;
    std::map<CircuitId, Clash::Party> holders; // Who is the last to release each, so far.
    for (const Clash::Party party : parties) {
        Clash::Party& holder = holders.try_emplace(timeOf(party).circuit, party).first->second;
        if (holder.vehicle != party.vehicle) {
            gaps.push_back({holder, party, timeOf(party).begin - timeOf(holder).end});
        }
        holder = timeOf(party).end >= timeOf(holder).end ? party : holder;
    }
    return gaps;
}

Bandwidth bandwidthOf(const Table<VehicleId, Stairway>& stairways, std::span<const Gap> gaps, VehicleId vehicle,
                      Seconds from, Seconds until)
{
    const auto counts = [&](Clash::Party party) {
        return party.vehicle == vehicle && stairways[vehicle][party.index].end >= from &&
               stairways[vehicle][party.index].begin <= until;
    };
    Bandwidth bandwidth;
    for (const auto& [first, second, buffer] : gaps) {
        bandwidth.earlier = counts(second) ? std::min(bandwidth.earlier, buffer) : bandwidth.earlier;
        bandwidth.later = counts(first) ? std::min(bandwidth.later, buffer) : bandwidth.later;
    }
    return bandwidth;
}

} // namespace raillab
