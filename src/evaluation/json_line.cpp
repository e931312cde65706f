#include "raillab/evaluation/json_line.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <charconv>

namespace raillab {
namespace {

/// As a decimal number without trailing zeros.
void appendThousandths(std::string& text, std::int64_t count)
{
    std::array<char, 32> digits{'-'};
    char* end = std::to_chars(&digits[count < 0 ? 1 : 0], &digits[24], std::abs(count) / 1000).ptr;
    if (std::int64_t rest = std::abs(count) % 1000; rest > 0) {
        for (*end++ = '.'; rest > 0; rest = rest % 100 * 10) {
            *end++ = static_cast<char>('0' + rest / 100);
        }
    }
    text.append(digits.data(), end);
}

} // namespace

JsonLine::JsonLine(std::string& text, LabTime time) : m_text(text)
{
    m_text += R"({"time_s":)";
    appendThousandths(m_text, time.time_since_epoch().count());
}

void JsonLine::add(std::string_view key, double value)
{
    constexpr double largestExact = 1e12;
    addKey(key);
    if (std::abs(value) < largestExact) {
        appendThousandths(m_text, std::llround(value * 1000));
    } else {
        m_text += std::isfinite(value) ? fmt::format("{:.6g}", value) : "null";
    }
}

void JsonLine::add(std::string_view key, std::string_view value)
{
    addKey(key);
    if (std::ranges::all_of(value, [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; })) {
        ((m_text += '"') += value) += '"';
    } else {
        m_text += nlohmann::json(value).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    }
}

void JsonLine::addFlag(std::string_view key, bool isSet)
{
    if (isSet) {
        addKey(key);
        m_text += "true";
    }
}

void JsonLine::addKey(std::string_view key)
{
    m_text += ',';
    ((m_text += '"') += key) += '"';
    m_text += ':';
}

} // namespace raillab
