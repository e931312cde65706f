#pragma once

#include "raillab/core/text.h"

#include <fmt/format.h>
#include <pugixml.hpp>

#include <sstream>

namespace raillab {

/// An element being written. An attribute that is empty is left out.
class XmlOut {
public:
    explicit XmlOut(pugi::xml_node node) : m_node(node) {}
    explicit XmlOut(pugi::xml_document& document) : m_node(document.root()) {}

    XmlOut add(const std::string& name) { return XmlOut(m_node.append_child(name.c_str())); }

    XmlOut& set(const char* name, std::string_view text)
    {
        if (!text.empty()) {
            m_node.append_attribute(name) = printable(text).c_str();
        }
        return *this;
    }

    XmlOut& set(const char* name, double number) { return set(name, fmt::format("{:.10g}", number + 0.0)); }

private:
    pugi::xml_node m_node;
};

[[nodiscard]] inline std::string textOf(const pugi::xml_document& document)
{
    std::ostringstream text;
    document.save(text, "  ", pugi::format_default | pugi::format_no_declaration, pugi::encoding_utf8);
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + text.str();
}

} // namespace raillab
