#pragma once

#include "lanes.h"
#include "orientation.h"
#include "raillab/diagram/schematic.h"

namespace raillab {

/// Turns sections into strokes. A derived class says where their marks and corners lie.
class SchematicBuilder {
public:
    SchematicBuilder(const SchematicBuilder&) = delete;
    SchematicBuilder& operator=(const SchematicBuilder&) = delete;
    virtual ~SchematicBuilder() = default;

protected:
    using Row = SectionRow;

    static constexpr double captionWidth = 6;

    SchematicBuilder(const Infrastructure& infrastructure, std::vector<Row> sections);

    /// Whether it has a column of its own, as ends, signals and reference points always do.
    [[nodiscard]] virtual bool isPinned(ElementId id) const = 0;
    /// Of the section's line, from left to right. Next to a joint there is one in the section's own lane.
    [[nodiscard]] virtual std::vector<Point> cornersOf(const Row& row) = 0;

    /// `places` has the column of each mark, by element. The captions must have their columns.
    [[nodiscard]] Schematic finish(std::vector<double> places);
    /// Gives each element its column. Between the marks, elements keep their proportions.
    void spread(const Row& row, const std::vector<double>& places);
    /// The joint or leg is not drawn to its partner.
    void cutAt(ElementId end);

    /// Says where the track goes on, at an end that is cut or lies at a border.
    [[nodiscard]] std::string labelAt(ElementId end) const;
    /// The elements that have columns of their own.
    [[nodiscard]] Row marksOf(const Row& row) const;
    [[nodiscard]] std::size_t sectionOf(ElementId id) const { return m_infrastructure[id].section.index(); }
    [[nodiscard]] double& x(ElementId id) { return m_result.points[id].x; }
    [[nodiscard]] bool isRightEnd(ElementId id) const { return m_sections[sectionOf(id)].back() == id; }
    [[nodiscard]] bool isDiverging(ElementId id) const { return isDivergingLeg(m_infrastructure[id]); }

    template <typename Kind>
    [[nodiscard]] bool is(ElementId id) const
    {
        return m_infrastructure[id].is<Kind>();
    }

    [[nodiscard]] std::optional<ElementId> partnerOf(ElementId id) const
    {
        return raillab::partnerOf(m_infrastructure, id);
    }

    /// The element to which the end is drawn.
    [[nodiscard]] std::optional<ElementId> drawnTo(ElementId end) const
    {
        return m_cuts.contains(end) ? std::nullopt : partnerOf(end);
    }

    const Infrastructure& m_infrastructure;
    std::vector<Row> m_sections;
    std::map<ElementId, std::string> m_cuts; ///< Joints and legs, with their letters if they have any.
    Schematic m_result;

private:
    void drawAt(const std::vector<double>& places);
    void draw(const Row& row);
    void drawStub(ElementId leg);
    void addContinuation(ElementId end, double ownLane);
    void tieToSwitch(Stroke& stroke, ElementId end, bool isInItsCircuit, bool isRightAtIt) const;

    std::size_t m_lettersUsed = 0;
};

} // namespace raillab
