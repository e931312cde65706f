#include "raillab/formats/import.h"

#include "raillab/core/text.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/layout_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trains_file.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

namespace fs = std::filesystem;

std::string inQuotes(std::string_view text)
{
    return '"' + replaced(replaced(printable(text), "\\", "\\\\"), "\"", "\\\"") + '"';
}

/// Of the scenario file; null for a file that has no place in one.
const char* keyFor(FileKind kind)
{
    switch (kind) {
    case FileKind::Track:
        return "infrastructure";
    case FileKind::Runs:
        return "timetable";
    case FileKind::Trains:
    case FileKind::Stock:
        return "trains";
    case FileKind::Rules:
        return "route_setting_plan";
    case FileKind::DelayTable:
        return "delays";
    case FileKind::ConnectionTable:
        return "connections";
    default:
        return nullptr;
    }
}

fs::path wholePath(const fs::path& path)
{
    std::error_code ignored;
    return absolute(path, ignored).lexically_normal();
}

} // namespace

std::optional<Source> composeScenario(const std::vector<fs::path>& files, Diagnostics& diagnostics)
{
    return composeScenario(files, {}, diagnostics);
}

std::optional<Source> composeScenario(const std::vector<fs::path>& files, InputFiles inputs, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const fs::path folder = wholePath(files.front()).parent_path();
    std::map<std::string, std::vector<std::string>> keys{{"timetable", {}}, {"trains", {}}};
    std::string name;
    bool isImport = false;
    for (const fs::path& path : files) {
        Diagnostics ofReading; // Its warnings come again when it is loaded.
        const bool isConverted = std::ranges::count(inputs.files(), path, &FileCopy::path) > 0;
        const auto source = inputs.read(path, ofReading);
        if (!source) {
            diagnostics.error(ofReading.all().back().place, ofReading.all().back().cause);
        }
        for (const FileKind kind : source ? kindsOf(*source, diagnostics) : std::vector<FileKind>()) {
            const char* key = keyFor(kind);
            if (key == nullptr) {
                diagnostics.error({path}, kind == FileKind::Lines
                                              ? "this is a line without signals, for raillab runtime --path"
                                              : "this cannot be combined with other files into a scenario");
            } else if (keys[key].push_back(inQuotes(wholePath(path).lexically_relative(folder).string()));
                       keys[key].size() > 1 && key != std::string("trains")) {
                diagnostics.error(
                    {path}, fmt::format("a scenario has one file for its {}, and that is {}", key, keys[key].front()));
            }
            if (kind == FileKind::Track) {
                isImport = isConverted || folded(source->text).find("operating_station") == std::string::npos;
                name =
                    (sameName(path.stem().string(), "Index") ? wholePath(path).parent_path().filename() : path.stem())
                        .string();
            }
        }
    }
    if (!keys.contains("infrastructure") && diagnostics.errorCount() == errors) {
        diagnostics.error({files.front()}, "this is no scenario and no infrastructure; give a file with the track too");
    }
    Source scenario{(files.front().parent_path() / "composed.toml").string(),
                    fmt::format("version = 1\nname = {}\nderive_protection = {}\n", inQuotes(name), isImport)};
    for (const auto& [key, paths] : keys) {
        scenario.text += paths.size() == 1 ? fmt::format("{} = {}\n", key, paths.front())
                                           : fmt::format("{} = [\n{}]\n", key, fmt::join(paths, ",\n"));
    }
    return diagnostics.errorCount() == errors ? std::optional(scenario) : std::nullopt;
}

std::vector<FileCopy> scenarioFolderOf(const LoadedScenario& loaded, const Diagnostics& diagnostics)
{
    const Scenario& scenario = loaded.scenario;
    const Network& network = *scenario.network;
    std::vector<FileCopy> files = writeFleet(network.fleet, network.infrastructure);
    files.push_back({"infrastructure.xml", writeLayout(loaded.withoutOutside->infrastructure.layout())});
    files.push_back({"timetable.csv", writeTimetable(scenario.timetable, network)});

    // These go as they are. The master data let another XML-KSS timetable bring its own trains.
    std::string trains = inQuotes("trains.xml");
    std::string others;
    for (const auto& [path, bytes] : loaded.inputs) {
        Diagnostics reported;
        const auto source = decodeSource(path.string(), bytes, reported);
        for (const FileKind kind : source ? kindsOf(*source, reported) : std::vector<FileKind>()) {
            if (kind == FileKind::Stock && source->isXml()) {
                files.push_back({fmt::format("vehicles/series-{}.xml", files.size()), bytes});
                trains += ", " + inQuotes(files.back().path.string());
            } else if (kind == FileKind::DelayTable || kind == FileKind::ConnectionTable || kind == FileKind::Rules) {
                files.push_back({keyFor(kind) + std::string(source->isXml() ? ".xml" : ".csv"),
                                 bytes.starts_with("PK") ? source->text : bytes});
                others += fmt::format("{} = {}\n", keyFor(kind), inQuotes(files.back().path.string()));
            }
        }
    }
    files.push_back(
        {"scenario.toml",
         fmt::format("# notes.txt says what the import assumed or left out.\nversion = 1\nname = {}\n"
                     "infrastructure = \"infrastructure.xml\"\ntrains = [{}]\ntimetable = {}\n{}\n"
                     "[control]\nroute_set_up_s = {}\n",
                     inQuotes(scenario.name), trains, scenario.timetable.runs.empty() ? "[]" : "\"timetable.csv\"",
                     others, toSeconds(scenario.settings.control.routeSetUp).seconds())});
    std::string notes;
    for (Diagnostic fault : diagnostics.all()) {
        fault.place.file = fs::path(fault.place.file).filename().string();
        notes += describe(fault) + '\n';
    }
    files.push_back({"notes.txt", notes});
    return files;
}

} // namespace raillab
