#include "text/keys.h"

#include <toml++/toml.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

std::string textOf(const toml::node& node)
{
    std::ostringstream text;
    node.visit([&](const auto& value) { text << value; });
    return node.is_string() ? node.value_or(std::string()) : text.str();
}

std::optional<std::vector<std::string>> itemsOf(const toml::node& node)
{
    if (!node.is_array()) {
        return std::nullopt;
    }
    std::vector<std::string> items;
    std::transform(node.as_array()->begin(), node.as_array()->end(), std::back_inserter(items), textOf);
    return items;
}

/// The parser calls itself for each part of a dotted key, and for each bracket.
bool isWithinLimits(const Source& source, Diagnostics& diagnostics)
{
    constexpr std::size_t largestToml = 1U << 20U;
    constexpr std::ptrdiff_t mostDots = 64;
    if (source.text.size() > largestToml) {
        diagnostics.error(source.at(0), "a TOML file may have 1 MiB at most");
        return false;
    }
    const auto lines = split(source.text, '\n');
    const auto deep = std::ranges::find_if(lines, [](std::string_view line) {
        return !line.starts_with('#') && std::ranges::count(line, '.') > mostDots;
    });
    if (deep != lines.end()) {
        diagnostics.error(source.at(static_cast<int>(deep - lines.begin()) + 1),
                          fmt::format("a line may have {} dots at most", mostDots));
    }
    return deep == lines.end();
}

} // namespace

bool Keys::parse(int version)
{
    if (!isWithinLimits(m_source, m_diagnostics)) {
        return false;
    }
    try {
        const toml::table root = toml::parse(m_source.text);
        for (std::vector<std::pair<std::string, const toml::table*>> open{{"", &root}}; !open.empty();) {
            const auto [prefix, table] = open.back();
            open.pop_back();
            for (const auto& [key, node] : *table) {
                if (node.is_table()) {
                    open.emplace_back(fmt::format("{}{}.", prefix, key.str()), node.as_table());
                } else if (node.is_array_of_tables()) {
                    for (int number = 0; const toml::node& each : *node.as_array()) {
                        open.emplace_back(fmt::format("{}{}.{}.", prefix, key.str(), ++number), each.as_table());
                    }
                } else {
                    const auto line = static_cast<int>(node.source().begin.line);
                    m_values[prefix + std::string(key.str())] = {textOf(node), m_source.at(line), itemsOf(node)};
                }
            }
        }
    } catch (const toml::parse_error& error) {
        m_diagnostics.error(m_source.at(static_cast<int>(error.source().begin.line)),
                            fmt::format("this is not valid TOML: {}{}", error.description(),
                                        error.description().find("escape") != std::string_view::npos
                                            ? "; write a path with / and not \\"
                                            : ""));
        return false;
    }
    const auto written = text("version");
    if (written && parseNumber(*written) != version) {
        reject("version", fmt::format("{} for this RailLab", version));
        return false;
    }
    return true;
}

void Keys::change(std::string_view assignment, std::string_view prefix)
{
    const Place place{fmt::format("--set {}", assignment)};
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
        m_diagnostics.error(place, "expected KEY=VALUE");
        return;
    }
    m_values[std::string(trimmed(assignment.substr(0, equals)).substr(prefix.size()))] = {
        std::string(trimmed(assignment.substr(equals + 1))), place};
}

std::optional<std::string> Keys::text(const std::string& key)
{
    m_known.push_back(key);
    const auto found = m_values.find(key);
    return found == m_values.end() ? std::nullopt : std::optional(found->second.text);
}

std::vector<std::string> Keys::texts(const std::string& key)
{
    const auto written = text(key);
    return written ? m_values.at(key).items.value_or(std::vector{*written}) : std::vector<std::string>();
}

std::optional<LabTime> Keys::time(const std::string& key)
{
    const auto written = text(key);
    const auto time = parseClock(written.value_or(""));
    if (written && !time) {
        reject(key, "a time such as 06:00:00");
    }
    return time;
}

std::vector<LabTime> Keys::times(const std::string& key)
{
    std::vector<LabTime> all;
    for (const std::string& item : texts(key)) {
        const auto time = parseClock(item);
        time ? all.push_back(*time) : reject(key, "a list of times such as [06:00:00, 06:30:00]");
    }
    return all;
}

std::optional<NamedFile> Keys::file(const std::string& key, bool required)
{
    const auto path = text(key);
    if (!path && required) {
        m_diagnostics.error(m_source.at(0), fmt::format("the key {0} is missing; add a line {0} = \"FILE\"", key));
    }
    return path ? std::optional(NamedFile{beside(m_source, *path), placeOf(key)}) : std::nullopt;
}

std::vector<NamedFile> Keys::files(const std::string& key)
{
    const auto single = file(key, true);
    std::vector<NamedFile> named;
    if (single) {
        for (const std::string& path : m_values.at(key).items.value_or(std::vector{m_values.at(key).text})) {
            named.push_back({beside(m_source, path), single->namedAt});
        }
    }
    return named;
}

std::vector<std::string> Keys::keysUnder(std::string_view prefix) const
{
    std::vector<std::string> keys;
    for (auto each = m_values.lower_bound(std::string(prefix));
         each != m_values.end() && each->first.starts_with(prefix); ++each) {
        keys.push_back(each->first);
    }
    return keys;
}

Place Keys::placeOf(const std::string& key) const
{
    return m_values.contains(key) ? m_values.at(key).place : m_source.at(0);
}

void Keys::reject(const std::string& key, const std::string& expected)
{
    m_diagnostics.error(placeOf(key),
                        fmt::format("{} is \"{}\", but must be {}", key, m_values.at(key).text, expected));
}

void Keys::rejectUnknown()
{
    const std::set known(m_known.begin(), m_known.end());
    for (const auto& [key, value] : m_values) {
        if (!known.contains(key) && !m_diagnostics.isFull()) {
            m_diagnostics.error(value.place, fmt::format("unknown key \"{}\"{}", key, suggestion(key, m_known)));
        }
    }
}

} // namespace raillab
