#include "sumo/sumo_network.h"

#include "text/xml_writer.h"

namespace raillab {

std::vector<SumoNetwork::Piece> SumoNetwork::along(PathView path)
{
    Edge& first = edgeFrom(walkFrom(path.front().heading.reversed()).back().heading.reversed());
    std::vector<Piece> pieces{{&first, path.front().at - first.path.back().at}};
    for (const auto [heading, at] : path.first(path.size() - 1)) {
        if (endsEdge(heading.element) && !m_infrastructure.leavesSection(heading)) {
            m_connections.emplace(pieces.back().edge->path.front().heading, heading);
            pieces.push_back({&edgeFrom(heading), at});
        }
    }
    return pieces;
}

std::vector<FileCopy> SumoNetwork::files(const Table<ElementId, Point>& points) const
{
    const auto nameOf = [&](ElementId id) { return fmt::format("n{}", nodeOf(id).index()); };
    const auto placeOf = [&](ElementId id) { return Point{points[id].x * 50, -points[id].y * 10}; };
    std::array<pugi::xml_document, 3> documents;
    XmlOut nodes = XmlOut(documents[0]).add("nodes");
    XmlOut edges = XmlOut(documents[1]).add("edges");
    XmlOut connections = XmlOut(documents[2]).add("connections");

    std::map<ElementId, bool> isSignal;
    for (const auto& [id, path, speed] : m_edges | std::views::values) {
        const auto [from, to] = std::pair(path.front().heading, path.back().heading);
        std::string shape;
        for (const PathPoint& point : path) {
            const Point place = placeOf(nodeOf(point.heading.element));
            shape += fmt::format("{:.2f},{:.2f} ", place.x, place.y);
        }
        XmlOut xml = edges.add("edge").set("id", id).set("from", nameOf(from.element)).set("to", nameOf(to.element));
        xml.set("length", std::max(path.back().at.metres(), 0.1)).set("speed", std::max(speed, 10_kmh).si());
        xml.set("allow", "rail").set("spreadType", "center").set("shape", trimmed(shape));
        isSignal.try_emplace(nodeOf(from.element));
        isSignal.try_emplace(nodeOf(to.element));
    }
    for (const auto& [from, to] : m_connections) {
        XmlOut xml = connections.add("connection").set("from", m_edges.at(from).id).set("to", m_edges.at(to).id);
        xml.set("fromLane", 0).set("toLane", 0).set("uncontrolled", m_infrastructure.isMainSignal(to) ? "" : "true");
        isSignal[nodeOf(to.element)] |= m_infrastructure.isMainSignal(to);
    }
    for (const auto& [id, signals] : isSignal) {
        XmlOut xml = nodes.add("node").set("id", nameOf(id)).set("x", placeOf(id).x).set("y", placeOf(id).y);
        xml.set("type", signals ? "rail_signal" : "unregulated").set("name", m_infrastructure.label(id));
    }
    return {{"lab.nod.xml", textOf(documents[0])},
            {"lab.edg.xml", textOf(documents[1])},
            {"lab.con.xml", textOf(documents[2])}};
}

bool SumoNetwork::endsEdge(ElementId element) const
{
    const auto* signal = m_infrastructure[element].as<Signal>();
    return m_infrastructure.isSwitch(element) || m_infrastructure[element].is<TrackEnd>() ||
           (signal != nullptr && signal->kind == Signal::Kind::Main);
}

ElementId SumoNetwork::nodeOf(ElementId element) const
{
    const auto* leg = m_infrastructure[element].as<SwitchLeg>();
    return leg != nullptr ? leg->setting.toe : element;
}

Path SumoNetwork::walkFrom(Heading start) const
{
    Path path{{start, {}}};
    while (extend(m_infrastructure, path) && !endsEdge(path.back().heading.element)) {
    }
    return path;
}

SumoNetwork::Edge& SumoNetwork::edgeFrom(Heading start)
{
    const auto [entry, isNew] = m_edges.try_emplace(start);
    if (isNew) {
        entry->second = {fmt::format("e{}{}", start.element.index(), start.direction == Direction::Up ? 'u' : 'd'),
                         walkFrom(start)};
    }
    return entry->second;
}

} // namespace raillab
