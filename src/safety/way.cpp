#include "raillab/safety/way.h"

#include <algorithm>

namespace raillab::safety {
namespace {

/// Until `isEnd` says so of a new point, the track ends, or a ring is closed.
template <typename Predicate>
Path walk(const Infrastructure& infrastructure, Heading from, const SwitchPositions& positions, Predicate isEnd)
{
    Path path{{from, {}}};
    while (path.size() <= infrastructure.elements().size()) {
        const Heading at = path.back().heading;
        const auto position = infrastructure.isFacingSwitch(at) ? positions(at.element) : SwitchPosition::Straight;
        if (!extend(infrastructure, path, position) || isEnd(path.back())) {
            break;
        }
    }
    return path;
}

} // namespace

Way wayAlong(const Infrastructure& infrastructure, PathView path)
{
    Way way;
    for (const PathPoint& point : path) {
        if (infrastructure.delimitsCircuits(point.heading.element)) {
            way.entries.push_back(point.heading);
        } else if (const auto* leg = infrastructure[point.heading.element].as<SwitchLeg>()) {
            const auto& flank = pick(infrastructure[leg->setting.toe].as<Switch>()->flank, leg->setting.position);
            way.switches.push_back(leg->setting);
            std::ranges::copy(flank.switches, std::back_inserter(way.flank.switches));
            std::ranges::copy(flank.signalsAtStop, std::back_inserter(way.flank.signalsAtStop));
        }
    }
    // A switch that the movement runs over cannot also lie the other way to protect it.
    std::erase_if(way.flank.switches, [&](SwitchSetting flank) {
        return std::ranges::count(way.switches, flank.toe, &SwitchSetting::toe) > 0;
    });
    return way;
}

Path pathFrom(const Infrastructure& infrastructure, ElementId signal, bool isShunting, const SwitchPositions& positions)
{
    return walk(infrastructure, infrastructure.facing(signal), positions, [&](const PathPoint& point) {
        return isShunting ? infrastructure.signalAt(point.heading) != nullptr
                          : infrastructure.isMainSignal(point.heading);
    });
}

Path overlapBeyond(const Infrastructure& infrastructure, Heading signal, const SwitchPositions& positions)
{
    if (!infrastructure.isMainSignal(signal)) {
        return {};
    }
    const Length length = infrastructure.signalAt(signal)->overlap;
    Path path = walk(infrastructure, signal, positions, [&](const PathPoint& point) {
        return point.at >= length || infrastructure.isMainSignal(point.heading);
    });
    std::erase_if(path, [&](const PathPoint& point) { return point.at >= length; });
    return path;
}

} // namespace raillab::safety
