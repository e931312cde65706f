#include "railml3/index.h"

#include <fmt/format.h>

namespace raillab::railml3 {

std::string_view nameOf(const XmlElement& xml)
{
    for (const auto& [child, field] :
         {std::pair("name", "name"), {"assetName", "name"}, {"objectName", "name"}, {"designator", "entry"}}) {
        if (const std::string_view name = xml.text(child, field); !name.empty()) {
            return name;
        }
    }
    return xml.text("id");
}

std::vector<std::string_view> refsOf(const XmlElement& xml, std::string_view child)
{
    std::vector<std::string_view> refs;
    for (const XmlElement& each : xml.all(child)) {
        refs.push_back(each.text("ref"));
    }
    return refs;
}

Index::Index(const XmlElement& root)
{
    for (std::vector open{root}; !open.empty();) {
        const XmlElement xml = open.back();
        open.pop_back();
        if (const std::string_view id = xml.text("id"); !id.empty()) {
            // Programs repeat the ids of locations, to which nothing refers.
            const auto [earlier, isNew] = m_elements.emplace(id, xml);
            if (!isNew && xml.is("netElement") && earlier->second.is("netElement")) {
                xml.error(fmt::format("there is already a <netElement> {}", id));
            }
        }
        const auto children = xml.children();
        open.insert(open.end(), children.rbegin(), children.rend());
    }
}

std::optional<XmlElement> Index::find(std::string_view id) const
{
    const auto found = m_elements.find(id);
    return found == m_elements.end() ? std::nullopt : std::optional(found->second);
}

} // namespace raillab::railml3
