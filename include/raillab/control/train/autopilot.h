#pragma once

#include "raillab/advice/envelope.h"
#include "raillab/control/timetable/live_timetable.h"
#include "raillab/model/scenario.h"
#include "raillab/traffic/signal_corridor.h"

namespace raillab {

/// The onboard part of automatic train operation, or of a driver's advice. It keeps each train to a trajectory within
/// its envelope, and asks for help when it cannot.
class Autopilot : public QObject {
    Q_OBJECT

public:
    /// What a train reports of itself.
    struct Status {
        Motion motion;     ///< On its course.
        Seconds deviation; ///< Behind its trajectory.
        /// When it can be at its next waypoint, whatever its envelope asks.
        LabTime soonest;
        bool hasAsked = false; ///< For a new envelope.
    };

    Autopilot(const Scenario& scenario, const WorkingPlan& plan, const LiveTimetable& timetable,
              const TrainControl& trains, const Scheduler& scheduler);

    /// The vehicle's envelopes, by trip.
    void follow(VehicleId vehicle, std::map<std::size_t, Envelope> envelopes);
    /// That of the present trip, if it has one.
    [[nodiscard]] const Envelope* envelopeOf(VehicleId vehicle) const;
    /// The part of that which leads to its next waypoint, if that is a call.
    [[nodiscard]] const EnvelopeLeg* legOf(VehicleId vehicle) const;

    /// For a train that has a leg. `origin` is where its odometer has the start of its course.
    [[nodiscard]] Guidance steer(VehicleId vehicle, Length origin);
    /// Raises the alarm for a train that stands beyond its departure window.
    void checkDeparture(VehicleId vehicle);

    /// Nothing until it has set out under an envelope.
    [[nodiscard]] std::optional<Status> statusOf(VehicleId vehicle) const;
    /// The added timing points of its envelope and, at their exit signals, its departure windows.
    [[nodiscard]] std::vector<SignalCorridor> windowsOf(VehicleId vehicle) const;
    /// While a timing point holds it back.
    [[nodiscard]] std::optional<Speed> advisedSpeed(VehicleId vehicle) const;

signals:
    void escalated(raillab::VehicleId vehicle, raillab::Tier tier);

private:
    struct Unit {
        Random random;
        std::map<std::size_t, Envelope> envelopes;
        std::optional<std::pair<std::size_t, std::size_t>> leg; ///< The trip and waypoint of the trajectory.
        Trajectory trajectory;
        std::vector<Gate> gates; ///< For which it was made.
        Guidance driven;
        Length origin;
        bool isNews = false; ///< The envelope, to the trajectory.
        bool hasAsked = false;
    };

    [[nodiscard]] CurvePoint stateOf(VehicleId vehicle) const;
    [[nodiscard]] TimedRun runOf(VehicleId vehicle, Seconds arrival) const;
    [[nodiscard]] Seconds deviationOf(VehicleId vehicle) const;
    [[nodiscard]] bool keepsTo(const EnvelopeLeg& leg, VehicleId vehicle) const;
    void adopt(VehicleId vehicle, const EnvelopeLeg& leg);
    void ask(VehicleId vehicle);

    const Network& m_network;
    const Settings& m_settings;
    const WorkingPlan& m_plan;
    const LiveTimetable& m_timetable;
    const TrainControl& m_trains;
    const Scheduler& m_scheduler;
    Seconds m_tolerance;
    Table<VehicleId, Unit> m_units;
};

} // namespace raillab
