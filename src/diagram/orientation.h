#pragma once

#include "drawing.h"

#include <functional>

namespace raillab {

/// A section's elements from left to right.
using SectionRow = std::vector<ElementId>;

/// What a joint or a leg is joined to, unless that lies outside the layout.
[[nodiscard]] std::optional<ElementId> partnerOf(const Infrastructure& infrastructure, ElementId id);

[[nodiscard]] inline bool isDivergingLeg(const Element& element)
{
    return element.is<SwitchLeg>() && element.as<SwitchLeg>()->setting.position == SwitchPosition::Diverging;
}

/// How badly a picture suffers if the track is cut at this end: most at a straight leg, and least at a joint.
[[nodiscard]] int costOfCutting(const Element& end);

/// The sections that are drawn, turned so that each one's right end meets the left end of the next. In a reversing loop
/// or a wye that cannot hold everywhere, and it fails where a cut costs least.
[[nodiscard]] std::vector<SectionRow> orientedSections(const Infrastructure& infrastructure, const Drawing& drawing);
/// The same with other costs. `isBackward` is asked of the first section of each connected part.
[[nodiscard]] std::vector<SectionRow> orientedSections(const Infrastructure& infrastructure,
                                                       const std::function<double(ElementId end)>& costOfCut,
                                                       const std::function<bool(const SectionRow&)>& isBackward);

} // namespace raillab
