#include "osm/map_steps.h"
#include "raillab/model/survey.h"

namespace raillab {
namespace {

/// A track of a line, where it leaves the station that has the lower id.
struct LineBorder {
    Heading leaving;
    Location location;
    Displacement bearing;
    std::optional<bool> isOutward; ///< Whether trains regularly leave by it.
};

LineBorder borderAt(const Infrastructure& infrastructure, ElementId id)
{
    const Element& element = infrastructure[id];
    const bool isUp = infrastructure.leavesSection({id, Direction::Up});
    const Shape& shape = infrastructure.layout().sections[element.section].shape;
    const Location here = *infrastructure.locationOf(id);
    LineBorder border{{id, isUp ? Direction::Up : Direction::Down},
                      here,
                      displacement(*locationAt(shape, element.offset + (isUp ? -20_m : 20_m)), here)};
    if (const auto regular = element.as<Joint>()->regular) {
        border.isOutward = regular == border.leaving.direction;
    }
    return border;
}

/// Whether the first of the two lies on the right of a train that leaves.
bool liesRight(const LineBorder& one, const LineBorder& other)
{
    // The two borders need not lie abreast, and the line may curve between them.
    const Displacement mean{one.bearing.east + other.bearing.east, one.bearing.north + other.bearing.north};
    return turnBetween(mean, displacement(one.location, other.location)) > 0;
}

void setRegular(Layout& layout, const Infrastructure& infrastructure, const LineBorder& border)
{
    for (const Heading side : {border.leaving, *infrastructure.next(border.leaving)}) {
        std::get<Joint>(layout.elements[side.element].kind).regular =
            border.isOutward ? std::optional(*border.isOutward ? side.direction : opposite(side.direction))
                             : std::nullopt;
    }
}

} // namespace

std::optional<EdgeId> edgeAt(const TrackGraph& graph, const LocationIndex& index, Location location)
{
    const auto near = index.near(location);
    const auto best = std::ranges::min_element(near, {}, [&](std::size_t edge) {
        const auto [from, to] = graph.endsOf(EdgeId(edge));
        return footOf(location, from, to).first;
    });
    return best == near.end() ? std::nullopt : std::optional(EdgeId(*best));
}

void findMappedDirections(Layout& layout, const TrackGraph& graph, const MapNotes& notes)
{
    findRegularDirections(layout);
    const Infrastructure infrastructure(layout);
    const LocationIndex index = graph.index(100_m);
    std::map<std::pair<StationId, StationId>, std::vector<LineBorder>> lines;
    for (const ElementId id : infrastructure.elements().ids()) {
        const auto* joint = infrastructure[id].as<Joint>();
        if (joint == nullptr || infrastructure[id].station >= infrastructure[joint->partner].station) {
            continue;
        }
        LineBorder border = borderAt(infrastructure, id);
        if (const auto edge = edgeAt(graph, index, border.location)) {
            const std::string_view preferred = (*graph[*edge].tags)["railway:preferred_direction"];
            const auto [from, to] = graph.endsOf(*edge);
            const bool leavesForward = std::abs(turnBetween(border.bearing, displacement(from, to))) < 90;
            if (preferred == "forward" || preferred == "backward") {
                border.isOutward = leavesForward == (preferred == "forward");
            }
        }
        lines[{infrastructure[id].station, infrastructure[joint->partner].station}].push_back(border);
    }
    const auto isTold = [](const std::vector<LineBorder>& pair) { return pair[0].isOutward != pair[1].isOutward; };
    int keepRight = 0; // The double tracks on which trains do so, less those on which they keep left.
    for (auto& [stations, pair] : lines) {
        if (pair.size() == 2 && isTold(pair)) {
            pair[0].isOutward = pair[0].isOutward.value_or(!pair[1].isOutward.value_or(false));
            pair[1].isOutward = !*pair[0].isOutward;
            keepRight += liesRight(pair[0], pair[1]) == *pair[0].isOutward ? 1 : -1;
        }
    }
    std::size_t assumed = 0;
    for (auto& [stations, borders] : lines) {
        if (borders.size() == 2 && !borders[0].isOutward && !borders[1].isOutward &&
            distanceBetween(borders[0].location, borders[1].location) < 500_m) {
            borders[0].isOutward = liesRight(borders[0], borders[1]) == (keepRight >= 0);
            borders[1].isOutward = !*borders[0].isOutward;
            ++assumed;
        }
        std::ranges::for_each(borders, [&](const LineBorder& each) { setRegular(layout, infrastructure, each); });
    }
    notes.count(keepRight >= 0 ? "double tracks without a direction, on which trains are taken to keep right"
                               : "double tracks without a direction, on which trains are taken to keep left",
                assumed);
}

} // namespace raillab
