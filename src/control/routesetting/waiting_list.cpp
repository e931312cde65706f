#include "raillab/control/routesetting/waiting_list.h"

#include <algorithm>

namespace raillab {

void WaitingList::add(RouteRequest request)
{
    remove(request.vehicle);
    const auto isOutranked = [&, weight = m_network.fleet[request.vehicle].weight](const Entry& other) {
        return m_order == WaitingOrder::ByWeight && m_network.fleet[other.request.vehicle].weight < weight;
    };
    m_entries.insert(std::ranges::find_if(m_entries, isOutranked), {std::move(request), std::nullopt});
}

void WaitingList::remove(VehicleId vehicle)
{
    std::erase_if(m_entries, [&](const Entry& each) { return each.request.vehicle == vehicle; });
}

const WaitingList::Entry* WaitingList::find(VehicleId vehicle) const
{
    const auto found = std::ranges::find(m_entries, vehicle, [](const Entry& each) { return each.request.vehicle; });
    return found == m_entries.end() ? nullptr : &*found;
}

std::optional<Obstacle> WaitingList::obstacleFor(VehicleId vehicle) const
{
    const Entry* entry = find(vehicle);
    return entry == nullptr ? std::nullopt : entry->obstacle;
}

bool WaitingList::isAnyHeldBy(const Obstacle& obstacle) const
{
    return std::ranges::any_of(m_entries, [&](const Entry& each) { return each.obstacle == obstacle; });
}

} // namespace raillab
