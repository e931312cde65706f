#pragma once

#include "raillab/model/infrastructure.h"

#include <functional>
#include <unordered_set>

namespace raillab {

/// A layout under construction. Ids hold until finish(), which numbers the elements anew.
class LayoutEditor {
public:
    /// A section, with its elements in any order.
    struct Row {
        ElementId first;
        ElementId last;
        std::vector<ElementId> between;
        Length kilometrage;
        Shape shape;
        Outline outline;
        bool isGone = false;
    };

    explicit LayoutEditor(Layout layout);

    [[nodiscard]] const Table<SectionId, Row>& rows() const { return m_rows; }
    [[nodiscard]] const Element& operator[](ElementId id) const { return m_layout.elements[id]; }
    [[nodiscard]] Table<StationId, Station>& stations() { return m_layout.stations; }
    [[nodiscard]] const Table<ElementId, Element>& elements() const { return m_layout.elements; }
    [[nodiscard]] Element& operator[](ElementId id) { return m_layout.elements[id]; }

    /// From `first` to `last`, whose offset is its length. Returns their ids.
    std::array<ElementId, 2> addSection(StationId station, Element first, Element last, Length kilometrage = {});
    void setShape(SectionId section, Shape shape) { m_rows[section].shape = std::move(shape); }
    void setOutline(SectionId section, Outline outline) { m_rows[section].outline = std::move(outline); }
    /// Between the ends of a section. An element keeps its address unless that is 0 or taken.
    ElementId add(SectionId section, Element element);
    /// Cuts a section in two. The farther part goes to `station`. Returns the ends on both sides of the cut.
    std::array<ElementId, 2> split(SectionId section, Length offset, StationId station);

    /// Flank protection forgets what is removed, and a switch that is one no more.
    void remove(ElementId between);
    /// Nothing that stays may be joined to it.
    void removeSection(SectionId section) { m_rows[section] = {.isGone = true}; }
    /// Moves everything on the section to a new offset, its last element too. The order must stay.
    void stretch(SectionId section, const std::function<Length(Length)>& newOffset);

    /// These turn ends of sections into what connects them.
    void join(ElementId a, ElementId b, const std::string& lineTrack = {});
    void makeSwitch(ElementId toe, std::array<ElementId, 2> legs, Speed divergingSpeed,
                    std::optional<bool> leadsRight = std::nullopt);

    struct Diamond {
        std::string name;
        /// Track i runs from `near[i]` to `far[i]`.
        std::array<ElementId, 2> near;
        std::array<ElementId, 2> far;
        /// Whether a curve leads from `near[i]` to the far end of the other track. Each has two switches.
        std::array<bool, 2> slips{};
        Speed slipSpeed;
        std::optional<Point> drawnAt;
        std::optional<Location> location;
    };
    void makeCrossing(const Diamond& diamond);

    /// Makes one section of those that only a joint within a station parts.
    void fuseSections();
    /// The same at one joint, if it is such a one. The older section keeps its direction.
    void fuseAt(ElementId joint);

    /// Gives one to each element that has none, as finish() does.
    void assignAddresses();
    [[nodiscard]] Layout finish() &&;

private:
    ElementId adopt(Element element, StationId station, SectionId section);
    [[nodiscard]] std::optional<ElementId> fusesWith(ElementId end) const;
    void turn(Row& row);
    void append(SectionId section, ElementId partner);

    Layout m_layout;
    Table<SectionId, Row> m_rows;
    std::unordered_set<std::uint32_t> m_addresses;
};

/// Each id by which the element names another.
void forEachReference(Element& element, const std::function<void(ElementId&)>& action);

/// Of elements at one place, a train meets its stopping position first, then its signal, then all else.
[[nodiscard]] int rankAtOnePlace(const Element& element);

} // namespace raillab
