#include "support/order_search.h"

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// The circuits of one vehicle, by the number of routes that it has taken.
struct Footprints {
    std::vector<std::set<CircuitId>> standsOn;
    std::vector<std::set<CircuitId>> needsNext;
    std::vector<std::set<Heading>> cameBy; ///< The axle counters by which it has entered those that it stands on.
    std::vector<const Route*> nextRoute;
    std::optional<std::size_t> waitsForItself; ///< The first route that its own rear is in the way of.
    std::size_t afterWork = 0;                 ///< What follows is stabling, which may be left out.
};

/// Up to the signal at the end of the path.
std::set<CircuitId> circuitsFrom(const Infrastructure& infrastructure, const Path& path, Length rear)
{
    std::set<CircuitId> circuits;
    for (std::size_t i = 1; i < path.size(); ++i) {
        if (path[i].at > rear) {
            circuits.insert(infrastructure.circuitAhead(path[i - 1].heading));
        }
    }
    return circuits;
}

Footprints footprintsOf(const Network& network, const Vehicle& vehicle, const Itinerary& itinerary)
{
    const Infrastructure& infrastructure = network.infrastructure;
    Path path = itinerary.placement.path;
    Footprints prints{{circuitsFrom(infrastructure, path, itinerary.placement.head - vehicle.length)}};
    prints.cameBy.emplace_back();
    for (const Trip& trip : itinerary.trips) {
        for (std::size_t step = 0; step < trip.steps.size(); ++step) {
            const Route& route = *trip.steps[step].route;
            auto& needs = prints.needsNext.emplace_back(circuitsFrom(infrastructure, route.path, -Length::unlimited()));
            std::ranges::for_each(route.overlap, [&](const RouteSection& each) { needs.insert(each.circuit); });
            const auto isUnderIt = [&](const RouteSection& each) {
                return prints.standsOn.back().contains(each.circuit);
            };
            if (!prints.waitsForItself && !trip.steps[step].turnsFirst &&
                (std::ranges::any_of(route.sections | std::views::drop(route.approachSections), isUnderIt) ||
                 std::ranges::any_of(route.overlap, isUnderIt))) {
                prints.waitsForItself = prints.needsNext.size() - 1;
            }
            trip.steps[step].turnsFirst ? void(path = route.path) : append(path, route.fromStart());
            const auto waypoint = std::ranges::find_if(
                trip.waypoints, [&](const Waypoint& each) { return each.step == step && each.stop; });
            const auto stop = std::find_if(path.rbegin(), path.rend(), [&](const PathPoint& point) {
                return waypoint == trip.waypoints.end() || point.heading.element == waypoint->stop;
            });
            const Length head = network.rules.stoppingPoint(infrastructure, path, *stop);
            prints.standsOn.push_back(circuitsFrom(
                infrastructure, path, head - vehicle.length - network.rules.drift(infrastructure, path, head)));
            prints.nextRoute.push_back(&route);
            auto& entries = prints.cameBy.emplace_back();
            for (const PathPoint& point : path) {
                if (prints.standsOn.back().contains(infrastructure.circuitAhead(point.heading))) {
                    entries.insert(point.heading);
                }
            }
        }
    }
    prints.afterWork = prints.needsNext.size() - (itinerary.endsWithStabling ? itinerary.trips.back().steps.size() : 0);
    return prints;
}

/// It stands on the mover's next route, or faces it on the unbranched line beyond.
bool isInTheWay(const Footprints& other, std::size_t otherTaken, const Footprints& mover, std::size_t moverTaken)
{
    return std::ranges::any_of(mover.needsNext[moverTaken],
                               [&](CircuitId id) { return other.standsOn[otherTaken].contains(id); }) ||
           std::ranges::any_of(mover.nextRoute[moverTaken]->opposingEntries,
                               [&](Heading entry) { return other.cameBy[otherTaken].contains(entry); });
}

} // namespace

bool someOrderGetsAllThrough(const Network& network, const Itineraries& itineraries)
{
    std::vector<Footprints> prints;
    for (const VehicleId id : itineraries.ids()) {
        prints.push_back(footprintsOf(network, network.fleet[id], itineraries[id]));
    }
    using Taken = std::vector<std::size_t>;
    std::set<Taken> seen;
    for (std::vector<Taken> open(1, Taken(prints.size())); !open.empty();) {
        const Taken taken = std::move(open.back());
        open.pop_back();
        bool areAllDone = true;
        for (std::size_t mover = 0; mover < prints.size(); ++mover) {
            const bool isHome = taken[mover] == prints[mover].needsNext.size();
            areAllDone = areAllDone && (isHome || taken[mover] == prints[mover].afterWork);
            bool isFree = !isHome && taken[mover] != prints[mover].waitsForItself;
            for (std::size_t other = 0; isFree && other < prints.size(); ++other) {
                isFree = other == mover || !isInTheWay(prints[other], taken[other], prints[mover], taken[mover]);
            }
            Taken next = taken;
            ++next[mover];
            if (isFree && seen.insert(next).second) {
                open.push_back(std::move(next));
            }
        }
        if (areAllDone) {
            return true;
        }
    }
    return false;
}

} // namespace raillab
