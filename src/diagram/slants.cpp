#include "slants.h"

#include "raillab/model/plane.h"

#include <numbers>

namespace raillab {
namespace {

/// The angle, up to a right one, between a way and most of the track around a place.
double skewAt(const StationGraph& graph, Point place, Point way)
{
    constexpr double reach = 40;
    Point sum; // With doubled angles, so that opposite directions count as the same.
    for (const StationGraph::Link& link : graph.links) {
        for (std::size_t i = 1; i < link.shape.size(); ++i) {
            if (distanceTo(place, link.shape[i - 1], link.shape[i]) < reach) {
                const Point piece = link.shape[i] - link.shape[i - 1];
                const double angle = 2 * angleBetween(way, piece);
                const double weight = std::min(std::hypot(piece.x, piece.y), 2 * reach);
                sum = {sum.x + weight * std::cos(angle), sum.y + weight * std::sin(angle)};
            }
        }
    }
    return std::abs(std::atan2(sum.y, sum.x)) / 2;
}

/// From the section's left end to its right one.
Point chordOf(const StationGraph& graph, SectionId section)
{
    const auto links = std::ranges::equal_range(graph.links, section, {}, &StationGraph::Link::section);
    return links.back().shape.back() - links.front().shape.front();
}

/// Of two tracks that cross, the one that runs more with its neighbours and with the axis keeps its lane. At a bridge
/// the whole section counts, so that it does not zigzag from one bridge to the next.
void settleCrossing(StationGraph& graph, const StationGraph::Node& node)
{
    const auto skewOfTrack = [&](std::size_t track) {
        const StationGraph::Link& before = graph.links[node.left[track]];
        const Point way = graph.links[node.right[1 - track]].shape[1] - before.shape[before.shape.size() - 2];
        return node.isBridge ? std::abs(angleBetween({1, 0}, chordOf(graph, before.section)))
                             : skewAt(graph, node.place, way) + 0.3 * std::abs(angleBetween({1, 0}, way));
    };
    const std::size_t through = skewOfTrack(0) < skewOfTrack(1) ? 0 : 1;
    for (const std::size_t track : {through, 1 - through}) {
        graph.links[node.left[track]].stiffness[1] = graph.links[node.right[1 - track]].stiffness[0] =
            track == through ? StationGraph::Link::throughStiffness : StationGraph::Link::slantStiffness;
    }
}

} // namespace

void findSlants(StationGraph& graph)
{
    using Link = StationGraph::Link;
    constexpr double leastSkew = 3.5 * std::numbers::pi / 180; // A switch of 1 in 9 turns by 6.3 degrees.
    for (const StationGraph::Node& node : graph.nodes) {
        if (node.left.size() == 2 && node.right.size() == 2) {
            settleCrossing(graph, node);
        }
    }
    for (Link& link : graph.links) {
        const Point from = link.shape.front();
        const Point to = link.shape.back();
        const bool joinsTracks =
            !graph.nodes[link.nodes[0]].left.empty() && !graph.nodes[link.nodes[1]].right.empty() && link.marks.empty();
        link.isSlant =
            joinsTracks && (std::ranges::max(link.stiffness) < Link::throughStiffness ||
                            (link.length() < 100_m && skewAt(graph, between(from, to, 0.5), to - from) > leastSkew));
        if (link.isSlant) {
            link.stiffness = {Link::slantStiffness, Link::slantStiffness};
        }
    }
}

} // namespace raillab
