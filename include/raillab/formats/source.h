#pragma once

#include "raillab/core/faults.h"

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

/// Takes UTF-8, UTF-16 and Windows-1252, with or without a byte order mark, and any line ends.
[[nodiscard]] std::optional<Source> decodeSource(std::string name, std::string_view bytes, Faults& faults);

/// Reads files, and keeps their bytes for the run's folder.
class InputFiles {
public:
    struct File {
        std::filesystem::path path;
        std::string bytes;
    };

    /// `namedAt` is blamed if the file cannot be read; by default, the file itself is.
    [[nodiscard]] std::optional<Source> read(const std::filesystem::path& path, Faults& faults,
                                             const std::optional<Place>& namedAt = std::nullopt);

    [[nodiscard]] const std::vector<File>& files() const { return m_files; }

private:
    std::vector<File> m_files;
};

/// A path written in a file is relative to that file. Backslashes count as slashes.
[[nodiscard]] std::filesystem::path beside(const Source& source, std::string path);

} // namespace raillab
