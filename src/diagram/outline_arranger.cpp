#include "outline_arranger.h"

#include "schematic_builder.h"

namespace raillab {
namespace {

bool runsLeftward(const Outline& outline)
{
    return outline.back().point.x < outline.front().point.x;
}

std::vector<SectionRow> rowsAsDrawn(const Infrastructure& infrastructure)
{
    std::vector<SectionRow> rows;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (!infrastructure.isOutside(id)) { // Its sections come last.
            rows.resize(infrastructure[id].section.index() + 1);
            rows.back().push_back(id);
        }
    }
    for (SectionRow& row : rows) {
        if (runsLeftward(infrastructure.layout().sections[infrastructure[row.front()].section].outline)) {
            std::ranges::reverse(row);
        }
    }
    return rows;
}

class OutlineArranger : SchematicBuilder {
public:
    explicit OutlineArranger(const Infrastructure& infrastructure)
        : SchematicBuilder(infrastructure, rowsAsDrawn(infrastructure))
    {
    }

    Schematic run()
    {
        std::vector<double> places(m_infrastructure.elements().size());
        for (const Row& row : m_sections) {
            for (const ElementId id : row) {
                places[id.index()] = pointOf(id).x;
                const auto partner = partnerOf(id);
                if (partner && (is<SwitchLeg>(id) || id < *partner) &&
                    (!coincide(pointOf(id), pointOf(*partner)) || isRightEnd(id) == isRightEnd(*partner))) {
                    cutAt(id);
                }
            }
        }
        for (const StationId station : m_infrastructure.stations().ids()) {
            m_result.captions.add({middleOf(station, places), std::numeric_limits<double>::infinity()});
        }
        m_result.followsMap = std::ranges::any_of(m_infrastructure.layout().sections,
                                                  [](const Section& each) { return !each.shape.empty(); });
        return finish(std::move(places));
    }

private:
    /// The median of its tracks' columns, or else of its switches', or else of all its elements'.
    [[nodiscard]] double middleOf(StationId station, const std::vector<double>& places) const
    {
        std::array<std::vector<double>, 3> columns;
        for (const ElementId id : m_infrastructure.elementsOf(station)) {
            columns.at(is<ReferencePoint>(id) ? 0 : is<Switch>(id) ? 1 : 2).push_back(places[id.index()]);
        }
        for (std::vector<double>& some : columns) {
            if (!some.empty()) {
                std::ranges::sort(some);
                return some[some.size() / 2];
            }
        }
        return 0;
    }

    [[nodiscard]] const Section& sectionAt(ElementId id) const
    {
        return m_infrastructure.layout().sections[m_infrastructure[id].section];
    }

    [[nodiscard]] Point pointOf(ElementId id) const
    {
        const Section& section = sectionAt(id);
        return id == section.first  ? section.outline.front().point
               : id == section.last ? section.outline.back().point
                                    : pointAt(section.outline, m_infrastructure[id].offset);
    }

    [[nodiscard]] bool isPinned(ElementId id) const override { return is<Crossing>(id) || is<DistantSignal>(id); }

    [[nodiscard]] std::vector<Point> cornersOf(const Row& row) override
    {
        std::vector<Point> corners;
        std::ranges::transform(sectionAt(row.front()).outline, std::back_inserter(corners), &OutlinePoint::point);
        if (corners.back().x < corners.front().x) {
            std::ranges::reverse(corners);
        }
        return corners;
    }
};

} // namespace

bool isAllOutlined(const Infrastructure& infrastructure)
{
    return std::ranges::all_of(infrastructure.layout().sections, [&](const Section& section) {
        const Outline& outline = section.outline;
        const auto cannotBeShown = [&](Point from, Point to) {
            constexpr double longest = 5000; // No drawing has such a piece, but a slip of the pen in a file may.
            const double forward = runsLeftward(outline) ? from.x - to.x : to.x - from.x;
            return (forward < 0.001 && !coincide(from, to)) || norm(to - from) > longest;
        };
        return infrastructure.isOutside(section.first) ||
               (!outline.empty() && !coincide(outline.front().point, outline.back().point) &&
                std::ranges::adjacent_find(outline, cannotBeShown, &OutlinePoint::point) == outline.end());
    });
}

Schematic arrangeByOutlines(const Infrastructure& infrastructure)
{
    return OutlineArranger(infrastructure).run();
}

} // namespace raillab
