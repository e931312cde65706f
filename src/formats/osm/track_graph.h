#pragma once

#include "osm/location_index.h"
#include "osm/osm_file.h"

namespace raillab {

using VertexId = Id<struct VertexTag>;
using EdgeId = Id<struct EdgeTag>;

/// Where trains call on one track.
struct MapStop {
    std::string station;
    std::string track;
    std::optional<Length> platformLength; ///< If the stop is the middle of a mapped platform.
    bool isInvented = false;
};

/// A map's track as its nodes and the straight pieces between them.
class TrackGraph {
public:
    /// What lies beyond a vertex, should the track end there.
    enum class Beyond : std::uint8_t { Unknown, CutOff, LeftOut };

    struct Vertex {
        Location location;
        const OsmTags* tags;
        std::vector<EdgeId> edges;
        Beyond beyond = Beyond::Unknown;
        std::optional<MapStop> stop;
    };

    struct Edge {
        std::array<VertexId, 2> ends; ///< In the direction of its way.
        const OsmTags* tags;
        bool isInvented = false;
        bool isRemoved = false;
    };

    /// An edge, and the vertex to which it is travelled.
    struct Hop {
        EdgeId edge;
        VertexId to;
    };

    /// The map must outlive it.
    TrackGraph(const OsmMap& map, const MapChoice& choice);

    [[nodiscard]] Vertex& operator[](VertexId id) { return m_vertices[id]; }
    [[nodiscard]] const Vertex& operator[](VertexId id) const { return m_vertices[id]; }
    [[nodiscard]] const Edge& operator[](EdgeId id) const { return m_edges[id]; }
    /// Those that have track.
    [[nodiscard]] std::vector<VertexId> vertices() const;
    [[nodiscard]] std::vector<EdgeId> edges() const;
    /// All ids are below these.
    [[nodiscard]] std::size_t vertexCount() const { return m_vertices.size(); }
    [[nodiscard]] std::size_t edgeCount() const { return m_edges.size(); }

    [[nodiscard]] Hop hop(VertexId from, EdgeId edge) const;
    [[nodiscard]] std::array<Location, 2> endsOf(EdgeId edge) const;
    [[nodiscard]] Length lengthOf(EdgeId edge) const;
    /// On to the next vertex at which the track ends or branches, or until it is longer than `most`.
    [[nodiscard]] std::vector<Hop> follow(VertexId from, EdgeId edge, Length most = Length::unlimited()) const;
    [[nodiscard]] Length lengthOf(std::span<const Hop> hops) const;
    /// Which way the track leaves the vertex. One short edge is often drawn too roughly to tell.
    [[nodiscard]] Displacement bearing(VertexId from, EdgeId edge) const;
    /// The vertex's edges on its two sides, each from right to left as seen from the vertex. A train gets only from
    /// one side to the other. The second side is empty if they all leave one way.
    [[nodiscard]] std::array<std::vector<EdgeId>, 2> sidesOf(VertexId vertex) const;
    /// Of the edges, by their indices.
    [[nodiscard]] LocationIndex index(Length reach) const;

    EdgeId link(VertexId from, VertexId to, const OsmTags* tags, bool isInvented);
    void remove(EdgeId edge, Beyond beyond);
    /// Gives the edge a vertex of its own in place of this one, so that the track ends there.
    void detach(VertexId vertex, EdgeId edge);
    /// Ends all tracks that meet only from one side, as at a switch whose common track is missing.
    void partAtKinks();
    /// Puts a vertex at that share of the edge. The first part keeps the edge's id.
    VertexId divide(EdgeId edge, double share);

private:
    VertexId add(Location location, const OsmTags* tags) { return m_vertices.add({location, tags}); }

    Table<VertexId, Vertex> m_vertices;
    Table<EdgeId, Edge> m_edges;
};

/// Whether it is a track of a line, and no siding, crossover or works track.
[[nodiscard]] bool isRunningLine(const OsmTags& way);

} // namespace raillab
