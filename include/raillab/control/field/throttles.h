#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/model/address_map.h"
#include "raillab/model/itinerary.h"
#include "raillab/protocol/decoders.h"

#include <bitset>

namespace raillab {

/// Sends the vehicles their speed steps and functions, through the command station.
class Throttles : public QObject {
    Q_OBJECT

public:
    Throttles(const Network& network, const FieldSetup& setup, FieldLink& station);

    void drive(VehicleId vehicle, std::uint8_t step, bool backward);
    /// The decoder's emergency stop, which knows no inertia. It lasts until the next drive().
    void stopAtOnce(VehicleId vehicle);
    void stopAllAtOnce();
    /// Tells the station of every vehicle, on the track or not, and sends each step 0 and its functions.
    void stopVehicles();
    /// A step may be lost, so a new one is repeated at once and an old one now and then. It is called four times a
    /// second.
    void insist();
    void take(const field::SpeedState& report);

    /// Whether the station has confirmed the emergency stop of every vehicle that has been sent one.
    [[nodiscard]] bool areStopsConfirmed() const;
    /// Whether it has had ample time to, and has not.
    [[nodiscard]] bool isAStopOverdue() const;

signals:
    /// A report that changes something, before it does.
    void heard(const raillab::FieldMessage& message);
    /// The station sends it a speed that is not ours.
    void takenAway(raillab::VehicleId vehicle);

private:
    struct Throttle {
        std::uint8_t step = 0;
        bool backward = false;
        int beats = 0; ///< Of insist(), since it has changed.
        bool isEmergency = false;
        bool awaitsConfirmation = false;
        std::bitset<UINT8_MAX + 1> recentSteps = 1; ///< Whose echo may still come.
        std::vector<FunctionRule> functions;
    };

    void send(VehicleId vehicle);
    void setUp(VehicleId vehicle);
    void sendFunction(VehicleId vehicle, FunctionRule rule);

    const AddressMap& m_addresses;
    FieldLink& m_station;
    int m_beatsToAnswer;
    Table<VehicleId, Throttle> m_throttles;
    int m_beats = 0;
};

} // namespace raillab
