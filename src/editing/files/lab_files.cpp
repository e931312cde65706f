#include "raillab/editing/lab_files.h"

#include "files/toml_text.h"
#include "files/xml_text.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

namespace fs = std::filesystem;
using FileRole = LabFile::Role;
using FileKey = std::pair<FileRole, const char*>;

constexpr auto scenarioFileKeys = std::to_array<FileKey>({{FileRole::Track, "infrastructure"},
                                                          {FileRole::Trains, "trains"},
                                                          {FileRole::Timetable, "timetable"},
                                                          {FileRole::RouteSetting, "route_setting_plan"},
                                                          {FileRole::DelayTable, "delays"},
                                                          {FileRole::Connections, "connections"},
                                                          {FileRole::Disruptions, "disruptions"},
                                                          {FileRole::Passengers, "passengers"},
                                                          {FileRole::Lines, "lines"},
                                                          {FileRole::Addresses, "addresses"},
                                                          {FileRole::Other, "advice.traces"},
                                                          {FileRole::Other, "meets.estimator"}});

/// Is given each path as the file has it, and may change it.
using PathVisitor = std::function<void(std::string& written, FileRole role)>;

std::string withPathsOfToml(const std::string& text, const PathVisitor& visit)
{
    TomlText toml(text);
    for (const auto& [role, key] : scenarioFileKeys) {
        for (std::size_t index = 0; const std::string& old : toml.items(key)) {
            std::string written = old;
            if (!old.empty()) {
                visit(written, role);
            }
            if (written != old) {
                toml.setItem(key, index, tomlString(written));
            }
            ++index;
        }
    }
    return toml.text();
}

std::string withPathsOfTrains(const std::string& text, const PathVisitor& visit)
{
    std::vector<TextEdit> edits;
    for (const XmlRecord& train : xmlRecords(text, "Train")) {
        for (const char* field : {"Speed_levels", "Acceleration_table"}) {
            std::string written = train.value(field);
            if (!written.empty()) {
                visit(written, FileRole::VehicleTable);
            }
            if (written != train.value(field)) {
                edits.push_back(train.setting(field, written));
            }
        }
    }
    return withEdits(text, edits);
}

bool namesFiles(FileRole role)
{
    return role == FileRole::Scenario || role == FileRole::Hardware || role == FileRole::Trains;
}

std::string withPaths(FileRole role, const std::string& text, const PathVisitor& visit)
{
    return role == FileRole::Trains ? withPathsOfTrains(text, visit) : withPathsOfToml(text, visit);
}

fs::path firstFreePath(const fs::path& wanted, const std::function<bool(const fs::path&)>& isTaken)
{
    fs::path path = wanted;
    for (int number = 2; isTaken(path); ++number) {
        path =
            wanted.parent_path() / fmt::format("{}-{}{}", wanted.stem().string(), number, wanted.extension().string());
    }
    return path;
}

bool liesWithin(const fs::path& folder, const fs::path& path)
{
    return *path.lexically_relative(folder).begin() != "..";
}

/// The scenario, what lies beside it or in its delays folder, its hardware, and all that those name.
std::vector<fs::path> filesToGather(const LabFiles& files)
{
    const fs::path home = files.scenario.parent_path();
    std::vector wanted{files.scenario};
    for (const auto& [path, file] : files.all) {
        const bool isNear = path.parent_path() == home || path.parent_path() == home / "delays";
        const bool belongs =
            file.role == FileRole::Hardware || file.role == FileRole::Addresses || file.role == FileRole::Notes;
        if (path != files.scenario && file.role != FileRole::Unused && (isNear || belongs)) {
            wanted.push_back(path);
        }
    }
    for (std::size_t index = 0; index < wanted.size(); ++index) {
        for (const auto& [path, role] : files.namedBy(wanted[index])) {
            if (files.all.contains(path) && std::ranges::count(wanted, path) == 0) {
                wanted.push_back(path);
            }
        }
    }
    // Those in the folder keep their names, so they choose first.
    std::stable_partition(wanted.begin() + 1, wanted.end(),
                          [&](const fs::path& each) { return liesWithin(home, each); });
    return wanted;
}

fs::path nameInFolder(const LabFiles& files, const fs::path& path, Subfolders subfolders)
{
    if (path == files.scenario) {
        return "scenario.toml";
    }
    const bool stays = subfolders == Subfolders::Kept && liesWithin(files.scenario.parent_path(), path);
    return stays                                               ? fs::path(files.shortName(path))
           : files.all.at(path).role == FileRole::VehicleTable ? "vehicles" / path.filename()
                                                               : path.filename();
}

} // namespace

Source LabFiles::source(const Path& path) const
{
    const auto file = all.find(path);
    Diagnostics reportedByLoading;
    const bool isThere = file != all.end() && file->second.bytes;
    return (isThere ? decodeSource(path, *file->second.bytes, reportedByLoading) : std::nullopt).value_or(Source{path});
}

std::string LabFiles::shortName(const Path& path) const
{
    return path.is_absolute() ? path.lexically_relative(scenario.parent_path()) : path;
}

void LabFiles::setText(const Path& path, const std::string& text)
{
    LabFile& file = all.at(path);
    const std::string_view old = file.bytes ? std::string_view(*file.bytes) : "";
    // A spreadsheet that has saved it in another encoding knows UTF-8 by this mark.
    const std::string mark = "\xEF\xBB\xBF";
    const bool needsMark = old.starts_with(mark) || !isUtf8(old) || old.find('\0') != std::string_view::npos;
    const bool hasReturns = old.find("\r\n") != std::string_view::npos;
    file.bytes = std::make_shared<const std::string>((needsMark ? mark : "") +
                                                     (hasReturns ? replaced(text, "\n", "\r\n") : text));
}

void LabFiles::add(const Path& path, FileRole role, std::string bytes)
{
    all[path] = {role, std::make_shared<const std::string>(std::move(bytes))};
}

std::vector<std::pair<fs::path, FileRole>> LabFiles::namedBy(const Path& path) const
{
    std::vector<std::pair<Path, FileRole>> found;
    if (all.contains(path) && namesFiles(all.at(path).role)) {
        const Source naming = source(path);
        withPaths(all.at(path).role, naming.text, [&](const std::string& written, FileRole role) {
            found.emplace_back(beside(naming, written), role);
        });
    }
    return found;
}

std::vector<fs::path> LabFiles::named(FileRole role) const
{
    std::vector<Path> paths;
    for (const auto& [path, own] : namedBy(scenario)) {
        if (own == role) {
            paths.push_back(path);
        }
    }
    return paths;
}

void LabFiles::name(FileRole role, const std::vector<Path>& paths)
{
    const std::vector<Path> before = named(role);
    const char* key = std::ranges::find(scenarioFileKeys, role, &FileKey::first)->second;
    std::vector<std::string> items;
    std::ranges::transform(paths, std::back_inserter(items),
                           [&](const Path& each) { return tomlString(shortName(each)); });
    TomlText toml(source(scenario).text);
    if (paths.empty() && role != FileRole::Trains && role != FileRole::Timetable) {
        toml.remove(key);
    } else {
        toml.set(key, items.size() == 1 ? items.front() : fmt::format("[{}]", fmt::join(items, ", ")));
    }
    setText(scenario, toml.text());
    for (const Path& old : before) {
        const auto namesIt = [&](const auto& each) {
            return std::ranges::count(namedBy(each.first), old, &std::pair<Path, FileRole>::first) > 0;
        };
        if (all.contains(old) && std::ranges::none_of(all, namesIt)) {
            all.at(old).role = FileRole::Unused;
        }
    }
}

fs::path LabFiles::freePath(const std::string& wanted) const
{
    return firstFreePath(scenario.parent_path() / wanted, [&](const Path& path) {
        std::error_code ignored;
        return all.contains(path) ? all.at(path).role != FileRole::Unused : exists(path, ignored);
    });
}

void LabFiles::setTable(FileRole role, const std::string& usualName, const std::string& text)
{
    const std::vector<Path> paths = named(role);
    if (paths.size() == 1 && all.contains(paths.front()) && !all.at(paths.front()).isWorkbook() &&
        paths.front().extension() != ".json" && !source(paths.front()).isXml()) {
        setText(paths.front(), text);
        return;
    }
    const Path path = freePath(usualName);
    add(path, role, text);
    name(role, {path});
}

LabFiles gatheredIn(const fs::path& folder, const LabFiles& files, Subfolders subfolders)
{
    std::map<fs::path, fs::path> homes;
    LabFiles gathered{folder / "scenario.toml"};
    for (const fs::path& path : filesToGather(files)) {
        homes[path] = firstFreePath(folder / nameInFolder(files, path, subfolders),
                                    [&](const fs::path& each) { return gathered.all.contains(each); });
        gathered.all[homes[path]] = files.all.at(path);
    }
    for (const auto& move : homes) {
        const FileRole role = files.all.at(move.first).role;
        if (!namesFiles(role)) {
            continue;
        }
        const Source before = files.source(move.first);
        const std::string text = withPaths(role, before.text, [&](std::string& written, FileRole /*role*/) {
            const auto home = homes.find(beside(before, written));
            if (home != homes.end() &&
                (fs::path(written).is_absolute() || beside({move.second}, written) != home->second)) {
                written = home->second.lexically_relative(move.second.parent_path());
            }
        });
        if (text != before.text) {
            gathered.setText(move.second, text);
        }
    }
    return gathered;
}

} // namespace raillab
