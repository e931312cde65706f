#pragma once

#include "raillab/control/entry_predictor.h"
#include "raillab/control/interlocking.h"
#include "raillab/protocol/dispatch_message.h"

#include <map>

namespace raillab {

/// How much a client wants to hear. Each level includes those before it.
enum class Audience : std::uint8_t { Everyone, Greeted, Subscribed };

/// The outgoing half of the message handler: puts what happens into messages, and keeps what a latecomer must hear.
/// The fiddle yard lies outside the dispatching area, so its signals are not reported.
class Reporter : public QObject {
    Q_OBJECT

public:
    Reporter(const Network& network, const Timetable& planned, const WorkingPlan& plan, const LiveTimetable& timetable,
             const TrainControl& trains, const Scheduler& scheduler);

    void synchronise(LabTime time);
    void requestDispatching() { emit reported(message::RequestDispatching{}, Audience::Everyone); }
    void reportPositions();
    void entryPredicted(const EntryPrediction& prediction);
    void routeLocked(const RouteRequest& request);
    void routeCancelled(VehicleId vehicle, ElementId signal);
    /// A speed of zero blocks the circuit, and none frees it.
    void trackRestricted(CircuitId circuit, std::optional<Speed> speed);
    void signalReached(VehicleId vehicle, ElementId signal);
    void timesChanged(RunId run, std::size_t call) { emit reported(timesOf(run, call), Audience::Subscribed); }
    void routeChanged(RunId run, std::size_t call) { emit reported(routeOf(run, call), Audience::Subscribed); }

    [[nodiscard]] bool hasStarted() const { return m_hasStarted; }
    /// For a client that has just connected: the time, the trains yet to enter, and each vehicle's latest run.
    [[nodiscard]] std::vector<Message> briefing() const;
    /// For one that has just subscribed: the measures in force, and each vehicle's latest run and empty moves.
    [[nodiscard]] std::vector<Message> subscriberBriefing() const;

signals:
    void reported(const raillab::Message& message, raillab::Audience audience);

private:
    /// From the beginning of a vehicle's latest run.
    struct History {
        std::optional<RunId> run;
        std::vector<Message> ofRun;
        std::vector<Message> ofEmptyMoves;
    };

    void report(VehicleId vehicle, const Message& message);
    [[nodiscard]] message::TimeChanged timesOf(RunId run, std::size_t call) const;
    [[nodiscard]] message::RouteChanged routeOf(RunId run, std::size_t call) const;
    [[nodiscard]] const std::string& stationOf(ElementId element) const;

    const Infrastructure& m_infrastructure;
    const Timetable& m_planned;
    const WorkingPlan& m_plan;
    const LiveTimetable& m_timetable;
    const TrainControl& m_trains;
    const Scheduler& m_scheduler;
    bool m_hasStarted = false;
    std::map<RunId, Message> m_entries;
    std::map<CircuitId, Message> m_restrictions;
    Table<VehicleId, History> m_histories;
};

} // namespace raillab
