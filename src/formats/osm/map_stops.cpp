#include "osm/map_steps.h"

namespace raillab {
namespace {

/// Stops this close to a station or to each other belong together.
constexpr Length stationReach = 500_m;
constexpr Length searchReach = 150_m;

class StopFinder {
public:
    StopFinder(TrackGraph& graph, const OsmMap& map) : m_graph(graph), m_map(map), m_edges(graph.index(searchReach))
    {
        for (const OsmNode& place : map.places) {
            if (place.tags.isAnyOf("railway", {"station", "halt"}) &&
                !place.tags.isAnyOf("station", {"subway", "light_rail", "funicular", "monorail", "miniature"})) {
                m_stationIndex.add(place.location, m_stations.size());
                m_stations.push_back(&place);
            }
        }
    }

    void readStopNodes()
    {
        for (const VertexId id : m_graph.vertices()) {
            const OsmTags& tags = *m_graph[id].tags;
            const bool isOfBus = tags["bus"] == "yes" && tags["train"] != "yes" && tags["tram"] != "yes";
            if (tags.isAnyOf("railway", {"stop", "tram_stop"}) ||
                (tags["public_transport"] == "stop_position" && !isOfBus)) {
                const std::string_view number = tags.firstOf({"local_ref", "ref"});
                mark(id, {std::string(tags["name"]), std::string(number.size() <= 4 ? number : "")});
            }
        }
    }

    void readPlatform(const OsmWay& way)
    {
        std::vector<Location> outline;
        for (const std::int64_t id : way.nodes) {
            if (const auto node = m_map.nodes.find(id); node != m_map.nodes.end()) {
                outline.push_back(node->second.location);
            }
        }
        if (outline.size() < 2) {
            return;
        }
        const auto farthestFrom = [&](Location from) {
            return std::ranges::max(outline, {}, [&](Location each) { return distanceBetween(from, each); });
        };
        const Location one = farthestFrom(outline.front());
        const Location other = farthestFrom(one);
        const Length length = distanceBetween(one, other);
        // A platform that is drawn as a line may be drawn along its middle.
        const Length beside = way.nodes.front() == way.nodes.back() ? metres(3.5) : 6_m;
        const auto isBeside = [&](Location foot) {
            return std::ranges::adjacent_find(outline, [&](Location from, Location to) {
                       return footOf(foot, from, to).first <= beside;
                   }) != outline.end();
        };
        const std::string_view number = way.tags.firstOf({"local_ref", "ref"});
        const bool hasOneNumber = number.size() <= 4 && number.find_first_of(";/,+") == std::string_view::npos;
        for (const VertexId id : feetOf(*locationAt({{{}, one}, {length, other}}, length / 2), 40_m, isBeside)) {
            mark(id, {.track = std::string(hasOneNumber ? number : ""), .platformLength = length});
        }
    }

    /// Gives a station without stops one on each track that passes it. Returns whether it has.
    bool inventStops(Location station, const std::string& name, Length reach)
    {
        if (nearest(m_stopIndex, station, [&](std::size_t id) { return m_graph[VertexId(id)].location; })) {
            return false;
        }
        const auto feet = feetOf(station, reach, [](Location /*foot*/) { return true; });
        std::ranges::for_each(feet, [&](VertexId id) { mark(id, {.station = name, .isInvented = true}); });
        return !feet.empty();
    }

    [[nodiscard]] const std::vector<const OsmNode*>& stations() const { return m_stations; }

    /// After the station that is nearest, or else by its own name or a neighbour's.
    void nameStops()
    {
        LocationIndex named(stationReach);
        for (const VertexId id : m_stops) {
            MapStop& stop = *m_graph[id].stop;
            if (const auto station = nearest(m_stationIndex, m_graph[id].location,
                                             [&](std::size_t index) { return m_stations[index]->location; })) {
                stop.station = m_stations[*station]->tags["name"];
            }
            if (!stop.station.empty()) {
                named.add(m_graph[id].location, id.index());
            }
        }
        int halts = 0;
        for (const VertexId id : m_stops) {
            if (MapStop& stop = *m_graph[id].stop; stop.station.empty()) {
                const auto other = nearest(named, m_graph[id].location,
                                           [&](std::size_t each) { return m_graph[VertexId(each)].location; });
                stop.station = other ? m_graph[VertexId(*other)].stop->station : "Halt " + std::to_string(++halts);
                named.add(m_graph[id].location, id.index());
            }
        }
    }

private:
    void mark(VertexId id, MapStop stop)
    {
        m_graph[id].stop = std::move(stop);
        m_stopIndex.add(m_graph[id].location, id.index());
        m_stops.push_back(id);
    }

    static std::optional<std::size_t> nearest(const LocationIndex& index, Location place,
                                              const std::function<Location(std::size_t)>& locationOf)
    {
        const auto items = index.near(place);
        const auto distance = [&](std::size_t item) { return distanceBetween(place, locationOf(item)); };
        const auto best = std::ranges::min_element(items, {}, distance);
        return best != items.end() && distance(*best) <= stationReach ? std::optional(*best) : std::nullopt;
    }

    /// Puts a vertex on each track where that passes the place.
    std::vector<VertexId> feetOf(Location place, Length reach, const std::function<bool(Location)>& accepts)
    {
        std::vector<VertexId> feet;
        for (const std::size_t each : m_edges.near(place)) {
            const EdgeId edge(each);
            const auto [from, to] = m_graph.endsOf(edge);
            const auto [off, share] = footOf(place, from, to);
            const Location foot = *locationAt({{{}, from}, {1_m, to}}, metres(share));
            // On the outside of a bend, the nearest point is the vertex between two edges.
            const auto isFarther = [&, off = off](EdgeId next) {
                const auto [begin, end] = m_graph.endsOf(next);
                return footOf(place, begin, end).first > off - metres(0.001);
            };
            const auto& onward = m_graph[m_graph[edge].ends[1]].edges;
            const bool passes =
                share > 0 && (share < 1 || (onward.size() == 2 && std::ranges::all_of(onward, isFarther)));
            if (passes && off <= reach && (*m_graph[edge].tags)["service"] != "crossover" && accepts(foot)) {
                feet.push_back(m_graph.divide(edge, std::min(share, 0.9999)));
                m_edges.add(foot, to, m_graph.edgeCount() - 1);
            }
        }
        return feet;
    }

    TrackGraph& m_graph;
    const OsmMap& m_map;
    LocationIndex m_edges;
    std::vector<const OsmNode*> m_stations;
    LocationIndex m_stationIndex{stationReach};
    std::vector<VertexId> m_stops;
    LocationIndex m_stopIndex{stationReach};
};

} // namespace

void findStops(TrackGraph& graph, const OsmMap& map, std::span<const TimetableStop> timetabled, const MapNotes& notes)
{
    StopFinder finder(graph, map);
    finder.readStopNodes();
    std::ranges::for_each(map.platforms, [&](const OsmWay& way) { finder.readPlatform(way); });
    std::vector<Location> invented;
    const auto invent = [&](Location place, const std::string& name, Length farthest) {
        if (finder.inventStops(place, name, 50_m) || finder.inventStops(place, name, farthest)) {
            invented.push_back(place);
        }
    };
    for (const OsmNode* station : finder.stations()) {
        invent(station->location, std::string(station->tags["name"]), searchReach);
    }
    for (const TimetableStop& stop : timetabled) {
        if (stop.location) {
            invent(*stop.location, stop.name, 100_m);
        }
    }
    notes.list("stations without a mapped stop or platform, where each track gets a platform", invented);
    finder.nameStops();
}

} // namespace raillab
