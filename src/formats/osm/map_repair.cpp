#include "osm/map_steps.h"

namespace raillab {
namespace {

using Beyond = TrackGraph::Beyond;

bool isBufferStop(const TrackGraph::Vertex& vertex)
{
    return (*vertex.tags)["railway"] == "buffer_stop";
}

/// Mappers draw the rails that go on behind a buffer stop.
void endAtBufferStops(TrackGraph& graph)
{
    constexpr Length longestRest = 100_m;
    for (const VertexId id : graph.vertices()) {
        if (!isBufferStop(graph[id]) || graph[id].edges.size() != 2) {
            continue;
        }
        std::array rests{graph.follow(id, graph[id].edges[0], longestRest),
                         graph.follow(id, graph[id].edges[1], longestRest)};
        std::ranges::sort(rests, {}, [&](const auto& hops) {
            return std::pair(graph[hops.back().to].edges.size(), graph.lengthOf(hops));
        });
        if (graph[rests[0].back().to].edges.size() == 1 && graph.lengthOf(rests[0]) <= longestRest) {
            std::ranges::for_each(rests[0], [&](TrackGraph::Hop hop) { graph.remove(hop.edge, Beyond::LeftOut); });
        } else {
            graph.detach(id, graph[id].edges[0]);
        }
    }
}

bool isLooseEnd(const TrackGraph::Vertex& vertex)
{
    return vertex.edges.size() == 1 && vertex.beyond == Beyond::Unknown && !isBufferStop(vertex);
}

/// Two ends that point at each other, in line.
bool lineUp(const TrackGraph& graph, VertexId one, VertexId other)
{
    constexpr double sharpestTurn = 15;
    const auto pointsAt = [&](VertexId from, VertexId to) {
        const Displacement back = graph.bearing(from, graph[from].edges[0]);
        const double scale = -200_m / std::max(back.length(), 1_m);
        const Location ahead = displaced(graph[from].location, {back.east * scale, back.north * scale});
        return footOf(graph[to].location, graph[from].location, ahead).first < metres(2.5);
    };
    const double turn =
        turnBetween(graph.bearing(one, graph[one].edges[0]), graph.bearing(other, graph[other].edges[0]));
    return std::abs(turn) > 180 - sharpestTurn && pointsAt(one, other) && pointsAt(other, one);
}

std::vector<Location> joinEnds(TrackGraph& graph)
{
    constexpr Length widestGap = 50_m;
    std::vector<VertexId> ends = graph.vertices();
    std::erase_if(ends, [&](VertexId id) { return !isLooseEnd(graph[id]); });
    LocationIndex index(widestGap);
    std::ranges::for_each(ends, [&](VertexId id) { index.add(graph[id].location, id.index()); });
    std::set<std::tuple<Length, VertexId, VertexId>> gaps;
    for (const VertexId id : ends) {
        for (const std::size_t each : index.near(graph[id].location)) {
            const VertexId other(each);
            const Length gap = distanceBetween(graph[id].location, graph[other].location);
            if (id < other && gap <= widestGap && lineUp(graph, id, other)) {
                gaps.emplace(gap, id, other);
            }
        }
    }
    std::vector<Location> closed;
    for (const auto& [gap, one, other] : gaps) {
        if (isLooseEnd(graph[one]) && isLooseEnd(graph[other])) {
            // The new piece goes on in the direction of the way whose tags it takes.
            const TrackGraph::Edge before = graph[graph[one].edges[0]];
            const bool leadsOn = before.ends[1] == one;
            graph.link(leadsOn ? one : other, leadsOn ? other : one, before.tags, true);
            closed.push_back(graph[one].location);
        }
    }
    return closed;
}

/// An end that touches another track at a switch's angle was meant to share a node with it.
std::vector<Location> joinBranches(TrackGraph& graph)
{
    constexpr double widestSwitch = 20;
    const LocationIndex index = graph.index(50_m);
    std::vector<Location> joined;
    for (const VertexId id : graph.vertices()) {
        for (const std::size_t each :
             isLooseEnd(graph[id]) ? index.near(graph[id].location) : std::vector<std::size_t>()) {
            const EdgeId own = graph[id].edges[0];
            const EdgeId edge(each);
            const auto [from, to] = graph.endsOf(edge);
            const auto [off, share] = footOf(graph[id].location, from, to);
            const double turn = std::abs(turnBetween(graph.bearing(id, own), displacement(from, to)));
            const auto isEdge = [&](TrackGraph::Hop hop) { return hop.edge == edge; };
            const bool isAtEnd = graph[graph[edge].ends[share < 0.5 ? 0 : 1]].edges.size() == 1;
            if (off < 1_m && std::min(turn, 180 - turn) < widestSwitch && !isAtEnd && !graph[edge].isRemoved &&
                std::ranges::none_of(graph.follow(id, own, 10_m), isEdge)) {
                const TrackGraph::Edge old = graph[own];
                const VertexId toe = graph.divide(edge, share);
                graph.remove(own, Beyond::Unknown);
                graph.link(old.ends[0] == id ? toe : old.ends[0], old.ends[1] == id ? toe : old.ends[1], old.tags,
                           true);
                joined.push_back(graph[toe].location);
                break;
            }
        }
    }
    return joined;
}

} // namespace

void repairTrack(TrackGraph& graph, const MapNotes& notes)
{
    endAtBufferStops(graph);
    notes.list("gaps closed between ends of track that line up within 50 m", joinEnds(graph));
    notes.list("switches invented where an end of track touches another track", joinBranches(graph));
    graph.partAtKinks();
}

void dropFragments(TrackGraph& graph, const MapNotes& notes)
{
    struct Piece {
        std::vector<VertexId> vertices;
        Length length;
        std::set<std::string> stations;
    };
    std::vector<Piece> pieces;
    std::vector<bool> isSeen(graph.vertexCount());
    for (const VertexId start : graph.vertices()) {
        if (isSeen[start.index()]) {
            continue;
        }
        isSeen[start.index()] = true;
        Piece& piece = pieces.emplace_back(Piece{{start}});
        for (std::size_t i = 0; i < piece.vertices.size(); ++i) {
            const VertexId at = piece.vertices[i];
            if (graph[at].stop) {
                piece.stations.insert(graph[at].stop->station);
            }
            for (const EdgeId edge : graph[at].edges) {
                piece.length += graph.lengthOf(edge) / 2;
                if (const VertexId next = graph.hop(at, edge).to; !isSeen[next.index()]) {
                    isSeen[next.index()] = true;
                    piece.vertices.push_back(next);
                }
            }
        }
    }
    const Length longest = pieces.empty() ? Length() : std::ranges::max_element(pieces, {}, &Piece::length)->length;
    std::vector<Location> dropped;
    for (const Piece& piece : pieces) {
        if (piece.length >= longest / 10 || piece.stations.size() > 1) {
            continue;
        }
        dropped.push_back(graph[piece.vertices.front()].location);
        for (const VertexId id : piece.vertices) {
            while (!graph[id].edges.empty()) {
                graph.remove(graph[id].edges.back(), Beyond::LeftOut);
            }
        }
    }
    notes.list("small pieces of track left out, since they are joined to nothing and link no stations", dropped);
}

} // namespace raillab
