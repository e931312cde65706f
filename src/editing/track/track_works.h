#pragma once

#include "raillab/editing/selection.h"
#include "raillab/model/layout_editor.h"

namespace raillab {

/// Of a new switch or slip.
inline constexpr Speed drawnDivergingSpeed = 40_kmh;

/// The file keeps no more. Two elements that it puts at one place must not lie a hair apart here, in the other order.
[[nodiscard]] inline Length toTheMillimetre(Length offset)
{
    return metres(std::round(offset.metres() * 1000) / 1000);
}

void roundOffsets(LayoutEditor& editor);

/// A drawn layout while one edit is made. It keeps what is joined in step with what is drawn: where ends meet, their
/// number and their angles make a joint, a switch or a crossing of them. Ids hold until finish().
class TrackWorks : public LayoutEditor {
public:
    using Outcome = Result<Done, Phrase>;

    explicit TrackWorks(Layout layout) : LayoutEditor(std::move(layout)) {}

    /// Those that are not gone.
    [[nodiscard]] std::vector<SectionId> sections() const;
    [[nodiscard]] std::array<ElementId, 2> endsOf(SectionId id) const { return {rows()[id].first, rows()[id].last}; }
    [[nodiscard]] Length lengthOf(SectionId id) const { return (*this)[rows()[id].last].offset; }
    [[nodiscard]] StationId stationOf(SectionId id) const { return (*this)[rows()[id].first].station; }
    [[nodiscard]] Point pointOf(ElementId id) const;
    /// A step from the end into its section.
    [[nodiscard]] Point wayInto(ElementId end) const;
    /// The ends that meet there, itself too. A switch's toe comes first.
    [[nodiscard]] std::vector<ElementId> junctionOf(ElementId end) const;
    /// The sections that run through the point, or end there.
    [[nodiscard]] std::vector<TrackSpot> placesAt(Point point) const;
    [[nodiscard]] bool holdsReference(SectionId id) const;

    /// With two loose ends.
    SectionId addTrack(StationId station, Outline outline);
    /// Parts a section at the offset, and leaves the parts joined. Returns the farther one.
    SectionId cut(SectionId section, Length offset);
    /// Makes a loose end of it. The other two ends of a switch stay joined if they are its toe and a leg.
    void detach(ElementId end);
    /// Makes loose ends of all that meet there.
    void part(ElementId end);
    void erase(SectionId section);
    /// Joins all track that meets at the point.
    Outcome connectAt(Point point);
    /// Where they meet track at an angle that allows it.
    void connectLooseEnds(std::span<const SectionId> moved);

    /// With a code and a name that are free.
    StationId addStation(Station station);
    void giveTo(StationId station, SectionId section);
    /// Gives the station the half of the section that lies at this end.
    void bringInto(StationId station, ElementId end);
    /// It gets another name at the end if its own is missing or taken.
    void welcome(ElementId id) { m_newcomers.insert(id); }

    void select(SectionId section) { m_selectedSections.insert(section); }
    void select(ElementId element) { m_selectedElements.insert(element); }

    /// Fuses what was joined, numbers the borders, names what is new, and drops stations that have lost all their
    /// track.
    [[nodiscard]] TrackEdit finish() &&;

private:
    void loosen(ElementId end);
    void joinEnds(ElementId a, ElementId b);
    [[nodiscard]] bool continues(ElementId a, ElementId b) const { return dot(wayInto(a), wayInto(b)) < -0.1; }
    Outcome makeSwitchOf(std::vector<ElementId> ends);
    Outcome makeCrossingOf(std::vector<ElementId> ends);
    void fuseJoints();

    std::set<ElementId> m_joints; ///< That this edit has made, or whose stations it has changed.
    std::set<ElementId> m_newcomers;
    std::set<StationId> m_losers; ///< Of track.
    std::set<SectionId> m_selectedSections;
    std::set<ElementId> m_selectedElements;
};

} // namespace raillab
