#pragma once

#include "raillab/control/timetable/entry_predictor.h"
#include "raillab/control/timetable/order_book.h"

#include <map>

namespace raillab {

/// How much a client wants to hear. Each level includes those before it.
enum class Audience : std::uint8_t { Everyone, Greeted, Subscribed };

/// The outgoing half of the message handler: puts what happens into messages, and keeps what a latecomer must hear.
/// The fiddle yard lies outside the dispatching area, so only subscribers hear of its signals.
class Reporter : public QObject {
    Q_OBJECT

public:
    Reporter(const Network& network, const Timetable& planned, const WorkingPlan& plan, const LiveTimetable& timetable,
             const OrderBook& orders, const TrainControl& trains, const UncertaintyDraws& draws, Scheduler& scheduler);

    void synchronise(LabTime time);
    void requestDispatching() { emit reported(message::RequestDispatching{}, Audience::Everyone); }
    void reportPositions();
    void entryPredicted(const EntryPrediction& prediction);
    void routeLocked(const RouteRequest& request);
    void routeCancelled(VehicleId vehicle, ElementId signal);
    /// A speed of zero blocks the circuit, and none frees it. Switches and signals are given if the block is due to
    /// them alone.
    void trackRestricted(CircuitId circuit, std::optional<Speed> speed, std::span<const ElementId> switches);
    /// What the next reports on that circuit are to say of when its trouble began and will end.
    void expect(CircuitId circuit, std::optional<std::pair<LabTime, std::optional<LabTime>>> period);
    void breakdownChanged(VehicleId vehicle, LabTime from, std::optional<LabTime> until, bool isOver);
    /// These are told of if runsChanged() follows.
    void proposeRunMeasures(std::span<const RunMeasure> measures)
    {
        m_proposed.assign(measures.begin(), measures.end());
    }
    void runsChanged();
    void signalReached(VehicleId vehicle, ElementId signal);
    void timesChanged(RunId run, std::size_t call) { reportChange(timesOf(run, call)); }
    void routeChanged(RunId run, std::size_t call) { reportChange(routeOf(run, call)); }
    void orderChanged(const TrainOrder& order);
    void orderCancelled(const TrainOrder& order);
    /// What a train says of itself.
    void passOn(const Message& status) { publish(status, Audience::Subscribed); }

    [[nodiscard]] bool hasStarted() const { return m_hasStarted; }
    /// Nothing between two trips, or in the yard.
    [[nodiscard]] std::optional<message::TrainPosition> positionOf(VehicleId vehicle) const;
    /// For a client that has just connected: the time, the trains yet to enter, and each vehicle's latest run.
    [[nodiscard]] std::vector<Message> briefing() const;
    /// For one that has just subscribed: the measures in force, and each vehicle's latest run and empty moves.
    [[nodiscard]] std::vector<Message> subscriberBriefing() const;

signals:
    void reported(const raillab::Message& message, raillab::Audience audience);
    /// After a time, a route or an order has been changed.
    void planChanged();

private:
    /// From the beginning of a vehicle's latest run.
    struct History {
        std::optional<RunId> run;
        std::vector<std::pair<Message, Audience>> reports;
    };

    void publish(const Message& message, Audience audience);
    void report(VehicleId vehicle, ElementId signal, const Message& message);
    /// Of a train, and so perhaps late or never. `subject` is the same whenever it happens.
    void transmit(VehicleId vehicle, const Message& message, Audience audience, std::string_view subject);
    void reportChange(const Message& message);
    void recount(std::vector<Message>& messages, Audience audience) const;
    [[nodiscard]] message::TimeChanged timesOf(RunId run, std::size_t call) const;
    [[nodiscard]] message::RouteChanged routeOf(RunId run, std::size_t call) const;
    [[nodiscard]] const std::string& stationOf(ElementId element) const;

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const Timetable& m_planned;
    const WorkingPlan& m_plan;
    const LiveTimetable& m_timetable;
    const OrderBook& m_orders;
    const TrainControl& m_trains;
    const UncertaintyDraws& m_draws;
    Scheduler& m_scheduler;
    bool m_hasStarted = false;
    std::map<RunId, Message> m_entries;
    std::multimap<CircuitId, Message> m_restrictions;
    std::map<CircuitId, std::pair<LabTime, std::optional<LabTime>>> m_periods;
    std::map<VehicleId, Message> m_breakdowns;
    std::vector<RunMeasure> m_proposed;
    std::vector<Message> m_day{message::DayRetold{}}; ///< What a run is changed to depends on all that came before.
    bool m_haveRunsChanged = false;
    Table<VehicleId, History> m_histories;
    std::map<VehicleId, LabTime> m_lastDeliveries; ///< The reports on one vehicle keep their order.
};

} // namespace raillab
