#include "track/hand_changes.h"

namespace raillab {
namespace {

/// Each is the user's own from now on.
void leaveOmission(TrackWorks& works, ElementId id)
{
    if (const Element old = works[id]; std::exchange(works[id].isByRule, false) && !omissionNameOf(old).empty()) {
        works.add(old.section,
                  {.kind = Landmark{Landmark::Kind::Omission}, .name = omissionNameOf(old), .offset = old.offset});
    }
}

std::vector<ElementId> companionsOf(const TrackWorks& works, ElementId signal)
{
    constexpr Length beside = 20_m;
    const Element& own = works[signal];
    std::vector<ElementId> found;
    std::ranges::copy_if(works.rows()[own.section].between, std::back_inserter(found), [&](ElementId id) {
        const Element& other = works[id];
        return isMainSignalPost(own) && abs(other.offset - own.offset) <= beside &&
               (other.is<AxleCounter>() || (other.is<StoppingPosition>() && facingOf(other) == facingOf(own)));
    });
    return found;
}

} // namespace

std::string omissionNameOf(const Element& element)
{
    return element.is<Signal>()             ? "Signal"
           : element.is<DistantSignal>()    ? "Distant_signal"
           : element.is<AxleCounter>()      ? "Axle_counter"
           : element.is<SpeedSign>()        ? "Permitted_speed"
           : element.is<StoppingPosition>() ? "Stopping_position"
           : element.is<ReferencePoint>()   ? "Reference_point"
                                            : "";
}

void removeByHand(TrackWorks& works, ElementId id)
{
    if (const auto* crossing = works[id].as<Crossing>()) {
        works.remove(crossing->partner);
    }
    // Also one that was changed by hand before has taken the place of the rules' own.
    const auto& others = works.rows()[works[id].section].between;
    works[id].isByRule =
        works[id].isByRule || (!works[id].is<AxleCounter>() &&
                               std::ranges::any_of(others, [&](ElementId each) { return works[each].isByRule; }));
    leaveOmission(works, id);
    works.remove(id);
}

void slideByHand(TrackWorks& works, ElementId id, Length offset)
{
    const Length length = works.lengthOf(works[id].section);
    const Length margin = std::min(1_m, length / 2);
    const Length by = std::clamp(offset, margin, length - margin) - works[id].offset;
    if (by == Length()) {
        return;
    }
    for (const ElementId each : companionsOf(works, id)) {
        works[each].offset = std::clamp(works[each].offset + by, Length(), length);
    }
    // The rules see a signal or a stop wherever it stands on its track, but would put these back.
    if (works[id].is<AxleCounter>() || works[id].is<SpeedSign>()) {
        leaveOmission(works, id);
    }
    works[id].isByRule = false;
    works[id].offset += by;
}

void turnByHand(TrackWorks& works, ElementId id)
{
    leaveOmission(works, id);
    turnRound(works[id]);
}

} // namespace raillab
