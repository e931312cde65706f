#pragma once

#include "raillab/core/result.h"
#include "raillab/formats/source.h"

#include <QFileDevice>

#include <filesystem>
#include <memory>

namespace raillab {

/// A file is replaced only once the new one is whole. A device or a pipe cannot be replaced, and is written to.
class OutputFile {
public:
    [[nodiscard]] static Result<OutputFile> open(const std::filesystem::path& path);

    /// All its text, once.
    Result<> write(std::string_view text);

private:
    std::unique_ptr<QFileDevice> m_file;
};

/// Opens and writes it.
Result<> writeFile(const std::filesystem::path& path, std::string_view text);

/// Without `force`, it writes none of them if one is there already.
Result<> writeFolder(const std::filesystem::path& folder, const std::vector<FileCopy>& files, bool force);

} // namespace raillab
