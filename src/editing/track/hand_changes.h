#pragma once

#include "track/track_works.h"

namespace raillab {

// Changes of single elements by a person. Each leaves what it takes for signalling by rule not to undo it.

void removeByHand(TrackWorks& works, ElementId id);
/// A main signal takes along the axle counter and the stopping position that stand right beside it.
void slideByHand(TrackWorks& works, ElementId id, Length offset);
void turnByHand(TrackWorks& works, ElementId id);

/// What an omission that stands for this element is called.
[[nodiscard]] std::string omissionNameOf(const Element& element);

[[nodiscard]] inline bool isOmission(const Element& element)
{
    return element.is<Landmark>() && element.as<Landmark>()->kind == Landmark::Kind::Omission;
}

} // namespace raillab
