#pragma once

#include "raillab/formats/source.h"

#include <nlohmann/json.hpp>

namespace raillab {

/// A user's JSON or YAML file. Faults name elements, since programs often write such files as one line.
class JsonFile {
public:
    enum class Syntax : std::uint8_t { Json, JsonOrYaml };

    static constexpr int deepestNesting = 16;

    JsonFile(const Source& source, Diagnostics& diagnostics, Syntax syntax = Syntax::Json);

    /// Whether there has been no error so far.
    [[nodiscard]] bool isSound() const { return m_errors == 0; }
    [[nodiscard]] const nlohmann::json& root() const { return m_root; }

    /// Only the first few are reported, because a program repeats its mistake in every element.
    void error(std::string cause, int line = 0);

private:
    void parseYaml();

    const Source& m_source;
    Diagnostics& m_diagnostics;
    nlohmann::json m_root;
    std::size_t m_errors = 0;
};

/// A value in the file, or the place where one is missing. It must not outlive the element that it came from.
/// What is missing or of the wrong kind is reported when it is asked for, and then reads as zero or empty.
class JsonElement {
public:
    explicit JsonElement(JsonFile& file) : m_file(&file), m_value(&file.root()) {}

    [[nodiscard]] JsonElement operator[](std::string_view key) const;
    [[nodiscard]] JsonElement operator[](std::size_t index) const;

    [[nodiscard]] bool exists() const { return m_value != nullptr; }
    [[nodiscard]] bool isList() const { return exists() && m_value->is_array(); }
    [[nodiscard]] bool isNull() const { return exists() && m_value->is_null(); }
    [[nodiscard]] bool isText() const { return exists() && m_value->is_string(); }
    /// Reports other keys than these.
    [[nodiscard]] bool isObjectOf(std::span<const std::string_view> keys) const;
    [[nodiscard]] bool isObjectOf(std::initializer_list<std::string_view> keys) const
    {
        return isObjectOf(std::span(keys));
    }
    /// Of one of RailLab's own documents. Reports another `format` or `format_version`.
    [[nodiscard]] bool isFormat(std::string_view name, int version) const;
    /// Of a list.
    [[nodiscard]] std::size_t length() const;
    [[nodiscard]] std::optional<std::string> text() const;
    [[nodiscard]] bool flag() const;
    /// Of a list that must have at least so many.
    [[nodiscard]] std::size_t length(std::size_t least) const;
    /// A text, or a number that stands for one.
    [[nodiscard]] std::string label() const;
    [[nodiscard]] std::optional<double> real(double least, double most) const;
    /// The same for one that may be missing.
    [[nodiscard]] std::optional<double> realIfAny(double least, double most) const
    {
        return exists() ? real(least, most) : std::nullopt;
    }
    /// A whole number from zero to `most`.
    [[nodiscard]] std::optional<std::int64_t> number(std::int64_t most) const;

    /// The complaint continues a sentence that begins with the element's name.
    void reject(std::string_view complaint) const;

private:
    [[nodiscard]] std::string name() const;
    void rejectAsNot(std::string_view expected) const;

    JsonFile* m_file;
    const nlohmann::json* m_value;
    const JsonElement* m_parent = nullptr;
    std::string_view m_key; ///< Empty within a list.
    std::size_t m_index = 0;
};

} // namespace raillab
