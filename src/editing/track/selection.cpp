#include "raillab/editing/selection.h"

namespace raillab {

std::vector<SectionId> Selection::sectionsIn(const Layout& layout) const
{
    std::vector<SectionId> found;
    std::ranges::copy_if(layout.sections.ids(), std::back_inserter(found), [&](SectionId id) {
        return sections.contains(layout.elements[layout.sections[id].first].address);
    });
    return found;
}

std::vector<ElementId> Selection::elementsIn(const Layout& layout) const
{
    std::vector<ElementId> found;
    std::ranges::copy_if(layout.elements.ids(), std::back_inserter(found),
                         [&](ElementId id) { return elements.contains(layout.elements[id].address); });
    return found;
}

void Selection::toggle(const Selection& other)
{
    station.clear();
    if (std::ranges::includes(sections, other.sections) && std::ranges::includes(elements, other.elements)) {
        std::erase_if(sections, [&](std::uint32_t each) { return other.sections.contains(each); });
        std::erase_if(elements, [&](std::uint32_t each) { return other.elements.contains(each); });
    } else {
        sections.insert(other.sections.begin(), other.sections.end());
        elements.insert(other.elements.begin(), other.elements.end());
    }
}

Selection Selection::of(const Layout& layout, SectionId section)
{
    return {.sections = {layout.elements[layout.sections[section].first].address}};
}

Selection Selection::of(const Layout& layout, ElementId element)
{
    return {.elements = {layout.elements[element].address}};
}

Selection Selection::of(const Layout& layout, StationId station)
{
    Selection selection{.station = layout.stations[station].code};
    for (const Section& section : layout.sections) {
        if (const Element& first = layout.elements[section.first]; first.station == station) {
            selection.sections.insert(first.address);
        }
    }
    return selection;
}

Selection Selection::within(const Layout& layout, PageBox box)
{
    Selection selection;
    for (const Section& section : layout.sections) {
        if (std::ranges::all_of(section.outline, [&](const OutlinePoint& each) { return box.holds(each.point); })) {
            selection.sections.insert(layout.elements[section.first].address);
        }
    }
    for (const ElementId id : layout.elements.ids()) {
        if (selection.sections.empty() && !endsSection(layout.elements[id]) && box.holds(pointOf(layout, id))) {
            selection.elements.insert(layout.elements[id].address);
        }
    }
    return selection;
}

} // namespace raillab
