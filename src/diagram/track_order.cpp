#include "track_order.h"

#include "raillab/model/plane.h"

namespace raillab {
namespace {

class TrackSweep {
public:
    explicit TrackSweep(const StationGraph& graph) : m_graph(graph) {}

    /// A node waits for all that leads to it, even where the track curves back.
    TrackOrder run()
    {
        std::set<std::tuple<int, double, std::size_t>> ready;
        std::vector<std::size_t> waiting;
        const auto offer = [&](std::size_t node) {
            if (waiting[node] == 0) {
                ready.emplace(m_graph.nodes[node].edge, m_graph.nodes[node].place.x, node);
            }
        };
        for (const StationGraph::Node& node : m_graph.nodes) {
            waiting.push_back(node.left.size());
            offer(waiting.size() - 1);
        }
        while (!ready.empty()) {
            const std::size_t node = std::get<2>(ready.extract(ready.begin()).value());
            visit(node);
            for (const std::size_t link : m_graph.nodes[node].right) {
                --waiting[m_graph.links[link].nodes[1]];
                offer(m_graph.links[link].nodes[1]);
            }
        }
        return std::move(m_order);
    }

private:
    void visit(std::size_t index)
    {
        const StationGraph::Node& node = m_graph.nodes[index];
        std::vector<std::size_t> downward = node.left;
        std::ranges::sort(downward, {}, [&](std::size_t link) { return std::ranges::find(m_tracks, link); });
        // The track that goes straight on comes last, and gives the node its place.
        std::vector<std::size_t> ending = downward;
        std::ranges::stable_sort(ending, {}, [&](std::size_t link) { return m_graph.links[link].stiffness[1]; });
        std::ptrdiff_t gap = ending.empty() ? gapFor(node) : 0;
        for (const std::size_t link : ending) {
            gap = std::ranges::find(m_tracks, link) - m_tracks.begin();
            pass(gap, index);
            pass(gap + 1, index);
            m_tracks.erase(m_tracks.begin() + gap);
            m_lastNodes.erase(m_lastNodes.begin() + gap);
            noteNeighbours(gap);
        }
        pass(gap, index);
        m_order.visits.push_back({index, trackAt(gap - 1), trackAt(gap), downward});
        m_tracks.insert(m_tracks.begin() + gap, node.right.begin(), node.right.end());
        m_lastNodes.insert(m_lastNodes.begin() + gap, node.right.size(), index);
        for (std::ptrdiff_t each = gap; each <= gap + std::ssize(node.right); ++each) {
            noteNeighbours(each);
        }
    }

    [[nodiscard]] std::optional<std::size_t> trackAt(std::ptrdiff_t place) const
    {
        return place >= 0 && place < std::ssize(m_tracks) ? std::optional(m_tracks.begin()[place]) : std::nullopt;
    }

    void noteNeighbours(std::ptrdiff_t gap)
    {
        if (const auto upper = trackAt(gap - 1), lower = trackAt(gap); upper && lower) {
            m_order.neighbours.emplace(*upper, *lower);
        }
    }

    void pass(std::ptrdiff_t gap, std::size_t node)
    {
        if (const auto last = std::exchange(m_lastNodes.begin()[gap], node); last && last != node) {
            m_order.successions.emplace(*last, node);
        }
    }

    /// Positive if the place is to the right of the line, and the larger the nearer it is.
    [[nodiscard]] static double sideOf(Point place, const std::vector<Point>& line)
    {
        std::pair nearest(std::numeric_limits<double>::infinity(), 0.0);
        for (std::size_t i = 1; i < line.size(); ++i) {
            if (const double side = crossProduct(line[i] - line[i - 1], place - line[i - 1]); side != 0) {
                nearest = std::min(nearest, {distanceTo(place, line[i - 1], line[i]), side});
            }
        }
        return std::copysign(1 / (nearest.first + 1), nearest.second);
    }

    /// The track that goes straight on from the node, as far as that along the axis.
    [[nodiscard]] std::vector<Point> lineFrom(const StationGraph::Node& first, double until) const
    {
        std::vector<Point> line;
        for (const auto* node = &first; !node->right.empty() && node->place.x < until;) {
            const StationGraph::Link& link = m_graph.links[std::ranges::max(
                node->right, {}, [&](std::size_t each) { return m_graph.links[each].stiffness[0]; })];
            line.insert(line.end(), link.shape.begin(), link.shape.end());
            node = &m_graph.nodes[link.nodes[1]];
        }
        return line;
    }

    /// For a track that begins at the node. Each of the others says on which side of it that is, and near ones count
    /// most. One that is drawn out to the station's edge may begin further on, and is judged from there.
    [[nodiscard]] std::ptrdiff_t gapFor(const StationGraph::Node& node) const
    {
        std::vector<double> agreements{0};
        for (const std::size_t link : m_tracks) {
            const std::vector<Point>& shape = m_graph.links[link].shape;
            const std::vector<Point> own = lineFrom(node, shape.front().x);
            agreements.push_back(agreements.back() +
                                 (own.empty() ? sideOf(node.place, shape) : -sideOf(shape.front(), own)));
        }
        return std::ranges::max_element(agreements) - agreements.begin();
    }

    const StationGraph& m_graph;
    std::vector<std::size_t> m_tracks; ///< The links that the sweep has got to, from top to bottom.
    /// For the gap above each of them, and for that below the last.
    std::vector<std::optional<std::size_t>> m_lastNodes{std::nullopt};
    TrackOrder m_order;
};

} // namespace

TrackOrder trackOrderOf(const StationGraph& graph)
{
    return TrackSweep(graph).run();
}

} // namespace raillab
