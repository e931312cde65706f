#pragma once

#include "raillab/core/diagnostics.h"

#include <array>
#include <filesystem>
#include <optional>
#include <string_view>

namespace raillab {

/// A user's file as UTF-8 with LF line ends.
struct Source {
    std::string name; ///< As faults show it.
    std::string text;

    [[nodiscard]] Place at(int line) const { return {name, line}; }
    [[nodiscard]] bool isXml() const;
};

/// Takes UTF-8, UTF-16, Windows-1252 and whatever XML declares, with or without a byte order mark, and any line ends.
/// An .xlsx or .ods workbook becomes CSV.
[[nodiscard]] std::optional<Source> decodeSource(std::string name, std::string_view bytes, Diagnostics& diagnostics);

struct FileCopy {
    std::filesystem::path path;
    std::string bytes;
};

/// Reads files, and keeps their bytes for the run's folder.
class InputFiles {
public:
    /// `namedAt` is blamed if the file cannot be read; by default, the file itself is.
    [[nodiscard]] std::optional<Source> read(const std::filesystem::path& path, Diagnostics& diagnostics,
                                             const std::optional<Place>& namedAt = std::nullopt);

    /// One that is on no disk. read() finds it by its name.
    void add(const Source& source) { m_files.push_back({source.name, source.text}); }

    [[nodiscard]] const std::vector<FileCopy>& files() const { return m_files; }

private:
    std::vector<FileCopy> m_files;
};

/// How many there are of each thing, by the names that `check` prints.
using Census = std::vector<std::pair<std::string, std::size_t>>;

/// A path written in a file is relative to that file. Backslashes count as slashes.
[[nodiscard]] std::filesystem::path beside(const Source& source, std::string path);

/// The endings of files that hold a table.
inline constexpr std::array tableEndings{".csv", ".xlsx", ".ods"};

} // namespace raillab
