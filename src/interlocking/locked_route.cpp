#include "raillab/interlocking/locked_route.h"

namespace raillab {
namespace {

template <typename Predicate>
bool allClaims(std::span<const RouteSection> sections, Predicate predicate)
{
    bool all = true;
    for (const RouteSection& section : sections) {
        forEachClaim(section, [&](RouteClaim claim) { all = all && predicate(claim); });
    }
    return all;
}

} // namespace

Overlap Overlap::along(const Infrastructure& infrastructure, const RoutePtr& onward)
{
    const Length end = onward->path.front().at + infrastructure[onward->start].as<Signal>()->overlap;
    const auto& sections = onward->sections;
    return {onward, {sections.begin(), std::ranges::lower_bound(sections, end, {}, &RouteSection::from)}};
}

bool LockedRoute::isSafe(const Indications& field) const
{
    const auto isProved = [&](RouteClaim claim) { return field.proves(claim); };
    // A signal that is clear stays so while its overlap swings.
    const auto isProvedOrSwings = [&](RouteClaim claim) {
        return field.proves(claim) ||
               (isCleared && claim.isOnSwitch() && field.elements[claim.element].awaited == claim.setting().position);
    };
    const auto isVacant = [&](const RouteSection& section) { return !field.circuits[section.circuit].isOccupied; };
    // A known train in the route restores the signals before it for good, so it need not count here.
    const auto isExplained = [&](const RouteSection& section) {
        return isVacant(section) || field.circuits[section.circuit].train;
    };
    const auto ahead = std::span(route->sections).subspan(std::max(entered, route->approachSections));
    const bool overlapIsSafe =
        std::ranges::all_of(overlap.sections, isVacant) && allClaims(overlap.sections, isProvedOrSwings);
    return (isEntered() || overlapIsSafe) && std::ranges::all_of(ahead, isExplained) &&
           allClaims(sectionsLeft(), isProved);
}

std::size_t LockedRoute::signalsPassed(const Indications& field) const
{
    std::size_t reached = route->sections.size();
    while (reached > entered && !field.circuits[route->sections[reached - 1].circuit].train) {
        --reached;
    }
    return static_cast<std::size_t>(std::ranges::count_if(
        route->clearedSignals, [&](const RouteSignal& each) { return each.sectionBehind < reached; }));
}

const LockedRoute* lastRouteOf(const LockedRoutes& routes, RouteHolder holder)
{
    const auto found = routes.find(holder);
    return found == routes.end() ? nullptr : &found->second.back();
}

} // namespace raillab
