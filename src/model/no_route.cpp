#include "no_route.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

Vehicle tinyTwinOf(Vehicle vehicle)
{
    vehicle.length = 1_m;
    return vehicle;
}

/// What a train that leaves this way would meet before any signal of its own, if that keeps it from leaving.
std::optional<std::string> hindranceFrom(const Infrastructure& infrastructure, Heading from)
{
    for (auto at = infrastructure.next(from); at && *at != from && !infrastructure.isMainSignal(*at);
         at = infrastructure.next(*at)) {
        if (infrastructure.isMainSignal(at->reversed())) {
            return "the back of signal " + infrastructure.label(at->element);
        }
        if (const auto* leg = infrastructure[at->element].as<SwitchLeg>(); infrastructure.isSwitch(at->element)) {
            return "switch " + infrastructure.label(leg != nullptr ? leg->setting.toe : at->element);
        }
    }
    return std::nullopt;
}

/// For a call at which the train starts or might turn.
std::string whyNoWayOut(const Infrastructure& infrastructure, const Call& call)
{
    for (const ElementId id : infrastructure.elementsOf(call.station)) {
        const auto* reference = infrastructure[id].as<ReferencePoint>();
        if (reference == nullptr || (!call.route.track.empty() && !sameName(reference->track, call.route.track))) {
            continue;
        }
        for (const Direction direction : {Direction::Up, Direction::Down}) {
            if (const auto hindrance = hindranceFrom(infrastructure, {id, direction})) {
                const auto other = wayToSignal(infrastructure, Heading{id, direction}.reversed());
                return fmt::format("; a run starts at a main signal, and that track has {}: the other way, a train "
                                   "would come to {} before any signal for its direction",
                                   other ? "only " + infrastructure.label(other->back().heading.element) : "none",
                                   *hindrance);
            }
        }
    }
    return {};
}

} // namespace

std::optional<std::string> whyTooLongToTurn(const Network& network, const Vehicle& vehicle, Standing standing)
{
    const auto own = departuresFrom(network, vehicle, standing);
    const auto ofTwin = departuresFrom(network, tinyTwinOf(vehicle), standing);
    if (std::ranges::any_of(own, &Departure::turns) || ofTwin.empty() || !ofTwin.back().turns) {
        return std::nullopt;
    }
    const Path arrival = reversed(ofTwin.back().approach, {});
    const Length head = network.rules.stoppingPoint(network.infrastructure, arrival, arrival.back());
    const Length room = head - arrival.front().at - network.rules.drift(network.infrastructure, arrival, head);
    return fmt::format("is too long to turn: it is {:.0f} m long, and has room for {:.0f} m between where it stops and "
                       "signal {}",
                       vehicle.length.metres(), std::floor(room.metres()),
                       network.infrastructure.label(ofTwin.back().signal));
}

std::string whyNoRoute(const Network& network, const Vehicle& vehicle, const TripQuery& query, std::size_t call)
{
    TripQuery shorter = query;
    std::vector<Call> calls(query.calls.begin(),
                            query.calls.begin() + static_cast<std::ptrdiff_t>(std::min(call + 1, query.calls.size())));
    shorter.calls = calls;
    if (call < query.calls.size()) {
        shorter.finalSignals.clear();
    }
    // A last call that is passed has no end, so the search fails only beyond it.
    const auto getsThere = [&](const Vehicle& each) {
        const auto trip = searchTrip(network, each, shorter);
        return trip || trip.error().call > call;
    };
    if (call > 0 && getsThere(tinyTwinOf(vehicle))) {
        shorter.calls = std::span(calls).first(call);
        shorter.finalSignals.clear();
        const auto before = searchTrip(network, vehicle, shorter);
        const auto cause = before ? whyTooLongToTurn(network, vehicle, before->end) : std::nullopt;
        return ": its vehicle " +
               cause.value_or(fmt::format("is too long to turn, at {:.0f} m", vehicle.length.metres()));
    }
    if (call < calls.size() && calls[call].stops()) {
        calls[call].arrival = calls[call].departure = calls[call].firstTime();
        if (getsThere(vehicle)) {
            return fmt::format(" with a stopping position for {} trains",
                               vehicle.traffic() == Traffic::Passenger ? "passenger" : "freight");
        }
    }
    return call > 0 && calls[call - 1].stops() ? whyNoWayOut(network.infrastructure, calls[call - 1]) : "";
}

} // namespace raillab
