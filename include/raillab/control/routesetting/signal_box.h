#pragma once

#include "raillab/control/field/field_level.h"
#include "raillab/interlocking/interlocking.h"

namespace raillab {

/// Joins the interlocking to the field level and the clock. It passes events both ways, and decides nothing.
class SignalBox : public QObject {
    Q_OBJECT

public:
    SignalBox(const Network& network, Scheduler& scheduler, FieldLevel& field);

    [[nodiscard]] const Interlocking& interlocking() const { return m_interlocking; }
    /// Gives the interlocking the input, and carries out what it commands.
    Result<Done, Obstacle> step(const interlocking::Input& input);

    void reportCircuit(CircuitId circuit);
    void reportSwitch(ElementId toe);
    void reportSignal(ElementId signal);
    void reportTrain(VehicleId vehicle, bool isAtRest);

signals:
    /// For a train; not by hand, and not for shunting.
    void routeLocked(const raillab::RouteRequest& request);
    /// A route that was refused may now be possible.
    void freed();

private:
    void carryOut(const interlocking::Output& output);

    Scheduler& m_scheduler;
    FieldLevel& m_field;
    Interlocking m_interlocking;
    interlocking::Outputs m_outputs; ///< Empty, except while they are carried out.
    std::map<interlocking::TimeOut, Timer> m_timers;
};

} // namespace raillab
