#pragma once

#include "raillab/control/field/link_watch.h"
#include "raillab/control/field/tracker.h"
#include "raillab/control/routesetting/signaller.h"
#include "raillab/control/routesetting/train_commands.h"

namespace raillab {

/// Makes control fail safe on a railway that can fail. It stops the trains that a fault endangers, and raises an alarm
/// that says what to do. A fault of one part holds trains for as long as it lasts; one of a link or of the power holds
/// all until the operator releases them.
class Supervisor : public QObject {
    Q_OBJECT

public:
    Supervisor(const Network& network, Scheduler& scheduler, FieldLevel& field, FaultAlarms& alarms, LinkWatch& links,
               Tracker& tracker, const Interlocking& interlocking, TrainControl& trains, Signaller& signaller,
               TrainCommands& commands);

    /// Every LinkWatch::period.
    void pulse();
    /// Control has been away, and the trains may have run on.
    void interrupt();

    Outcome execute(const command::StopAll& command);

    void followReadiness();
    void linkFailed(FaultAlarm::Kind kind, bool hasStoppedTrains);
    void trainRanAway(const Phrase& cause);
    void switchChanged(ElementId toe);
    void circuitChanged() { m_protection.setNow(); }
    void signalChanged(ElementId signal);

    [[nodiscard]] const FaultAlarms& alarms() const { return m_alarms; }

signals:
    /// A lever frame or panel has cleared or restored the route's signal, perhaps before a train.
    void leverWorked(const raillab::RoutePtr& route, bool isSet, std::optional<raillab::VehicleId> takenFrom);

private:
    void stopAll(const Phrase& cause);
    void protectTrains();
    [[nodiscard]] std::optional<Phrase> dangerTo(VehicleId vehicle) const;
    void reviewSwitches();
    void reviewSignals();
    /// Returns false if the signal is clear though no route can be locked from it.
    bool followLever(ElementId signal);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    Scheduler& m_scheduler;
    FieldLevel& m_field;
    const Interlocking& m_interlocking;
    TrainControl& m_trains;
    Signaller& m_signaller;
    TrainCommands& m_commands;
    FaultAlarms& m_alarms;
    LinkWatch& m_links;
    Tracker& m_tracker;
    std::set<ElementId> m_movedSwitches;
    std::map<ElementId, RoutePtr> m_leverRoutes; ///< By start signal.
    LabTime m_linkedSince;
    Timer m_protection;
};

} // namespace raillab
