#include "station_plan.h"

#include "lanes.h"
#include "spacing.h"
#include "track_order.h"

#include <numeric>

namespace raillab {
namespace {

constexpr double columnsPerLane = 0.7; ///< Of a slope.
constexpr double symbolGap = 0.8;

/// Finds the lanes first, since they tell how wide each slope is.
class StationPlanner {
public:
    StationPlanner(const Infrastructure& infrastructure, const StationGraph& graph,
                   const std::map<std::size_t, double>& labels)
        : m_infrastructure(infrastructure), m_graph(graph), m_labels(labels), m_order(trackOrderOf(graph)),
          m_ranks(graph.nodes.size())
    {
        for (std::size_t rank = 0; const TrackOrder::Visit& visit : m_order.visits) {
            m_ranks[visit.node] = rank++;
        }
    }

    StationPlan run()
    {
        findLanes();
        findColumns();
        for (std::size_t link = 0; link < m_graph.links.size(); ++link) {
            draw(link);
        }
        return std::move(m_plan);
    }

private:
    using Link = StationGraph::Link;

    [[nodiscard]] std::size_t laneIndex(std::size_t link) const { return m_graph.nodes.size() + link; }
    [[nodiscard]] double laneOf(std::size_t link) const { return m_lanes[laneIndex(link)]; }

    [[nodiscard]] double slopeOf(std::size_t link, std::size_t end) const
    {
        return columnsPerLane * std::abs(m_lanes[m_graph.links[link].nodes.at(end)] - laneOf(link));
    }

    /// Zero unless a track ends at the node.
    [[nodiscard]] double roomBeyond(std::size_t node) const
    {
        const StationGraph::Node& own = m_graph.nodes[node];
        const bool isEnd = own.edge == 0 && (own.left.empty() || own.right.empty());
        return !isEnd ? 0 : m_labels.contains(node) ? m_labels.at(node) : symbolGap;
    }

    void findLanes()
    {
        constexpr int scale = 8; // Closing a gap between tracks counts less than any slope.
        Spacing lanes(laneIndex(m_graph.links.size()));
        const auto halfWidth = [&](std::size_t link) { return m_graph.links[link].isSlant ? 0 : 0.5; };
        for (const auto& [upper, lower] : m_order.neighbours) {
            lanes.addGap(laneIndex(upper), laneIndex(lower), halfWidth(upper) + halfWidth(lower), 1);
        }
        for (const auto& [node, above, below, ending] : m_order.visits) {
            // Two links that sloped away to the same side would lie on top of each other.
            for (const std::vector<std::size_t>& links : {ending, m_graph.nodes[node].right}) {
                if (links.size() > 1) {
                    lanes.addGap(laneIndex(links.front()), node, 0);
                    lanes.addGap(node, laneIndex(links.back()), 0);
                }
            }
            if (above) {
                lanes.addGap(laneIndex(*above), node, halfWidth(*above) + 0.5);
            }
            if (below) {
                lanes.addGap(node, laneIndex(*below), halfWidth(*below) + 0.5);
            }
        }
        for (std::size_t index = 0; const Link& link : m_graph.links) {
            lanes.attract(link.nodes[0], laneIndex(index), scale * link.stiffness[0]);
            lanes.attract(link.nodes[1], laneIndex(index++), scale * link.stiffness[1]);
        }
        m_lanes = lanes.solve();
    }

    /// The least way from the link's left slope to its first mark, from each mark to the next, and on to its right
    /// slope.
    [[nodiscard]] std::vector<double> gapsOn(std::size_t index) const
    {
        constexpr double halfBerth = 2; // A station track needs room for a train's number.
        const Link& link = m_graph.links[index];
        const auto gapAt = [&](std::size_t end) {
            const StationGraph::Node& node = m_graph.nodes[link.nodes.at(end)];
            const bool isCrossing = node.left.size() > 1 && node.right.size() > 1;
            return node.edge != 0 ? 1.5 : slopeOf(index, end) > 0 ? 0 : symbolGap * (isCrossing ? 0.9 : 0.5);
        };
        std::vector gaps{gapAt(0)};
        for (const ElementId mark : link.marks) {
            const Element& element = m_infrastructure[mark];
            const double half =
                element.is<ReferencePoint>() ? halfBerth - symbolGap / 2 : symbolGap / (element.is<Signal>() ? 2 : 5);
            gaps.back() += half;
            gaps.push_back(half);
        }
        gaps.back() += gapAt(1);
        return gaps;
    }

    void findColumns()
    {
        const std::size_t left = m_graph.nodes.size();
        const std::size_t right = left + 1;
        Spacing columns(right + 1);
        columns.addGap(left, right, 0, 20);
        for (const auto& [node, above, below, ending] : m_order.visits) {
            const StationGraph::Node& own = m_graph.nodes[node];
            columns.addGap(left, node, own.left.empty() ? roomBeyond(node) : 0);
            columns.addGap(node, right, own.right.empty() ? roomBeyond(node) : 0);
            for (const std::size_t link : own.right) {
                const std::vector<double> gaps = gapsOn(link);
                const double least = slopeOf(link, 0) + std::reduce(gaps.begin(), gaps.end()) + slopeOf(link, 1);
                columns.addGap(node, m_graph.links[link].nodes[1], std::max(least, columnsPerLane / 2),
                               m_graph.links[link].isSlant ? 10 : 1);
            }
            keepClearOfSlopes(columns, node, above, 1);
            keepClearOfSlopes(columns, node, below, -1);
            keepEndClear(columns, node);
        }
        for (const auto& [first, second] : m_order.successions) {
            columns.addGap(first, second, std::abs(m_lanes[first] - m_lanes[second]) < 0.5 ? symbolGap : 0);
        }
        const std::vector<double> places = columns.solve();
        m_plan.width = places[right] - places[left];
        for (std::size_t node = 0; node < left; ++node) {
            const int edge = m_graph.nodes[node].edge;
            m_plan.nodes.push_back({places[edge < 0 ? left : edge > 0 ? right : node] - places[left], m_lanes[node]});
        }
    }

    /// A link that passes the node may slope towards the node's lane. `side` is 1 if it passes above, and else -1.
    void keepClearOfSlopes(Spacing& columns, std::size_t node, std::optional<std::size_t> link, double side) const
    {
        if (!link) {
            return;
        }
        const auto gapTo = [&](std::size_t end, bool isTrackEnd) {
            const double reach = side * (m_lanes[end] - m_lanes[node]) + 1;
            return reach > 0.5 ? reach * columnsPerLane + (isTrackEnd ? roomBeyond(node) - symbolGap / 2 : 0) : 0;
        };
        const auto [from, to] = m_graph.links[*link].nodes;
        columns.addGap(from, node, gapTo(from, m_graph.nodes[node].left.empty()));
        columns.addGap(node, to, gapTo(to, m_graph.nodes[node].right.empty()));
    }

    /// No other track comes into the lane of an end before there has been room for its label.
    void keepEndClear(Spacing& columns, std::size_t node) const
    {
        const StationGraph::Node& own = m_graph.nodes[node];
        for (std::size_t link = 0; roomBeyond(node) > 0 && link < m_graph.links.size(); ++link) {
            const auto [from, to] = m_graph.links[link].nodes;
            const auto [top, bottom] = std::minmax({m_lanes[from], laneOf(link), m_lanes[to]});
            if (!Span{top, bottom}.meets({m_lanes[node], m_lanes[node]}, 0.5)) {
                continue;
            }
            if (own.right.empty() && m_ranks[from] > m_ranks[node]) {
                columns.addGap(node, from, roomBeyond(node) + roomBeyond(from));
            } else if (own.left.empty() && m_ranks[to] < m_ranks[node]) {
                columns.addGap(to, node, roomBeyond(node) + roomBeyond(to));
            }
        }
    }

    /// The marks share out the spare room as they do the track's length.
    void draw(std::size_t index)
    {
        const Link& link = m_graph.links[index];
        const Point from = m_plan.nodes[link.nodes[0]];
        const Point to = m_plan.nodes[link.nodes[1]];
        const Span flat{from.x + slopeOf(index, 0), to.x - slopeOf(index, 1)};
        std::vector<Point>& corners = m_plan.links.emplace_back(std::vector{from});
        // A slant is one straight line, unless that would take it far from its lane.
        const double drop = std::abs(to.y - from.y);
        const bool isStraight = link.isSlant && (laneOf(index) - from.y) * (laneOf(index) - to.y) <= 0 &&
                                flat.right - flat.left < (drop <= 1 ? 2.3 : 0.75);
        for (const double x : {flat.left, flat.right}) {
            if (!isStraight && x > corners.back().x + 0.01 && x < to.x - 0.01) {
                corners.push_back({x, laneOf(index)});
            }
        }
        corners.push_back(to);

        const std::vector<double> gaps = gapsOn(index);
        const double spare = flat.right - flat.left - std::reduce(gaps.begin(), gaps.end());
        double x = flat.left;
        for (std::size_t i = 0; i < link.marks.size(); ++i) {
            const Length way = abs(m_infrastructure[link.marks[i]].offset - link.offsets[0]);
            x += gaps[i];
            m_plan.marks[link.marks[i]] = x + spare * std::min(way / std::max(link.length(), 1_m), 1.0);
        }
    }

    const Infrastructure& m_infrastructure;
    const StationGraph& m_graph;
    const std::map<std::size_t, double>& m_labels;
    TrackOrder m_order;
    std::vector<std::size_t> m_ranks; ///< Of the nodes, from left to right.
    std::vector<double> m_lanes;      ///< Of the nodes, and then of the links.
    StationPlan m_plan;
};

} // namespace

StationPlan planOf(const Infrastructure& infrastructure, const StationGraph& graph,
                   const std::map<std::size_t, double>& labels)
{
    return StationPlanner(infrastructure, graph, labels).run();
}

} // namespace raillab
