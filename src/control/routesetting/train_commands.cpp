#include "raillab/control/routesetting/train_commands.h"

namespace raillab {

Outcome TrainCommands::execute(const command::SetThrottle& command)
{
    Train& train = m_trains[command.vehicle];
    if (!command.speed && train.shuntsFrom()) {
        return phrase("%1 is in shunting mode", train.number());
    }
    train.setThrottle(command.speed);
    return Done{};
}

Outcome TrainCommands::execute(const command::SetShunting& command)
{
    const VehicleId vehicle = command.vehicle;
    Train& train = m_trains[vehicle];
    if (train.shuntsFrom().has_value() == command.on) {
        return Done{};
    }
    if (command.on) {
        if (!m_timetable.isAtRest(vehicle)) {
            return phrase("%1 can shunt only from a stop, before it has its route", train.number());
        }
        m_timetable.suspend(vehicle);
        train.beginShunting();
        m_routeSetter.consider(vehicle);
        offerShuntingRoute(vehicle);
        return Done{};
    }
    if (!train.isBackFromShunting()) {
        return phrase("%1 must first stand on its track before %2 again", train.number(),
                      m_infrastructure.label(train.shuntsFrom()->element));
    }
    if (!m_box.step(interlocking::EndShunting{vehicle})) {
        return phrase("%1 must first stand", train.number());
    }
    train.endShunting();
    m_timetable.resume(vehicle);
    return Done{};
}

Outcome TrainCommands::execute(const command::StopAll& command)
{
    if (command.on) {
        stopAll(phrase("the operator stopped all trains"));
        return Done{};
    }
    m_isAllStopped = false;
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_trains[vehicle].resume();
    }
    emit intervened();
    return Done{};
}

Outcome TrainCommands::execute(const command::Pause& command)
{
    m_isPaused = command.on;
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_trains[vehicle].setHalted(Driver::Halt::Pause, command.on);
    }
    emit intervened();
    return Done{};
}

void TrainCommands::setBrokenDown(VehicleId vehicle, bool on)
{
    m_trains[vehicle].setHalted(Driver::Halt::Breakdown, on);
    emit intervened();
}

void TrainCommands::stopAll(const Phrase& cause)
{
    m_isAllStopped = true;
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_trains[vehicle].emergencyStop(cause);
    }
    emit intervened();
}

void TrainCommands::offerShuntingRoute(VehicleId vehicle)
{
    Train& train = m_trains[vehicle];
    if (!train.shuntsFrom() || train.isHeld()) {
        return;
    }
    const auto routeFrom = [&](Heading signal) {
        const RoutePtr route = m_box.interlocking().setByHandFrom(signal.element);
        return route && route->isShunting ? route : nullptr;
    };
    if (const RoutePtr ahead = routeFrom(train.routeList().end())) {
        std::ignore =
            m_box.step(interlocking::SetRoute{ahead, vehicle}); // If something has been blocked since, it waits.
    } else if (const auto behind = train.signalToShuntBack(); behind && routeFrom(*behind)) {
        const Path approach = train.routeList().wayBackTo(*behind, train.position());
        if (m_box.step(
                interlocking::SetRoute{withApproach(m_infrastructure, *routeFrom(*behind), approach), vehicle})) {
            train.release(true);
        }
    }
}

} // namespace raillab
