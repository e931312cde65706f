#include "orientation.h"

#include <algorithm>
#include <queue>

namespace raillab {

std::optional<ElementId> partnerOf(const Infrastructure& infrastructure, ElementId id)
{
    if (const auto* joint = infrastructure[id].as<Joint>()) {
        return infrastructure.isOutside(joint->partner) ? std::nullopt : std::optional(joint->partner);
    }
    const auto* leg = infrastructure[id].as<SwitchLeg>();
    return leg != nullptr ? std::optional(leg->setting.toe) : std::nullopt;
}

int costOfCutting(const Element& end)
{
    const auto* leg = end.as<SwitchLeg>();
    return leg == nullptr ? 0 : leg->setting.position == SwitchPosition::Diverging ? 1 : 2;
}

std::vector<SectionRow> orientedSections(const Infrastructure& infrastructure, const Drawing& drawing)
{
    return orientedSections(
        infrastructure, [&](ElementId end) { return costOfCutting(infrastructure[end]); },
        [&](const SectionRow& row) {
            return !drawing.empty() && drawing.at(row.front()).x > drawing.at(row.back()).x;
        });
}

std::vector<SectionRow> orientedSections(const Infrastructure& infrastructure,
                                         const std::function<double(ElementId end)>& costOfCut,
                                         const std::function<bool(const SectionRow&)>& isBackward)
{
    using Link = std::tuple<double, ElementId, ElementId>; // The cost of a cut, an end, and what it is joined to.
    const auto sectionOf = [&](ElementId id) { return infrastructure[id].section.index(); };
    std::vector<SectionRow> rows;
    std::vector<std::vector<Link>> links(infrastructure.layout().sections.size());
    for (const ElementId id : infrastructure.elements().ids()) {
        if (infrastructure.isOutside(id)) { // Its sections come last.
            continue;
        }
        rows.resize(sectionOf(id) + 1);
        rows.back().push_back(id);
        if (const auto partner = partnerOf(infrastructure, id)) {
            links[sectionOf(id)].emplace_back(costOfCut(id), id, *partner);
            links[sectionOf(*partner)].emplace_back(costOfCut(id), *partner, id);
        }
    }
    const auto isRightEnd = [&](ElementId id) { return rows[sectionOf(id)].back() == id; };
    std::vector<bool> isOriented(rows.size());
    std::priority_queue<Link> open;
    const auto orient = [&](std::size_t section, bool turns) {
        if (turns) {
            std::ranges::reverse(rows[section]);
        }
        isOriented[section] = true;
        std::ranges::for_each(links[section], [&](const Link& link) { open.push(link); });
    };
    for (std::size_t first = 0; first < rows.size(); ++first) {
        if (!isOriented[first]) {
            orient(first, isBackward(rows[first]));
        }
        while (!open.empty()) {
            const auto [cost, own, other] = open.top();
            open.pop();
            if (!isOriented[sectionOf(other)]) {
                orient(sectionOf(other), isRightEnd(own) == isRightEnd(other));
            }
        }
    }
    return rows;
}

} // namespace raillab
