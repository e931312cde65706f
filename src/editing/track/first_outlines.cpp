#include "raillab/editing/first_outlines.h"

#include "raillab/diagram/schematic.h"

#include <set>

namespace raillab {
namespace {

/// The corners of a section's line, from left to right. A switch whose leg is drawn elsewhere has a stub of that leg's
/// section, which is no part of the line.
std::vector<Point> cornersOfLine(Point left, Point right, std::vector<const Stroke*> strokes)
{
    std::ranges::stable_sort(strokes, {}, [](const Stroke* each) { return each->from.x; });
    std::vector corners{left};
    for (const Stroke* stroke : strokes) {
        if (!coincide(stroke->from, corners.back()) || stroke->to.x > right.x + 0.005) {
            continue;
        }
        if (corners.size() > 1 && distanceTo(corners.back(), corners[corners.size() - 2], stroke->to) < 0.005) {
            corners.pop_back();
        }
        corners.push_back(stroke->to);
    }
    return corners;
}

Outline outlineIn(const Schematic& schematic, const Layout& layout, const Section& section,
                  const std::vector<const Stroke*>& strokes)
{
    Outline outline;
    for (std::size_t index = section.first.index(); index <= section.last.index(); ++index) {
        const Element& element = layout.elements[ElementId(index)];
        if (endsSection(element) || element.is<Signal>() || element.is<ReferencePoint>() || element.is<Crossing>()) {
            outline.push_back({element.offset, schematic.points[ElementId(index)]});
        }
    }
    const bool runsLeft = schematic.rightward[section.first] == Direction::Down;
    if (runsLeft) {
        std::ranges::reverse(outline);
    }
    for (const Point corner : cornersOfLine(outline.front().point, outline.back().point, strokes)) {
        const auto next = std::ranges::find_if(outline, [&](OutlinePoint each) { return each.point.x > corner.x; });
        if (next == outline.begin() || next == outline.end()) {
            continue;
        }
        if (const OutlinePoint last = *std::prev(next);
            !coincide(last.point, corner) && !coincide(next->point, corner)) {
            const double share = (corner.x - last.point.x) / (next->point.x - last.point.x);
            outline.insert(next, {last.offset + (next->offset - last.offset) * share, corner});
        }
    }
    if (runsLeft) {
        std::ranges::reverse(outline);
    }
    return outline;
}

} // namespace

Layout withOutlines(Layout layout)
{
    if (std::ranges::none_of(layout.sections, [](const Section& each) { return each.outline.empty(); })) {
        return layout;
    }
    const Schematic schematic = arrange(Infrastructure(layout));
    Table<SectionId, std::vector<const Stroke*>> strokes(layout.sections.size());
    std::ranges::for_each(schematic.strokes, [&](const Stroke& each) { strokes[each.section].push_back(&each); });
    for (const SectionId id : layout.sections.ids()) {
        layout.sections[id].outline = outlineIn(schematic, layout, layout.sections[id], strokes[id]);
    }
    return layout;
}

} // namespace raillab
