#include "raillab/model/layout_editor.h"

#include <algorithm>
#include <utility>

namespace raillab {
namespace {

using NewIds = Table<ElementId, std::optional<ElementId>>;

void renumber(Element& element, const NewIds& ids, const Table<ElementId, Element>& kept)
{
    const auto isNoSwitch = [&](SwitchSetting each) { return !ids[each.toe] || !kept[*ids[each.toe]].is<Switch>(); };
    if (auto* toe = std::get_if<Switch>(&element.kind)) {
        for (FlankProtection& flank : toe->flank) {
            std::erase_if(flank.switches, isNoSwitch);
            std::erase_if(flank.signalsAtStop, [&](ElementId each) { return !ids[each]; });
        }
    }
    forEachReference(element, [&](ElementId& id) { id = ids[id].value_or(ElementId()); });
}

} // namespace

void forEachReference(Element& element, const std::function<void(ElementId&)>& action)
{
    std::visit(Overloaded{
                   [&](Joint& joint) { action(joint.partner); },
                   [&](Crossing& crossing) { action(crossing.partner); },
                   [&](SwitchLeg& leg) { action(leg.setting.toe); },
                   [&](Switch& toe) {
                       std::ranges::for_each(toe.legs, std::cref(action));
                       for (FlankProtection& flank : toe.flank) {
                           std::ranges::for_each(flank.switches, std::cref(action), &SwitchSetting::toe);
                           std::ranges::for_each(flank.signalsAtStop, std::cref(action));
                       }
                   },
                   [](const auto& /*other*/) {},
               },
               element.kind);
}

int rankAtOnePlace(const Element& element)
{
    const int rank = element.is<StoppingPosition>() ? 2 : element.is<Signal>() ? 1 : 0;
    return facingOf(element) == Direction::Up ? -rank : rank;
}

LayoutEditor::LayoutEditor(Layout layout) : m_layout(std::move(layout))
{
    for (auto& [first, last, kilometrage, shape, outline] : m_layout.sections) {
        Row& row = m_rows[m_rows.add({first, last, {}, kilometrage, std::move(shape), std::move(outline)})];
        for (std::size_t index = first.index() + 1; index < last.index(); ++index) {
            row.between.emplace_back(index);
        }
    }
    for (const Element& element : elements()) {
        m_addresses.insert(element.address);
    }
}

ElementId LayoutEditor::adopt(Element element, StationId station, SectionId section)
{
    element.station = station;
    element.section = section;
    element.address = m_addresses.insert(element.address).second ? element.address : 0;
    return m_layout.elements.add(std::move(element));
}

std::array<ElementId, 2> LayoutEditor::addSection(StationId station, Element first, Element last, Length kilometrage)
{
    const SectionId section(m_rows.size());
    const std::array ends{adopt(std::move(first), station, section), adopt(std::move(last), station, section)};
    m_rows.add({ends[0], ends[1], {}, kilometrage});
    return ends;
}

ElementId LayoutEditor::add(SectionId section, Element element)
{
    const Element& last = (*this)[m_rows[section].last];
    element.offset = std::clamp(element.offset, Length(), last.offset);
    return m_rows[section].between.emplace_back(adopt(std::move(element), last.station, section));
}

std::array<ElementId, 2> LayoutEditor::split(SectionId section, Length offset, StationId station)
{
    const SectionId farther(m_rows.size());
    const std::array ends{adopt({.offset = offset}, (*this)[m_rows[section].first].station, section),
                          adopt({}, station, farther)};
    Row& near = m_rows[section];
    Row far{ends[1], std::exchange(near.last, ends[0]), {}, near.kilometrage + offset};
    far.shape = partOf(near.shape, offset, (*this)[far.last].offset);
    near.shape = partOf(near.shape, {}, offset);
    far.outline = partOf(near.outline, offset, (*this)[far.last].offset);
    near.outline = partOf(near.outline, {}, offset);
    const auto beyond =
        std::ranges::stable_partition(near.between, [&](ElementId id) { return (*this)[id].offset <= offset; });
    far.between.assign(beyond.begin(), beyond.end());
    near.between.erase(beyond.begin(), beyond.end());
    const auto move = [&](ElementId id) {
        Element& element = (*this)[id];
        element.station = station;
        element.section = farther;
        element.offset -= offset;
    };
    std::ranges::for_each(far.between, move);
    move(far.last);
    m_rows.add(std::move(far));
    return ends;
}

void LayoutEditor::remove(ElementId between)
{
    std::erase(m_rows[(*this)[between].section].between, between);
}

void LayoutEditor::stretch(SectionId section, const std::function<Length(Length)>& newOffset)
{
    Row& row = m_rows[section];
    const auto move = [&](auto& thing) { thing.offset = newOffset(thing.offset); };
    std::ranges::for_each(row.between, [&](ElementId id) { move((*this)[id]); });
    std::ranges::for_each(row.shape, move);
    std::ranges::for_each(row.outline, move);
    move((*this)[row.last]);
}

void LayoutEditor::join(ElementId a, ElementId b, const std::string& lineTrack)
{
    (*this)[a].kind = Joint{b, lineTrack};
    (*this)[b].kind = Joint{a, lineTrack};
}

void LayoutEditor::makeSwitch(ElementId toe, std::array<ElementId, 2> legs, Speed divergingSpeed,
                              std::optional<bool> leadsRight)
{
    (*this)[toe].kind = Switch{legs, divergingSpeed};
    (*this)[legs[0]].kind = SwitchLeg{{toe, SwitchPosition::Straight}};
    (*this)[legs[1]].kind = SwitchLeg{{toe, SwitchPosition::Diverging}, leadsRight};
}

void LayoutEditor::makeCrossing(const Diamond& diamond)
{
    const StationId station = (*this)[diamond.near[0]].station;
    const int line = (*this)[diamond.near[0]].line;
    const auto piece = [&] {
        const auto ends = addSection(station, {.line = line}, {.line = line});
        setShape((*this)[ends[0]].section, diamond.location ? Shape{{{}, *diamond.location}} : Shape());
        return ends;
    };
    const std::array tracks{piece(), piece()};
    std::array<ElementId, 2> crossings;
    for (std::size_t i = 0; i < 2; ++i) {
        crossings[i] =
            add((*this)[tracks[i][0]].section, {.name = diamond.name, .line = line, .drawnAt = diamond.drawnAt});
    }
    char letter = 'a';
    for (std::size_t i = 0; i < 2; ++i) {
        (*this)[crossings[i]].kind = Crossing{crossings[1 - i]};
        const std::array outer{diamond.near[i], diamond.far[1 - i]};
        const std::array inner{tracks[i][0], tracks[1 - i][1]};
        const auto curve = diamond.slips[i] ? piece() : inner;
        for (std::size_t end = 0; end < 2; ++end) {
            if (diamond.slips[i]) {
                makeSwitch(outer[end], {inner[end], curve[end]}, diamond.slipSpeed);
                std::get<Switch>((*this)[outer[end]].kind).isOfSlip = true;
                (*this)[outer[end]].name = diamond.name + letter++;
            } else {
                join(outer[end], inner[end]);
            }
        }
    }
}

std::optional<ElementId> LayoutEditor::fusesWith(ElementId end) const
{
    const auto* joint = elements()[end].as<Joint>();
    const bool fuses = joint != nullptr && elements()[joint->partner].station == elements()[end].station &&
                       elements()[joint->partner].section != elements()[end].section;
    return fuses ? std::optional(joint->partner) : std::nullopt;
}

void LayoutEditor::turn(Row& row)
{
    const Length length = (*this)[row.last].offset;
    std::swap(row.first, row.last);
    std::ranges::reverse(row.between);
    const auto reverse = [&](auto& points) {
        std::ranges::reverse(points);
        std::ranges::for_each(points, [&](auto& point) { point.offset = length - point.offset; });
    };
    reverse(row.shape);
    reverse(row.outline);
    const auto mirror = [&](ElementId id) {
        (*this)[id].offset = length - (*this)[id].offset;
        turnRound((*this)[id]);
    };
    std::ranges::for_each(row.between, mirror);
    std::ranges::for_each(std::array{row.first, row.last}, mirror);
}

/// Adds the partner's section after the last element.
void LayoutEditor::append(SectionId section, ElementId partner)
{
    Row& row = m_rows[section];
    Row& other = m_rows[(*this)[partner].section];
    if (other.first != partner) {
        turn(other);
    }
    Element& joint = (*this)[row.last];
    joint.drawnAt = joint.drawnAt ? joint.drawnAt : (*this)[partner].drawnAt;
    if (joint.drawnAt) {
        joint.kind = Landmark{};
        joint.name.clear();
        row.between.push_back(row.last);
    }
    for (const auto& [offset, location] : other.shape) {
        if (row.shape.empty() || row.shape.back().offset < joint.offset + offset) {
            row.shape.push_back({joint.offset + offset, location});
        }
    }
    for (const auto& [offset, point] : other.outline) {
        if (row.outline.empty() || !coincide(row.outline.back().point, point)) {
            row.outline.push_back({joint.offset + offset, point});
        }
    }
    other.between.push_back(other.last);
    for (const ElementId id : other.between) {
        (*this)[id].offset += joint.offset;
        (*this)[id].section = section;
    }
    row.between.insert(row.between.end(), other.between.begin(), std::prev(other.between.end()));
    row.last = other.last;
    other = {.isGone = true};
}

void LayoutEditor::fuseSections()
{
    // A chain is best fused from its first section, which keeps its direction. What is left then is turned to fit.
    for (const bool fromFirstOnly : {true, false}) {
        for (const SectionId id : m_rows.ids()) {
            Row& row = m_rows[id];
            if (row.isGone || (fromFirstOnly && fusesWith(row.first))) {
                continue;
            }
            for (int end = 0; end < 2; ++end) {
                while (const auto partner = fusesWith(row.last)) {
                    append(id, *partner);
                }
                if (fusesWith(row.first)) {
                    turn(row);
                }
            }
        }
    }
}

void LayoutEditor::fuseAt(ElementId joint)
{
    if (const auto partner = fusesWith(joint)) {
        const bool isOlder = (*this)[joint].section < (*this)[*partner].section;
        const ElementId own = isOlder ? joint : *partner;
        const SectionId section = (*this)[own].section;
        const bool turns = m_rows[section].last != own;
        if (turns) {
            turn(m_rows[section]);
        }
        append(section, isOlder ? *partner : joint);
        if (turns) {
            turn(m_rows[section]);
        }
    }
}

void LayoutEditor::assignAddresses()
{
    std::uint32_t spare = 0;
    for (Element& element : m_layout.elements) {
        while (element.address == 0) {
            element.address = m_addresses.insert(++spare).second ? spare : 0;
        }
    }
}

Layout LayoutEditor::finish() &&
{
    assignAddresses();
    Table<ElementId, Element> old = std::exchange(m_layout.elements, {});
    NewIds ids(old.size());
    m_layout.sections = {};
    const auto keep = [&](ElementId id) {
        Element& element = old[id];
        element.section = SectionId(m_layout.sections.size());
        ids[id] = m_layout.elements.add(std::move(element));
    };
    for (Row& row : m_rows) {
        if (!row.isGone) {
            std::ranges::stable_sort(row.between, {},
                                     [&](ElementId id) { return std::pair(old[id].offset, rankAtOnePlace(old[id])); });
            keep(row.first);
            std::ranges::for_each(row.between, keep);
            keep(row.last);
            m_layout.sections.add(
                {*ids[row.first], *ids[row.last], row.kilometrage, std::move(row.shape), std::move(row.outline)});
        }
    }
    for (Element& element : m_layout.elements) {
        renumber(element, ids, m_layout.elements);
    }
    return std::move(m_layout);
}

} // namespace raillab
