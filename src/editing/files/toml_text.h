#pragma once

#include "files/text_edit.h"

#include <map>
#include <optional>

namespace raillab {

/// A TOML file that is changed in place, so that its comments and its order stay. Keys are dotted, and the tables of a
/// list are numbered from 1, as in `line.2.name`. A change that would spoil the file is not made, and returns false.
class TomlText {
public:
    explicit TomlText(std::string text);

    [[nodiscard]] const std::string& text() const { return m_text; }
    [[nodiscard]] bool has(const std::string& key) const { return m_values.contains(key); }
    /// A list of them, or one.
    [[nodiscard]] std::vector<std::string> items(const std::string& key) const;
    /// Empty if there is none.
    [[nodiscard]] std::string value(const std::string& key) const;
    [[nodiscard]] int lineOf(const std::string& key) const;
    /// What follows the table's name in each of its keys.
    [[nodiscard]] std::vector<std::string> keysIn(const std::string& table) const;
    /// The tables of a list, such as `line.1` and `line.2`.
    [[nodiscard]] std::vector<std::string> tablesOf(const std::string& list) const;

    /// `literal` is TOML: see tomlString().
    bool set(const std::string& key, const std::string& literal);
    bool setItem(const std::string& key, std::size_t index, const std::string& literal);
    bool renameKey(const std::string& key, const std::string& lastPart);
    bool remove(const std::string& key);
    /// To a list of tables. Each of the lines ends with a line feed.
    bool addTable(const std::string& list, const std::string& lines);
    bool removeTable(const std::string& table);

private:
    struct Value {
        TextEdit key; ///< Its last part.
        TextEdit whole;
        std::vector<TextEdit> items; ///< Each with what it says.
        int line = 0;
    };

    /// Makes the edit if the file then has so many values, and this key among them.
    bool tryEdit(const TextEdit& edit, std::size_t values, const std::string& key = {});
    [[nodiscard]] std::vector<TextEdit> waysToAdd(const std::string& key, const std::string& literal) const;

    std::string m_text;
    bool m_isSound = false;
    std::map<std::string, Value> m_values;
    std::map<std::string, std::size_t> m_tables; ///< Where each begins.
};

/// In quotes. A text of several lines keeps them.
[[nodiscard]] std::string tomlString(std::string_view text);

} // namespace raillab
