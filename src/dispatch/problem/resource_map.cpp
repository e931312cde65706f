#include "problem/resource_map.h"

#include "raillab/interlocking/claims.h"

#include <algorithm>

namespace raillab {

ResourceMap::ResourceMap(const Network& network)
{
    const Infrastructure& infrastructure = network.infrastructure;
    Table<CircuitId, std::vector<int>> users(infrastructure.circuits().size());
    std::map<Demand, std::vector<const Route*>> demanders;
    for (int number = 0; const ElementId signal : infrastructure.elements().ids()) {
        for (const RoutePtr& route : network.routes.from(signal)) {
            number += 2;
            std::ranges::for_each(route->sections, [&](const auto& each) { users[each.circuit].push_back(number); });
            std::ranges::for_each(route->overlap, [&](const auto& each) { users[each.circuit].push_back(number + 1); });
            std::ranges::for_each(demandsOf(*route), [&](Demand each) { demanders[each].push_back(route.get()); });
        }
    }
    std::map<std::vector<int>, ResourceId> blocks;
    for (const CircuitId circuit : users.ids()) {
        const auto [block, isNew] = blocks.try_emplace(users[circuit]);
        if (isNew || users[circuit].empty()) {
            block->second = m_names.add(infrastructure.label(circuit));
        }
        m_ofCircuit.add(block->second);
    }
    for (auto one = demanders.begin(); one != demanders.end(); ++one) {
        const auto isApart = [&](const Route* route) {
            return std::ranges::any_of(one->second, [&](const Route* own) {
                return std::ranges::none_of(own->sections, [&](const auto& each) { return route->uses(each.circuit); });
            });
        };
        for (auto other = one; ++other != demanders.end() && other->first.element == one->first.element;) {
            if (other->first.state != one->first.state && std::ranges::any_of(other->second, isApart)) {
                const ResourceId resource = m_names.add(infrastructure.label(one->first.element) + " for " +
                                                        infrastructure.label(one->first.circuit) + " or " +
                                                        infrastructure.label(other->first.circuit));
                m_ofDemand.insert({{one->first, resource}, {other->first, resource}});
            }
        }
    }
}

std::vector<ResourceId> ResourceMap::of(const Route& route, CircuitId circuit) const
{
    std::vector<ResourceId> resources{of(circuit)};
    for (const Demand demand : m_ofDemand.empty() ? std::vector<Demand>() : demandsOf(route)) {
        for (auto [each, end] = m_ofDemand.equal_range(demand); demand.circuit == circuit && each != end; ++each) {
            resources.push_back(each->second);
        }
    }
    return resources;
}

std::vector<ResourceMap::Demand> ResourceMap::demandsOf(const Route& route)
{
    std::vector<Demand> demands;
    forEachClaim(route, [&](RouteClaim claim, CircuitId circuit) {
        demands.push_back({claim.element, claim.wantsReverse(), circuit});
    });
    return demands;
}

} // namespace raillab
