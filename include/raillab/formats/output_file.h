#pragma once

#include "raillab/core/result.h"
#include "raillab/formats/source.h"

#include <cstdio>
#include <filesystem>
#include <memory>

namespace raillab {

/// Every file is written through this. The text goes into a draft beside the file, which replaces it only once all is
/// on the disk. A device or a pipe cannot be replaced, and is written to.
class OutputFile {
public:
    [[nodiscard]] static Result<OutputFile> open(const std::filesystem::path& path);

    /// A failure shows in finish().
    void append(std::string_view text);
    /// Puts the draft on the disk. The old file is still as it was.
    Result<> finish();
    /// Finishes the draft, and gives it the file's name.
    Result<> commit();
    /// All its text, once.
    Result<> write(std::string_view text);

private:
    struct Closer {
        void operator()(std::FILE* stream) const;
    };
    struct Remover {
        void operator()(std::filesystem::path* draft) const;
    };

    std::filesystem::path m_path;
    std::unique_ptr<std::filesystem::path, Remover> m_draft;
    std::unique_ptr<std::FILE, Closer> m_stream;
    bool m_replaces = false;
    int m_error = 0; ///< The first errno.
};

/// Opens and writes it.
Result<> writeFile(const std::filesystem::path& path, std::string_view text);

/// Writes all of them or none. Without `force`, none if one is there already.
Result<> writeFolder(const std::filesystem::path& folder, const std::vector<FileCopy>& files, bool force);

} // namespace raillab
