#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/trip.h"

#include <map>
#include <set>

namespace raillab {

/// SUMO's edges, each one way from a switch, main signal or track end to the next. It has those that are asked for.
class SumoNetwork {
public:
    struct Edge {
        std::string id;
        Path path; ///< From zero.
        Speed speed;
    };

    /// An edge on a train's odometer.
    struct Piece {
        Edge* edge;
        Length from;

        [[nodiscard]] Length to() const { return from + edge->path.back().at; }
    };

    explicit SumoNetwork(const Infrastructure& infrastructure) : m_infrastructure(infrastructure) {}

    /// The edges of a path from one main signal to another, and before them the edge that leads to the first.
    [[nodiscard]] std::vector<Piece> along(PathView path);

    /// Nodes, edges and connections.
    [[nodiscard]] std::vector<FileCopy> files(const Table<ElementId, Point>& points) const;

private:
    [[nodiscard]] bool endsEdge(ElementId element) const;
    [[nodiscard]] ElementId nodeOf(ElementId element) const;
    [[nodiscard]] Path walkFrom(Heading start) const;
    Edge& edgeFrom(Heading start);

    const Infrastructure& m_infrastructure;
    std::map<Heading, Edge> m_edges;
    std::set<std::pair<Heading, Heading>> m_connections;
};

} // namespace raillab
