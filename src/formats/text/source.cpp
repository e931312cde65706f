#include "raillab/formats/source.h"

#include "raillab/core/result.h"
#include "raillab/core/text.h"
#include "workbook.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <fstream>

namespace raillab {
namespace {

constexpr std::uintmax_t largestFile = 1U << 28U;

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

/// What an XML declaration names as the encoding, in small letters.
std::string declaredEncoding(std::string_view bytes)
{
    const std::string_view start = trimmed(bytes.substr(0, 4096));
    const std::string declaration = start.starts_with("<?xml") ? folded(start.substr(0, start.find('>'))) : "";
    const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
    return open == std::string::npos
               ? ""
               : declaration.substr(open + 1, declaration.find_first_of("\"'/", open + 1) - open - 1);
}

Result<std::string> converted(std::string_view bytes, const std::string& encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (std::bit_cast<std::intptr_t>(converter) == -1) {
        return Refusal{fmt::format("the encoding \"{}\" is not known; save the file as UTF-8", encoding)};
    }
    std::string input(bytes);
    std::string text(4 * bytes.size(), '\0');
    char* from = input.data();
    char* to = text.data();
    std::size_t left = input.size();
    std::size_t room = text.size();
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    text.resize(text.size() - room);
    if (left > 0 || !isUtf8(text)) {
        return Refusal{
            fmt::format("line {} is not in the file's encoding, {}", std::ranges::count(text, '\n') + 1, encoding)};
    }
    return text;
}

Result<std::string> toUtf8(std::string_view bytes, const std::string& name, Diagnostics& diagnostics)
{
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return converted(bytes, "UTF-32");
    }
    // Without a mark, UTF-16 shows in the zero byte of its first letter.
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 3 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0)) {
        return fromUtf16(bytes, false);
    }
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 3 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0)) {
        return fromUtf16(bytes, true);
    }
    // An editor that saves as UTF-8 leaves the declaration as it was, and other encodings are hardly ever valid UTF-8.
    const std::string encoding = declaredEncoding(bytes);
    if (isUtf8(bytes) && !encoding.starts_with("iso-2022") && encoding != "utf-7") {
        return std::string(bytes);
    }
    const bool isWestern = encoding.ends_with("1252") || encoding.ends_with("8859-1") || encoding == "latin1";
    if (!isWestern && !encoding.empty() && !encoding.starts_with("utf-8") && !encoding.starts_with("utf-16")) {
        return converted(bytes, encoding);
    }
    if (!isWestern && bytes.find('\0') == std::string_view::npos) {
        const auto lines = split(bytes, '\n');
        diagnostics.warn(
            {name, static_cast<int>(std::ranges::find_if_not(lines, isUtf8) - lines.begin()) + 1},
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

std::optional<Source> decodeSource(std::string name, std::string_view bytes, Diagnostics& diagnostics)
{
    constexpr std::string_view mark = "\uFEFF";
    const bool isWorkbook = bytes.starts_with("PK\x03\x04");
    const auto table = isWorkbook ? workbookAsCsv(bytes, name, diagnostics) : std::string();
    auto text = table ? toUtf8(isWorkbook ? *table : bytes, name, diagnostics) : table;
    if (!text) {
        diagnostics.error({name}, text.error().reason);
        return std::nullopt;
    }
    Source source{std::move(name), withLineFeeds(std::move(*text))};
    std::string_view rest = source.text;
    while (rest.starts_with(mark)) {
        rest.remove_prefix(mark.size());
    }
    source.text.erase(0, source.text.size() - rest.size());
    if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
        diagnostics.error(source.at(0),
                          "this is an old .xls workbook, or has a password; save it as .xlsx, .ods or CSV");
    } else if (source.text.find('\0') != std::string::npos) {
        diagnostics.error(source.at(0), "this is not a text file");
    } else if (trimmed(source.text).empty()) {
        diagnostics.error(source.at(0), "the file is empty");
    } else {
        return source;
    }
    return std::nullopt;
}

std::optional<Source> InputFiles::read(const std::filesystem::path& path, Diagnostics& diagnostics,
                                       const std::optional<Place>& namedAt)
{
    const auto refuse = [&](const std::string& cause) {
        diagnostics.error(namedAt.value_or(Place{path.string()}),
                          fmt::format("cannot read {}: {}", namedAt ? '"' + path.string() + '"' : "the file", cause));
        return std::nullopt;
    };
    if (const auto known = std::ranges::find(m_files, path, &FileCopy::path); known != m_files.end()) {
        return decodeSource(path.string(), known->bytes, diagnostics);
    }
    if (std::error_code ignored; is_directory(path, ignored)) {
        return refuse("it is a folder");
    }
    const std::string tooLarge = fmt::format("it is larger than {} MiB", largestFile >> 20U);
    if (std::error_code error; file_size(path, error) > largestFile && !error) {
        return refuse(tooLarge);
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
        return refuse(stream.bad() ? std::generic_category().message(errno) : tooLarge);
    }
    auto source = decodeSource(path.string(), bytes, diagnostics);
    m_files.push_back({path, std::move(bytes)});
    return source;
}

std::filesystem::path beside(const Source& source, std::string path)
{
    std::ranges::replace(path, '\\', '/');
    return (std::filesystem::path(source.name).parent_path() / path).lexically_normal();
}

} // namespace raillab
