#include "raillab/evaluation/checksums.h"

#include "raillab/core/text.h"

#include <nlohmann/json.hpp>
#include <zlib.h>

#include <fstream>
#include <sstream>
#include <utility>

namespace raillab {
namespace {

constexpr int checksumsVersion = 1;
constexpr std::size_t linesPerCheckpoint = 100;

std::uint32_t crcOf(std::string_view bytes, std::uint32_t before = 0)
{
    const auto* data = static_cast<const Bytef*>(static_cast<const void*>(bytes.data()));
    return bytes.empty() ? before : static_cast<std::uint32_t>(crc32_z(before, data, bytes.size()));
}

std::string lineOf(const nlohmann::ordered_json& object)
{
    return object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

/// Follows the checkpoints through a journal.
class JournalVerifier {
public:
    explicit JournalVerifier(const Recording& recording) : m_recording(recording) {}

    [[nodiscard]] std::optional<Place> check(const nlohmann::json& checkpoint)
    {
        const auto& lines = m_recording.lines();
        const std::size_t count = checkpoint.at("lines");
        const Place block{m_recording.file(), static_cast<int>(m_verified) + 1};
        if (count > lines.size()) { // A journal that was cut short just ends early.
            return m_recording.isComplete() ? std::optional(block) : std::nullopt;
        }
        for (; m_verified < count; ++m_verified) {
            m_checksum = crcOf(lines[m_verified], m_checksum);
        }
        const bool hasGrown = checkpoint.contains("last") && count < lines.size();
        return m_checksum != checkpoint.at("crc32") || hasGrown ? std::optional(block) : std::nullopt;
    }

private:
    const Recording& m_recording;
    std::size_t m_verified = 0;
    std::uint32_t m_checksum = 0;
};

} // namespace

Checksums::Checksums() : m_text(lineOf({{"format", "raillab-checksums"}, {"version", checksumsVersion}})) {}

void Checksums::addFile(const std::filesystem::path& path, std::string_view bytes)
{
    m_text += lineOf({{"file", path.generic_string()}, {"crc32", crcOf(bytes)}});
}

void Checksums::addToFile(const std::string& name, std::string_view bytes)
{
    m_growing[name] = crcOf(bytes, m_growing[name]);
}

void Checksums::addLine(std::string_view line)
{
    m_unchecked += line;
    if (++m_lines % linesPerCheckpoint == 0) {
        addCheckpoint(false);
    }
}

void Checksums::close()
{
    addCheckpoint(true);
    for (const auto& [name, checksum] : m_growing) {
        m_text += lineOf({{"file", name}, {"crc32", checksum}});
    }
}

std::string Checksums::takeNewLines()
{
    return std::exchange(m_text, {});
}

void Checksums::addCheckpoint(bool isLast)
{
    m_checksum = crcOf(m_unchecked, m_checksum);
    m_unchecked.clear();
    nlohmann::ordered_json checkpoint{{"file", journalName}, {"lines", m_lines}, {"crc32", m_checksum}};
    if (isLast) {
        checkpoint["last"] = true;
    }
    m_text += lineOf(checkpoint);
}

std::optional<Place> firstWrongChecksum(const Recording& recording)
{
    const std::filesystem::path file = recording.folder() / Checksums::fileName;
    const std::string text = bytesOfFile(file).value_or("");
    const auto lines = split(text, '\n'); // The last is empty, or was cut off.
    JournalVerifier journal(recording);
    for (std::size_t index = 0; index + 1 < lines.size(); ++index) {
        try {
            const auto line = nlohmann::json::parse(lines[index]);
            if (index == 0) {
                if (line.at("version") != checksumsVersion) {
                    return std::nullopt;
                }
            } else if (line.at("file") == journalName) {
                if (auto wrong = journal.check(line)) {
                    return wrong;
                }
            } else if (const auto input = recording.folder() / line.at("file").get<std::string>();
                       crcOf(bytesOfFile(input).value_or("")) != line.at("crc32")) {
                return Place{input};
            }
        } catch (const nlohmann::json::exception&) {
            return Place{file, static_cast<int>(index) + 1};
        }
    }
    // Those of the inputs are written when a run begins.
    return lines.size() < 3 && !recording.choice().isOfFirstRelease ? std::optional(Place{file}) : std::nullopt;
}

std::optional<std::string> bytesOfFile(const std::filesystem::path& path)
{
    if (std::error_code ignored; !is_regular_file(path, ignored)) {
        return std::nullopt;
    }
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    return bytes.str();
}

} // namespace raillab
