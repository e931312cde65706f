#include "raillab/control/field/throttles.h"

namespace raillab {
namespace {

// In calls of insist().
constexpr int speedRepeats = 3;
constexpr int speedRefresh = 8;

} // namespace

Throttles::Throttles(const Network& network, const AddressMap& addresses, FieldLink& station)
    : m_addresses(addresses), m_station(station)
{
    for (const Vehicle& vehicle : network.fleet) {
        m_throttles.add({.backward = vehicle.startsBackward});
    }
}

void Throttles::drive(VehicleId vehicle, std::uint8_t step, bool backward)
{
    m_throttles[vehicle] = {step, backward};
    send(vehicle);
}

void Throttles::repeatAtOnce(VehicleId vehicle)
{
    for (int copy = 1; copy < speedRepeats; ++copy) {
        send(vehicle);
    }
}

void Throttles::stopVehicles()
{
    for (const VehicleId vehicle : m_throttles.ids()) {
        drive(vehicle, 0, m_throttles[vehicle].backward);
    }
}

void Throttles::insist()
{
    for (const VehicleId vehicle : m_throttles.ids()) {
        Throttle& throttle = m_throttles[vehicle];
        if (++throttle.beats <= speedRepeats || throttle.beats % speedRefresh == 0) {
            send(vehicle);
        }
    }
}

void Throttles::send(VehicleId vehicle)
{
    const Throttle& throttle = m_throttles[vehicle];
    m_station.send(field::SetSpeed{m_addresses[vehicle].address, throttle.step, throttle.backward});
}

} // namespace raillab
