#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <numeric>

namespace raillab {
namespace {

constexpr std::array<std::string_view, 6> blanks = {" ", "\t", "\r", "\n", "\u00A0", "\u202F"};

std::size_t leadingBlank(std::string_view text)
{
    if (text.empty() || (text.front() > ' ' && text.front() <= '~')) {
        return 0;
    }
    const auto* blank = std::ranges::find_if(blanks, [&](std::string_view each) { return text.starts_with(each); });
    return blank == blanks.end() ? 0 : blank->size();
}

std::size_t trailingBlank(std::string_view text)
{
    if (text.empty() || (text.back() > ' ' && text.back() <= '~')) {
        return 0;
    }
    const auto* blank = std::ranges::find_if(blanks, [&](std::string_view each) { return text.ends_with(each); });
    return blank == blanks.end() ? 0 : blank->size();
}

std::size_t editDistance(std::string_view a, std::string_view b)
{
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

template <typename Number>
std::optional<Number> parseWhole(std::string_view text)
{
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

} // namespace

std::string_view trimmed(std::string_view text)
{
    while (const std::size_t size = leadingBlank(text)) {
        text.remove_prefix(size);
    }
    while (const std::size_t size = trailingBlank(text)) {
        text.remove_suffix(size);
    }
    return text;
}

std::vector<std::string_view> split(std::string_view text, char separator)
{
    std::vector<std::string_view> parts;
    for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        parts.push_back(trimmed(text.substr(0, end)));
        text.remove_prefix(end + 1);
    }
    parts.push_back(trimmed(text));
    return parts;
}

std::string folded(std::string_view text)
{
    std::string result;
    for (text = trimmed(text); !text.empty();) {
        if (leadingBlank(text) > 0) {
            result += ' ';
            text = trimmed(text);
            continue;
        }
        const auto byte = static_cast<unsigned char>(text.front());
        // In UTF-8 the capitals of Latin-1 are C3 80 to C3 9E, and their small letters lie 32 higher, as in ASCII.
        const bool capital = (byte >= 'A' && byte <= 'Z') || (result.ends_with('\xC3') && byte >= 0x80 && byte <= 0x9E);
        result += static_cast<char>(capital ? byte + 32 : byte);
        text.remove_prefix(1);
    }
    return result;
}

std::string replaced(std::string_view text, std::string_view part, std::string_view by)
{
    std::string result;
    for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part)) {
        result.append(text.substr(0, at)).append(by);
        text.remove_prefix(at + part.size());
    }
    return result.append(text);
}

std::string shortened(std::string_view text, std::size_t bytes)
{
    if (text.size() <= bytes) {
        return std::string(text);
    }
    while (bytes > 0 && (static_cast<unsigned char>(text[bytes]) & 0xC0U) == 0x80) {
        --bytes;
    }
    return std::string(text.substr(0, bytes)) + "...";
}

std::string withPlainDashes(std::string_view text)
{
    std::string result(text);
    for (const std::string_view dash : {"\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2015", "\u2212"}) {
        result = replaced(result, dash, "-");
    }
    return result;
}

bool isUtf8(std::string_view text)
{
    for (std::size_t i = 0; i < text.size();) {
        const auto lead = static_cast<unsigned char>(text[i++]);
        if (lead < 0x80) {
            continue;
        }
        const auto following = static_cast<std::size_t>(std::countl_one(lead) - 1);
        if (following < 1 || following > 3 || i + following > text.size()) {
            return false;
        }
        std::uint32_t code = lead & (0x3FU >> following);
        for (const char each : text.substr(i, following)) {
            const auto byte = static_cast<unsigned char>(each);
            if ((byte & 0xC0U) != 0x80) {
                return false;
            }
            code = code << 6U | (byte & 0x3FU);
        }
        i += following;
        constexpr std::array<std::uint32_t, 4> lowest = {0, 0x80, 0x800, 0x10000};
        if (code < lowest[following] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
            return false;
        }
    }
    return true;
}

std::string printable(std::string_view text)
{
    const bool valid = isUtf8(text);
    std::string result;
    for (const char each : text) {
        const auto byte = static_cast<unsigned char>(each);
        const bool shows = byte >= ' ' && (byte < 0x7F || (valid && byte > 0x7F));
        result += shows ? std::string(1, each) : fmt::format("\\x{:02X}", byte);
    }
    return result;
}

std::optional<double> parseNumber(std::string_view text)
{
    text = trimmed(text);
    if (text.starts_with('+')) {
        text.remove_prefix(1);
    }
    std::string plain = text.starts_with('\xE2') ? withPlainDashes(text) : std::string(text);
    std::ranges::replace(plain, ',', '.');
    const auto value = parseWhole<double>(plain);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::uint32_t> parseCount(std::string_view text)
{
    return parseWhole<std::uint32_t>(text);
}

std::optional<std::uint32_t> parseHex(std::string_view text)
{
    std::uint32_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, 16);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

std::optional<std::uint32_t> parseAddress(std::string_view text)
{
    return text.starts_with("0x") || text.starts_with("0X") ? parseHex(text.substr(2)) : parseCount(text);
}

std::string suggestion(std::string_view wrong, const std::vector<std::string>& names)
{
    constexpr std::size_t longestName = 80;
    const std::string wanted = folded(wrong.substr(0, longestName));
    const std::string* best = nullptr;
    std::size_t bestDistance = 2 + wanted.size() / 4;
    for (const std::string& name : names) {
        if (name.size() > 2 * longestName) {
            continue;
        }
        if (const std::size_t distance = editDistance(wanted, folded(name)); distance < bestDistance) {
            best = &name;
            bestDistance = distance;
        }
    }
    return best != nullptr ? "; did you mean \"" + *best + "\"?" : "";
}

} // namespace raillab
