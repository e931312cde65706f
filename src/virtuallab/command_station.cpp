#include "raillab/virtuallab/command_station.h"

#include <algorithm>

namespace raillab {

CommandStation::CommandStation(const Network& network, const AddressMap& addresses, Scheduler& scheduler,
                               Watchdog& watchdog, FieldLink& link)
    : m_network(network), m_addresses(addresses), m_scheduler(scheduler), m_watchdog(watchdog), m_link(link),
      m_decoders(network.fleet.size()), m_deadMan(scheduler, [this] { switchTo(TrackPower::Off); })
{
    for (const VehicleId vehicle : m_decoders.ids()) {
        m_decoders[vehicle].levels = &network.fleet[vehicle].levels;
    }
}

void CommandStation::receive(const FieldMessage& message, FieldLink& link)
{
    std::visit(Overloaded{
                   [&](const field::SetSpeed& set) {
                       if (const Device* device = m_addresses.find(Device::Kind::Vehicle, set.vehicle)) {
                           const VehicleId vehicle = std::get<VehicleId>(device->part);
                           m_decoders[vehicle].step = set.step;
                           m_decoders[vehicle].backward = set.backward;
                           drive(vehicle);
                       }
                   },
                   [&](const field::StopAll& /*stop*/) {
                       switchTo(m_switched == TrackPower::Off ? m_switched : TrackPower::Stopped);
                   },
                   [&](const field::SetPower& set) { switchTo(set.on ? TrackPower::On : TrackPower::Off); },
                   [&](const field::QueryPower& /*query*/) { link.send(field::PowerState{power()}); },
                   [&](const field::Ping& ping) {
                       m_pingDue = ping.timeoutTenths > 0
                                       ? std::optional(m_scheduler.now() + ping.timeoutTenths * 100ms)
                                       : std::nullopt;
                       watchForPings();
                       link.send(field::Alive{});
                   },
                   [](const auto& /*other*/) {},
               },
               message);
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
    const bool runsAway = decoder.runsAway && power() <= TrackPower::Stopped;
    const Speed speed = runsAway ? m_network.fleet[vehicle].topSpeed
                        : power() == TrackPower::On && !decoder.isStalled
                            ? decoder.levels->speedOfStep(decoder.step) * (1 + decoder.speedError + decoder.drift)
                            : Speed();
    if (decoder.train->drive(speed, decoder.runsAway ? decoder.train->isBackward() : decoder.backward)) {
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
