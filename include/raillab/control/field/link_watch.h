#pragma once

#include "raillab/control/field/fault_alarms.h"

namespace raillab {

/// Keeps in touch with the bus and the command station, and works the track's power. That is never switched on before
/// every vehicle has been sent level 0.
class LinkWatch : public QObject {
    Q_OBJECT

public:
    /// How often pulse() is to be called.
    static constexpr Duration period = 250ms;

    /// It switches the power on once the railway answers.
    LinkWatch(Scheduler& scheduler, FieldLevel& field, FieldLink& bus, FieldLink& station, FaultAlarms& alarms);

    void pulse();
    /// Only the command station is believed about the power.
    void receiveFrom(const FieldLink& link, const FieldMessage& message);
    void receive(const FieldMessage& message);

    /// These last until powerUp(). A stop that the station does not confirm becomes a cut.
    void stopAll();
    void cutPower();
    void powerUp();
    /// Control has been away, and knows nothing of what has happened since.
    void interrupt();

    [[nodiscard]] bool isLinked() const { return m_bus.isUp && m_station.isUp; }
    /// Whether trains can be driven.
    [[nodiscard]] bool isReady() const { return isLinked() && m_power == TrackPower::On && m_wanted == TrackPower::On; }

signals:
    /// A sign of life, before it takes effect.
    void heard(const raillab::FieldMessage& message);
    void readinessChanged();
    /// `hasStoppedTrains` is false if there is no way to do that.
    void failed(raillab::FaultAlarm::Kind kind, bool hasStoppedTrains);

private:
    struct Contact {
        FieldLink& link;
        bool canAnswer;
        LabTime lastHeard;
        bool isUp = false;
    };

    void watch(Contact& contact, FaultAlarm::Kind kind);
    void lose(Contact& contact, FaultAlarm::Kind kind);
    void enforce();
    void judgePower();
    void noteOutage();
    void sendStop();
    void judgeStops();
    [[nodiscard]] TrackPower worstOfBoosters(field::PowerState report);
    void send(const FieldMessage& message);
    void announce();

    Scheduler& m_scheduler;
    FieldLevel& m_field;
    const FieldSetup& m_setup;
    FaultAlarms& m_alarms;
    Contact m_bus;
    Contact m_station;
    std::optional<TrackPower> m_power;
    std::optional<LabTime> m_offSince; ///< At the earliest, if the power has been off.
    std::map<std::uint32_t, TrackPower> m_boosters;
    std::optional<LabTime> m_stopDue;        ///< For the station to confirm it.
    LabTime m_troubleUntil = LabTime::min(); ///< Then the interface has been quiet for long enough.
    TrackPower m_wanted = TrackPower::Stopped;
    bool m_hasBegun = false;
    bool m_wasReady = false;
    LabTime m_patienceUntil; ///< For the power to come on.
    /// Of two links, the slower may yet deliver an earlier stop, and then its own copy of the order to power up.
    LabTime m_echoesUntil = LabTime::min();
};

} // namespace raillab
