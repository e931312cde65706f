#include "files/toml_text.h"

#include "raillab/core/text.h"

#include <fmt/format.h>
#include <toml++/toml.h>

namespace raillab {
namespace {

/// A scenario may have no more on a line, since the parser calls itself for each part of a dotted key.
constexpr std::ptrdiff_t mostDotsInTomlLine = 64;

/// The parser counts lines and characters from 1.
class TomlOffsets {
public:
    explicit TomlOffsets(std::string_view text) : m_text(text)
    {
        for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) {
            m_lineStarts.push_back(at + 1);
        }
    }

    [[nodiscard]] std::size_t of(toml::source_position position) const
    {
        std::size_t at = m_lineStarts[std::clamp<std::size_t>(position.line, 1, m_lineStarts.size()) - 1];
        for (auto column = position.column; column > 1 && at < m_text.size(); --column) {
            do {
                ++at;
            } while (at < m_text.size() && (static_cast<unsigned char>(m_text[at]) & 0xC0U) == 0x80U);
        }
        return at;
    }

    [[nodiscard]] TextEdit of(const toml::source_region& region) const { return {of(region.begin), of(region.end)}; }

    [[nodiscard]] TextEdit of(const toml::node& node) const
    {
        TextEdit item = of(node.source());
        item.text = node.is_string() ? node.as_string()->get() : m_text.substr(item.begin, item.end - item.begin);
        return item;
    }

    [[nodiscard]] std::vector<TextEdit> ofItems(const toml::node& node) const
    {
        if (!node.is_array()) {
            return {of(node)};
        }
        std::vector<TextEdit> items;
        for (const toml::node& each : *node.as_array()) {
            items.push_back(of(each));
        }
        return items;
    }

private:
    std::string_view m_text;
    std::vector<std::size_t> m_lineStarts{0};
};

std::optional<toml::table> parsedToml(const std::string& text)
{
    const auto isDeep = [](std::string_view line) {
        return !line.starts_with('#') && std::ranges::count(line, '.') > mostDotsInTomlLine;
    };
    try {
        return std::ranges::any_of(split(text, '\n'), isDeep) ? std::nullopt : std::optional(toml::parse(text));
    } catch (const toml::parse_error&) {
        return std::nullopt; // Loading the scenario says why.
    }
}

} // namespace

TomlText::TomlText(std::string text) : m_text(std::move(text))
{
    const auto root = parsedToml(m_text);
    m_isSound = root.has_value();
    const TomlOffsets offsets(m_text);
    for (std::vector<std::pair<std::string, const toml::table*>> open{{"", root ? &*root : nullptr}};
         root && !open.empty();) {
        const auto [prefix, table] = open.back();
        open.pop_back();
        const auto enter = [&](const std::string& name, const toml::node& node) {
            m_tables[name] = offsets.of(node.source().begin);
            open.emplace_back(name + '.', node.as_table());
        };
        for (const auto& [key, node] : *table) {
            const std::string name = prefix + std::string(key.str());
            if (node.is_table()) {
                enter(name, node);
            } else if (node.is_array_of_tables()) {
                for (int number = 0; const toml::node& each : *node.as_array()) {
                    enter(fmt::format("{}.{}", name, ++number), each);
                }
            } else {
                m_values[name] = {offsets.of(key.source()), offsets.of(node.source()), offsets.ofItems(node),
                                  static_cast<int>(node.source().begin.line)};
            }
        }
    }
}

std::vector<std::string> TomlText::items(const std::string& key) const
{
    std::vector<std::string> texts;
    if (has(key)) {
        std::ranges::transform(m_values.at(key).items, std::back_inserter(texts), &TextEdit::text);
    }
    return texts;
}

std::string TomlText::value(const std::string& key) const
{
    const auto all = items(key);
    return all.empty() ? "" : all.front();
}

int TomlText::lineOf(const std::string& key) const
{
    return has(key) ? m_values.at(key).line : 0;
}

std::vector<std::string> TomlText::keysIn(const std::string& table) const
{
    std::vector<std::string> keys;
    for (const auto& [key, value] : m_values) {
        if (key.starts_with(table + '.')) {
            keys.push_back(key.substr(table.size() + 1));
        }
    }
    return keys;
}

std::vector<std::string> TomlText::tablesOf(const std::string& list) const
{
    std::vector<std::string> tables;
    while (m_tables.contains(fmt::format("{}.{}", list, tables.size() + 1))) {
        tables.push_back(fmt::format("{}.{}", list, tables.size() + 1));
    }
    return tables;
}

bool TomlText::tryEdit(const TextEdit& edit, std::size_t values, const std::string& key)
{
    TomlText changed(withEdits(m_text, {edit}));
    const bool fits = m_isSound && changed.m_isSound && changed.m_values.size() == values;
    if (!fits || (!key.empty() && !changed.has(key))) {
        return false;
    }
    *this = std::move(changed);
    return true;
}

/// A table may have a header, dotted keys or braces, or may not be there yet.
std::vector<TextEdit> TomlText::waysToAdd(const std::string& key, const std::string& literal) const
{
    const std::string prefix = key.substr(0, key.rfind('.') + 1);
    const std::string table = prefix.substr(0, prefix.size() - 1);
    const std::string line = fmt::format("{} = {}", key.substr(prefix.size()), literal);
    std::size_t last = 0;
    for (const auto& [other, value] : m_values) {
        if (other.starts_with(prefix) && other.find('.', prefix.size()) == std::string::npos) {
            last = std::max(last, value.whole.end);
        }
    }
    const auto insertion = [](std::size_t at, const std::string& words) { return TextEdit{at, at, words}; };
    if (last > 0) {
        return {insertion(endOfLine(m_text, last), '\n' + line),
                insertion(endOfLine(m_text, last), '\n' + prefix + line), insertion(last, ", " + line)};
    }
    const std::size_t header = m_tables.contains(table) ? m_tables.at(table) : m_text.size();
    return {insertion(endOfLine(m_text, header), '\n' + line), insertion(0, line + '\n'),
            insertion(startOfLine(m_text, header), fmt::format("[{}]\n{}\n\n", table, line)),
            insertion(m_text.size(), fmt::format("\n[{}]\n{}\n", table, line))};
}

bool TomlText::set(const std::string& key, const std::string& literal)
{
    if (has(key)) {
        const TextEdit& old = m_values.at(key).whole;
        return tryEdit({old.begin, old.end, literal}, m_values.size(), key);
    }
    std::vector<TextEdit> ways = waysToAdd(key, literal);
    if (const std::size_t dot = key.rfind('.'); dot != std::string::npos && !m_tables.contains(key.substr(0, dot))) {
        ways.erase(ways.begin(), std::prev(ways.end()));
    }
    return std::ranges::any_of(ways, [&](const TextEdit& each) { return tryEdit(each, m_values.size() + 1, key); });
}

bool TomlText::setItem(const std::string& key, std::size_t index, const std::string& literal)
{
    const TextEdit& old = m_values.at(key).items.at(index);
    return tryEdit({old.begin, old.end, literal}, m_values.size(), key);
}

bool TomlText::renameKey(const std::string& key, const std::string& lastPart)
{
    const TextEdit& old = m_values.at(key).key;
    return tryEdit({old.begin, old.end, tomlString(lastPart)}, m_values.size());
}

bool TomlText::remove(const std::string& key)
{
    if (!has(key)) {
        return true;
    }
    const Value& old = m_values.at(key);
    return tryEdit({startOfLine(m_text, old.key.begin), endOfLine(m_text, old.whole.end) + 1}, m_values.size() - 1);
}

bool TomlText::addTable(const std::string& list, const std::string& lines)
{
    return tryEdit({m_text.size(), m_text.size(), fmt::format("\n[[{}]]\n{}", list, lines)},
                   m_values.size() + TomlText(lines).m_values.size());
}

bool TomlText::removeTable(const std::string& table)
{
    const std::vector<std::string> keys = keysIn(table);
    std::size_t last = m_tables.at(table);
    for (const std::string& key : keys) {
        last = std::max(last, m_values.at(fmt::format("{}.{}", table, key)).whole.end);
    }
    std::size_t first = startOfLine(m_text, m_tables.at(table));
    first -= std::string_view(m_text).substr(0, first).ends_with("\n\n") ? 1U : 0U;
    return tryEdit({first, endOfLine(m_text, last) + 1}, m_values.size() - keys.size());
}

std::string tomlString(std::string_view text)
{
    const bool hasLines = text.find('\n') != std::string_view::npos;
    std::string escaped;
    std::ptrdiff_t dots = 0;
    for (const char each : text) {
        dots = each == '\n' ? 0 : dots + (each == '.' ? 1 : 0);
        const auto code = static_cast<unsigned char>(each);
        if ((code < ' ' && each != '\n') || code == 0x7F || (each == '.' && dots > mostDotsInTomlLine / 2)) {
            escaped += fmt::format("\\u{:04X}", code);
        } else {
            escaped += each == '"' || each == '\\' ? std::string{'\\', each} : std::string{each};
        }
    }
    return hasLines ? "\"\"\"\n" + escaped + "\"\"\"" : '"' + escaped + '"';
}

} // namespace raillab
