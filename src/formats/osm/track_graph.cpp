#include "osm/track_graph.h"

#include <set>

namespace raillab {
namespace {

const OsmTags untagged;

bool isWanted(const OsmTags& way, const MapChoice& choice)
{
    using enum MapChoice::Extra;
    const bool isYard = way.isAnyOf("service", {"yard", "spur"}) || way.isAnyOf("usage", {"military", "test"});
    const bool isDisused = way.isAnyOf("railway", {"disused", "preserved"}) || way["disused"] == "yes";
    return (!isYard || choice.includes(Yards)) && (!isDisused || choice.includes(Disused)) &&
           (!way.isAnyOf("railway", {"tram", "light_rail", "subway"}) || choice.includes(Trams));
}

} // namespace

TrackGraph::TrackGraph(const OsmMap& map, const MapChoice& choice)
{
    constexpr Length longestEdge = 50000_m; // Beyond that, a node has been misplaced.
    std::unordered_map<std::int64_t, VertexId> known;
    std::set<std::pair<VertexId, VertexId>> linked;
    const auto vertexOf = [&](std::int64_t id) -> std::optional<VertexId> {
        const auto node = map.nodes.find(id);
        if (node != map.nodes.end() && !known.contains(id)) {
            known[id] = add(node->second.location, &node->second.tags);
        }
        return node == map.nodes.end() ? std::nullopt : std::optional(known[id]);
    };
    for (const OsmWay& way : map.tracks) {
        const bool isKept = isWanted(way.tags, choice);
        for (std::size_t i = 1; i < way.nodes.size(); ++i) {
            const auto from = vertexOf(way.nodes[i - 1]);
            const auto to = vertexOf(way.nodes[i]);
            if (isKept && from && to && distanceBetween((*this)[*from].location, (*this)[*to].location) < longestEdge) {
                if (from != to && linked.insert(std::minmax(*from, *to)).second) {
                    link(*from, *to, &way.tags, false);
                }
                continue;
            }
            for (const auto end : {from, to}) {
                if (end && (*this)[*end].beyond != Beyond::CutOff) {
                    (*this)[*end].beyond = isKept ? Beyond::CutOff : Beyond::LeftOut;
                }
            }
        }
    }
}

std::vector<VertexId> TrackGraph::vertices() const
{
    std::vector<VertexId> ids;
    std::ranges::copy_if(m_vertices.ids(), std::back_inserter(ids),
                         [&](VertexId id) { return !m_vertices[id].edges.empty(); });
    return ids;
}

std::vector<EdgeId> TrackGraph::edges() const
{
    std::vector<EdgeId> ids;
    std::ranges::copy_if(m_edges.ids(), std::back_inserter(ids), [&](EdgeId id) { return !m_edges[id].isRemoved; });
    return ids;
}

TrackGraph::Hop TrackGraph::hop(VertexId from, EdgeId edge) const
{
    const auto [first, last] = m_edges[edge].ends;
    return {edge, first == from ? last : first};
}

std::array<Location, 2> TrackGraph::endsOf(EdgeId edge) const
{
    const auto [first, last] = m_edges[edge].ends;
    return {m_vertices[first].location, m_vertices[last].location};
}

Length TrackGraph::lengthOf(EdgeId edge) const
{
    const auto [from, to] = endsOf(edge);
    return distanceBetween(from, to);
}

std::vector<TrackGraph::Hop> TrackGraph::follow(VertexId from, EdgeId edge, Length most) const
{
    std::vector hops{hop(from, edge)};
    for (Length way = lengthOf(edge); way <= most && hops.back().to != from; way += lengthOf(hops.back().edge)) {
        const auto [last, at] = hops.back();
        const auto& edges = m_vertices[at].edges;
        if (edges.size() != 2) {
            break;
        }
        hops.push_back(hop(at, edges[edges[0] == last ? 1 : 0]));
    }
    return hops;
}

Length TrackGraph::lengthOf(std::span<const Hop> hops) const
{
    Length length;
    std::ranges::for_each(hops, [&](Hop each) { length += lengthOf(each.edge); });
    return length;
}

Displacement TrackGraph::bearing(VertexId from, EdgeId edge) const
{
    constexpr Length sight = 20_m;
    const Location here = m_vertices[from].location;
    const auto hops = follow(from, edge, sight);
    // At the same distance on every track, so that two legs of a switch can be compared.
    const Location last = m_vertices[hops.back().to].location;
    const Location before = m_vertices[hop(hops.back().to, hops.back().edge).to].location;
    const Length length = lengthOf(hops);
    const Shape piece{{length - lengthOf(hops.back().edge), before}, {length, last}};
    return displacement(here, *locationAt(piece, sight));
}

std::array<std::vector<EdgeId>, 2> TrackGraph::sidesOf(VertexId vertex) const
{
    constexpr double sharpestKink = 270; // Of the angle that is free of track.
    std::vector<std::pair<double, EdgeId>> arms;
    for (const EdgeId edge : m_vertices[vertex].edges) {
        arms.emplace_back(turnBetween({1_m, {}}, bearing(vertex, edge)), edge);
    }
    std::ranges::sort(arms);
    std::vector<std::pair<double, std::size_t>> gaps; // Each with the arm after it.
    for (std::size_t i = 0; i < arms.size(); ++i) {
        gaps.emplace_back(arms[i].first - (i > 0 ? arms[i - 1].first : arms.back().first - 360), i);
    }
    std::ranges::sort(gaps, std::greater());
    std::array<std::vector<EdgeId>, 2> sides;
    for (std::size_t i = 0, side = 0; i < arms.size(); ++i) {
        const std::size_t arm = (gaps[0].second + i) % arms.size();
        side = gaps[0].first <= sharpestKink && arm == gaps[1].second ? 1 : side;
        sides[side].push_back(arms[arm].second);
    }
    return sides;
}

LocationIndex TrackGraph::index(Length reach) const
{
    LocationIndex index(reach);
    for (const EdgeId edge : edges()) {
        const auto [from, to] = endsOf(edge);
        index.add(from, to, edge.index());
    }
    return index;
}

EdgeId TrackGraph::link(VertexId from, VertexId to, const OsmTags* tags, bool isInvented)
{
    const EdgeId edge = m_edges.add({{from, to}, tags, isInvented});
    m_vertices[from].edges.push_back(edge);
    m_vertices[to].edges.push_back(edge);
    return edge;
}

void TrackGraph::remove(EdgeId edge, Beyond beyond)
{
    m_edges[edge].isRemoved = true;
    for (const VertexId end : m_edges[edge].ends) {
        std::erase(m_vertices[end].edges, edge);
        m_vertices[end].beyond = beyond;
    }
}

void TrackGraph::detach(VertexId vertex, EdgeId edge)
{
    const VertexId own = m_vertices.add(Vertex(m_vertices[vertex]));
    m_vertices[own].edges = {edge};
    std::erase(m_vertices[vertex].edges, edge);
    std::ranges::replace(m_edges[edge].ends, vertex, own);
}

void TrackGraph::partAtKinks()
{
    for (const VertexId id : vertices()) {
        while (m_vertices[id].edges.size() > 1 && sidesOf(id)[1].empty()) {
            detach(id, m_vertices[id].edges.back());
        }
    }
}

VertexId TrackGraph::divide(EdgeId edge, double share)
{
    const auto [from, to] = endsOf(edge);
    const auto [east, north] = displacement(from, to);
    const VertexId middle = add(displaced(from, {east * share, north * share}), &untagged);
    const VertexId last = std::exchange(m_edges[edge].ends[1], middle);
    std::erase(m_vertices[last].edges, edge);
    m_vertices[middle].edges.push_back(edge);
    link(middle, last, m_edges[edge].tags, m_edges[edge].isInvented);
    return middle;
}

bool isRunningLine(const OsmTags& way)
{
    return way["service"].empty() && !way.isAnyOf("usage", {"industrial", "military", "test"});
}

} // namespace raillab
