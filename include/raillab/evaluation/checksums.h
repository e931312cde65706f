#pragma once

#include "raillab/evaluation/recording.h"

#include <map>

namespace raillab {

/// Makes a run's `checksums.jsonl`: one for each input, and one for the journal so far after every hundred lines. So a
/// change is found to within those, also in a run that was cut off. It shows mishaps and edits, not forgery.
class Checksums {
public:
    static constexpr const char* fileName = "checksums.jsonl";

    Checksums();

    /// `path` is within the run's folder.
    void addFile(const std::filesystem::path& path, std::string_view bytes);
    /// Of a file that grows. Its checksum is added by close().
    void addToFile(const std::string& name, std::string_view bytes);
    /// Of the journal, without its end of line.
    void addLine(std::string_view line);
    /// The journal gets no more lines.
    void close();
    [[nodiscard]] std::string takeNewLines();

private:
    void addCheckpoint(bool isLast);

    std::string m_text;
    std::string m_unchecked; ///< The lines since the last checkpoint. One long piece is quicker than many short ones.
    std::map<std::string, std::uint32_t> m_growing;
    std::size_t m_lines = 0;
    std::uint32_t m_checksum = 0;
};

/// From where on a file of the run may have been changed. Nothing if all agree, or the run has no checksums.
[[nodiscard]] std::optional<Place> firstWrongChecksum(const Recording& recording);

/// Nothing unless it is a regular file.
[[nodiscard]] std::optional<std::string> bytesOfFile(const std::filesystem::path& path);

} // namespace raillab
