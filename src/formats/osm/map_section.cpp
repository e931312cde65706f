#include "osm/map_section.h"

#include "raillab/core/text.h"

namespace raillab {
namespace {

bool hasSignal(const OsmTags& node, const std::string& kind)
{
    const std::string key = "railway:signal:" + kind;
    return !node[key].empty() && node[key] != "no" && node[key + ":deactivated"] != "yes";
}

/// A main or combined signal, or a marker board at which ETCS may stop a train.
bool endsRoutes(const OsmTags& node)
{
    const std::string board = folded(node["railway:signal:train_protection"]);
    const auto names = [&](std::string_view part) { return board.find(part) != std::string::npos; };
    const bool isBoard = node["railway:signal:train_protection:type"] == "block_marker" || names("ne14") ||
                         names("blockkennzeichen") || names("marker");
    return hasSignal(node, "main") || hasSignal(node, "combined") || (isBoard && hasSignal(node, "train_protection"));
}

/// Only cab signalling allows more than 160 km/h, where a line has it.
bool needsCabSignalling(const OsmTags& way, Speed speed)
{
    const auto has = [&](std::string_view key) { return !way.isAnyOf(key, {"", "no"}); };
    return speed > 160_kmh && (has("railway:lzb") || has("railway:etcs"));
}

} // namespace

std::array<ElementId, 2> SectionMapper::add(VertexId from, std::span<const TrackGraph::Hop> hops)
{
    m_nodes = {{from, {}, hops.front().edge, m_graph[hops.front().edge].ends[0] == from}};
    for (const auto [edge, to] : hops) {
        m_nodes.push_back({to, m_nodes.back().offset + m_graph.lengthOf(edge), edge, m_graph[edge].ends[1] == to});
    }
    const auto ends = m_editor.addSection({}, {}, {.offset = m_nodes.back().offset});
    m_section = m_editor[ends[0]].section;
    m_lastSignal = {};
    Shape shape;
    for (const Node& node : m_nodes) {
        const TrackGraph::Vertex& vertex = m_graph[node.vertex];
        shape.push_back({node.offset, vertex.location});
        if (vertex.edges.size() <= 2) {
            addSignals(node);
        }
        if (vertex.tags->isAnyOf("railway", {"level_crossing", "crossing"})) {
            put(node.offset, Landmark{Landmark::Kind::LevelCrossing});
        }
        if (m_graph[node.edge].isInvented && node.offset > Length()) {
            m_editor[put(node.offset, Landmark{}, true)].name = "Gap";
        }
    }
    m_editor.setShape(m_section, std::move(shape));
    addSpeeds(Direction::Up);
    addSpeeds(Direction::Down);
    addStops();
    return ends;
}

ElementId SectionMapper::put(Length offset, Element::Kind kind, bool isInvented)
{
    return m_editor.add(m_section, {.kind = std::move(kind), .offset = offset, .isInvented = isInvented});
}

/// A sign stands wherever the speed changes, and after a switch unless all its tracks have one speed.
void SectionMapper::addSpeeds(Direction facing)
{
    const bool isUp = facing == Direction::Up;
    const auto& edges = m_graph[(isUp ? m_nodes.front() : m_nodes.back()).vertex].edges;
    const auto usual = m_speeds[edges.front()].speeds;
    const bool isEven = edges.size() > 1 && usual[0] == usual[1] && usual[0] <= 160_kmh &&
                        std::ranges::all_of(edges, [&](EdgeId edge) { return m_speeds[edge].speeds == usual; });
    // On a longer track, the sign also ends the restriction of the switch before it.
    std::pair last(isEven && m_nodes.back().offset < 300_m ? usual[0] : Speed(), false);
    for (std::size_t step = 1; step < m_nodes.size(); ++step) {
        const std::size_t i = isUp ? step : m_nodes.size() - step;
        const Node& node = m_nodes[i];
        const auto [speeds, isAssumed] = m_speeds[node.edge];
        const Speed speed = speeds[node.isAlongWay == isUp ? 0 : 1];
        const bool isInCab = needsCabSignalling(*m_graph[node.edge].tags, speed);
        if (std::exchange(last, {speed, isInCab}) != std::pair(speed, isInCab)) {
            const Length offset = m_nodes[isUp ? i - 1 : i].offset;
            put(offset, SpeedSign{facing, isInCab ? 160_kmh : speed}, isAssumed);
            if (isInCab) {
                put(offset, SpeedSign{facing, speed, ProtectionSystem::Lzb}, isAssumed);
            }
        }
    }
}

void SectionMapper::addSignals(const Node& node)
{
    constexpr Length clearOfEnd = 15_m;
    constexpr Length samePost = 50_m; // A signal and its marker board may have a node each.
    const OsmTags& tags = *m_graph[node.vertex].tags;
    const bool isMain = endsRoutes(tags);
    const Length length = m_nodes.back().offset;
    if ((!isMain && !hasSignal(tags, "distant")) || length < 2 * clearOfEnd) {
        return;
    }
    const std::string_view given = tags["railway:signal:direction"];
    const std::string_view direction =
        given.empty() ? (*m_graph[node.edge].tags)["railway:preferred_direction"] : given;
    const Direction along = node.isAlongWay ? Direction::Up : Direction::Down;
    const Length offset = std::clamp(node.offset, clearOfEnd, length - clearOfEnd);
    bool isPlaced = false;
    for (const auto& [word, facing] : {std::pair("forward", along), {"backward", opposite(along)}}) {
        if (given != "both" && direction.find(word) == std::string_view::npos) {
            continue;
        }
        isPlaced = true;
        auto& last = pick(m_lastSignal, facing);
        if (!isMain) {
            put(offset, DistantSignal{facing});
        } else if (!last || offset - *last > samePost) {
            last = offset;
            m_editor[put(offset, Signal{Signal::Kind::Main, facing})].name =
                replaced(split(tags["ref"], ';').front(), " ", "");
        }
    }
    if (!isPlaced) {
        m_undirected.push_back(m_graph[node.vertex].location);
    }
}

/// A section has one reference point for each station: in the middle of the platform if that is mapped, and else at
/// the stop.
void SectionMapper::addStops()
{
    constexpr std::uint32_t firstAddress = 1'000'000; // They are known by it from here on.
    std::map<StationId, std::vector<const Node*>> stops;
    for (const Node& node : m_nodes) {
        const TrackGraph::Vertex& vertex = m_graph[node.vertex];
        // A stop on a switch belongs to one of its tracks.
        if (vertex.stop && (vertex.edges.size() <= 2 || vertex.edges.front() == node.edge)) {
            stops[stationOf(vertex)].push_back(&node);
        }
    }
    const auto stopAt = [&](const Node* node) -> const MapStop& { return *m_graph[node->vertex].stop; };
    for (const auto& [station, nodes] : stops) {
        const Node* middle = std::ranges::max(nodes, {}, [&](const Node* each) { return stopAt(each).platformLength; });
        const Node* numbered = std::ranges::min(nodes, {}, [&](const Node* each) {
            return std::pair(stopAt(each).track.empty(), stopAt(each).platformLength.has_value());
        });
        const std::string_view number = !stopAt(numbered).track.empty()
                                            ? std::string_view(stopAt(numbered).track)
                                            : (*m_graph[middle->edge].tags)["railway:track_ref"];
        const Length margin = std::min(m_nodes.back().offset / 2, 80_m);
        const std::uint32_t address = firstAddress + ++m_stops;
        m_editor.add(m_section, {.kind = ReferencePoint{std::string(number)},
                                 .address = address,
                                 .offset = std::clamp(middle->offset, margin, m_nodes.back().offset - margin),
                                 .isInvented = stopAt(middle).isInvented});
        m_mapped.stations[address] = station;
        if (const auto length = stopAt(middle).platformLength) {
            m_mapped.platformLengths[address] = *length;
        }
    }
}

StationId SectionMapper::stationOf(const TrackGraph::Vertex& stop)
{
    constexpr Length longestStation = 1500_m; // Farther away, it is another of the same name.
    const std::string& name = stop.stop->station;
    for (auto [each, end] = m_stations.equal_range(folded(name)); each != end; ++each) {
        if (distanceBetween(each->second.first, stop.location) < longestStation) {
            return each->second.second;
        }
    }
    const StationId station = m_editor.stations().add({name, name});
    m_stations.emplace(folded(name), std::pair(stop.location, station));
    return station;
}

} // namespace raillab
