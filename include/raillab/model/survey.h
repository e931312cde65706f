#pragma once

#include "raillab/model/infrastructure.h"

#include <set>

namespace raillab {

// Planning tools export track without much that a lab needs. These complete such a layout, and note what they assume.

/// Makes the names of signals, switches and open borders unique in their stations, and fit for route strings.
void settleNames(Layout& layout, Diagnostics& diagnostics);

/// Where a main signal belongs, unless one is there.
enum class SignalRule : std::uint8_t {
    /// At each end of a platform that lies near a switch or an open border, or at which runs begin or end.
    PlatformExits,
    /// At each end of a track that could hold a train, and that joins another at both ends.
    LoopExits,
    /// Out of each dead end in a station where runs end, so that a vehicle can turn or wait there.
    SidingExits,
    /// Before the first switch that a train meets in a station, unless a signal within 2 km guards that.
    Entries,
    /// The same unless a signal of that station does, and also before a dead end that no switch leads to.
    OwnEntries,
    /// On double track that has none for 6 km, in the regular direction.
    Blocks,
};

/// Adds main signals without names. Runs begin or end at the `termini`.
[[nodiscard]] Layout withSignalsBy(SignalRule rule, const Layout& layout, const std::set<StationId>& termini);

/// Adds one before each main signal that has none, if plain line leaves room for it.
[[nodiscard]] Layout withDistantSignals(const Layout& layout);

/// Adds axle counters that clear each switch and crossing, and ones that locate a train at each reference point.
[[nodiscard]] Layout withClearingCounters(const Layout& layout);

/// Leaves out axle counters that lie too close together, and adds those that main signals need.
[[nodiscard]] Layout withCircuits(Layout layout, Diagnostics& diagnostics);

/// Gives reference points and stopping positions to the station tracks: the sections that have a stopping position
/// or a main signal at each end. Of each list in `ways`, at least one section becomes such a track.
[[nodiscard]] Layout withStationTracks(Layout layout, const std::vector<std::vector<SectionId>>& ways,
                                       Diagnostics& diagnostics);

/// Gives the main signals overlaps if none has one, and the switches flank protection if none has that. With
/// `addsCounters`, an overlap that would take a long circuit gets an axle counter at its end.
[[nodiscard]] Layout withProtection(Layout layout, bool addsCounters, Diagnostics& diagnostics);

/// What withProtection() would give the main signal.
[[nodiscard]] Length overlapByRule(const Infrastructure& infrastructure, ElementId signal);

/// Where one direction of a line's track has more main signals than the other, that becomes the regular one.
void findRegularDirections(Layout& layout);

} // namespace raillab
