#include "map_arranger.h"

#include "schematic_builder.h"
#include "station_plan.h"

namespace raillab {
namespace {

class MapArranger : SchematicBuilder {
public:
    MapArranger(const Infrastructure& infrastructure, const StationChains& chains)
        : SchematicBuilder(infrastructure, chains.sections), m_chains(chains), m_corners(m_sections.size()),
          m_places(infrastructure.elements().size())
    {
    }

    Schematic run()
    {
        constexpr double betweenChains = 6;
        for (std::size_t station = 0; station < m_infrastructure.stations().size(); ++station) {
            m_result.captions.add({0, std::numeric_limits<double>::infinity()});
        }
        double left = 0;
        for (const std::vector<StationId>& chain : m_chains.chains) {
            for (const StationId station : chain) {
                left += place(station, left);
            }
            left += betweenChains;
        }
        openSlips();
        m_result.followsMap = true;
        return finish(m_places);
    }

private:
    [[nodiscard]] bool isPinned(ElementId id) const override { return is<Crossing>(id) || is<DistantSignal>(id); }

    /// Returns the station's width.
    double place(StationId station, double left)
    {
        const StationGraph graph = graphOf(m_infrastructure, m_chains, station);
        std::ranges::for_each(graph.cuts, [this](ElementId end) { cutAt(end); });
        const StationPlan plan = planOf(m_infrastructure, graph, labelsOf(graph));
        // The first station of a line has its middle in lane 0.
        const auto [top, bottom] = std::ranges::minmax(plan.nodes, {}, &Point::y);
        double drop = -std::round((top.y + bottom.y) / 2);
        for (const auto& [id, node] : graph.nodeOf) {
            drop = graph.nodes[node].edge < 0 ? m_ends.at(*partnerOf(id)).y - plan.nodes[node].y : drop;
        }
        const auto moved = [&](Point point) { return Point{point.x + left, point.y + drop}; };
        for (const auto& [id, node] : graph.nodeOf) {
            m_ends[id] = moved(plan.nodes[node]);
        }
        for (std::size_t link = 0; link < plan.links.size(); ++link) {
            std::vector<Point>& corners = m_corners[graph.links[link].section.index()];
            std::ranges::transform(plan.links[link] | std::views::drop(corners.empty() ? 0 : 1),
                                   std::back_inserter(corners), moved);
        }
        std::vector<double> references;
        for (const ElementId id : m_infrastructure.elementsOf(station)) {
            const ElementId nearest = m_ends.contains(id) ? id : m_sections[sectionOf(id)].front();
            m_places[id.index()] = plan.marks.contains(id) ? left + plan.marks.at(id) : m_ends[nearest].x;
            if (is<ReferencePoint>(id)) {
                references.push_back(m_places[id.index()]);
            }
        }
        std::ranges::sort(references);
        m_result.captions[station].x = references.empty() ? left + plan.width / 2 : references[references.size() / 2];
        return plan.width;
    }

    /// The room for the name of where a track goes on, by node.
    [[nodiscard]] std::map<std::size_t, double> labelsOf(const StationGraph& graph) const
    {
        std::map<std::size_t, double> labels;
        for (const auto& [id, node] : graph.nodeOf) {
            // A border may be cut only when the station beyond it is placed.
            const bool leavesStation =
                is<Joint>(id) && !graph.nodeOf.contains(m_infrastructure[id].as<Joint>()->partner);
            if (m_cuts.contains(id) || (leavesStation && graph.nodes[node].edge == 0)) {
                labels[node] = 0.8 + columnsFor(labelAt(id));
            }
        }
        return labels;
    }

    /// The switches of a slip or a three-way switch lie in one place. Each moves a little way out along its own track.
    void openSlips()
    {
        for (auto& [id, point] : m_ends) {
            const auto* toe = m_infrastructure[id].as<Switch>();
            std::vector<Point>& corners = m_corners[sectionOf(id)];
            const auto hasNoLength = [&](ElementId leg) { return m_corners[sectionOf(leg)].empty(); };
            if (toe == nullptr || corners.empty() || std::ranges::none_of(toe->legs, hasNoLength)) {
                continue;
            }
            const Point next = isRightEnd(id) ? corners[corners.size() - 2] : corners[1];
            point = between(point, next, std::min(0.45 / std::hypot(next.x - point.x, next.y - point.y), 0.45));
            (isRightEnd(id) ? corners.back() : corners.front()) = point;
            for (const ElementId each : {id, toe->legs[0], toe->legs[1]}) {
                if (each == id || drawnTo(each)) {
                    m_ends[each] = point;
                    m_places[each.index()] = point.x;
                }
            }
        }
    }

    [[nodiscard]] std::vector<Point> cornersOf(const Row& row) override
    {
        std::vector<Point> corners = m_corners[sectionOf(row.front())];
        for (const ElementId id : corners.empty() ? row : Row()) {
            if (is<Crossing>(id)) {
                corners.push_back(m_ends[id]);
            }
        }
        for (const ElementId end : {row.front(), row.back()}) {
            const bool isRight = isRightEnd(end);
            Point point = m_ends[end];
            if (is<Joint>(end)) {
                // Each of two stations makes half of the step between their lanes.
                const double other = m_ends[drawnTo(end).value_or(end)].y;
                const double inset = std::clamp(std::abs(other - point.y) / 2, 0.2, 1.0);
                (isRight ? corners.back() : corners.front()).x += isRight ? -inset : inset;
                point.y = (point.y + other) / 2;
            }
            if (corners.size() < 2 || (isRight ? corners.back() : corners.front()).x != point.x) {
                corners.insert(isRight ? corners.end() : corners.begin(), point);
            }
        }
        return corners;
    }

    const StationChains& m_chains;
    std::map<ElementId, Point> m_ends;         ///< Crossings too.
    std::vector<std::vector<Point>> m_corners; ///< By section. One that has no length has none.
    std::vector<double> m_places;
};

} // namespace

Schematic arrangeByMap(const Infrastructure& infrastructure)
{
    const StationChains chains = chainStations(infrastructure);
    return MapArranger(infrastructure, chains).run();
}

} // namespace raillab
