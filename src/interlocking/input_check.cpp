#include "input_check.h"

#include "route_check.h"

namespace raillab {
namespace {

using namespace interlocking;

/// Reports, blocks and locks by hand are always taken.
std::optional<Obstacle> refusalOf(const Interlocking& /*state*/, const auto& /*input*/)
{
    return std::nullopt;
}

std::optional<Obstacle> refusalOf(const Interlocking& state, const SetRoute& command)
{
    return RouteCheck(state).obstacleTo(command.route, command.vehicle);
}

/// The routes may run into each other, as round an oval, so they are tried out on a copy.
std::optional<Obstacle> refusalOf(const Interlocking& state, const SetByHand& command)
{
    if (command.routes.size() == 1) {
        return RouteCheck(state).obstacleTo(command.routes.front(), command.routes.front()->start);
    }
    Interlocking trial = state;
    Outputs ignored;
    std::optional<Obstacle> nearest;
    for (const RoutePtr& route : command.routes | std::views::reverse) {
        if (const auto set = trial.step(SetByHand{{route}}, ignored); !set) {
            nearest = set.error();
        }
    }
    return nearest;
}

std::optional<Obstacle> refusalOf(const Interlocking& state, const Cancel& command)
{
    const auto route = state.routeAt(command.signal);
    if (!route || route->isCancelled) {
        return Obstacle{route ? Obstacle::Kind::TimeLocked : Obstacle::Kind::NotSet, command.signal, {}};
    }
    if (route->vehicle && route->isEntered) {
        return Obstacle{Obstacle::Kind::Entered, command.signal, route->vehicle};
    }
    return std::nullopt;
}

std::optional<Obstacle> refusalOf(const Interlocking& state, const Release& command)
{
    if (const LockedRoute* locked = lastRouteOf(state.routes(), command.start);
        locked == nullptr || !locked->isCancelled) {
        return Obstacle{Obstacle::Kind::NotSet, command.start, {}};
    }
    if (state.isApproached(command.start)) {
        return Obstacle{Obstacle::Kind::Approached, command.start, {}};
    }
    return std::nullopt;
}

std::optional<Obstacle> refusalOf(const Interlocking& state, const PassOnOrder& command)
{
    const auto route = state.routeAt(command.signal);
    if (!route || !route->vehicle) {
        return Obstacle{Obstacle::Kind::NotSet, command.signal, {}};
    }
    if (!route->isCleared) {
        return Obstacle{Obstacle::Kind::NotProved, command.signal, route->vehicle};
    }
    if (!state.indications().trains[*route->vehicle].isAtRest) {
        return Obstacle{Obstacle::Kind::Approached, command.signal, route->vehicle};
    }
    return std::nullopt;
}

std::optional<Obstacle> refusalOf(const Interlocking& state, const ReleaseBehind& command)
{
    if (!state.trainWithVacantTrackBehind(command.start)) {
        return Obstacle{Obstacle::Kind::NothingBehind, command.start, {}};
    }
    return std::nullopt;
}

std::optional<Obstacle> refusalOf(const Interlocking& state, const EndShunting& command)
{
    if (!state.indications().trains[command.vehicle].isAtRest) {
        return Obstacle{Obstacle::Kind::Moving, {}, command.vehicle};
    }
    return std::nullopt;
}

std::optional<Obstacle> refusalOf(const Interlocking& state, const ThrowByHand& command)
{
    return RouteCheck(state).obstacleToThrowing(command.toe);
}

} // namespace

std::optional<Obstacle> obstacleTo(const Interlocking& state, const interlocking::Input& input)
{
    return std::visit([&](const auto& each) { return refusalOf(state, each); }, input);
}

} // namespace raillab
