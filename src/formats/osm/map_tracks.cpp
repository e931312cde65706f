#include "osm/map_steps.h"
#include "raillab/model/layout_editor.h"
#include "raillab/model/path.h"
#include "raillab/model/survey.h"

namespace raillab {
namespace {

/// At the platform's end if that is mapped. Otherwise they are before the exit signal, or 200 m beyond the stop.
void addPlatformEnds(LayoutEditor& editor, const Infrastructure& infrastructure, ElementId reference,
                     std::optional<Length> platformLength)
{
    const Element& middle = infrastructure[reference];
    for (const Direction facing : {Direction::Up, Direction::Down}) {
        Heading bound{reference, facing};
        while (!infrastructure.leavesSection(bound) && !infrastructure.isMainSignal(bound)) {
            bound = *infrastructure.next(bound);
        }
        const Length room = infrastructure.distance(reference, bound.element);
        const Length wanted = platformLength ? std::max(*platformLength / 2, 60_m) : room < 400_m ? room : 200_m;
        const Length way = std::min(wanted, room - std::min(room / 2, 2_m));
        editor.add(middle.section, {.kind = StoppingPosition{facing, Traffic::Passenger},
                                    .offset = middle.offset + (facing == Direction::Up ? way : -way),
                                    .isInvented = !platformLength});
    }
}

/// From each border straight through its station, the sections that are long enough to time a train on.
std::vector<std::vector<SectionId>> waysThroughStations(const Infrastructure& infrastructure)
{
    std::vector<std::vector<SectionId>> ways;
    for (const ElementId id : infrastructure.elements().ids()) {
        const Element& border = infrastructure[id];
        if (!isOpenBorder(border) && !border.is<Joint>()) {
            continue;
        }
        std::vector<SectionId>& way = ways.emplace_back();
        for (std::optional at = infrastructure.inward(id); at && infrastructure[at->element].station == border.station;
             at = infrastructure.next(*at)) {
            const SectionId section = infrastructure[at->element].section;
            if (infrastructure.leavesSection(*at) && std::ranges::count(way, section) > 0) {
                break;
            }
            if (infrastructure.leavesSection(*at)) {
                way.push_back(section);
            }
        }
        std::erase_if(way, [&](SectionId each) {
            return infrastructure[infrastructure.layout().sections[each].last].offset < 100_m;
        });
    }
    return ways;
}

/// Each is a dead end with a signal that leads out of it.
std::vector<std::vector<SectionId>> stablingSidings(const Infrastructure& infrastructure)
{
    std::vector<std::vector<SectionId>> sidings;
    for (const ElementId id : infrastructure.elements().ids()) {
        const auto way =
            isDeadEnd(infrastructure[id]) ? wayToSignal(infrastructure, infrastructure.inward(id)) : std::nullopt;
        if (way && way->back().at >= 140_m) {
            sidings.push_back({infrastructure[id].section});
        }
    }
    return sidings;
}

/// A track without a platform has the map's number, or else one from 901 on, which no timetable will mean.
void numberOtherTracks(Layout& layout, const TrackGraph& graph)
{
    const Infrastructure infrastructure(layout);
    const LocationIndex index = graph.index(100_m);
    std::set<SectionId> platforms;
    for (const Element& element : layout.elements) {
        if (element.is<ReferencePoint>() && !element.name.empty()) {
            platforms.insert(element.section);
        }
    }
    std::set<std::pair<StationId, std::string>> taken;
    std::map<StationId, int> serials;
    for (const bool isPlatform : {true, false}) {
        for (const ElementId id : layout.elements.ids()) {
            Element& element = layout.elements[id];
            auto* point = std::get_if<ReferencePoint>(&element.kind);
            if (point == nullptr || platforms.contains(element.section) != isPlatform) {
                continue;
            }
            element.isInvented = std::exchange(element.name, {}) != "mapped";
            if (isPlatform) {
                taken.emplace(element.station, point->track);
                continue;
            }
            const auto edge = edgeAt(graph, index, *infrastructure.locationOf(id));
            point->track = edge ? (*graph[*edge].tags)["railway:track_ref"] : "";
            element.isInvented = false;
            while (point->track.empty() || point->track.find_first_of(";()-") != std::string::npos ||
                   !taken.emplace(element.station, point->track).second) {
                point->track = std::to_string(900 + ++serials[element.station]);
                element.isInvented = true;
            }
        }
    }
}

} // namespace

Layout withMappedTracks(Layout layout, const MappedLayout& mapped, const TrackGraph& graph, Diagnostics& diagnostics)
{
    const Infrastructure infrastructure(layout);
    LayoutEditor editor(std::move(layout));
    for (const ElementId id : infrastructure.elements().ids()) {
        if (const Element& element = infrastructure[id]; element.is<ReferencePoint>()) {
            const auto length = mapped.platformLengths.find(element.address);
            addPlatformEnds(editor, infrastructure, id,
                            length == mapped.platformLengths.end() ? std::nullopt : std::optional(length->second));
            // The next step makes the reference points anew, and keeps only their names.
            editor[id].name = element.isInvented ? "invented" : "mapped";
        }
    }
    auto ways = waysThroughStations(infrastructure);
    std::ranges::move(stablingSidings(infrastructure), std::back_inserter(ways));
    layout = withStationTracks(std::move(editor).finish(), ways, diagnostics);
    numberOtherTracks(layout, graph);
    return layout;
}

} // namespace raillab
