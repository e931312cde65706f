#pragma once

#include "raillab/editing/selection.h"

namespace raillab {

// What a person does to the track of a drawn layout. What stays keeps its address and, where that is free, its name.

/// Lays track along the corners, where there is none yet. Switches and crossings appear where it meets other track.
/// It belongs to the station that it touches or lies beside, and else to a new one. Between the loose ends of two
/// stations it is a line, of 2 km at least and with the border in its middle.
[[nodiscard]] TrackResult withTrackDrawn(const Layout& layout, std::span<const Point> corners);

/// Deleting a switch takes its diverging track away, a border parts the line, and a crossing becomes a bridge.
[[nodiscard]] TrackResult without(const Layout& layout, const Selection& selection);

/// Only the drawing changes: what is joined to the selection stretches, and keeps its length. Loose ends join the track
/// that they come to lie on. Signals and the like slide along their tracks.
[[nodiscard]] TrackResult withMoved(const Layout& layout, const Selection& selection, Point by);

enum class Mirror : std::uint8_t { LeftAndRight, TopAndBottom };

/// The sections part from the rest, and join what their ends then meet. Signals and the like turn round.
[[nodiscard]] TrackResult withMirrored(const Layout& layout, const Selection& selection, Mirror mirror);

/// The selected sections alone. A station of which they are only a part has no code in it.
[[nodiscard]] Layout excerptOf(const Layout& layout, const Selection& selection);
[[nodiscard]] TrackResult withPasted(const Layout& layout, const Layout& excerpt, Point by);

/// The borders come to lie in the middle of the tracks that lead to it. With `station`, they are given to that one.
[[nodiscard]] TrackResult withStationOf(const Layout& layout, const Selection& selection,
                                        std::optional<StationId> station = std::nullopt);

/// Makes a double slip of a crossing.
[[nodiscard]] TrackResult withSlip(const Layout& layout, ElementId crossing);

} // namespace raillab
