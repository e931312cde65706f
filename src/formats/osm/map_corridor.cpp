#include "gtfs/stop_matching.h"
#include "osm/map_steps.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using StopsByStation = std::map<std::string, std::vector<VertexId>>;

/// The station of that name, however it is spelt, or else the only one whose name holds it.
Result<std::vector<VertexId>> stopsCalled(const StopsByStation& stops, const std::string& name)
{
    const std::string wanted = plainStationName(name);
    std::vector<std::string> names;
    std::vector<std::string> alike;
    for (const auto& [station, vertices] : stops) {
        if (plainStationName(station) == wanted) {
            return vertices;
        }
        names.push_back(station);
        if (plainStationName(station).find(wanted) != std::string::npos) {
            alike.push_back(station);
        }
    }
    if (alike.size() == 1) {
        return stops.at(alike.front());
    }
    return Refusal{alike.empty() ? fmt::format("the map has no station \"{}\"{}", name, suggestion(name, names))
                                 : fmt::format("\"{}\" could be {}", name,
                                               shortened(fmt::to_string(fmt::join(alike, " or ")), 300))};
}

/// Dijkstra's algorithm. Sidings count double, so that the way keeps to the line. Empty if there is none.
std::vector<VertexId> shortestTrack(const TrackGraph& graph, std::span<const VertexId> from,
                                    std::span<const VertexId> to)
{
    std::map<VertexId, VertexId> cameFrom;
    std::multimap<Length, std::pair<VertexId, VertexId>> open;
    std::ranges::for_each(from, [&](VertexId id) { open.emplace(Length(), std::pair(id, id)); });
    while (!open.empty()) {
        const auto [way, step] = *open.begin();
        open.erase(open.begin());
        if (!cameFrom.insert(step).second) {
            continue;
        }
        if (std::ranges::count(to, step.first) > 0) {
            std::vector vertices{step.first};
            while (cameFrom[vertices.back()] != vertices.back()) {
                vertices.push_back(cameFrom[vertices.back()]);
            }
            return vertices;
        }
        for (const EdgeId edge : graph[step.first].edges) {
            open.emplace(way + graph.lengthOf(edge) * (isRunningLine(*graph[edge].tags) ? 1 : 2),
                         std::pair(graph.hop(step.first, edge).to, step.first));
        }
    }
    return {};
}

} // namespace

Result<> cutCorridor(TrackGraph& graph, const MapChoice& choice)
{
    StopsByStation stops;
    for (const VertexId id : graph.vertices()) {
        if (graph[id].stop) {
            stops[graph[id].stop->station].push_back(id);
        }
    }
    std::vector<std::array<Location, 2>> axis;
    LocationIndex index(choice.corridorReach);
    for (std::size_t i = 1; i < choice.corridor.size(); ++i) {
        const auto from = stopsCalled(stops, choice.corridor[i - 1]);
        const auto to = stopsCalled(stops, choice.corridor[i]);
        if (!from || !to) {
            return (from ? to : from).error();
        }
        const auto way = shortestTrack(graph, *from, *to);
        if (way.size() < 2) {
            return Refusal{fmt::format("no track leads from {} to {}", choice.corridor[i - 1], choice.corridor[i])};
        }
        for (std::size_t step = 1; step < way.size(); ++step) {
            index.add(graph[way[step - 1]].location, graph[way[step]].location, axis.size());
            axis.push_back({graph[way[step - 1]].location, graph[way[step]].location});
        }
    }
    for (const VertexId id : graph.vertices()) {
        const Location place = graph[id].location;
        const bool isWithin = std::ranges::any_of(index.near(place), [&](std::size_t piece) {
            return footOf(place, axis[piece][0], axis[piece][1]).first <= choice.corridorReach;
        });
        while (!isWithin && !graph[id].edges.empty()) {
            graph.remove(graph[id].edges.back(), TrackGraph::Beyond::CutOff);
        }
    }
    graph.partAtKinks();
    return Done{};
}

} // namespace raillab
