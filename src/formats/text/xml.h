#pragma once

#include "raillab/formats/source.h"

#include <pugixml.hpp>

#include <cstdint>
#include <map>
#include <span>

namespace raillab {

/// The values that a number may have, both included.
struct Bounds {
    double least;
    double most;
};

template <typename Value>
using Choices = std::span<const std::pair<std::string_view, Value>>;

class XmlFile;

/// An element whose fields may be attributes or child elements. Letter case and namespace prefixes do not matter.
/// What is wrong with a field is reported at its line, and nothing is returned for it.
class XmlElement {
public:
    XmlElement(const XmlFile& file, pugi::xml_node node) : m_file(&file), m_node(node) {}

    [[nodiscard]] std::string_view name() const;
    [[nodiscard]] bool is(std::string_view wanted) const;
    [[nodiscard]] Place place() const;
    void error(const std::string& cause) const;
    void warn(const std::string& cause) const;

    [[nodiscard]] std::vector<XmlElement> children() const;
    /// Those of this name in the child `list`.
    [[nodiscard]] std::vector<XmlElement> listed(std::string_view list, std::string_view wanted) const;
    [[nodiscard]] std::optional<XmlElement> child(std::string_view wanted) const;
    /// At any depth, this one included.
    [[nodiscard]] std::vector<XmlElement> all(std::string_view wanted) const;

    /// Trimmed; empty if there is no such field.
    [[nodiscard]] std::string_view text(std::string_view field) const;
    /// A field of a child.
    [[nodiscard]] std::string_view text(std::string_view element, std::string_view field) const;
    /// The first of the fields that is not empty.
    [[nodiscard]] std::string_view firstOf(std::initializer_list<std::string_view> fields) const;
    /// Reports each of the fields that is absent or empty. Returns whether none is.
    bool require(std::initializer_list<std::string_view> fields) const;
    /// Warns of every field but these, since it may be a misspelt one.
    void allowOnly(const std::vector<std::string>& fields) const;
    /// Reports that the field should be as `expected` says.
    void reject(std::string_view field, std::string_view expected) const;

    [[nodiscard]] std::optional<double> number(std::string_view field, Bounds bounds) const;
    [[nodiscard]] std::optional<std::uint32_t> count(std::string_view field, Bounds bounds) const;
    [[nodiscard]] std::optional<bool> flag(std::string_view field) const;

    template <typename Value>
    [[nodiscard]] std::optional<Value> choice(std::string_view field, Choices<Value> choices) const
    {
        std::vector<std::string_view> names;
        for (const auto& each : choices) {
            names.push_back(each.first);
        }
        const auto index = indexAmong(field, names);
        return index ? std::optional(choices[*index].second) : std::nullopt;
    }

private:
    [[nodiscard]] std::optional<std::size_t> indexAmong(std::string_view field,
                                                        const std::vector<std::string_view>& names) const;

    const XmlFile* m_file;
    pugi::xml_node m_node;
};

/// Counts the elements that a reader has no use for.
class LeftOut {
public:
    void add(std::string_view what) { ++m_counts[std::string(what)]; }
    void note(const Place& place, Diagnostics& diagnostics) const;

private:
    std::map<std::string, std::size_t> m_counts;
};

class XmlFile {
public:
    XmlFile(const Source& source, Diagnostics& diagnostics);

    /// Nothing if the file is not well-formed.
    [[nodiscard]] std::optional<XmlElement> root() const;
    /// The elements of this name. It is an error if there are none, or if the root has a later `Version` than 1.
    [[nodiscard]] std::vector<XmlElement> records(std::string_view name) const;

private:
    friend class XmlElement;

    [[nodiscard]] Place placeOf(std::ptrdiff_t offset) const;

    std::string m_name;
    Diagnostics& m_diagnostics;
    std::vector<std::ptrdiff_t> m_lineStarts{0};
    pugi::xml_document m_document;
};

} // namespace raillab
