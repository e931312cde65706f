#pragma once

#include "raillab/control/field/link_watch.h"
#include "raillab/control/field/tracker.h"
#include "raillab/control/field/trackside_watch.h"
#include "raillab/control/routesetting/train_commands.h"

namespace raillab {

/// Makes control fail safe on a railway that can fail. It stops the trains that a fault endangers, and raises an alarm
/// that says what to do. A fault of one part holds trains for as long as it lasts; one of a link or of the power holds
/// all until the operator releases them.
class Supervisor {
public:
    Supervisor(const Network& network, Scheduler& scheduler, FieldLevel& field, FaultAlarms& alarms, LinkWatch& links,
               TracksideWatch& trackside, Tracker& tracker, TrainControl& trains, TrainCommands& commands);

    /// Every LinkWatch::period.
    void pulse();
    /// Control has been away, and the trains may have run on.
    void interrupt();

    Outcome execute(const command::StopAll& command);

    void followReadiness();
    void linkFailed(FaultAlarm::Kind kind, bool hasStoppedTrains);
    void trainRanAway(const Phrase& cause);
    /// A circuit, switch or signal has changed, which may endanger a train.
    void fieldChanged() { m_protection.setNow(); }

    [[nodiscard]] const FaultAlarms& alarms() const { return m_alarms; }

private:
    void stopAll(const Phrase& cause);
    void confirmTrackAhead();
    void confirmFlanks(PathView path);
    void protectTrains();
    [[nodiscard]] std::optional<Phrase> dangerTo(VehicleId vehicle) const;

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    Scheduler& m_scheduler;
    FieldLevel& m_field;
    TrainControl& m_trains;
    TrainCommands& m_commands;
    FaultAlarms& m_alarms;
    LinkWatch& m_links;
    TracksideWatch& m_trackside;
    Tracker& m_tracker;
    LabTime m_linkedSince;
    Timer m_protection;
};

} // namespace raillab
