#include "osm/map_steps.h"
#include "raillab/core/text.h"

#include <deque>

namespace raillab {
namespace {

/// A crossover is limited by its switches.
bool takesNeighboursSpeed(const OsmTags& way)
{
    return isRunningLine(way) || way["service"] == "crossover";
}

Speed usualSpeedOf(const OsmTags& way)
{
    if (takesNeighboursSpeed(way)) {
        return way["usage"] == "main" ? 120_kmh : way["railway"] == "rail" ? 80_kmh : 50_kmh;
    }
    return way["service"] == "siding" ? 60_kmh : 25_kmh;
}

} // namespace

std::optional<Speed> parseMaxspeed(std::string_view text)
{
    constexpr double kmPerMile = 1.609344;
    const std::string_view first = split(text, ';').front();
    const auto number = parseNumber(first.substr(0, first.find_first_not_of("0123456789.")));
    const double inKmh = number.value_or(0) * (first.ends_with("mph") ? kmPerMile : 1);
    return inKmh >= 5 && inKmh <= 600 ? std::optional(kmh(inKmh)) : std::nullopt;
}

Table<EdgeId, EdgeSpeed> speedsOf(const TrackGraph& graph, const MapNotes& notes)
{
    Table<EdgeId, EdgeSpeed> speeds(graph.edgeCount());
    std::deque<EdgeId> known;
    Length assumed;
    for (const EdgeId edge : graph.edges()) {
        const OsmTags& way = *graph[edge].tags;
        const auto forward = parseMaxspeed(way.firstOf({"maxspeed:forward", "maxspeed", "maxspeed:backward"}));
        const auto backward = parseMaxspeed(way.firstOf({"maxspeed:backward", "maxspeed", "maxspeed:forward"}));
        if (!forward && !backward) {
            speeds[edge].isAssumed = true;
            assumed += graph.lengthOf(edge);
        } else {
            speeds[edge].speeds = {forward.value_or(backward.value_or(Speed())),
                                   backward.value_or(forward.value_or(Speed()))};
            if (isRunningLine(way)) {
                known.push_back(edge);
            }
        }
    }
    // A line keeps its speed where the tag is missing. A branch does not take that of the main line.
    for (; !known.empty(); known.pop_front()) {
        const TrackGraph::Edge& from = graph[known.front()];
        const Speed speed = std::ranges::min(speeds[known.front()].speeds);
        for (const VertexId end : from.ends) {
            for (const EdgeId next : graph[end].edges) {
                const OsmTags& way = *graph[next].tags;
                const bool isAlike = way["service"] == "crossover" || way["usage"] == (*from.tags)["usage"];
                if (speeds[next].speeds[0] == Speed() && takesNeighboursSpeed(way) && isAlike) {
                    speeds[next].speeds = {speed, speed};
                    known.push_back(next);
                }
            }
        }
    }
    for (const EdgeId edge : graph.edges()) {
        if (speeds[edge].speeds[0] == Speed()) {
            speeds[edge].speeds.fill(usualSpeedOf(*graph[edge].tags));
        }
    }
    notes.count("kilometres of track without a speed, which get that of the line they continue or a usual one",
                static_cast<std::size_t>(std::ceil(assumed / 1000_m)));
    return speeds;
}

} // namespace raillab
