#include "gtfs/stop_matching.h"
#include "osm/map_steps.h"
#include "raillab/core/text.h"
#include "raillab/model/survey.h"

#include <fmt/format.h>

namespace raillab {
namespace {

constexpr Length mostTrack = 20'000'000_m;
constexpr std::string_view osmCredit =
    "Map data © OpenStreetMap contributors, under the Open Database License (openstreetmap.org/copyright)";

/// Returns the stations at which a run begins or ends.
std::set<StationId> adoptNames(Layout& layout, std::span<const TimetableStop> timetabled, const MapNotes& notes)
{
    const auto matches = matchStops(timetabled, Infrastructure(layout));
    std::set<StationId> termini;
    std::map<StationId, std::pair<Length, std::string>> names; // From the stop that fits best.
    for (std::size_t i = 0; i < matches.size(); ++i) {
        if (matches[i]) {
            const std::pair offer(matches[i]->misfit, timetabled[i].name);
            auto& best = names.try_emplace(matches[i]->station, offer).first->second;
            best = std::min(best, offer);
        }
        if (matches[i] && timetabled[i].isTerminus) {
            termini.insert(matches[i]->station);
        }
    }
    std::size_t renamed = 0;
    for (const auto& [station, best] : names) {
        renamed += std::exchange(layout.stations[station].name, best.second) != best.second ? 1U : 0U;
    }
    notes.count("stations that take the timetable's spelling of their name", renamed);
    return termini;
}

/// A station's name is its code too, as far as routes and messages can hold it.
void settleStationNames(Layout& layout)
{
    std::set<std::string> taken{folded("OUT")};
    for (Station& station : layout.stations) {
        const std::string stem = station.name;
        for (int number = 2;; station.name = fmt::format("{} {}", stem, number++)) {
            station.code = withPlainDashes(station.name);
            const bool hasPairs = std::ranges::count(station.code, '(') == std::ranges::count(station.code, ')');
            std::ranges::replace_if(
                station.code,
                [&](char each) { return each == ';' || each == '|' || (!hasPairs && (each == '(' || each == ')')); },
                '_');
            if (taken.insert(folded(station.code)).second) {
                break;
            }
        }
    }
}

/// Numbers what the map leaves without a name, station by station. An open border is called by where it leads.
void nameElements(Layout& layout)
{
    const Infrastructure infrastructure(layout);
    std::set<std::pair<StationId, std::string>> taken;
    std::ranges::for_each(layout.elements, [&](const Element& each) { taken.emplace(each.station, each.name); });
    std::map<std::pair<StationId, std::string>, int> serials;
    for (const ElementId id : layout.elements.ids()) {
        Element& element = layout.elements[id];
        std::string stem = element.is<Switch>() ? "W" : !element.is<Signal>() ? "" : element.isInvented ? "X" : "S";
        if (isOpenBorder(element)) {
            const Shape& shape = layout.sections[element.section].shape;
            const Length inward = element.offset > Length() ? element.offset - 200_m : 200_m;
            const auto [east, north] = displacement(*locationAt(shape, inward), *infrastructure.locationOf(id));
            stem = abs(east) > abs(north) ? (east > Length() ? "East" : "West") : north > Length() ? "North" : "South";
        }
        while (!stem.empty() && element.name.empty()) {
            const std::string name = stem + std::to_string(++serials[{element.station, stem}]);
            element.name = taken.emplace(element.station, name).second ? name : "";
        }
    }
}

/// Runs begin or end at the `termini`.
Layout withMissingSignals(Layout layout, const std::set<StationId>& termini, const MapNotes& notes)
{
    using enum SignalRule;
    for (const auto& [rule, note] : {std::pair(PlatformExits, "exit signals invented at the ends of platforms"),
                                     {LoopExits, "exit signals invented at the ends of loops"},
                                     {Entries, "entry signals invented before a station's first switch"},
                                     {SidingExits, "exit signals invented for dead ends where runs end"},
                                     {Blocks, "block signals invented where double track has none for 6 km"}}) {
        const std::size_t before = layout.elements.size();
        layout = withSignalsBy(rule, layout, termini);
        notes.count(note, layout.elements.size() - before);
    }
    return layout;
}

Layout withMissingCounters(const Layout& layout, const MapNotes& notes)
{
    Layout counted = withClearingCounters(layout);
    notes.count("axle counters invented to clear switches and crossings, and to locate trains at platforms",
                counted.elements.size() - layout.elements.size());
    return counted;
}

Result<TrackGraph> trackOf(const OsmMap& map, const MapChoice& choice, std::span<const TimetableStop> timetabled,
                           const MapNotes& notes)
{
    TrackGraph graph(map, choice);
    repairTrack(graph, notes);
    findStops(graph, map, timetabled, notes);
    if (const auto cut = choice.corridor.empty() ? Done{} : cutCorridor(graph, choice); !cut) {
        return cut.error();
    }
    dropFragments(graph, notes);
    Length length;
    std::ranges::for_each(graph.edges(), [&](EdgeId edge) { length += graph.lengthOf(edge); });
    if (length > mostTrack) {
        return Refusal{fmt::format("the map has {:.0f} km of track, but at most {:.0f} can be read; cut out a part "
                                   "with --area or --corridor",
                                   length / 1000_m, mostTrack / 1000_m)};
    }
    if (length < 100_m && choice.area) {
        return Refusal{
            "that area of the map has no railway track; --area takes west,south,east,north, so longitudes come first"};
    }
    if (length < 100_m) {
        return Refusal{
            map.tracks.empty()
                ? "the map has no railway track"
                : "the map has no railway track, or none of its nodes; --include adds yards, trams or disused track"};
    }
    return graph;
}

} // namespace

void MapNotes::count(std::string_view what, std::size_t count) const
{
    if (count > 0) {
        m_diagnostics.note({m_file}, fmt::format("{}: {}", what, count));
    }
}

void MapNotes::list(std::string_view what, const std::vector<Location>& places) const
{
    constexpr std::size_t mostShown = 5;
    std::vector<std::string> shown;
    for (const Location place : places | std::views::take(mostShown)) {
        shown.push_back(fmt::format("{:.5f} {:.5f}", place.latitude, place.longitude));
    }
    if (!places.empty()) {
        m_diagnostics.note({m_file}, fmt::format("{}: {}, at {}{}", what, places.size(), fmt::join(shown, ", "),
                                                 places.size() > mostShown ? " and elsewhere" : ""));
    }
}

std::optional<Layout> importMap(const std::filesystem::path& path, const MapChoice& choice,
                                std::span<const TimetableStop> timetabled, const std::function<void(double)>& progress,
                                Diagnostics& diagnostics)
{
    constexpr double shareOfReading = 0.8;
    const MapNotes notes(path.string(), diagnostics);
    const auto map = readOsm(path, choice, [&](double share) { progress(share * shareOfReading); });
    const auto graph = map ? trackOf(*map, choice, timetabled, notes) : map.error();
    if (!graph) {
        diagnostics.error({path.string()}, graph.error().reason);
        return std::nullopt;
    }
    progress((1 + shareOfReading) / 2);
    const MappedLayout mapped = layoutOf(*graph, notes);
    Layout layout = withStationLimits(mapped, *map, notes);
    layout.file = path.string();
    layout.credit = osmCredit;
    const std::set<StationId> termini = adoptNames(layout, timetabled, notes);
    settleStationNames(layout);
    findMappedDirections(layout, *graph, notes);
    layout = withMissingSignals(std::move(layout), termini, notes);
    nameElements(layout);
    settleNames(layout, diagnostics);
    layout = withCircuits(withMissingCounters(layout, notes), diagnostics);
    layout = withMappedTracks(std::move(layout), mapped, *graph, diagnostics);
    for (Section& section : layout.sections) {
        section.shape = simplified(section.shape, metres(0.5));
    }
    diagnostics.note({layout.file}, fmt::format("the map has no gradients, so all track is level. {}; the layout is "
                                                "under that licence too",
                                                osmCredit));
    return layout;
}

} // namespace raillab
