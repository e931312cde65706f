#include "files/listed_fleet.h"
#include "files/toml_text.h"
#include "raillab/core/text.h"
#include "raillab/editing/lab_draft.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/import.h"
#include "raillab/formats/infrastructure_file.h"
#include "raillab/formats/open_data.h"
#include "raillab/formats/scenario_file.h"
#include "raillab/formats/unfinished_scenario.h"
#include "raillab/model/survey.h"

#include <fmt/format.h>

namespace raillab {
namespace {

namespace fs = std::filesystem;

/// Where a lab is thought to lie until it is saved. No file is ever read from there, or written.
const char* const folderOfUnsavedLab = "/(unsaved lab)";

fs::path absoluteFile(const fs::path& path)
{
    std::error_code ignored;
    return absolute(path, ignored).lexically_normal();
}

std::vector<fs::path> entriesOfFolder(const fs::path& folder)
{
    std::vector<fs::path> entries;
    std::error_code error;
    for (fs::directory_iterator each(folder, error); !error && each != fs::directory_iterator();
         each.increment(error)) {
        // A spreadsheet program keeps a lock file such as ~$case.xlsx beside an open one.
        if (!each->path().filename().string().starts_with("~$")) {
            entries.push_back(each->path());
        }
    }
    std::sort(entries.begin(), entries.end());
    return entries;
}

bool isTableFile(const fs::path& path)
{
    return std::ranges::count(tableEndings, path.extension()) > 0;
}

bool isBundledFile(const fs::path& path)
{
    std::error_code ignored;
    const fs::path way = weakly_canonical(path, ignored).lexically_relative(weakly_canonical(bundledFolder(), ignored));
    return !way.empty() && *way.begin() != "..";
}

/// Brings a lab's files into memory.
class LabFileReader {
public:
    /// What is in `converted` is on no disk.
    LabFileReader(const fs::path& scenario, InputFiles converted) : m_inputs(std::move(converted))
    {
        files.scenario = scenario;
        add(scenario, LabFile::Role::Scenario);
    }

    /// With all that it names. One that cannot be read is reported when the lab is loaded.
    void add(const fs::path& first, LabFile::Role firstRole)
    {
        for (std::vector open{std::pair(first, firstRole)}; !open.empty();) {
            const auto [path, role] = open.back();
            open.pop_back();
            if (auto bytes = files.all.contains(path) ? std::nullopt : bytesOf(path)) {
                files.add(path, role, std::move(*bytes));
                std::ranges::copy(files.namedBy(path), std::back_inserter(open));
            }
        }
    }

    /// What else a change of the track concerns: other scenarios on it, their delay cases, and address maps. Scenarios
    /// that share a track often lie in folders beside its file.
    void addNeighbours(const fs::path& track)
    {
        const fs::path home = files.scenario.parent_path();
        std::vector<fs::path> candidates = entriesOfFolder(home);
        for (const fs::path& each : entriesOfFolder(track.parent_path())) {
            candidates.insert(candidates.end(), {each, each / "scenario.toml"});
        }
        for (const fs::path& path : candidates) {
            const Source source = path.extension() == ".toml" ? sourceOf(path) : Source();
            const TomlText toml(source.text);
            if (toml.has("infrastructure") && beside(source, toml.value("infrastructure")) == track) {
                add(path, LabFile::Role::Scenario);
                addDelayCases(path);
            } else if (path.parent_path() == home && toml.has("addresses") && !isOthersFolder(home, track)) {
                add(path, LabFile::Role::Hardware);
            }
        }
        addDelayCases(files.scenario);
        for (const fs::path& path : isOthersFolder(home, track) ? std::vector<fs::path>() : entriesOfFolder(home)) {
            addIfLooseTable(path);
        }
    }

    LabFiles files;

private:
    std::optional<std::string> bytesOf(const fs::path& path)
    {
        Diagnostics reportedByLoading;
        const auto known = [&] { return std::ranges::find(m_inputs.files(), path, &FileCopy::path); };
        if (std::error_code ignored; known() == m_inputs.files().end() && is_regular_file(path, ignored)) {
            std::ignore = m_inputs.read(path, reportedByLoading);
        }
        return known() == m_inputs.files().end() ? std::nullopt : std::optional(known()->bytes);
    }

    Source sourceOf(const fs::path& path)
    {
        Diagnostics ignored;
        return decodeSource(path, bytesOf(path).value_or(""), ignored).value_or(Source{path});
    }

    /// Whether a scenario on another track lies there too. A table that no scenario names may then be for that track.
    bool isOthersFolder(const fs::path& folder, const fs::path& track)
    {
        return std::ranges::any_of(entriesOfFolder(folder), [&](const fs::path& path) {
            const Source source = path.extension() == ".toml" ? sourceOf(path) : Source();
            const std::string named = TomlText(source.text).value("infrastructure");
            return !named.empty() && beside(source, named) != track;
        });
    }

    void addDelayCases(const fs::path& scenario)
    {
        for (const fs::path& path : entriesOfFolder(scenario.parent_path() / "delays")) {
            if (isTableFile(path)) {
                add(path, LabFile::Role::DelayTable);
            }
        }
    }

    /// An address map, or disruptions for the command line.
    void addIfLooseTable(const fs::path& path)
    {
        constexpr std::uintmax_t largest = 1U << 22U;
        if (std::error_code error; !isTableFile(path) || files.all.contains(path) || file_size(path, error) > largest) {
            return;
        }
        const Source source = sourceOf(path);
        if (hasColumn(source, "kind") && (hasColumn(source, "address") || hasColumn(source, "begin"))) {
            add(path, hasColumn(source, "address") ? LabFile::Role::Addresses : LabFile::Role::Disruptions);
        }
    }

    InputFiles m_inputs;
};

struct ScenarioInMemory {
    fs::path file;
    InputFiles converted;
    bool isComposed = false;
};

/// The scenario file itself, or that which loose files make.
std::optional<ScenarioInMemory> scenarioFileFor(const ScenarioChoice& choice, Diagnostics& diagnostics)
{
    std::optional paths = std::vector{absoluteFile(choice.file)};
    std::ranges::transform(choice.companions, std::back_inserter(*paths), absoluteFile);
    ScenarioInMemory found{paths->front()};
    if (std::ranges::any_of(*paths, [](const fs::path& path) { return openDataKindOf(path).has_value(); })) {
        paths = convertOpenData(*paths, choice, found.converted, diagnostics);
    } else if (Diagnostics ignored;
               paths->size() == 1 && isScenarioFile(InputFiles().read(found.file, ignored).value_or(Source()))) {
        return found;
    }
    auto composed = paths ? composeScenario(*paths, found.converted, diagnostics) : std::nullopt;
    if (!composed) {
        return std::nullopt;
    }
    for (const std::string& setting : choice.settings) {
        composed->text += setting.starts_with("day=") ? fmt::format("day = {}\n", tomlString(setting.substr(4))) : "";
    }
    found.converted.add(*composed);
    return ScenarioInMemory{composed->name, std::move(found.converted), true};
}

void setScenarioKey(LabFiles& files, const std::string& key, const std::string& literal)
{
    TomlText toml(files.source(files.scenario).text);
    toml.set(key, literal);
    files.setText(files.scenario, toml.text());
}

/// Where converted files are thought to lie until they are gathered with the others.
const char* const folderOfConverted = "/(converted)";

bool isForeignTimetable(const Source& source)
{
    return source.isXml() || trimmed(source.text).starts_with('[') || trimmed(source.text).starts_with('{');
}

/// Master data in XML add no vehicle by themselves, and an import copies them as they are.
bool hasForeignTrains(const LabFiles& files)
{
    return std::ranges::any_of(files.namedBy(files.scenario), [&](const auto& each) {
        const auto& [path, role] = each;
        const bool counts = role == LabFile::Role::Timetable || role == LabFile::Role::Trains;
        const Source source = counts ? files.source(path) : Source();
        return role == LabFile::Role::Timetable ? isForeignTimetable(source) : !source.text.empty() && !source.isXml();
    });
}

/// Takes vehicles and timetable as `raillab import` writes them, unless they are RailLab's own and need no more. The
/// scenario keeps its settings and its other files.
void adoptImport(LabFiles& files, const LoadedScenario& loaded, const Diagnostics& notes)
{
    using Role = LabFile::Role;
    const fs::path folder = folderOfConverted;
    LabFiles imported{folder / "scenario.toml"};
    for (auto& [path, bytes] : scenarioFolderOf(loaded, notes)) {
        imported.add(folder / path, path == "scenario.toml" ? Role::Scenario : Role::VehicleTable, std::move(bytes));
    }
    imported.all.at(folder / "trains.xml").role = Role::Trains;
    const auto adopt = [&](Role role) {
        for (const fs::path& path : imported.named(role)) {
            files.all[path] = {role, imported.all.at(path).bytes};
            for (const auto& table : imported.namedBy(path)) {
                files.all[table.first] = imported.all.at(table.first);
            }
        }
        files.name(role, imported.named(role));
    };
    const auto timetables = files.named(Role::Timetable);
    const bool addsVehicles = listedFleet(files).size() != loaded.scenario.network->fleet.size();
    if (addsVehicles) {
        adopt(Role::Trains);
    }
    if (addsVehicles || timetables.empty() || isForeignTimetable(files.source(timetables.front()))) {
        adopt(Role::Timetable);
    }
    files.all[folder / "notes.txt"] = {Role::Notes, imported.all.at(folder / "notes.txt").bytes};
}

/// Reads the track, and turns what is in another program's format into RailLab's.
class LabOpener {
public:
    LabOpener(LabFiles& files, Diagnostics& diagnostics)
        : m_files(files), m_diagnostics(diagnostics),
          m_scenario(readScenarioFile(files.source(files.scenario), {}, diagnostics))
    {
    }

    [[nodiscard]] const ScenarioFile& scenario() const { return m_scenario; }
    [[nodiscard]] bool hasConverted() const { return m_hasConverted; }

    std::optional<Layout> readTrack(bool hasHardware)
    {
        InputFiles inputs = inputsOfLoading();
        const auto& named = m_scenario.infrastructure;
        const auto source = named ? inputs.read(named->path, m_diagnostics, named->namedAt) : std::nullopt;
        if (!source || !m_files.all.contains(named->path)) {
            return std::nullopt;
        }
        const bool isOwn = isOwnLayout(*source);
        m_hasConverted = !isOwn || hasForeignTrains(m_files);
        auto layout = m_hasConverted ? importAll() : std::nullopt;
        if (!layout) {
            const std::size_t errors = m_diagnostics.errorCount();
            layout = isOwn ? readUnfinishedLayout(*source, m_diagnostics)
                           : readInfrastructure(*source, inputs, m_diagnostics).layout;
            if (m_diagnostics.errorCount() > errors) {
                return std::nullopt;
            }
            if (m_scenario.derivesProtection) {
                layout = withProtection(std::move(*layout), !hasHardware, m_diagnostics);
            }
        }
        if (m_scenario.derivesProtection) {
            setScenarioKey(m_files, "derive_protection", "false");
        }
        const auto isUndrawn = [](const Section& each) { return each.outline.empty(); };
        if (!m_hasConverted && (m_scenario.derivesProtection || std::ranges::any_of(layout->sections, isUndrawn))) {
            m_files.all.at(named->path).bytes.reset();
        }
        return layout;
    }

private:
    [[nodiscard]] InputFiles inputsOfLoading() const
    {
        InputFiles inputs;
        inputs.add({m_files.scenario, *m_files.all.at(m_files.scenario).bytes});
        for (const auto& [path, file] : m_files.all) {
            if (path != m_files.scenario) {
                inputs.add({path, *file.bytes});
            }
        }
        return inputs;
    }

    /// Nothing if the lab cannot be loaded. Only its track is converted then.
    std::optional<Layout> importAll()
    {
        Diagnostics notes;
        const auto loaded = loadScenarioFrom(inputsOfLoading(), {.file = m_files.scenario, .isForPlanning = true},
                                             WithoutRuns::SampleTrain, notes);
        if (!loaded) {
            return std::nullopt;
        }
        for (const auto& [severity, place, cause] : notes.all()) {
            severity == Diagnostic::Severity::Note ? m_diagnostics.note(place, cause)
                                                   : m_diagnostics.warn(place, cause);
        }
        adoptImport(m_files, *loaded, notes);
        if (const Duration setUp = loaded->scenario.settings.control.routeSetUp;
            setUp != m_scenario.settings.control.routeSetUp) {
            setScenarioKey(m_files, "control.route_set_up_s", fmt::to_string(toSeconds(setUp).seconds()));
        }
        return loaded->withoutOutside->infrastructure.layout();
    }

    LabFiles& m_files;
    Diagnostics& m_diagnostics;
    ScenarioFile m_scenario;
    bool m_hasConverted = false;
};

/// An import is a new lab, so the other scenarios on its source are no part of it.
void detachFromSource(LabFiles& files)
{
    for (auto& [path, file] : files.all) {
        if (file.role == LabFile::Role::Track) {
            file.role = LabFile::Role::Other; // It may be the timetable too.
        } else if (file.role == LabFile::Role::Scenario && path != files.scenario) {
            file.role = LabFile::Role::Unused;
        }
    }
    const fs::path track = fs::path(folderOfConverted) / "infrastructure.xml";
    files.all[track] = {LabFile::Role::Track};
    files.name(LabFile::Role::Track, {track});
}

} // namespace

LabDraft LabDraft::blank(std::string name)
{
    LabFiles files{fs::path(folderOfUnsavedLab) / "scenario.toml"};
    files.add(
        files.scenario, LabFile::Role::Scenario,
        fmt::format("version = 1\nname = {}\ninfrastructure = \"infrastructure.xml\"\ntrains = []\ntimetable = []\n",
                    tomlString(name)));
    files.all[files.scenario.parent_path() / "infrastructure.xml"] = {LabFile::Role::Track};
    return {std::move(name), {.file = "infrastructure.xml", .lineSpeed = 100_kmh}, std::move(files)};
}

std::optional<LabDraft> LabDraft::open(const std::string& scenario, ScenarioChoice choice, Diagnostics& diagnostics)
{
    const auto found = findScenario(scenario, bundledFolder());
    if (!found) {
        diagnostics.error({scenario}, found.error().reason);
        return std::nullopt;
    }
    choice.file = *found;
    auto given = scenarioFileFor(choice, diagnostics);
    if (!given) {
        return std::nullopt;
    }
    LabFileReader reader(given->file, std::move(given->converted));
    LabFiles& files = reader.files;
    if (!choice.hardware.empty()) {
        reader.add(absoluteFile(choice.hardware), LabFile::Role::Hardware);
    }
    if (const auto tracks = files.named(LabFile::Role::Track); !tracks.empty() && !given->isComposed) {
        reader.addNeighbours(tracks.front());
    }
    std::map<fs::path, std::size_t> hashes;
    for (const auto& [path, file] : files.all) {
        hashes[path] = std::hash<std::string>()(*file.bytes);
    }
    LabOpener opener(files, diagnostics);
    auto layout = opener.readTrack(!choice.hardware.empty());
    if (!layout) {
        return std::nullopt;
    }
    const bool isImport = given->isComposed || opener.hasConverted();
    const bool hasHome = !isImport && !isBundledFile(given->file);
    if (isImport) {
        detachFromSource(files);
    }
    if (!hasHome) {
        files = gatheredIn(folderOfUnsavedLab, files, given->isComposed ? Subfolders::Dropped : Subfolders::Kept);
    }
    layout->file = files.shortName(files.named(LabFile::Role::Track).front());
    const std::string& name = opener.scenario().name;
    LabDraft draft(name.empty() ? choice.file.stem().string() : name, std::move(*layout), std::move(files));
    if (hasHome) {
        draft.m_file = given->file;
        draft.m_hashesOnDisk = std::move(hashes);
    }
    return draft;
}

} // namespace raillab
