#pragma once

#include "raillab/formats/source.h"

#include <map>
#include <memory>

namespace raillab {

struct LabFile {
    /// Recovery stores these by number, so new ones go to the end.
    enum class Role : std::uint8_t {
        Unused, ///< No scenario names it any more.
        Scenario,
        Hardware,
        Track,
        Trains,
        VehicleTable,
        Timetable,
        RouteSetting,
        DelayTable,
        Connections,
        Disruptions,
        Passengers,
        Lines,
        Addresses,
        Notes,
        Other
    };

    Role role = Role::Other;
    /// As on the disk. Null for a track that has yet to be written out.
    std::shared_ptr<const std::string> bytes;
    /// A name in it has changed, but it is a workbook, and RailLab cannot write those.
    bool isOutOfDate = false;

    [[nodiscard]] bool isWorkbook() const { return bytes && bytes->starts_with("PK\x03\x04"); }
};

/// The files of a lab in memory, by their absolute paths. A copy is cheap, since it shares their bytes.
struct LabFiles {
    using Path = std::filesystem::path;

    Path scenario;
    std::map<Path, LabFile> all; ///< With those of other scenarios on the same track.

    /// Its text is empty if there is no such file, or if it cannot be read.
    [[nodiscard]] Source source(const Path& path) const;
    /// From the scenario's folder.
    [[nodiscard]] std::string shortName(const Path& path) const;
    /// Keeps the kind of line ends that the file has.
    void setText(const Path& path, const std::string& text);
    void add(const Path& path, LabFile::Role role, std::string bytes);

    /// The files that a scenario, hardware or trains file names, whether they are there or not.
    [[nodiscard]] std::vector<std::pair<Path, LabFile::Role>> namedBy(const Path& path) const;
    /// Those of this role that the scenario names.
    [[nodiscard]] std::vector<Path> named(LabFile::Role role) const;
    /// Makes the scenario name these, in place of those of the role that it names now.
    void name(LabFile::Role role, const std::vector<Path>& paths);
    /// Beside the scenario: this name, or the same with a number if another file has it.
    [[nodiscard]] Path freePath(const std::string& wanted) const;
    /// Gives the scenario's table of this role a new text. In place of a workbook, or of none, it gets a new file.
    void setTable(LabFile::Role role, const std::string& usualName, const std::string& text);
};

enum class Subfolders : std::uint8_t { Kept, Dropped };

/// The lab in that folder, with all that it needs and with `scenario.toml` as its scenario file. Scenarios of other
/// folders are left behind.
[[nodiscard]] LabFiles gatheredIn(const std::filesystem::path& folder, const LabFiles& files,
                                  Subfolders subfolders = Subfolders::Kept);

} // namespace raillab
