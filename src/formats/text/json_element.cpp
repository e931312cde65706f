#include "text/json_element.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace raillab {
namespace {

constexpr std::size_t mostJsonErrors = 20;

int lineOfByte(std::string_view text, std::size_t byte)
{
    return 1 + static_cast<int>(std::ranges::count(text.substr(0, byte), '\n'));
}

std::optional<std::size_t> firstByteNestedTooDeeply(std::string_view text)
{
    std::int64_t depth = 0;
    bool isQuoted = false;
    for (std::size_t byte = 0; byte < text.size(); ++byte) {
        const char letter = text[byte];
        if (letter == '"') {
            isQuoted = !isQuoted;
        } else if (isQuoted) {
            byte += letter == '\\' ? 1 : 0;
        } else if (letter == ']' || letter == '}') {
            --depth;
        } else if ((letter == '[' || letter == '{') && ++depth > JsonFile::deepestNesting) {
            return byte;
        }
    }
    return std::nullopt;
}

/// The library's message without its code and position.
std::string jsonComplaint(std::string_view message, std::string_view endOfPrefix)
{
    const std::size_t end = message.find(endOfPrefix);
    return "this is not valid JSON: " +
           shortened(end == std::string_view::npos ? message : message.substr(end + endOfPrefix.size()), 160);
}

} // namespace

JsonFile::JsonFile(const Source& source, Diagnostics& diagnostics, Syntax syntax)
    : m_source(source), m_diagnostics(diagnostics)
{
    if (syntax == Syntax::JsonOrYaml && !trimmed(source.text).starts_with('{')) {
        parseYaml();
        return;
    }
    if (const auto byte = firstByteNestedTooDeeply(source.text)) {
        error(fmt::format("lists and objects are nested more than {} deep", deepestNesting),
              lineOfByte(source.text, *byte));
        return;
    }
    try {
        m_root = nlohmann::json::parse(source.text);
    } catch (const nlohmann::json::parse_error& failure) {
        error(jsonComplaint(failure.what(), " - "), lineOfByte(source.text, failure.byte - 1));
    } catch (const nlohmann::json::exception& failure) {
        error(jsonComplaint(failure.what(), "] "));
    }
}

void JsonFile::error(std::string cause, int line)
{
    if (++m_errors <= mostJsonErrors) {
        m_diagnostics.error(m_source.at(line), std::move(cause));
    } else if (m_errors == mostJsonErrors + 1) {
        m_diagnostics.error(m_source.at(0), "there are more errors, which are not shown");
    }
}

JsonElement JsonElement::operator[](std::string_view key) const
{
    JsonElement member(*m_file);
    member.m_value = exists() && m_value->contains(key) ? &*m_value->find(key) : nullptr;
    member.m_parent = this;
    member.m_key = key;
    return member;
}

JsonElement JsonElement::operator[](std::size_t index) const
{
    JsonElement item(*m_file);
    item.m_value = isList() && index < m_value->size() ? &m_value->at(index) : nullptr;
    item.m_parent = this;
    item.m_index = index;
    return item;
}

bool JsonElement::isObjectOf(std::span<const std::string_view> keys) const
{
    if (!exists() || !m_value->is_object()) {
        rejectAsNot("an object");
        return false;
    }
    for (auto member = m_value->begin(); member != m_value->end(); ++member) {
        if (std::ranges::find(keys, member.key()) == keys.end()) {
            const std::string key = shortened(member.key(), 40);
            reject(fmt::format("has the unknown key \"{}\"{}", key, suggestion(key, {keys.begin(), keys.end()})));
        }
    }
    return true;
}

bool JsonElement::isFormat(std::string_view name, int version) const
{
    const JsonElement format = (*this)["format"];
    const JsonElement given = (*this)["format_version"];
    if (!format.exists() || *format.m_value != name) {
        format.rejectAsNot(fmt::format("\"{}\"", name));
        return false;
    }
    if (!given.exists() || *given.m_value != version) {
        given.rejectAsNot(fmt::format("{}, which is the version that this RailLab reads", version));
        return false;
    }
    return true;
}

std::size_t JsonElement::length() const
{
    if (!exists() || !m_value->is_array()) {
        rejectAsNot("a list");
        return 0;
    }
    return m_value->size();
}

std::size_t JsonElement::length(std::size_t least) const
{
    const std::size_t size = length();
    if (isList() && size < least) {
        reject(fmt::format("must have at least {} {}", least, least == 1 ? "entry" : "entries"));
    }
    return size;
}

std::string JsonElement::label() const
{
    return exists() && m_value->is_number_integer() ? m_value->dump() : text().value_or("");
}

std::optional<double> JsonElement::real(double least, double most) const
{
    if (exists() && m_value->is_number() && m_value->get<double>() >= least && m_value->get<double>() <= most) {
        return m_value->get<double>();
    }
    rejectAsNot(fmt::format("a number from {} to {}", least, most));
    return std::nullopt;
}

std::optional<std::string> JsonElement::text() const
{
    if (!exists() || !m_value->is_string()) {
        rejectAsNot("a text in quotes");
        return std::nullopt;
    }
    return m_value->get<std::string>();
}

bool JsonElement::flag() const
{
    if (!exists() || !m_value->is_boolean()) {
        rejectAsNot("true or false");
        return false;
    }
    return m_value->get<bool>();
}

std::optional<std::int64_t> JsonElement::number(std::int64_t most) const
{
    if (exists() && m_value->is_number()) {
        const auto value = m_value->get<double>();
        // Above 2^53 only a number that was written without a point is exact.
        const bool isWhole = m_value->is_number_unsigned() || (value == std::floor(value) && value <= 0x1p53);
        if (value >= 0 && isWhole && m_value->get<std::uint64_t>() <= static_cast<std::uint64_t>(most)) {
            return m_value->get<std::int64_t>();
        }
    }
    rejectAsNot(fmt::format("a whole number from 0 to {}", most));
    return std::nullopt;
}

void JsonElement::reject(std::string_view complaint) const
{
    m_file->error(fmt::format("{} {}", name(), complaint));
}

std::string JsonElement::name() const
{
    if (m_parent == nullptr) {
        return "the file";
    }
    if (m_key.empty()) {
        return fmt::format("{}[{}]", m_parent->name(), m_index);
    }
    return m_parent->m_parent == nullptr ? std::string(m_key) : fmt::format("{}.{}", m_parent->name(), m_key);
}

void JsonElement::rejectAsNot(std::string_view expected) const
{
    if (!exists()) {
        reject("is missing");
    } else if (m_value->is_structured()) {
        reject(fmt::format("is {}, but must be {}", m_value->is_array() ? "a list" : "an object", expected));
    } else {
        const bool isQuoted = m_value->is_string() && parseNumber(m_value->get<std::string>()) &&
                              expected.find("number") != std::string_view::npos;
        reject(fmt::format("is {}, but must be {}{}",
                           shortened(m_value->dump(-1, ' ', false, nlohmann::json::error_handler_t::replace), 40),
                           expected, isQuoted ? ", without quotes" : ""));
    }
}

} // namespace raillab
