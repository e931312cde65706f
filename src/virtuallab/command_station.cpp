#include "raillab/virtuallab/command_station.h"

#include <algorithm>

namespace raillab {

CommandStation::CommandStation(const Network& network, const AddressMap& addresses, Scheduler& scheduler,
                               Watchdog& watchdog, FieldLink& link)
    : m_network(network), m_addresses(addresses), m_scheduler(scheduler), m_watchdog(watchdog), m_link(link),
      m_decoders(network.fleet.size()), m_motors(network.fleet.size()),
      m_deadMan(scheduler, [this] { switchTo(TrackPower::Off); })
{
    for (const VehicleId vehicle : m_decoders.ids()) {
        m_decoders[vehicle].levels = &network.fleet[vehicle].levels;
    }
}

void CommandStation::receive(const FieldMessage& message, FieldLink& link)
{
    std::visit(
        Overloaded{
            [&](const field::SetSpeed& set) {
                command(set.vehicle, link, false, [&](VehicleId vehicle) {
                    m_decoders[vehicle].step = set.step;
                    m_decoders[vehicle].backward = set.backward;
                });
            },
            [&](const field::EmergencyStop& stop) {
                command(stop.vehicle, link, false,
                        [&](VehicleId vehicle) { m_decoders[vehicle].step = m_motors[vehicle].step = 0; });
            },
            [&](const field::QueryVehicle& query) { command(query.vehicle, link, true, [](VehicleId /*vehicle*/) {}); },
            [&](const field::StopAll& /*stop*/) {
                switchTo(m_switched == TrackPower::Off ? m_switched : TrackPower::Stopped);
            },
            [&](const field::SetPower& set) { switchTo(set.on ? TrackPower::On : TrackPower::Off); },
            [&](const field::QueryPower& /*query*/) { link.send(field::PowerState{power()}); },
            [&](const field::Ping& ping) {
                const Duration patience = std::max<Duration>(ping.timeoutTenths * 100ms, m_ownPatience);
                m_pingDue = patience > 0ms ? std::optional(m_scheduler.now() + patience) : std::nullopt;
                watchForPings();
                link.send(field::Alive{});
            },
            [](const auto& /*other*/) {},
        },
        message);
}

void CommandStation::command(std::uint32_t address, FieldLink& link, bool isAsked,
                             const std::function<void(VehicleId)>& order)
{
    if (const Device* device = m_addresses.find(Device::Kind::Vehicle, address)) {
        const VehicleId vehicle = std::get<VehicleId>(device->part);
        order(vehicle);
        drive(vehicle);
        if (isAsked || link.profile().traits().confirmsSpeeds) {
            link.send(field::SpeedState{address, m_decoders[vehicle].step, false});
        }
    }
}

void CommandStation::takeByHandheld(VehicleId vehicle)
{
    Decoder& decoder = m_decoders[vehicle];
    const SpeedLevels& levels = m_network.fleet[vehicle].levels;
    decoder.step = decoder.step == levels[1].step ? 0 : levels[1].step;
    drive(vehicle);
    m_link.send(field::SpeedState{m_addresses[vehicle].address, decoder.step, true});
}

/// One step at a time, and through rest if it is to turn.
void CommandStation::followWithInertia(VehicleId vehicle)
{
    const Decoder& decoder = m_decoders[vehicle];
    Motor& motor = m_motors[vehicle];
    motor.step = power() == TrackPower::On ? motor.step : 0;
    while (!motor.isFollowing || motor.step == 0) {
        motor.backward = motor.step == 0 ? decoder.backward : motor.backward;
        const std::uint8_t goal = motor.backward == decoder.backward && power() == TrackPower::On ? decoder.step : 0;
        const int cv = m_inertia.at(goal > motor.step ? 0 : 1);
        if (goal == motor.step || motor.isFollowing) {
            return;
        }
        if (cv == 0) {
            motor.step = goal;
            continue;
        }
        motor.isFollowing = true;
        m_scheduler.at(
            m_scheduler.now() + toDuration(inertiaPerCv * cv / m_addresses[vehicle].speedSteps), [this, vehicle] {
                Motor& own = m_motors[vehicle];
                const int wanted = own.backward == m_decoders[vehicle].backward ? m_decoders[vehicle].step : 0;
                own = {static_cast<std::uint8_t>(std::clamp(wanted, own.step - 1, own.step + 1)), own.backward};
                drive(vehicle);
            });
    }
}

void CommandStation::change(VehicleId vehicle, const std::function<void(Decoder&)>& change)
{
    change(m_decoders[vehicle]);
    drive(vehicle);
}

void CommandStation::setOutage(std::optional<TrackPower> outage)
{
    m_outage = outage;
    switchTo(m_switched);
}

void CommandStation::switchTo(TrackPower power)
{
    m_switched = m_outage == TrackPower::ShortCircuit ? TrackPower::Off : power;
    for (const VehicleId vehicle : m_decoders.ids()) {
        drive(vehicle);
    }
    m_link.send(field::PowerState{this->power()});
}

void CommandStation::drive(VehicleId vehicle)
{
    const Decoder& decoder = m_decoders[vehicle];
    if (decoder.train == nullptr) {
        return;
    }
    m_inertia == std::array{0, 0} ? void(m_motors[vehicle] = {decoder.step, decoder.backward})
                                  : followWithInertia(vehicle);
    const Motor& motor = m_motors[vehicle];
    const bool runsAway = decoder.runsAway && power() <= TrackPower::Stopped;
    const Speed speed = runsAway ? m_network.fleet[vehicle].topSpeed
                        : power() == TrackPower::On && !decoder.isStalled
                            ? decoder.levels->speedOfStep(motor.step) * (1 + decoder.speedError + decoder.drift)
                            : Speed();
    if (decoder.train->drive(speed, decoder.runsAway ? decoder.train->isBackward() : motor.backward)) {
        m_watchdog.startWatching(*decoder.train);
    }
    m_watchdog.speedChanged(*decoder.train);
    if (m_pingDue) {
        watchForPings();
    }
}

void CommandStation::watchForPings()
{
    const auto moves = [](const Decoder& each) { return each.train != nullptr && each.train->speed() > Speed(); };
    m_pingDue&& std::ranges::any_of(m_decoders, moves) ? m_deadMan.set(*m_pingDue) : m_deadMan.cancel();
}

} // namespace raillab
