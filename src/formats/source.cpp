#include "raillab/formats/source.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

namespace raillab {
namespace {

constexpr std::uintmax_t largestFile = 1U << 30U;

void appendUtf8(std::string& text, char32_t code)
{
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const unsigned following = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
    text += static_cast<char>((0xFF80U >> following) | (code >> (6 * following)));
    for (unsigned i = following; i-- > 0;) {
        text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
    }
}

std::string fromUtf16(std::string_view bytes, bool bigEndian)
{
    const auto unit = [&](std::size_t at) -> char32_t {
        const auto byte = [&](std::size_t i) { return i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0U; };
        return bigEndian ? byte(at) << 8U | byte(at + 1) : byte(at + 1) << 8U | byte(at);
    };
    std::string text;
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        char32_t code = unit(at);
        if ((code & 0xFC00U) == 0xD800 && (unit(at + 2) & 0xFC00U) == 0xDC00) {
            at += 2;
            code = 0x10000 + ((code & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
        }
        appendUtf8(text, (code & ~0x7FFU) == 0xD800 ? U'\uFFFD' : code);
    }
    return text;
}

std::string fromWindows1252(std::string_view bytes)
{
    constexpr std::u32string_view from0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    std::string text;
    for (const char each : bytes) {
        const auto byte = static_cast<unsigned char>(each);
        appendUtf8(text, byte >= 0x80 && byte < 0xA0 ? from0x80[byte - 0x80U] : byte);
    }
    return text;
}

std::string toUtf8(std::string_view bytes, const std::string& name, Faults& faults)
{
    // Without a mark, UTF-16 shows in the zero byte of its first letter.
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 3 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0)) {
        return fromUtf16(bytes, false);
    }
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 3 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0)) {
        return fromUtf16(bytes, true);
    }
    if (isUtf8(bytes)) {
        return std::string(bytes);
    }
    const std::string prologue = bytes.starts_with("<?xml") ? folded(bytes.substr(0, bytes.find('>'))) : "";
    const bool declared = prologue.find("1252") != std::string::npos || prologue.find("8859-1") != std::string::npos;
    if (!declared && bytes.find('\0') == std::string_view::npos) {
        const auto lines = split(bytes, '\n');
        faults.warn({name, static_cast<int>(std::ranges::find_if_not(lines, isUtf8) - lines.begin()) + 1},
                    "this line is not UTF-8, so the file is read as Windows-1252; save it as UTF-8 if that is wrong");
    }
    return fromWindows1252(bytes);
}

std::string withLineFeeds(std::string text)
{
    std::size_t size = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const bool isReturn = text[i] == '\r';
        if (!isReturn || text[i + 1] != '\n') {
            text[size++] = isReturn ? '\n' : text[i];
        }
    }
    text.resize(size);
    return text;
}

} // namespace

bool Source::isXml() const
{
    return trimmed(text).starts_with('<');
}

std::optional<Source> decodeSource(std::string name, std::string_view bytes, Faults& faults)
{
    constexpr std::string_view mark = "\uFEFF";
    std::string text = withLineFeeds(toUtf8(bytes, name, faults));
    Source source{std::move(name), std::move(text)};
    while (source.text.starts_with(mark)) {
        source.text.erase(0, mark.size());
    }
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
        faults.error(source.at(0), "this is a workbook or an archive; save the table as CSV");
    } else if (source.text.find('\0') != std::string::npos) {
        faults.error(source.at(0), "this is not a text file");
    } else if (trimmed(source.text).empty()) {
        faults.error(source.at(0), "the file is empty");
    } else {
        return source;
    }
    return std::nullopt;
}

std::optional<Source> InputFiles::read(const std::filesystem::path& path, Faults& faults,
                                       const std::optional<Place>& namedAt)
{
    const auto refuse = [&](const std::string& cause) {
        faults.error(namedAt.value_or(Place{path.string()}),
                     fmt::format("cannot read {}: {}", namedAt ? '"' + path.string() + '"' : "the file", cause));
        return std::nullopt;
    };
    if (std::error_code ignored; is_directory(path, ignored)) {
        return refuse("it is a folder");
    }
    std::ifstream stream(path, std::ios::binary);
    if (!stream) {
        return refuse(std::generic_category().message(errno));
    }
    // In pieces, because a pipe has no size to ask for.
    std::string bytes;
    for (std::string piece(1U << 16U, '\0'); stream && bytes.size() <= largestFile;) {
        stream.read(piece.data(), std::ssize(piece));
        bytes.append(piece, 0, static_cast<std::size_t>(stream.gcount()));
    }
    if (stream.bad() || bytes.size() > largestFile) {
        return refuse(stream.bad() ? std::generic_category().message(errno) : "it is larger than 1 GiB");
    }
    auto source = decodeSource(path.string(), bytes, faults);
    if (std::ranges::count(m_files, path, &File::path) == 0) {
        m_files.push_back({path, std::move(bytes)});
    }
    return source;
}

std::filesystem::path beside(const Source& source, std::string path)
{
    std::ranges::replace(path, '\\', '/');
    return (std::filesystem::path(source.name).parent_path() / path).lexically_normal();
}

} // namespace raillab
