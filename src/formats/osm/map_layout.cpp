#include "osm/map_section.h"
#include "raillab/core/text.h"

namespace raillab {
namespace {

/// Makes sections of the track between the vertices at which it ends or branches, and joins them there.
class MapLayoutBuilder {
public:
    MapLayoutBuilder(const TrackGraph& graph, const MapNotes& notes)
        : m_graph(graph), m_notes(notes), m_speeds(speedsOf(graph, notes)), m_editor({}),
          m_sections(graph, m_speeds, m_editor, m_mapped), m_isDone(graph.edgeCount())
    {
    }

    MappedLayout build() &&
    {
        const std::vector<VertexId> vertices = m_graph.vertices();
        // What is left after the first round are rings.
        for (const bool isOfRing : {false, true}) {
            for (const VertexId id : vertices) {
                if (isOfRing == (m_graph[id].edges.size() == 2)) {
                    addSectionsFrom(id);
                }
            }
        }
        for (const VertexId id : vertices) {
            if (m_ends.contains({id, m_graph[id].edges.front()})) {
                connect(id);
            }
        }
        m_notes.list("signals left out, since the map does not tell which way they face",
                     m_sections.signalsWithoutDirection());
        m_notes.count(
            "switches without a speed for their diverging track, which get half the line's, from 40 to 100 km/h",
            m_assumedSpeeds);
        m_notes.list("single slips, whose curve is taken to join the more important tracks", m_singleSlips);
        if (m_editor.stations().empty()) {
            m_editor.stations().add({});
        }
        m_editor.fuseSections();
        m_mapped.layout = std::move(m_editor).finish();
        return std::move(m_mapped);
    }

private:
    void addSectionsFrom(VertexId id)
    {
        for (const EdgeId edge : m_graph[id].edges) {
            if (m_isDone[edge.index()]) {
                continue;
            }
            const auto hops = m_graph.follow(id, edge);
            std::ranges::for_each(hops, [&](TrackGraph::Hop hop) { m_isDone[hop.edge.index()] = true; });
            const auto [first, last] = m_sections.add(id, hops);
            m_ends[{id, edge}] = first;
            m_ends[{hops.back().to, hops.back().edge}] = last;
        }
    }

    void connect(VertexId id)
    {
        m_at = id;
        auto sides = m_graph.sidesOf(id);
        if (sides[0].size() > sides[1].size()) {
            std::swap(sides[0], sides[1]);
        }
        const auto& [few, many] = sides;
        if (few.empty()) {
            std::ranges::for_each(many, [&](EdgeId edge) { m_editor[endOf(edge)].kind = TrackEnd{kindOfEnd(edge)}; });
        } else if (few.size() == 2 && many.size() == 2) {
            addCrossing(few, many);
        } else {
            const ElementId one = merged(few, many.front());
            m_editor.join(one, merged(many, few.front()));
        }
    }

    [[nodiscard]] ElementId endOf(EdgeId edge) const { return m_ends.at({m_at, edge}); }
    [[nodiscard]] const OsmTags& tags() const { return *m_graph[m_at].tags; }

    /// A line that just stops goes on beyond the map, unless it is a bay platform. So does any track with an exit
    /// signal at its end.
    [[nodiscard]] TrackEnd::Kind kindOfEnd(EdgeId edge) const
    {
        using enum TrackEnd::Kind;
        const TrackGraph::Vertex& end = m_graph[m_at];
        if (tags()["railway"] == "buffer_stop") {
            return Bumper;
        }
        if (end.beyond == TrackGraph::Beyond::LeftOut) {
            return Closed;
        }
        const auto stopsWithin = [&](Length reach) {
            Length way;
            return end.stop || std::ranges::any_of(m_graph.follow(m_at, edge, reach), [&](TrackGraph::Hop hop) {
                       return (way += m_graph.lengthOf(hop.edge)) <= reach && m_graph[hop.to].stop;
                   });
        };
        const bool isLine = isRunningLine(*m_graph[edge].tags);
        if (end.beyond == TrackGraph::Beyond::CutOff) {
            return isLine || stopsWithin(500_m) ? OpenBorder : Closed;
        }
        const bool goesOn = tags()["railway"] == "switch" ||
                            !tags().firstOf({"railway:signal:main", "railway:signal:combined"}).empty();
        return (isLine && !stopsWithin(75_m)) || (goesOn && stopsWithin(500_m)) ? OpenBorder : Closed;
    }

    /// The lower, the more it is the straight track for a train that comes by `from`.
    [[nodiscard]] auto rankOf(EdgeId edge, EdgeId from) const
    {
        const double turn = 180 - std::abs(turnBetween(m_graph.bearing(m_at, from), m_graph.bearing(m_at, edge)));
        const OsmTags& way = *m_graph[edge].tags;
        return std::tuple(!isRunningLine(way) && isRunningLine(*m_graph[from].tags), &way != m_graph[from].tags, turn);
    }

    /// Brings the tracks of one side together by switches, and returns the end that they have in common.
    ElementId merged(const std::vector<EdgeId>& side, EdgeId from)
    {
        const auto best = std::ranges::min_element(side, {}, [&](EdgeId edge) { return rankOf(edge, from); });
        const std::string_view hand = side.size() == 2 ? tags()["railway:turnout_side"] : "";
        const auto straight = hand == "left" ? side.begin() : hand == "right" ? side.begin() + 1 : best;
        ElementId common = endOf(*straight);
        for (auto branch = side.begin(); branch != side.end(); ++branch) {
            if (branch == straight) {
                continue;
            }
            const auto [toe, stem] = m_editor.addSection({}, {}, {});
            m_editor.setShape(m_editor[toe].section, {{{}, m_graph[m_at].location}});
            m_editor.makeSwitch(toe, {common, endOf(*branch)}, divergingSpeed(*branch, from), branch < straight);
            m_editor[toe].name = name();
            m_editor[toe].isInvented = m_graph[*branch].isInvented;
            common = stem;
        }
        return common;
    }

    [[nodiscard]] std::string name() const
    {
        const std::string ref = replaced(split(tags()["ref"], ';').front(), " ", "");
        return parseCount(ref) ? 'W' + ref : ref;
    }

    Speed divergingSpeed(EdgeId branch, EdgeId from)
    {
        if (const auto tagged = parseMaxspeed(tags()["railway:maxspeed:diverging"])) {
            return *tagged;
        }
        // Without cant, v = 2.91 √r in km/h and metres keeps the sideways acceleration at 0.65 m/s².
        if (const auto radius = parseNumber(tags()["railway:radius"]); radius >= 100.0 && radius <= 20000.0) {
            return kmh(std::floor(2.91 * std::sqrt(*radius) / 10) * 10);
        }
        if (!m_speeds[branch].isAssumed) {
            return std::ranges::min(m_speeds[branch].speeds);
        }
        ++m_assumedSpeeds;
        return kmh(std::clamp(std::floor(std::ranges::min(m_speeds[from].speeds).kmh() / 20 + 0.01) * 10, 40.0, 100.0));
    }

    /// Both sides are listed from right to left, so the tracks that cross have the same place in them.
    void addCrossing(const std::vector<EdgeId>& near, const std::vector<EdgeId>& far)
    {
        const bool isSingle = tags()["railway:switch"] == "single_slip";
        const bool isSlip = tags()["railway"] == "switch" || !tags()["railway:switch"].empty();
        std::array slips{isSlip, isSlip};
        if (isSingle) {
            const auto importance = [&](std::size_t i) {
                return std::ranges::count_if(std::array{near[i], far[1 - i]},
                                             [&](EdgeId edge) { return isRunningLine(*m_graph[edge].tags); });
            };
            slips[importance(0) < importance(1) ? 0 : 1] = false;
            m_singleSlips.push_back(m_graph[m_at].location);
        }
        m_editor.makeCrossing({.name = name().empty() && isSlip ? "K" + std::to_string(++m_slips) : name(),
                               .near = {endOf(near[0]), endOf(near[1])},
                               .far = {endOf(far[0]), endOf(far[1])},
                               .slips = slips,
                               .slipSpeed = parseMaxspeed(tags()["railway:maxspeed:diverging"]).value_or(40_kmh),
                               .location = m_graph[m_at].location});
    }

    const TrackGraph& m_graph;
    const MapNotes& m_notes;
    Table<EdgeId, EdgeSpeed> m_speeds;
    LayoutEditor m_editor;
    MappedLayout m_mapped;
    SectionMapper m_sections;
    std::vector<bool> m_isDone; ///< By edge.
    std::map<std::pair<VertexId, EdgeId>, ElementId> m_ends;
    VertexId m_at; ///< That is being connected.
    std::size_t m_assumedSpeeds = 0;
    int m_slips = 0;
    std::vector<Location> m_singleSlips;
};

} // namespace

MappedLayout layoutOf(const TrackGraph& graph, const MapNotes& notes)
{
    return MapLayoutBuilder(graph, notes).build();
}

} // namespace raillab
