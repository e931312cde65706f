#pragma once

#include "raillab/control/field/fault_alarms.h"
#include "raillab/control/routesetting/signaller.h"
#include "raillab/control/routesetting/waiting_list.h"

namespace raillab {

/// Deals with switches and signals that are not as they were commanded. It follows what a lever frame or panel has
/// done if that is safe, and otherwise raises an alarm.
class TracksideWatch : public QObject {
    Q_OBJECT

public:
    /// After so long, a lever's route that no train has taken and for which one waits raises an alarm. The report that
    /// the lever was put back may have been lost, and not every bus can be asked.
    static constexpr Duration leverRoutePatience = 5min;

    TracksideWatch(const Network& network, Scheduler& scheduler, const FieldLevel& field, FaultAlarms& alarms,
                   const Interlocking& interlocking, const WaitingList& waiting, Signaller& signaller);

    void switchChanged(ElementId toe) { m_movedSwitches.insert(toe); }
    void signalChanged(ElementId signal);
    /// A switch's time to arrive counts from `linkedSince` at the earliest.
    void review(LabTime linkedSince);

signals:
    /// A lever frame or panel has cleared or restored the route's signal, perhaps before a train.
    void leverWorked(const raillab::RoutePtr& route, bool isSet, std::optional<raillab::VehicleId> takenFrom);

private:
    struct LeverRoute {
        RoutePtr route;
        LabTime since;
    };

    void reviewSwitches(LabTime linkedSince);
    void reviewSignals();
    void reviewLeverRoutes();
    /// Returns false if the signal is clear though no route can be locked from it.
    bool followLever(ElementId signal);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    Scheduler& m_scheduler;
    const FieldLevel& m_field;
    FaultAlarms& m_alarms;
    const Interlocking& m_interlocking;
    const WaitingList& m_waiting;
    Signaller& m_signaller;
    std::set<ElementId> m_movedSwitches;
    std::map<ElementId, LeverRoute> m_leverRoutes; ///< By start signal.
};

} // namespace raillab
