#pragma once

#include "track/track_works.h"

namespace raillab {

/// The gap at `elasticEnd`, or else the widest, takes up the change. If it cannot, the whole section does.
void stretchTo(TrackWorks& works, SectionId section, Length length, std::optional<ElementId> elasticEnd = std::nullopt);

} // namespace raillab
