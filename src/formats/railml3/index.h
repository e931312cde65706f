#pragma once

#include "text/xml.h"

#include <unordered_map>

namespace raillab::railml3 {

/// Its first `<name>`, or else the entry of its designator, or else its id.
[[nodiscard]] std::string_view nameOf(const XmlElement& xml);
/// The `ref` of each child of this name, at any depth.
[[nodiscard]] std::vector<std::string_view> refsOf(const XmlElement& xml, std::string_view child);

/// The elements of the file by their ids.
class Index {
public:
    explicit Index(const XmlElement& root);

    [[nodiscard]] std::optional<XmlElement> find(std::string_view id) const;
    /// What the `ref` of a child names.
    [[nodiscard]] std::optional<XmlElement> follow(const XmlElement& xml, std::string_view child) const
    {
        return find(xml.text(child, "ref"));
    }

private:
    std::unordered_map<std::string_view, XmlElement> m_elements;
};

} // namespace raillab::railml3
