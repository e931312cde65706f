#include "shortest_way.h"

#include <set>

namespace raillab {
namespace {

/// A place on the track, with the number of the wanted stations that lie behind.
using WayState = std::pair<Heading, std::size_t>;

std::set<ElementId> referencePointsInUse(const Infrastructure& infrastructure, const Timetable& timetable)
{
    std::set<std::pair<StationId, std::string>> tracks;
    for (const Run& run : timetable.runs) {
        std::ranges::for_each(run.calls, [&](const Call& call) { tracks.emplace(call.station, call.route.track); });
    }
    std::set<ElementId> used;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (const auto* reference = infrastructure[id].as<ReferencePoint>();
            reference != nullptr && tracks.contains({infrastructure[id].station, reference->track})) {
            used.insert(id);
        }
    }
    return used;
}

/// By Dijkstra's method. It leads from a reference point of the first station to one of the last.
std::vector<Heading> shortestWayThrough(const Infrastructure& infrastructure, const std::set<ElementId>& used,
                                        std::span<const StationId> stations)
{
    // Otherwise the way would end on a track far out in a large station, kilometres short of its platforms.
    constexpr Length detourToUsedTrack = 10000_m;
    std::map<WayState, std::optional<WayState>> before;
    std::set<std::tuple<int, Length, WayState, std::optional<WayState>>> open; // First by how often it has turned.
    for (const ElementId id : infrastructure.elementsOf(stations.front())) {
        if (infrastructure[id].is<ReferencePoint>()) {
            open.insert({{0, {}, {{id, Direction::Up}, 0}, {}}, {0, {}, {{id, Direction::Down}, 0}, {}}});
        }
    }
    while (!open.empty()) {
        const auto [turns, length, state, from] = open.extract(open.begin()).value();
        const auto [at, passed] = state;
        if (infrastructure.isInYard(at.element) || !before.try_emplace(state, from).second) {
            continue;
        }
        if (passed == stations.size()) {
            std::vector<Heading> way;
            for (std::optional each = from; each; each = before[*each]) {
                way.push_back(each->first);
            }
            return {way.rbegin(), way.rend()};
        }
        if (const Element& element = infrastructure[at.element]; element.is<ReferencePoint>()) {
            open.emplace(turns + 1, length, WayState(at.reversed(), passed), state);
            if (element.station == stations[passed]) {
                open.emplace(turns, length + (used.contains(at.element) ? Length() : detourToUsedTrack),
                             WayState(at, passed + 1), state);
            }
        }
        for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            if (const auto next = infrastructure.next(at, position)) {
                open.emplace(turns, length + infrastructure.stepFrom(at, next->element), WayState(*next, passed),
                             state);
            }
        }
    }
    return {};
}

} // namespace

std::vector<Corridor::Post> postsOnShortestWay(const Infrastructure& infrastructure, const Timetable& timetable,
                                               std::span<const StationId> stations)
{
    const std::set<ElementId> used = referencePointsInUse(infrastructure, timetable);
    const std::vector<Heading> way =
        stations.empty() ? std::vector<Heading>() : shortestWayThrough(infrastructure, used, stations);
    std::vector<Corridor::Post> posts;
    Length at;
    for (std::size_t i = 0; i < way.size(); ++i) {
        const Element& element = infrastructure[way[i].element];
        at += i > 0 ? infrastructure.stepFrom(way[i - 1], way[i].element) : Length();
        if (element.is<ReferencePoint>() && (posts.empty() || posts.back().station != element.station)) {
            posts.push_back({element.station, at});
        } else if (used.contains(way[i].element) && posts.size() > 1) {
            posts.back().at = at;
        }
    }
    return posts;
}

} // namespace raillab
