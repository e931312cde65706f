#pragma once

#include "track/track_works.h"

namespace raillab {

/// The gap at `elasticEnd`, or else the widest, takes up the change. If it cannot, the whole section does.
void stretchTo(TrackWorks& works, SectionId section, Length length, std::optional<ElementId> elasticEnd = std::nullopt);

/// A second track of a line is as long as the one beside it.
[[nodiscard]] Layout withLineAsItsNeighbour(Layout layout, ElementId border);

} // namespace raillab
