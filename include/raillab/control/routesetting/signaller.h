#pragma once

#include "raillab/control/routesetting/route_setter.h"
#include "raillab/model/command.h"

namespace raillab {

/// Carries out an operator's commands on routes, elements and trains. Each is checked whole before anything changes.
class Signaller : public QObject {
    Q_OBJECT

public:
    /// How long a cancelled route stays locked at least, if a train approaches.
    static constexpr Duration timeLock = 90s;

    Signaller(const Network& network, Scheduler& scheduler, FieldLevel& field, Interlocking& interlocking,
              TrainControl& trains, LiveTimetable& timetable, RouteSetter& routeSetter);

    Outcome execute(const command::SetRoute& command);
    Outcome execute(const command::CancelRoute& command);
    Outcome execute(const command::ThrowSwitch& command);
    Outcome execute(const command::LockSwitch& command);
    Outcome execute(const command::Block& command);
    Outcome execute(const command::Restrict& command);
    Outcome execute(const command::SetAutomatic& command);
    Outcome execute(const command::SetThrottle& command);
    Outcome execute(const command::SetShunting& command);
    Outcome execute(const command::StopAll& command);
    Outcome execute(const command::ReleaseRoute& command);
    Outcome execute(const command::PassSignal& command);

    void stopAll(const Phrase& cause);
    /// Locks a route that is set elsewhere than on the desk.
    Outcome adopt(const RoutePtr& route);

    [[nodiscard]] bool isAllStopped() const { return m_isAllStopped; }
    /// Why the signal is at stop, or for whom it is clear.
    [[nodiscard]] Phrase explainSignal(ElementId signal) const;
    /// What the train waits for, if it does.
    [[nodiscard]] std::optional<Phrase> explainTrain(VehicleId vehicle) const;

    /// Gives a shunting vehicle the shunting route from the signal before or behind it, if one is set.
    void offerShuntingRoute(VehicleId vehicle);
    /// Tells dispatchers whether the switch can be used.
    void reportSwitch(ElementId toe);

signals:
    void routeCancelled(raillab::VehicleId vehicle, raillab::ElementId signal);
    /// A speed of zero blocks the circuit, and none frees it.
    void trackRestricted(raillab::CircuitId circuit, std::optional<raillab::Speed> speed);

private:
    [[nodiscard]] std::vector<RoutePtr> routesFor(const command::SetRoute& command) const;
    /// With the train's number for its holder.
    [[nodiscard]] Phrase explain(const Obstacle& obstacle) const;
    [[nodiscard]] Outcome checkCancel(VehicleId vehicle, const Route& route) const;
    [[nodiscard]] bool isApproached(ElementId signal) const;
    [[nodiscard]] Phrase explainLocked(const RouteState& state, ElementId signal) const;
    [[nodiscard]] std::optional<VehicleId> nextTrainAt(ElementId signal) const;
    void cancel(ElementId start, bool needsTimeLock);
    void reportRestriction(CircuitId circuit);
    void considerAll();

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    Scheduler& m_scheduler;
    FieldLevel& m_field;
    Interlocking& m_interlocking;
    TrainControl& m_trains;
    LiveTimetable& m_timetable;
    RouteSetter& m_routeSetter;
    std::map<ElementId, Timer> m_timeLocks; ///< By start signal.
    bool m_isAllStopped = false;
};

} // namespace raillab
