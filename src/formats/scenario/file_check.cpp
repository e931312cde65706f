#include "raillab/formats/file_check.h"

#include "railjson/railjson.h"
#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/displib_file.h"
#include "raillab/formats/infrastructure_file.h"
#include "raillab/formats/line_file.h"
#include "raillab/formats/route_setting_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trace_table.h"
#include "raillab/formats/trains_file.h"
#include "text/xml.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

std::vector<FileKind> kindsOfXml(const Source& source, Diagnostics& diagnostics)
{
    using enum FileKind;
    const XmlFile file(source, diagnostics);
    const auto root = file.root();
    if (!root) {
        return {};
    }
    const auto has = [&](std::string_view name) { return !root->all(name).empty(); };
    std::vector<FileKind> kinds;
    if (root->is("XmlIssIndex") || has("Spurplanbetriebsstelle") || has("trackTopology") || has("netElement") ||
        (has("Operating_station") && !root->is("Route_setting_plan") && !root->is("Trains"))) {
        kinds.push_back(Track);
    } else if (has("Triebfahrzeugbaureihe")) {
        kinds.push_back(Stock);
    } else if (root->is("Trains") || root->is("Route_setting_plan")) {
        kinds.push_back(root->is("Trains") ? Trains : Rules);
    }
    if (has("constructionTrain") || has("trainPart")) {
        kinds.push_back(Runs);
    }
    if (kinds.empty()) {
        root->error(
            fmt::format("<{}> is not infrastructure, trains, a timetable or a route setting plan", root->name()));
    }
    return kinds;
}

std::optional<FileKind> kindOfTable(const Source& source)
{
    using enum FileKind;
    for (const auto& [column, kind] : {std::pair("feeder", ConnectionTable),
                                       {"distance_m", TraceTable},
                                       {"station", Runs},
                                       {"departure", Runs},
                                       {"train", DelayTable},
                                       {"level", LevelTable},
                                       {"acceleration", AccelerationTable}}) {
        if (hasColumn(source, column)) {
            return kind;
        }
    }
    return std::nullopt;
}

/// An export without axle counters is a sound file, though no lab can run on it yet.
Census checkLayout(const Source& source, Diagnostics& diagnostics)
{
    InputFiles files;
    LayoutExport read = readInfrastructure(source, files, diagnostics);
    const Infrastructure infrastructure(std::move(read.layout));
    Diagnostics hindrances;
    checkOperable(infrastructure, hindrances);
    for (const Diagnostic& each : hindrances.all()) {
        diagnostics.warn(each.place, each.cause);
    }
    Census census = censusOf(infrastructure);
    census.insert(census.end(), read.census.begin(), read.census.end());
    return census;
}

/// A train's vehicles may be in another file.
Census checkStock(const Source& source, Diagnostics& diagnostics)
{
    RollingStock stock;
    readRollingStock(source, stock, diagnostics);
    Diagnostics alone;
    std::ignore = diagnostics.errorCount() == 0 ? stock.vehicles(alone) : std::vector<Vehicle>();
    for (const Diagnostic& each : alone.all()) {
        diagnostics.warn(each.place, each.cause);
    }
    return {{"vehicles", stock.units.size()}, {"trains", std::ranges::count(stock.trains, false, &Formation::isSpare)}};
}

Census checkAs(FileKind kind, const Source& source, Diagnostics& diagnostics)
{
    const Infrastructure nowhere({});
    const auto rowsWith = [&](const std::vector<std::string>& columns, Diagnostics& to) {
        return readCsv(source, columns, to).value_or(CsvTable()).rows.size();
    };
    InputFiles files;
    Diagnostics repeated;
    switch (kind) {
    case FileKind::Track:
        return checkLayout(source, diagnostics);
    case FileKind::Runs:
        return {{"runs", railJsonKindOf(source) ? readTrainSchedules(source, diagnostics).size()
                                                : readTimetable(source, diagnostics).runs.size()}};
    case FileKind::Trains:
        return {{"vehicles", readFleet(source, nowhere, files, diagnostics).size()}};
    case FileKind::Stock:
        return checkStock(source, diagnostics);
    case FileKind::Lines:
        return {{"paths", readLines(source, diagnostics).size()}};
    case FileKind::Rules:
        std::ignore = readRouteSettingPlan(source, nowhere, diagnostics);
        return {{"rules", XmlFile(source, repeated).records("Route_setting_rule").size()}};
    case FileKind::DelayTable:
        std::ignore = readDelays(source, nowhere, {}, {}, diagnostics);
        return {{"runs", rowsWith({"train"}, repeated)}};
    case FileKind::ConnectionTable:
        return {{"connections", rowsWith({"feeder", "station", "train", "transfer"}, diagnostics)}};
    case FileKind::TraceTable:
        std::ignore = readTraces(source, {}, {}, {}, diagnostics);
        return {{"logged_speeds", rowsWith({"distance_m"}, repeated)}};
    case FileKind::LevelTable:
        return {{"speed_levels", readSpeedLevels(source, diagnostics).value_or(SpeedLevels()).size() - 1}};
    case FileKind::AccelerationTable:
        return {{"acceleration_bands", readAccelerationTable(source, diagnostics).size()}};
    case FileKind::Displib:
        return {{"trains", readProblem(source, diagnostics).value_or(solver::Problem()).trains.size()}};
    case FileKind::Toml:
        break;
    }
    return {};
}

} // namespace

std::vector<FileKind> kindsOf(const Source& source, Diagnostics& diagnostics)
{
    using enum FileKind;
    const auto has = [&](std::string_view part) { return source.text.find(part) != std::string::npos; };
    if (source.isXml()) {
        return kindsOfXml(source, diagnostics);
    }
    if (const auto kind = railJsonKindOf(source)) {
        return {*kind};
    }
    if (isScenarioFile(source)) {
        return {Toml};
    }
    if (has("railtoolkit.org/schema") || has("schema_version") || has("characteristic_sections") ||
        trimmed(source.text).starts_with('{')) {
        return {has("running-path") || has("characteristic_sections") || has("\"speed limits\"") ? Lines
                : has("\"objective\"")                                                           ? Displib
                                                                                                 : Stock};
    }
    if ((hasColumn(source, "kind") && hasColumn(source, "begin")) ||
        (hasColumn(source, "origin") && hasColumn(source, "count"))) {
        diagnostics.error(source.at(1), fmt::format("this table needs its scenario: give it with --{}",
                                                    hasColumn(source, "begin") ? "disruptions" : "passengers"));
        return {};
    }
    if (const auto kind = kindOfTable(source)) {
        return {*kind};
    }
    diagnostics.error(source.at(1),
                      "this is not XML, a scenario file, railtoolkit's YAML, JSON, or a table with one of the columns "
                      "train, level and acceleration");
    return {};
}

Census censusOf(const Infrastructure& infrastructure)
{
    std::map<std::string_view, std::size_t> counts;
    std::set<CircuitId> circuits;
    for (const ElementId id : infrastructure.elements().ids()) {
        const Element& element = infrastructure[id];
        if (infrastructure.isOutside(id)) {
            continue;
        }
        circuits.insert(
            {infrastructure.circuitAhead({id, Direction::Up}), infrastructure.circuitAhead({id, Direction::Down})});
        if (const auto* signal = element.as<Signal>()) {
            ++counts[signal->kind == Signal::Kind::Main ? "signals" : "minor_signals"];
        } else if (const auto* toe = element.as<Switch>()) {
            ++counts[toe->isOfSlip ? "slip_switches" : "switches"];
        } else if (element.is<DistantSignal>() || (element.is<Crossing>() && id < element.as<Crossing>()->partner)) {
            ++counts[element.is<Crossing>() ? "crossings" : "distant_signals"];
        }
    }
    for (const Station& station : infrastructure.stations()) {
        counts["stations"] += station.isOutside ? 0 : 1;
        counts["station_paths"] += station.paths.size();
    }
    Census census{{"stations", counts["stations"]},
                  {"switches", counts["switches"]},
                  {"signals", counts["signals"]},
                  {"circuits", circuits.size()}};
    for (const char* name : {"distant_signals", "minor_signals", "crossings", "slip_switches", "station_paths"}) {
        if (counts[name] > 0) {
            census.emplace_back(name, counts[name]);
        }
    }
    return census;
}

Census checkFile(const Source& source, Diagnostics& diagnostics)
{
    Census census;
    for (const FileKind kind : kindsOf(source, diagnostics)) {
        std::ranges::copy(checkAs(kind, source, diagnostics), std::back_inserter(census));
    }
    return census;
}

bool isScenarioFile(const Source& source)
{
    const auto setsKey = [](std::string_view line) {
        const std::size_t end = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_ \t");
        return end > 0 && end != std::string_view::npos && line[end] == '=' && !line.starts_with("sep=");
    };
    return source.name.ends_with(".toml") ||
           (!source.isXml() &&
            std::ranges::any_of(split(std::string_view(source.text).substr(0, 1U << 20U), '\n'), setsKey));
}

} // namespace raillab
