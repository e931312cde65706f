#include "files/xml_text.h"

#include "raillab/core/text.h"

#include <fmt/format.h>
#include <pugixml.hpp>

namespace raillab {
namespace {

std::string_view withoutXmlPrefix(std::string_view name)
{
    return name.substr(name.find(':') + 1);
}

std::string xmlEscaped(std::string_view text)
{
    std::string escaped = printable(text);
    for (const auto& [sign, entity] :
         {std::pair("&", "&amp;"), {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&apos;"}}) {
        escaped = replaced(escaped, sign, entity);
    }
    return escaped;
}

/// The parser works on a copy of the text, and leaves every name where it was. So a name's address tells its place.
class XmlLocator {
public:
    explicit XmlLocator(const std::string& text) : m_text(text), m_buffer(text)
    {
        if (!m_document.load_buffer_inplace(m_buffer.data(), m_buffer.size(),
                                            pugi::parse_default | pugi::parse_comments, pugi::encoding_utf8)) {
            m_document.reset();
        }
    }

    [[nodiscard]] std::vector<XmlRecord> records(std::string_view name) const
    {
        std::vector<XmlRecord> found;
        m_document.find_node([&](pugi::xml_node node) {
            if (node.type() == pugi::node_element && sameName(withoutXmlPrefix(node.name()), name)) {
                found.push_back(recordOf(node));
            }
            return false;
        });
        int line = 1;
        for (std::size_t counted = 0; XmlRecord & each : found) {
            line += static_cast<int>(std::ranges::count(m_text.substr(counted, each.begin - counted), '\n'));
            each.line = line;
            counted = each.begin;
        }
        return found;
    }

private:
    [[nodiscard]] std::size_t placeOf(const char* word) const
    {
        return static_cast<std::size_t>(word - m_buffer.data());
    }
    [[nodiscard]] std::size_t blanksBefore(std::size_t at) const
    {
        return m_text.find_last_not_of(" \t\n", at - 1) + 1;
    }

    [[nodiscard]] XmlRecord::Field fieldOf(pugi::xml_attribute attribute) const
    {
        const std::size_t name = placeOf(attribute.name());
        const std::size_t open = m_text.find_first_of("\"'", name);
        const std::size_t close = m_text.find(m_text[open], open + 1);
        return {std::string(withoutXmlPrefix(attribute.name())),
                {blanksBefore(name), close + 1},
                {open + 1, close, std::string(trimmed(attribute.value()))}};
    }

    [[nodiscard]] std::size_t endOfAttributes(pugi::xml_node node) const
    {
        return node.last_attribute().empty() ? placeOf(node.name()) + std::string_view(node.name()).size()
                                             : fieldOf(node.last_attribute()).whole.end;
    }

    [[nodiscard]] std::size_t endOf(pugi::xml_node node) const
    {
        // Its last descendant ends first, and each element around that at the next closing tag.
        int depth = 0;
        for (; !node.last_child().empty(); node = node.last_child()) {
            ++depth;
        }
        std::size_t at = placeOf(node.value());
        if (node.type() == pugi::node_element) {
            at = m_text.find('>', endOfAttributes(node)) + 1;
            depth += m_text[at - 2] == '/' ? 0 : 1;
        } else if (node.type() != pugi::node_pcdata) {
            at = m_text.find(node.type() == pugi::node_comment ? "-->" : "]]>", at);
        }
        for (; depth > 0; --depth) {
            at = m_text.find('>', m_text.find("</", at)) + 1;
        }
        return at;
    }

    [[nodiscard]] XmlRecord recordOf(pugi::xml_node node) const
    {
        XmlRecord record{placeOf(node.name()) - 1, endOfAttributes(node), endOf(node)};
        for (const pugi::xml_attribute attribute : node.attributes()) {
            record.fields.push_back(fieldOf(attribute));
        }
        for (const pugi::xml_node child : node.children()) {
            if (child.type() != pugi::node_element || trimmed(child.child_value()).empty()) {
                continue;
            }
            const std::size_t end = endOf(child);
            record.fields.push_back({std::string(withoutXmlPrefix(child.name())),
                                     {blanksBefore(placeOf(child.name()) - 1), end},
                                     {m_text.find('>', endOfAttributes(child)) + 1, m_text.rfind("</", end - 1),
                                      std::string(trimmed(child.child_value()))}});
        }
        return record;
    }

    std::string_view m_text;
    std::string m_buffer;
    pugi::xml_document m_document;
};

const XmlRecord::Field* fieldNamed(const XmlRecord& record, std::string_view name)
{
    const auto found = std::ranges::find_if(record.fields, [&](const XmlRecord::Field& each) {
        return each.name.size() == name.size() && sameName(each.name, name);
    });
    return found == record.fields.end() ? nullptr : &*found;
}

} // namespace

std::string XmlRecord::value(std::string_view field) const
{
    const Field* found = fieldNamed(*this, field);
    return found == nullptr ? "" : found->value.text;
}

TextEdit XmlRecord::setting(std::string_view field, std::string_view text) const
{
    const Field* found = fieldNamed(*this, field);
    if (found == nullptr) {
        return {endOfAttributes, endOfAttributes,
                text.empty() ? "" : fmt::format(" {}=\"{}\"", field, xmlEscaped(text))};
    }
    return text.empty() ? found->whole : TextEdit{found->value.begin, found->value.end, xmlEscaped(text)};
}

std::vector<XmlRecord> xmlRecords(const std::string& text, std::string_view name)
{
    return XmlLocator(text).records(name);
}

} // namespace raillab
