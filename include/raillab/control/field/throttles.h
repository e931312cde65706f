#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/model/address_map.h"
#include "raillab/model/itinerary.h"

namespace raillab {

/// Sends the vehicles their speed steps, through the command station.
class Throttles {
public:
    Throttles(const Network& network, const AddressMap& addresses, FieldLink& station);

    void drive(VehicleId vehicle, std::uint8_t step, bool backward);
    /// For a step that cannot wait for insist() if its frame is lost.
    void repeatAtOnce(VehicleId vehicle);
    /// Sends every vehicle step 0, on the track or not.
    void stopVehicles();
    /// No decoder confirms a step, so a new one is repeated at once and an old one now and then.
    void insist();

private:
    struct Throttle {
        std::uint8_t step = 0;
        bool backward = false;
        int beats = 0; ///< Of insist(), since it has changed.
    };

    void send(VehicleId vehicle);

    const AddressMap& m_addresses;
    FieldLink& m_station;
    Table<VehicleId, Throttle> m_throttles;
};

} // namespace raillab
