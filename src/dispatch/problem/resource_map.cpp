#include "problem/resource_map.h"

#include "raillab/interlocking/claims.h"

#include <algorithm>

namespace raillab {
namespace {

/// The routes that have one demand.
struct Demanders {
    std::vector<const Route*> routes;
    std::vector<CircuitId> common; ///< To all of them.

    void add(const Route& route)
    {
        if (routes.empty()) {
            std::ranges::transform(route.sections, std::back_inserter(common), &RouteSection::circuit);
        }
        std::erase_if(common, [&](CircuitId circuit) { return !route.uses(circuit); });
        routes.push_back(&route);
    }
};

/// Whether a route of the ones shares no circuit with a route of the others. In a large throat there are too many pairs
/// to try. They are then taken to lie apart, which only costs a resource that is not needed.
bool mayLieApart(const Demanders& ones, const Demanders& others)
{
    constexpr std::size_t mostPairs = 2'000;
    if (std::ranges::find_first_of(ones.common, others.common) != ones.common.end()) {
        return false;
    }
    const auto liesApart = [&](const Route* route) {
        return std::ranges::any_of(ones.routes, [&](const Route* own) {
            return std::ranges::none_of(own->sections, [&](const auto& each) { return route->uses(each.circuit); });
        });
    };
    return ones.routes.size() * others.routes.size() > mostPairs || std::ranges::any_of(others.routes, liesApart);
}

} // namespace

ResourceMap::ResourceMap(const Network& network)
{
    const Infrastructure& infrastructure = network.infrastructure;
    Table<CircuitId, std::vector<int>> users(infrastructure.circuits().size());
    std::map<Demand, Demanders> demanders;
    for (int number = 0; const ElementId signal : infrastructure.elements().ids()) {
        for (const RoutePtr& route : network.routes.from(signal)) {
            number += 2;
            std::ranges::for_each(route->sections, [&](const auto& each) { users[each.circuit].push_back(number); });
            std::ranges::for_each(route->overlap, [&](const auto& each) { users[each.circuit].push_back(number + 1); });
            std::ranges::for_each(demandsOf(*route), [&](Demand each) { demanders[each].add(*route); });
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
        for (auto other = one; ++other != demanders.end() && other->first.element == one->first.element;) {
            if (other->first.state != one->first.state && mayLieApart(one->second, other->second)) {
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
