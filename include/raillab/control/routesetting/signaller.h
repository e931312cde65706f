#pragma once

#include "raillab/control/routesetting/explainer.h"
#include "raillab/model/command.h"

namespace raillab {

/// Carries out an operator's commands on routes and the track. Each is checked whole before anything changes.
class Signaller : public QObject {
    Q_OBJECT

public:
    Signaller(const Network& network, FieldLevel& field, SignalBox& box, TrainControl& trains, LiveTimetable& timetable,
              RouteSetter& routeSetter, const Explainer& explainer);

    Outcome execute(const command::SetRoute& command);
    Outcome execute(const command::CancelRoute& command);
    Outcome execute(const command::ReleaseRoute& command);
    Outcome execute(const command::PassSignal& command);
    Outcome execute(const command::ThrowSwitch& command);
    Outcome execute(const command::LockSwitch& command);
    Outcome execute(const command::Block& command);
    Outcome execute(const command::Restrict& command);
    Outcome execute(const command::SetAutomatic& command);

    /// Locks routes that lie end to end, chosen here or at a lever frame.
    Outcome setByHand(std::vector<RoutePtr> routes);
    /// Tells dispatchers whether the switch can be used.
    void reportSwitch(ElementId toe);
    /// @name Only what dispatchers are told
    /// @{
    /// A vehicle that cannot move is in it, or holds it.
    void setObstructed(CircuitId circuit, bool on)
    {
        on ? void(m_obstructed.insert(circuit)) : void(m_obstructed.erase(circuit));
    }
    void setOutOfUse(ElementId element, bool on)
    {
        on ? void(m_outOfUse.insert(element)) : void(m_outOfUse.erase(element));
    }
    /// In which a switch lies, or which follows a signal.
    [[nodiscard]] CircuitId circuitOf(ElementId element) const;
    void reportRestriction(CircuitId circuit);
    /// @}

signals:
    /// Trains may now have other routes to take, or to ask for.
    void intervened();
    void routeCancelled(raillab::VehicleId vehicle, raillab::ElementId signal);
    /// A speed of zero blocks the circuit, and none frees it. The switches are given if the block is due to them alone.
    void trackRestricted(raillab::CircuitId circuit, std::optional<raillab::Speed> speed,
                         const std::vector<raillab::ElementId>& switches);

private:
    [[nodiscard]] std::vector<RoutePtr> routesFor(const command::SetRoute& command) const;
    [[nodiscard]] Outcome checkCancel(VehicleId vehicle, const Route& route) const;
    Outcome revokeSteps(VehicleId vehicle, std::vector<RoutePtr> routes);
    Outcome tell(const interlocking::Input& input);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    FieldLevel& m_field;
    SignalBox& m_box;
    const Interlocking& m_interlocking;
    TrainControl& m_trains;
    LiveTimetable& m_timetable;
    RouteSetter& m_routeSetter;
    const Explainer& m_explainer;
    std::set<CircuitId> m_obstructed;
    std::set<ElementId> m_outOfUse;
};

} // namespace raillab
