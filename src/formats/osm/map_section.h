#pragma once

#include "osm/map_steps.h"
#include "raillab/model/layout_editor.h"

namespace raillab {

/// Turns unbranched track of a map into sections, with their signals, speeds, stops and level crossings.
class SectionMapper {
public:
    SectionMapper(const TrackGraph& graph, const Table<EdgeId, EdgeSpeed>& speeds, LayoutEditor& editor,
                  MappedLayout& mapped)
        : m_graph(graph), m_speeds(speeds), m_editor(editor), m_mapped(mapped)
    {
    }

    /// Returns the section's ends.
    std::array<ElementId, 2> add(VertexId from, std::span<const TrackGraph::Hop> hops);

    [[nodiscard]] const std::vector<Location>& signalsWithoutDirection() const { return m_undirected; }

private:
    struct Node {
        VertexId vertex;
        Length offset;
        EdgeId edge;     ///< That leads to it; of the first, that which leads on.
        bool isAlongWay; ///< Whether the section runs as the edge's way does.
    };

    ElementId put(Length offset, Element::Kind kind, bool isInvented = false);
    void addSpeeds(Direction facing);
    void addSignals(const Node& node);
    void addStops();
    [[nodiscard]] StationId stationOf(const TrackGraph::Vertex& stop);

    const TrackGraph& m_graph;
    const Table<EdgeId, EdgeSpeed>& m_speeds;
    LayoutEditor& m_editor;
    MappedLayout& m_mapped;
    std::multimap<std::string, std::pair<Location, StationId>> m_stations;
    std::vector<Location> m_undirected;
    std::uint32_t m_stops = 0;

    // Of the section in hand.
    SectionId m_section;
    std::vector<Node> m_nodes;
    std::array<std::optional<Length>, 2> m_lastSignal; ///< By the direction in which it faces.
};

} // namespace raillab
