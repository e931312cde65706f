#include "raillab/formats/open_data.h"

#include "gtfs/feed_files.h"
#include "gtfs/feed_runs.h"
#include "osm/osm_file.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/infrastructure_file.h"
#include "raillab/formats/layout_file.h"
#include "raillab/formats/scenario_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trains_file.h"

#include <fmt/format.h>

namespace raillab {
namespace {

namespace fs = std::filesystem;

std::function<void(double)> progressOf(const ScenarioChoice& choice, std::string step)
{
    return [&choice, step = std::move(step)](double share) {
        if (choice.progress) {
            choice.progress(step, share);
        }
    };
}

std::optional<Feed> readChosenFeed(const fs::path& path, const ScenarioChoice& choice, Diagnostics& diagnostics)
{
    std::optional<Day> day;
    for (const std::string& setting : choice.settings) {
        if (!setting.starts_with("day=")) {
            continue;
        }
        day = parseDate(setting.substr(4));
        if (!day) {
            diagnostics.error({"--day"}, fmt::format("\"{}\" is not a date such as 2026-11-01", setting.substr(4)));
            return std::nullopt;
        }
    }
    return readFeed(path, day, choice.map.includes(MapChoice::Extra::Trams), progressOf(choice, path.filename()),
                    diagnostics);
}

/// Of the first of the files that has track. What is wrong with that is reported when the scenario is loaded.
std::optional<Layout> layoutAmong(const std::vector<fs::path>& files, InputFiles inputs, Diagnostics& diagnostics)
{
    for (const fs::path& path : files) {
        Diagnostics ignored;
        const auto source = inputs.read(path, ignored);
        if (!source || std::ranges::count(kindsOf(*source, ignored), FileKind::Track) == 0) {
            continue;
        }
        Diagnostics own;
        Layout layout = readInfrastructure(*source, inputs, own).layout;
        if (own.errorCount() == 0) {
            return layout;
        }
        std::ignore = readInfrastructure(*source, inputs, diagnostics);
        return std::nullopt;
    }
    diagnostics.error({files.front()}, "this is no map in PBF or XML, and no other file with the track for the feed");
    return std::nullopt;
}

/// Removes the file of that kind from the list.
std::optional<fs::path> takeOut(std::vector<fs::path>& files, OpenData kind, Diagnostics& diagnostics)
{
    const auto taken =
        std::ranges::stable_partition(files, [&](const fs::path& path) { return openDataKindOf(path) != kind; });
    if (taken.size() > 1) {
        diagnostics.error({taken[1]}, fmt::format("only one {} can be read, and that is {}",
                                                  kind == OpenData::Map ? "map" : "feed", taken[0].string()));
    }
    auto first = taken.empty() ? std::nullopt : std::optional(taken.front());
    files.erase(taken.begin(), taken.end());
    return first;
}

} // namespace

std::optional<OpenData> openDataKindOf(const fs::path& path)
{
    return isMapFile(path)           ? std::optional(OpenData::Map)
           : FeedFiles::isFeed(path) ? std::optional(OpenData::Feed)
                                     : std::nullopt;
}

std::optional<std::vector<fs::path>> convertOpenData(std::vector<fs::path> files, const ScenarioChoice& choice,
                                                     InputFiles& converted, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const auto map = takeOut(files, OpenData::Map, diagnostics);
    const auto feedPath = takeOut(files, OpenData::Feed, diagnostics);
    if (!map && files.empty()) {
        diagnostics.error({*feedPath}, "a feed has no track; give a map or another file with the track too");
    }
    const auto feed =
        feedPath && diagnostics.errorCount() == errors ? readChosenFeed(*feedPath, choice, diagnostics) : std::nullopt;
    if (diagnostics.errorCount() > errors) {
        return std::nullopt;
    }
    const fs::path folder =
        (map.value_or(files.empty() ? fs::path() : files.front()).parent_path() / "(imported)").lexically_normal();
    if (map) {
        const auto layout =
            importMap(*map, choice.map, feed ? std::span(feed->stops) : std::span<const TimetableStop>(),
                      progressOf(choice, map->filename()), diagnostics);
        if (!layout) {
            return std::nullopt;
        }
        const std::string name = map->filename().string();
        files.insert(files.begin(), folder / (name.substr(0, name.find('.', 1)) + ".xml"));
        converted.add({files.front(), writeLayout(*layout)});
    }
    if (const auto layout = feed ? layoutAmong(files, converted, diagnostics) : std::nullopt) {
        const auto [timetable, fleet] = fitFeed(*feed, *layout, progressOf(choice, "timetable.csv"), diagnostics);
        Network network({.stations = layout->stations}, {});
        network.fleet = fleet;
        converted.add({files.emplace_back(folder / "feed" / "timetable.csv"), writeTimetable(timetable, network)});
        for (const auto& [path, bytes] : writeFleet(fleet, network.infrastructure)) {
            converted.add({folder / "feed" / path, bytes});
        }
        files.push_back(folder / "feed" / "trains.xml");
    }
    return diagnostics.errorCount() == errors ? std::optional(files) : std::nullopt;
}

Census checkFeed(const fs::path& path, const ScenarioChoice& choice, Diagnostics& diagnostics)
{
    const auto feed = readChosenFeed(path, choice, diagnostics);
    return feed ? Census{{"stations", feed->stops.size()}, {"runs", feed->trips.size()}} : Census();
}

} // namespace raillab
