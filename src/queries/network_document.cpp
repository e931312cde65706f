#include "raillab/interlocking/claims.h"
#include "raillab/queries/documents.h"
#include "values.h"

#include <set>

namespace raillab::query {
namespace {

/// For each route, those that another train cannot have at the same time.
std::vector<std::set<std::size_t>> exclusionsOf(std::span<const RoutePtr> routes)
{
    std::map<CircuitId, std::vector<std::size_t>> users;
    std::map<Heading, std::vector<std::size_t>> entering;
    std::map<ElementId, std::vector<std::pair<std::size_t, RouteClaim::State>>> claims;
    std::vector<std::set<std::size_t>> excluded(routes.size());
    const auto exclude = [&](std::size_t one, std::size_t other) {
        if (one != other) {
            excluded[one].insert(other);
            excluded[other].insert(one);
        }
    };
    for (std::size_t id = 0; id < routes.size(); ++id) {
        const Route& route = *routes[id];
        for (const auto* sections : {&route.sections, &route.overlap}) {
            for (const RouteSection& section : *sections) {
                std::ranges::for_each(users[section.circuit], [&](std::size_t other) { exclude(id, other); });
                users[section.circuit].push_back(id);
                if (section.entry && sections == &route.sections) {
                    entering[*section.entry].push_back(id);
                }
            }
        }
        forEachClaim(route, [&](RouteClaim claim, CircuitId /*circuit*/) {
            for (const auto& [other, state] : claims[claim.element]) {
                if (claim.excludes(state)) {
                    exclude(id, other);
                }
            }
            claims[claim.element].emplace_back(id, claim.state);
        });
    }
    for (std::size_t id = 0; id < routes.size(); ++id) {
        for (const Heading entry : routes[id]->opposingEntries) {
            std::ranges::for_each(entering[entry], [&](std::size_t other) { exclude(id, other); });
        }
    }
    return excluded;
}

Json routeListOf(const Network& network)
{
    const Infrastructure& infrastructure = network.infrastructure;
    std::vector<RoutePtr> routes;
    for (const ElementId signal : infrastructure.elements().ids()) {
        std::ranges::copy(network.routes.from(signal), std::back_inserter(routes));
    }
    const auto excluded = exclusionsOf(routes);
    const auto circuitOf = [&](const RouteSection& section) { return infrastructure.label(section.circuit); };
    Json list = Json::array();
    for (const RoutePtr& route : routes) {
        Json switches = Json::object();
        for (const RouteSection& section : route->sections) {
            for (const auto [toe, position] : section.switches) {
                switches[infrastructure.label(toe)] = position == SwitchPosition::Straight ? "straight" : "diverging";
            }
        }
        list.push_back({{"id", list.size()},
                        {"start", placeOf(infrastructure, route->start)},
                        {"end", placeOf(infrastructure, route->end)},
                        {"length_m", rounded(route->length().metres())},
                        {"circuits", listOf(route->sections, circuitOf)},
                        {"overlap", listOf(route->overlap, circuitOf)},
                        {"switches", switches},
                        {"excludes", excluded[list.size()]}});
    }
    return list;
}

} // namespace

Json networkDocument(const Network& network)
{
    const Infrastructure& infrastructure = network.infrastructure;
    const auto station = [&](StationId id) {
        return Json{{"code", infrastructure[id].code},
                    {"name", infrastructure[id].name},
                    {"is_fiddle_yard", infrastructure[id].fiddleYard},
                    {"tracks", infrastructure.tracksOf(id)}};
    };
    const auto vehicle = [](const Vehicle& each) {
        return Json{{"name", each.name},
                    {"train_class", defaultsOf(each.trainClass).name},
                    {"weight", each.weight},
                    {"length_m", rounded(each.length.metres())},
                    {"top_speed_kmh", rounded(each.topSpeed.kmh())}};
    };
    return {{"stations", listOf(infrastructure.stations().ids(), station)},
            {"routes", routeListOf(network)},
            {"vehicles", listOf(network.fleet, vehicle)}};
}

} // namespace raillab::query
