#include "layout/layout_elements.h"
#include "layout/layout_formats.h"
#include "raillab/model/path.h"
#include "raillab/model/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <queue>
#include <set>

namespace raillab {
namespace {

struct Nearest {
    Length way = Length::unlimited();
    StationId station;

    friend auto operator<=>(const Nearest&, const Nearest&) = default;
};

Table<ElementId, Nearest> nearestStations(const Infrastructure& infrastructure,
                                          const std::map<std::uint32_t, StationId>& seeds)
{
    using Candidate = std::pair<Nearest, ElementId>;
    Table<ElementId, Nearest> nearest(infrastructure.elements().size());
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> open;
    for (const auto& [address, station] : seeds) {
        if (const auto id = infrastructure.findAddress<ReferencePoint>(address)) {
            open.emplace(Nearest{{}, station}, *id);
        }
    }
    while (!open.empty()) {
        const auto [from, id] = open.top();
        open.pop();
        if (from >= nearest[id]) {
            continue;
        }
        nearest[id] = from;
        for (const Direction direction : {Direction::Up, Direction::Down}) {
            for (const SwitchPosition way : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
                if (const auto next = infrastructure.next({id, direction}, way)) {
                    open.emplace(
                        Nearest{from.way + infrastructure.stepFrom({id, direction}, next->element), from.station},
                        next->element);
                }
            }
        }
    }
    return nearest;
}

/// A run starts at a main signal. If that belonged to the next station, so would the place where the train stands.
void keepExitSignals(const Infrastructure& infrastructure, const std::map<std::uint32_t, StationId>& seeds,
                     Table<ElementId, Nearest>& nearest)
{
    for (const auto& [address, station] : seeds) {
        const ElementId reference = infrastructure.findAddress<ReferencePoint>(address).value();
        for (const Direction direction : {Direction::Up, Direction::Down}) {
            Path way = wayToSignal(infrastructure, {reference, direction}).value_or(Path());
            const auto counter = way.empty() ? std::nullopt : infrastructure.counterBehind(way.back().heading.element);
            while (counter && way.back().heading.element != counter && extend(infrastructure, way)) {
            }
            const auto isOthers = [&, own = station](const PathPoint& point) {
                return infrastructure[point.heading.element].is<ReferencePoint>() &&
                       nearest[point.heading.element].station != own;
            };
            for (const PathPoint& point : std::ranges::any_of(way, isOthers) ? Path() : way) {
                nearest[point.heading.element].station = station;
            }
        }
    }
}

Layout withBorders(Layout layout, const Table<ElementId, Nearest>& nearest)
{
    for (Element& element : layout.elements) {
        element.station = nearest[layout.sections[element.section].first].station;
    }
    LayoutEditor editor(layout);
    std::map<std::pair<StationId, StationId>, int> tracks;
    for (const Section& section : layout.sections) {
        SectionId rest = layout.elements[section.first].section;
        Length start;
        for (std::size_t index = section.first.index(); index < section.last.index(); ++index) {
            const ElementId a(index);
            const ElementId b(index + 1);
            if (nearest[a].station != nearest[b].station) {
                const Length from = layout.elements[a].offset;
                const Length to = layout.elements[b].offset;
                const Length middle = std::clamp((from + to + nearest[b].way - nearest[a].way) / 2, from, to);
                const auto [near, far] = editor.split(rest, middle - start, nearest[b].station);
                start = middle;
                editor.join(near, far, std::to_string(++tracks[std::minmax(nearest[a].station, nearest[b].station)]));
                rest = editor[far].section;
            }
        }
    }
    return std::move(editor).finish();
}

/// As withStationTracks(), but only for the sections that have a reference point already.
Layout withListedTracks(const Layout& layout, Diagnostics& diagnostics)
{
    std::set<SectionId> listed;
    for (const Element& element : layout.elements) {
        if (element.is<ReferencePoint>()) {
            listed.insert(element.section);
        }
    }
    Diagnostics ofAllTracks;
    LayoutEditor editor(withStationTracks(layout, {}, ofAllTracks));
    for (const ElementId id : editor.elements().ids()) {
        if ((editor[id].is<ReferencePoint>() || editor[id].is<StoppingPosition>()) &&
            !listed.contains(editor[id].section)) {
            editor.remove(id);
        }
    }
    diagnostics.note({layout.file},
                     fmt::format("station tracks that get a stopping position for each direction: {}", listed.size()));
    return std::move(editor).finish();
}

} // namespace

void ensureStation(Table<StationId, Station>& stations, const Source& source, std::string_view tie,
                   Diagnostics& diagnostics)
{
    if (stations.empty()) {
        const std::string name = std::filesystem::path(source.name).stem().string();
        stations.add({name, name});
        diagnostics.note(source.at(0),
                         fmt::format("no track is tied to {}, so all are taken for one station, {}", tie, name));
    }
}

Layout completed(Layout layout, const std::map<std::uint32_t, StationId>& seeds, Diagnostics& diagnostics,
                 StationTracks tracks)
{
    const Infrastructure whole(layout);
    Table<ElementId, Nearest> nearest = nearestStations(whole, seeds);
    if (tracks == StationTracks::AreAllListed) {
        keepExitSignals(whole, seeds, nearest);
    }
    layout = withBorders(std::move(layout), nearest);
    diagnostics.note({layout.file},
                     fmt::format("where the file gives no speed, lines allow {:.0f} km/h and diverging tracks {:.0f}",
                                 layout.lineSpeed.kmh(), usualDivergingSpeed.kmh()));
    settleNames(layout, diagnostics);
    layout = withCircuits(std::move(layout), diagnostics);
    layout = tracks == StationTracks::AreAllListed && !seeds.empty()
                 ? withListedTracks(layout, diagnostics)
                 : withStationTracks(std::move(layout), {}, diagnostics);
    findRegularDirections(layout);
    for (Element& element : layout.elements) {
        if (const auto* reference = element.as<ReferencePoint>(); reference != nullptr && !element.name.empty()) {
            layout.stations[element.station].paths[std::exchange(element.name, {})] = {.track = reference->track};
        }
    }
    return layout;
}

} // namespace raillab
