#include "raillab/model/test_track.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

constexpr Length shortestTimed = 300_m;

/// As far as the next switch or the end of the track, but no further than `most`.
Path plainTrackFrom(const Infrastructure& infrastructure, Heading start, Length most)
{
    Path path{{start, {}}};
    while (path.back().at < most && !infrastructure.isSwitch(path.back().heading.element) &&
           extend(infrastructure, path)) {
    }
    return path;
}

} // namespace

Result<TestTrack> findTestTrack(const Infrastructure& infrastructure, const Vehicle& vehicle, std::string_view from,
                                std::string_view to)
{
    const Length room = vehicle.length + 2.5 * TestTrack::runUp;
    const auto isWanted = [&](ElementId id, std::string_view name) {
        return infrastructure[id].as<AxleCounter>() != nullptr &&
               (name.empty() || sameName(infrastructure.label(id), name));
    };
    std::optional<TestTrack> best;
    for (const ElementId id : infrastructure.elements().ids()) {
        for (const Heading start : {Heading{id, Direction::Up}, Heading{id, Direction::Down}}) {
            const Path behind = isWanted(id, from) ? plainTrackFrom(infrastructure, start.reversed(), room) : Path();
            if (behind.empty() || behind.back().at < room) {
                continue;
            }
            const Path ahead = plainTrackFrom(infrastructure, start, 50000_m);
            for (const auto [end, at] : ahead) {
                const bool isLongEnough = at >= shortestTimed || (!from.empty() && !to.empty() && at > Length());
                if (isWanted(end.element, to) && isLongEnough && at + room <= ahead.back().at &&
                    (!best || at < best->length)) {
                    best = {start, end, at, {reversed(behind, {}), -TestTrack::runUp}};
                }
            }
        }
    }
    if (best) {
        return *best;
    }
    return Refusal{fmt::format(
        "{} {:.0f} m of plain track beyond each, and no switch between them",
        from.empty() && to.empty()
            ? fmt::format("there are no two axle counters at least {:.0f} m apart with", shortestTimed.metres())
            : "these are not two axle counters with",
        room.metres())};
}

} // namespace raillab
