#pragma once

#include "raillab/editing/selection.h"

namespace raillab {

// What a person does to a single element or station. An element that is changed is theirs from then on, and signalling
// by rule leaves it alone.

/// Between the ends of a section, and with a name by rule. A main signal comes with its axle counter and overlap.
[[nodiscard]] TrackResult withElement(const Layout& layout, const TrackSpot& place, Element::Kind kind);

/// Gives it other properties, of the same kind. Both sides of a border change together.
[[nodiscard]] TrackResult withProperties(const Layout& layout, ElementId id, Element::Kind kind);
/// Of a reference point it is the track's number, and of a border that of the line's track.
[[nodiscard]] TrackResult withName(const Layout& layout, ElementId id, std::string_view name);
[[nodiscard]] TrackResult withOffset(const Layout& layout, ElementId id, Length offset);
/// Hands it back to the rules, which take it in hand when the layout is next signalled.
[[nodiscard]] TrackResult withRuleOver(const Layout& layout, ElementId id);

/// Has the switch or signal protect the flank of routes over the switch in that position, or no longer. A switch
/// protects by the position that leads away from the other.
[[nodiscard]] TrackResult withFlankToggled(const Infrastructure& infrastructure, SwitchSetting route, ElementId guard);

/// Whether passenger trains can stop on the section, or else only freight trains.
[[nodiscard]] TrackResult withPlatform(const Layout& layout, SectionId section, bool hasPlatform);

/// While its code is only its name, a new name brings a code of its first letters.
[[nodiscard]] TrackResult withStationChanged(const Layout& layout, StationId id, Station station);

/// The speed signs that the rules have placed for the old one change too.
[[nodiscard]] Layout withLineSpeed(Layout layout, Speed speed);

} // namespace raillab
