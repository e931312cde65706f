#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/model/fault_plan.h"
#include "raillab/virtuallab/watchdog.h"

namespace raillab {

/// The virtual lab's track power and its vehicles' decoders. Like a real station, it sends them their old speeds again
/// when the power returns.
class CommandStation {
public:
    struct Decoder {
        ModelTrain* train = nullptr; ///< Null while it is not on the track.
        std::uint8_t step = 0;
        bool backward = false;
        double speedError = 0; ///< The share by which it is faster than its levels say,
        double drift = 0;      ///< and by which a fault adds to that.
        const SpeedLevels* levels = nullptr;
        bool isStalled = false;
        bool runsAway = false; ///< At full speed, for as long as it has power.
    };

    /// It reports every change of the power on `link`.
    CommandStation(const Network& network, const AddressMap& addresses, Scheduler& scheduler, Watchdog& watchdog,
                   FieldLink& link);

    /// Answers on the link that the message came by.
    void receive(const FieldMessage& message, FieldLink& link);

    /// Changes the decoder, and lets the vehicle follow.
    void change(VehicleId vehicle, const std::function<void(Decoder&)>& change);
    /// Of every decoder, as its CV 3 and CV 4.
    void setInertia(int acceleration, int braking) { m_inertia = {acceleration, braking}; }
    /// A relay of the user's own, for pings that cannot say how long to wait for the next.
    void addDeadMan(Duration patience) { m_ownPatience = patience; }
    /// Somebody takes the vehicle with a handheld, and lets it crawl. One that crawls already is stopped.
    void takeByHandheld(VehicleId vehicle);
    /// The supply comes back by itself. After a short circuit, the power stays off.
    void setOutage(std::optional<TrackPower> outage);

    [[nodiscard]] TrackPower power() const { return m_outage.value_or(m_switched); }

private:
    /// What a decoder with inertia has got to.
    struct Motor {
        std::uint8_t step = 0;
        bool backward = false;
        bool isFollowing = false; ///< Its next step is on the way.
    };

    void command(std::uint32_t address, FieldLink& link, bool isAsked, const std::function<void(VehicleId)>& order);
    void followWithInertia(VehicleId vehicle);
    void switchTo(TrackPower power);
    void drive(VehicleId vehicle);
    void watchForPings();

    const Network& m_network;
    const AddressMap& m_addresses;
    Scheduler& m_scheduler;
    Watchdog& m_watchdog;
    FieldLink& m_link;
    Table<VehicleId, Decoder> m_decoders;
    Table<VehicleId, Motor> m_motors;
    std::array<int, 2> m_inertia{};
    Duration m_ownPatience{};
    TrackPower m_switched = TrackPower::On;
    std::optional<TrackPower> m_outage;
    std::optional<LabTime> m_pingDue;
    Timer m_deadMan;
};

} // namespace raillab
