#pragma once

#include "raillab/control/field/fault_alarms.h"
#include "raillab/control/train/odometer.h"
#include "raillab/control/train/train_control.h"
#include "raillab/model/command.h"

namespace raillab {

/// Holds what the detectors report against where the trains should be, and believes neither alone. A circuit is vacant
/// only once both agree, and a report that no train explains reaches no train. It works alike on every railway.
class Tracker : public QObject {
    Q_OBJECT

public:
    Tracker(const Network& network, Scheduler& scheduler, FieldLevel& field, TrainControl& trains, FaultAlarms& alarms);

    void axlePassed(Heading counter);
    void detected(Device::Part detector, bool isOccupied);
    void circuitChanged(CircuitId circuit);
    void seenElsewhere(VehicleId vehicle, CircuitId circuit);
    void takenAway(VehicleId vehicle);
    void trainTurned(VehicleId vehicle) { m_followed[vehicle]->odometer.turn(m_scheduler.now()); }
    void levelChanged(VehicleId vehicle, Speed speed);
    /// Looks for the reports that have not come. Only a railway that can lose them needs it.
    void pulse();
    /// The trains have been stopped some time after a fault began. If `isKnown` is false, there is no telling when.
    void blur(bool isKnown);

    /// Whether a circuit is occupied without a train.
    [[nodiscard]] bool hasDoubts() const { return !m_doubtful.empty(); }

    Outcome execute(const command::ResetCircuit& command);
    Outcome execute(const command::PlaceVehicle& command);
    Outcome execute(const command::ConfirmTrack& command);

signals:
    /// A counter at `place` has reported the head, and nothing has acted on that yet. Should the report be false, the
    /// head may be as far back as `hindmost`.
    void headReported(raillab::VehicleId vehicle, raillab::Length hindmost, raillab::Length place);
    void ranAway(const raillab::Phrase& cause);

private:
    struct Followed {
        Odometer odometer;
        std::vector<CircuitId> circuits;           ///< In which it is present,
        std::set<CircuitId> emptiedEarly;          ///< and those of them whose detectors say that it is not.
        Length doubt;                              ///< By which it may be behind its position.
        LabTime seenAt;                            ///< When the detectors last bore it out.
        LabTime provisionalUntil = LabTime::min(); ///< Its last report came while it should have been before a signal.
        LabTime steadyFrom = LabTime::min(); ///< No report from before its last change of speed can come any more.
    };

    /// Returns whether a train can have caused it, and if so tells that train.
    bool explain(Heading counter);
    void suspectRunaway(Heading counter);
    void enter(VehicleId vehicle, CircuitId circuit);
    void leaveBehind(VehicleId vehicle);
    void supervise(VehicleId vehicle);
    void goAstray(VehicleId vehicle, FaultAlarm::Kind kind, const std::string& seenIn = {});
    void reviewCircuits();
    void query(Heading counter);
    void queryAbout(CircuitId circuit);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    Scheduler& m_scheduler;
    const FieldSetup& m_setup;
    TrainDetection& m_detection;
    TrainControl& m_trains;
    FaultAlarms& m_alarms;
    Table<VehicleId, std::optional<Followed>> m_followed; ///< Those on the railway.
    Table<CircuitId, std::vector<ElementId>> m_counters;  ///< That delimit it.
    std::map<CircuitId, LabTime> m_doubtful;              ///< Occupied without a train, since then.
};

} // namespace raillab
