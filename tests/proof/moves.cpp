#include "proof/moves.h"

#include <fmt/format.h>

namespace raillab::proof {
namespace {

using namespace interlocking;
using Kind = Irregularity::Kind;

void addRouteCommands(const Network& network, const RoutePtr& route, std::vector<Move>& moves)
{
    const Infrastructure& infrastructure = network.infrastructure;
    moves.emplace_back(SetByHand{{route}});
    for (const RoutePtr& onward : route->isShunting ? std::vector<RoutePtr>() : network.routes.from(route->end)) {
        moves.emplace_back(SetByHand{{route, onward}});
    }
    const auto berth = berthBefore(infrastructure, route->start);
    const RoutePtr turning = berth ? withApproach(infrastructure, *route, *berth) : nullptr;
    for (const VehicleId vehicle : network.fleet.ids()) {
        moves.emplace_back(SetRoute{route, vehicle});
        if (turning) {
            moves.emplace_back(SetRoute{turning, vehicle});
        }
    }
}

bool protectsFlank(const Infrastructure& infrastructure, ElementId signal)
{
    return std::ranges::any_of(infrastructure.elements(), [&](const Element& element) {
        return element.is<Switch>() && std::ranges::any_of(element.as<Switch>()->flank, [&](const auto& flank) {
                   return std::ranges::count(flank.signalsAtStop, signal) > 0;
               });
    });
}

void addSignalMoves(const Network& network, ElementId signal, std::vector<Move>& moves)
{
    for (const auto& routes : {network.routes.from(signal), searchShuntingRoutes(network.infrastructure, signal)}) {
        for (const RoutePtr& route : routes) {
            addRouteCommands(network, route, moves);
        }
    }
    moves.insert(moves.end(), {Cancel{signal}, Release{signal}, ReleaseBehind{signal}, PassOnOrder{signal},
                               TimeOut{TimeOut::Kind::TimeLock, signal, signal}});
    // Neither trains nor the interlocking heed a lever at any other signal.
    if (protectsFlank(network.infrastructure, signal)) {
        moves.emplace_back(Irregularity{Kind::SignalClearedByLever, signal});
    }
    for (const VehicleId vehicle : network.fleet.ids()) {
        moves.emplace_back(TimeOut{TimeOut::Kind::Overlap, vehicle, signal});
    }
}

std::string describeInput(const Network& network, const Input& input)
{
    const auto label = [&](ElementId id) { return network.infrastructure.label(id); };
    const auto nameOf = [&](const Route& route) {
        return fmt::format("the {} from {} to {}", route.isShunting ? "shunting route" : "route", label(route.start),
                           label(route.end));
    };
    return std::visit(
        Overloaded{
            [&](const SetRoute& each) {
                return fmt::format("set {} for train {}{}", nameOf(*each.route), each.vehicle.index() + 1,
                                   each.route->approachSections > 0 ? ", which turns" : "");
            },
            [&](const SetByHand& each) {
                return fmt::format("set {}{} by hand", nameOf(*each.routes.front()),
                                   each.routes.size() > 1 ? " and " + nameOf(*each.routes.back()) : "");
            },
            [&](const Cancel& each) { return "cancel the route at " + label(each.signal); },
            [&](const Release& each) { return "release the route from " + label(each.start); },
            [&](const ReleaseBehind& each) { return "release the track behind the train from " + label(each.start); },
            [&](const PassOnOrder& each) { return "give the order to pass " + label(each.signal); },
            [&](const ThrowByHand& each) { return "throw " + label(each.toe); },
            [&](const EndShunting& each) {
                return fmt::format("end the shunting of train {}", each.vehicle.index() + 1);
            },
            [&](const TimeOut& each) {
                return fmt::format("the {} of the route from {} runs out",
                                   each.kind == TimeOut::Kind::Overlap ? "overlap" : "time lock", label(each.start));
            },
            [](const auto& /*report*/) { return std::string("a report"); },
        },
        input);
}

} // namespace

std::vector<Move> movesOn(const Network& network, bool doTrainsTurn)
{
    const Infrastructure& infrastructure = network.infrastructure;
    std::vector<Move> moves;
    for (const VehicleId vehicle : network.fleet.ids()) {
        using enum TrainMove::Kind;
        for (const auto kind : {Start, Halt, EnterCircuit, LeaveCircuit}) {
            moves.emplace_back(TrainMove{kind, vehicle});
        }
        moves.emplace_back(EndShunting{vehicle});
    }
    for (const ElementId id : infrastructure.elements().ids()) {
        if (infrastructure[id].is<Signal>()) {
            addSignalMoves(network, id, moves);
        } else if (infrastructure[id].is<Switch>()) {
            moves.insert(moves.end(), {ThrowByHand{id}, SwitchArrives{id}});
            for (const Kind kind :
                 {Kind::SwitchUndetected, Kind::SwitchMovedByLever, Kind::Blocked, Kind::LockedByHand}) {
                moves.emplace_back(Irregularity{kind, id});
            }
        }
    }
    for (const CircuitId id : infrastructure.circuits().ids()) {
        for (const Kind kind : {Kind::FalseOccupation, Kind::TrainUndetected}) {
            moves.emplace_back(Irregularity{kind, id});
        }
    }
    std::erase_if(moves, [&](const Move& move) {
        const auto* command = std::get_if<SetRoute>(std::get_if<Input>(&move));
        return !doTrainsTurn && command != nullptr && command->route->approachSections > 0;
    });
    return moves;
}

std::string describe(const Network& network, const Move& move)
{
    const auto label = [&](auto id) { return network.infrastructure.label(id); };
    return std::visit(
        Overloaded{
            [&](const Input& input) { return describeInput(network, input); },
            [](const TrainMove& each) {
                constexpr std::array words{"starts", "comes to rest", "enters the next circuit", "leaves a circuit"};
                return fmt::format("train {} {}", each.vehicle.index() + 1,
                                   words.at(static_cast<std::size_t>(each.kind)));
            },
            [&](const SwitchArrives& each) { return label(each.toe) + " arrives"; },
            [&](const Irregularity& each) {
                constexpr std::array words{"undetected",       "moved by a lever",          "cleared by a lever",
                                           "falsely occupied", "read vacant under a train", "blocked",
                                           "locked by hand"};
                return fmt::format("{} is, or is no longer, {}", std::visit(label, each.place),
                                   words.at(static_cast<std::size_t>(each.kind)));
            },
        },
        move);
}

std::optional<Path> berthBefore(const Infrastructure& infrastructure, ElementId signal)
{
    Path back{{infrastructure.facing(signal).reversed(), {}}};
    while (!infrastructure.delimitsCircuits(back.back().heading.element) && extend(infrastructure, back)) {
        if (infrastructure.isSwitch(back.back().heading.element)) {
            return std::nullopt;
        }
    }
    return reversed(back, {});
}

} // namespace raillab::proof
