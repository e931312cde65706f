#include "raillab/control/field/throttles.h"

#include <algorithm>

namespace raillab {
namespace {

// In calls of insist().
constexpr int speedRepeats = 3;
constexpr int speedRefresh = 8;
constexpr int setUpRefresh = 40;

} // namespace

Throttles::Throttles(const Network& network, const FieldSetup& setup, FieldLink& station)
    : m_addresses(setup.addresses), m_station(station),
      m_beatsToAnswer(speedRepeats + static_cast<int>(2 * setup.lateness / 250ms))
{
    for (const VehicleId id : network.fleet.ids()) {
        m_throttles.add(
            {.backward = network.fleet[id].startsBackward, .functions = *parseFunctions(m_addresses[id].functions)});
    }
}

void Throttles::drive(VehicleId vehicle, std::uint8_t step, bool backward)
{
    Throttle& throttle = m_throttles[vehicle];
    const bool wasMoving = std::exchange(throttle.step, step) > 0;
    const bool wasBackward = std::exchange(throttle.backward, backward);
    throttle.beats = 0;
    throttle.isEmergency = throttle.awaitsConfirmation = false;
    throttle.recentSteps.set(step);
    send(vehicle);
    for (const FunctionRule rule : throttle.functions) {
        if (rule.holds(backward, step > 0) != rule.holds(wasBackward, wasMoving)) {
            sendFunction(vehicle, rule);
        }
    }
}

/// Several times, since it cannot wait for insist() if a frame is lost.
void Throttles::stopAtOnce(VehicleId vehicle)
{
    Throttle& throttle = m_throttles[vehicle];
    if (!std::exchange(throttle.isEmergency, true)) {
        throttle.step = 0;
        throttle.beats = 0;
        throttle.awaitsConfirmation = m_station.profile().traits().confirmsSpeeds;
        throttle.recentSteps.set(0);
        for (int copy = 0; copy < speedRepeats; ++copy) {
            send(vehicle);
        }
    }
}

/// Those that move come first.
void Throttles::stopAllAtOnce()
{
    for (const bool ofMoving : {true, false}) {
        for (const VehicleId vehicle : m_throttles.ids()) {
            if (!ofMoving || m_throttles[vehicle].step > 0) {
                stopAtOnce(vehicle);
            }
        }
    }
}

void Throttles::stopVehicles()
{
    for (const VehicleId vehicle : m_throttles.ids()) {
        setUp(vehicle);
        drive(vehicle, 0, m_throttles[vehicle].backward);
    }
}

void Throttles::insist()
{
    ++m_beats;
    for (const VehicleId vehicle : m_throttles.ids()) {
        Throttle& throttle = m_throttles[vehicle];
        if (++throttle.beats <= speedRepeats || throttle.beats % speedRefresh == 0 || throttle.awaitsConfirmation) {
            send(vehicle);
        }
        if (throttle.beats == m_beatsToAnswer) {
            throttle.recentSteps.reset().set(throttle.step);
        }
        if ((m_beats + static_cast<int>(vehicle.index())) % setUpRefresh == 0) {
            setUp(vehicle);
        }
    }
}

void Throttles::take(const field::SpeedState& report)
{
    const Device* device = m_addresses.find(Device::Kind::Vehicle, report.vehicle);
    if (device == nullptr) {
        return;
    }
    const VehicleId vehicle = std::get<VehicleId>(device->part);
    Throttle& throttle = m_throttles[vehicle];
    if (report.step == 0 && throttle.awaitsConfirmation) {
        emit heard(report);
        throttle.awaitsConfirmation = false;
    } else if (report.step != throttle.step && (report.isTaken || !throttle.recentSteps[report.step])) {
        emit heard(report);
        throttle.isEmergency = false;
        stopAtOnce(vehicle);
        emit takenAway(vehicle);
    }
}

bool Throttles::areStopsConfirmed() const
{
    return m_station.profile().traits().confirmsSpeeds &&
           std::ranges::none_of(m_throttles, &Throttle::awaitsConfirmation);
}

bool Throttles::isAStopOverdue() const
{
    return std::ranges::any_of(
        m_throttles, [&](const Throttle& each) { return each.awaitsConfirmation && each.beats > m_beatsToAnswer; });
}

/// Hardware that confirms nothing may not know the emergency stop either, so it gets step 0 too.
void Throttles::send(VehicleId vehicle)
{
    const Throttle& throttle = m_throttles[vehicle];
    const std::uint32_t address = m_addresses[vehicle].address;
    if (!throttle.isEmergency || !m_station.profile().traits().confirmsSpeeds) {
        m_station.send(field::SetSpeed{address, throttle.step, throttle.backward});
    }
    if (throttle.isEmergency) {
        m_station.send(field::EmergencyStop{address, throttle.backward});
    }
}

void Throttles::setUp(VehicleId vehicle)
{
    m_station.sendFrames(m_station.profile().setUpVehicle(m_addresses[vehicle].address));
    std::ranges::for_each(m_throttles[vehicle].functions, [&](FunctionRule rule) { sendFunction(vehicle, rule); });
}

void Throttles::sendFunction(VehicleId vehicle, FunctionRule rule)
{
    const Throttle& throttle = m_throttles[vehicle];
    m_station.send(field::SetFunction{m_addresses[vehicle].address, rule.number,
                                      rule.holds(throttle.backward, throttle.step > 0)});
}

} // namespace raillab
