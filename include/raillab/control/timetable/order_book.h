#pragma once

#include "raillab/control/routesetting/waiting_list.h"
#include "raillab/control/timetable/live_timetable.h"
#include "raillab/traffic/train_order.h"

namespace raillab {

/// The orders of trains that a dispatcher has fixed. An order can only make a train wait. It lapses where the two would
/// wait for each other, and in any case after a time, so that none can cause a deadlock.
class OrderBook : public QObject {
    Q_OBJECT

public:
    OrderBook(const Network& network, const WorkingPlan& plan, const LiveTimetable& timetable,
              const TrainControl& trains, const WaitingList& waiting, Scheduler& scheduler, Duration longestWait);

    /// It replaces the opposite order.
    Result<> fix(const message::OrderChange& message);
    /// The order, if fix() would take it.
    [[nodiscard]] Result<TrainOrder> check(const message::OrderChange& message) const;
    /// One that is not in force is no fault: it may have just been met.
    Result<> cancel(const message::OrderChange& message);

    /// For whom the vehicle's next route must wait.
    [[nodiscard]] std::optional<Obstacle> obstacleTo(VehicleId vehicle) const;
    /// Nothing else keeps the vehicle from its next route, so the orders that do begin to lapse.
    void noteHeld(VehicleId vehicle);
    /// A train has stopped, or its route is set or delayed.
    void reviewSoon() { m_orders.empty() ? m_review.cancel() : m_review.setNow(); }

    /// Those that are still to be met.
    [[nodiscard]] std::vector<TrainOrder> inForce() const;

signals:
    void changed(const raillab::TrainOrder& order);
    /// By the dispatcher, or because it has lapsed.
    void cancelled(const raillab::TrainOrder& order);

private:
    [[nodiscard]] bool isAhead(const Passage& passage) const;
    [[nodiscard]] bool isNext(const Passage& passage) const;
    [[nodiscard]] bool holds(const TrainOrder& order, VehicleId vehicle) const;
    [[nodiscard]] Result<TrainOrder> find(const message::OrderChange& message) const;
    [[nodiscard]] bool waitsFor(VehicleId waiter, VehicleId other) const;
    void lift(const TrainOrder& order);
    /// Lifts what has lapsed, and forgets what is met.
    void review();

    const Network& m_network;
    const WorkingPlan& m_plan;
    const LiveTimetable& m_timetable;
    const TrainControl& m_trains;
    const WaitingList& m_waiting;
    Scheduler& m_scheduler;
    Duration m_longestWait;
    /// With when it lapses, once it holds a train.
    std::map<TrainOrder, std::optional<LabTime>> m_orders;
    Timer m_review;
};

} // namespace raillab
