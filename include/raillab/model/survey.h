#pragma once

#include "raillab/model/infrastructure.h"

namespace raillab {

// Planning tools export track without much that a lab needs. These complete such a layout, and note what they assume.

/// Makes the names of signals, switches and open borders unique in their stations, and fit for route strings.
void settleNames(Layout& layout, Diagnostics& diagnostics);

/// Leaves out axle counters that lie too close together, and adds those that main signals need.
[[nodiscard]] Layout withCircuits(Layout layout, Diagnostics& diagnostics);

/// Gives reference points and stopping positions to the station tracks: the sections that have a stopping position
/// or a main signal at each end. Of each list in `ways`, at least one section becomes such a track.
[[nodiscard]] Layout withStationTracks(Layout layout, const std::vector<std::vector<SectionId>>& ways,
                                       Diagnostics& diagnostics);

/// Gives the main signals overlaps if none has one, and the switches flank protection if none has that. With
/// `addsCounters`, an overlap that would take a long circuit gets an axle counter at its end.
[[nodiscard]] Layout withProtection(Layout layout, bool addsCounters, Diagnostics& diagnostics);

/// Where one direction of a line's track has more main signals than the other, that becomes the regular one.
void findRegularDirections(Layout& layout);

} // namespace raillab
