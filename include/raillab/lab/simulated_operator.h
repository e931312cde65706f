#pragma once

#include "raillab/control/field/fault_alarms.h"
#include "raillab/lab/railway.h"

namespace raillab {

/// A simulated operator of the virtual lab. It acts on alarms and levers, does what they say, and sees what anyone at
/// the railway would.
class SimulatedOperator {
public:
    using Desk = std::function<bool(const Command&)>;

    /// It takes `delay` to get to an alarm.
    SimulatedOperator(const FaultAlarms& alarms, ModelRailway& railway, Desk desk, Duration delay)
        : m_alarms(alarms), m_railway(railway), m_desk(std::move(desk)), m_delay(delay)
    {
    }

    /// A lever has taken the route from a train, which now waits for someone to send it on.
    void noteStranded(VehicleId vehicle, LabTime now) { m_stranded[vehicle] = now; }
    void note(const Violation& violation) { m_collisions += violation.kind == Violation::Kind::Collision ? 1 : 0; }
    void attend(LabTime now);

    /// Vehicles that have run into each other may be put back so that they do it again, and the run would never end.
    [[nodiscard]] bool hasGivenUp() const { return m_collisions >= mostCollisions; }

private:
    static constexpr int mostCollisions = 10;

    void remedy(const FaultAlarm& alarm);

    const FaultAlarms& m_alarms;
    ModelRailway& m_railway;
    Desk m_desk;
    Duration m_delay;
    LabTime m_nextRound;
    std::map<VehicleId, LabTime> m_stranded;
    int m_collisions = 0;
};

} // namespace raillab
