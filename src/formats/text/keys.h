#pragma once

#include "raillab/core/text.h"
#include "raillab/formats/scenario_file.h"

#include <fmt/format.h>

#include <map>

namespace raillab {

/// A TOML file's values as text, by dotted key. The tables of a list are numbered from 1, as in `fault.1.kind`.
/// Whatever nobody asks for is a misspelt key.
class Keys {
public:
    Keys(const Source& source, Diagnostics& diagnostics) : m_source(source), m_diagnostics(diagnostics) {}

    /// Returns false if the file is not TOML, or of another version.
    bool parse(int version);
    /// By `--set KEY=VALUE`, where the key has a prefix that it has not in the file.
    void change(std::string_view assignment, std::string_view prefix = {});

    std::optional<std::string> text(const std::string& key);
    /// A list of them, or one.
    std::vector<std::string> texts(const std::string& key);
    std::optional<LabTime> time(const std::string& key);
    /// A list of them, or one.
    std::vector<LabTime> times(const std::string& key);
    std::optional<NamedFile> file(const std::string& key, bool required);
    /// A required one, or a list of any length.
    std::vector<NamedFile> files(const std::string& key);

    /// Reads a number in the key's unit, and leaves `value` alone if there is none.
    template <typename Value, typename Unit>
    void read(const std::string& key, Value& value, Unit unit, double least, double most)
    {
        const auto written = text(key);
        const auto number = parseNumber(written.value_or(""));
        if (number && *number >= least && *number <= most) {
            value = unit(*number);
        } else if (written) {
            reject(key, fmt::format("a number from {} to {}", least, most));
        }
    }

    template <typename Value>
    void choose(const std::string& key, Value& value, const std::map<std::string, Value>& choices)
    {
        const auto written = text(key);
        if (const auto found = choices.find(folded(written.value_or(""))); found != choices.end()) {
            value = found->second;
        } else if (written) {
            reject(key, fmt::format("\"{}\"", fmt::join(choices | std::views::keys, "\" or \"")));
        }
    }

    /// `names` are those of the enumerators, in order.
    template <typename Enum, std::size_t Count>
    void choose(const std::string& key, Enum& value, const std::array<std::string_view, Count>& names)
    {
        std::map<std::string, Enum> choices;
        std::ranges::for_each(names,
                              [&](std::string_view name) { choices.emplace(name, enumNamed<Enum>(names, name)); });
        choose(key, value, choices);
    }

    void flag(const std::string& key, bool& value) { choose(key, value, {{"false", false}, {"true", true}}); }

    [[nodiscard]] std::vector<std::string> keysUnder(std::string_view prefix) const;
    /// That of the file as a whole if the key is not there.
    [[nodiscard]] Place placeOf(const std::string& key) const;

    void reject(const std::string& key, const std::string& expected);
    void rejectUnknown();

private:
    struct Written {
        std::string text;
        Place place;
        std::optional<std::vector<std::string>> items; ///< Of a list.
    };

    const Source& m_source;
    Diagnostics& m_diagnostics;
    std::map<std::string, Written> m_values;
    std::vector<std::string> m_known;
};

// clang-format off
inline double plain(double value) { return value; }
inline double percent(double value) { return value / 100; }
template <typename Number> Number whole(double value) { return static_cast<Number>(value); }
inline Duration inMilliseconds(double value) { return Duration(std::llround(value)); }
inline Duration inSeconds(double value) { return inMilliseconds(value * 1000); }
inline Duration inMinutes(double value) { return inSeconds(value * 60); }
// clang-format on

} // namespace raillab
