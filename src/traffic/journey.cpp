#include "raillab/traffic/journey.h"

#include "raillab/interlocking/claims.h"

#include <algorithm>

namespace raillab {
namespace {

/// Numbers the resources: each circuit, and two states of each element. A vehicle that holds one state of a switch,
/// a signal or an axle counter's direction keeps out those that need to be rid of it.
class Resources {
public:
    explicit Resources(const Infrastructure& infrastructure) : m_infrastructure(infrastructure) {}

    void addNeeds(std::vector<ResourceId>& needs, const RouteSection& section) const
    {
        needs.push_back(circuit(section.circuit));
        forEachClaim(section, [&](RouteClaim claim) {
            needs.push_back(state(claim.element, !claim.wantsReverse()));
            if (claim.isFlank && claim.isOnSwitch()) { // It may have to be thrown.
                needs.push_back(circuit(m_infrastructure.circuitAhead({claim.element, Direction::Up})));
            }
        });
    }

    void addHolds(std::vector<ResourceId>& holds, const RouteSection& section) const
    {
        holds.push_back(circuit(section.circuit));
        if (section.entry) {
            holds.push_back(state(section.entry->element, section.entry->direction));
        }
        forEachClaim(section, [&](RouteClaim claim) {
            if (claim.isFlank) { // The others are held with the circuit.
                holds.push_back(state(claim.element, claim.wantsReverse()));
            }
        });
    }

    [[nodiscard]] Move moveOver(const Route& route) const
    {
        Move move;
        for (const auto* sections : {&route.sections, &route.overlap}) {
            std::ranges::for_each(*sections, [&](const RouteSection& section) { addNeeds(move.needs, section); });
        }
        for (const RouteSignal& each : route.clearedSignals) {
            const RouteClaim claim = claimOn(each);
            move.needs.push_back(state(claim.element, !claim.wantsReverse()));
            if (each.sectionBehind == route.sections.size()) {
                move.holds.push_back(state(claim.element, claim.wantsReverse()));
            }
        }
        for (const Heading entry : route.opposingEntries) {
            move.needs.push_back(state(entry.element, entry.direction));
        }
        return move;
    }

    [[nodiscard]] static ResourceId circuit(CircuitId id) { return ResourceId(id.index()); }

private:
    template <typename State>
    [[nodiscard]] ResourceId state(ElementId element, State which) const
    {
        return ResourceId(m_infrastructure.circuits().size() + 2 * element.index() + static_cast<std::size_t>(which));
    }

    const Infrastructure& m_infrastructure;
};

/// The hindmost place where the rear may be when the train waits at the end of `path`, or at a stop on the step.
Length hindmostRear(const Network& network, const Vehicle& vehicle, const Path& path, const Trip& trip,
                    std::size_t step)
{
    const PathView last = PathView(path).last(trip.steps[step].route->fromStart().size());
    Length head = network.rules.stoppingPoint(network.infrastructure, path, path.back());
    for (const Waypoint& waypoint : trip.waypoints) {
        for (const PathPoint& point : waypoint.step == step ? last : PathView()) {
            if (point.heading.element == waypoint.stop) {
                head = std::min(head, network.rules.stoppingPoint(network.infrastructure, path, point));
            }
        }
    }
    return head - vehicle.length - network.rules.drift(network.infrastructure, path, head);
}

} // namespace

Journey journeyOf(const Network& network, const Timetable& timetable, VehicleId vehicle, const Itinerary& itinerary)
{
    const Resources resources(network.infrastructure);
    Journey journey;
    if (itinerary.placement.path.empty()) {
        return journey;
    }
    for (const AxleCount count : axleCounts(network.infrastructure, network.fleet[vehicle], itinerary.placement)) {
        journey.holds.push_back(Resources::circuit(count.circuit));
    }
    Path path = itinerary.placement.path; // Under the train and up to its signal.
    std::int64_t due = std::numeric_limits<std::int64_t>::min();
    for (const Trip& trip : itinerary.trips) {
        const auto calls = trip.run ? std::span(timetable.runs[*trip.run].calls) : std::span<const Call>();
        std::size_t call = 0;
        for (std::size_t step = 0; step < trip.steps.size(); ++step) {
            const Route& route = *trip.steps[step].route;
            if (trip.steps[step].turnsFirst) {
                path = route.path;
            } else {
                append(path, route.fromStart());
            }
            Move move = resources.moveOver(route);
            const Length rear = hindmostRear(network, network.fleet[vehicle], path, trip, step);
            const auto sections = sectionsOn(network.infrastructure, path);
            auto held = std::ranges::lower_bound(sections, rear, {}, &RouteSection::from);
            held = held == sections.begin() ? held : std::prev(held);
            std::for_each(held, sections.end(), [&](const auto& section) { resources.addHolds(move.holds, section); });
            const auto kept = std::ranges::lower_bound(path, held->from, {}, &PathPoint::at);
            path.erase(path.begin(), kept == path.begin() ? kept : std::prev(kept));

            for (const Waypoint& waypoint : trip.waypoints) {
                call = waypoint.step < step ? waypoint.call.value_or(call) : call;
            }
            due = calls.empty() ? due : std::max(due, calls[call].lastTime().time_since_epoch().count());
            move.due = due;
            journey.moves.push_back(std::move(move));
        }
    }
    return journey;
}

std::optional<SelfObstruction> firstSelfObstruction(const Itinerary& itinerary, const Journey& journey)
{
    const std::vector<ResourceId>* holds = &journey.holds;
    auto move = journey.moves.begin();
    for (std::size_t trip = 0; trip < itinerary.trips.size(); ++trip) {
        for (const Step& step : itinerary.trips[trip].steps) {
            const Route& route = *step.route;
            for (const auto sections :
                 {std::span(route.sections).subspan(route.approachSections), std::span(route.overlap)}) {
                for (const RouteSection& section : step.turnsFirst ? sections.first(0) : sections) {
                    if (std::ranges::count(*holds, Resources::circuit(section.circuit)) > 0) {
                        return SelfObstruction{trip, route.start, section.circuit};
                    }
                }
            }
            holds = &(move++)->holds;
        }
    }
    return std::nullopt;
}

} // namespace raillab
