#pragma once

#include "raillab/control/routesetting/signal_box.h"
#include "raillab/control/timetable/order_book.h"

namespace raillab {

/// Gives the waiting trains their routes. A route is granted once the interlocking would set it, no dispatcher's order
/// holds the train, and the working plan can take the step without a deadlock.
class RouteAllocator : public QObject {
    Q_OBJECT

public:
    RouteAllocator(Scheduler& scheduler, WaitingList& waiting, SignalBox& box, OrderBook& orders,
                   const LiveTimetable& timetable, WorkingPlan& plan);

    /// It replaces the vehicle's earlier request. Requests of one millisecond compete as equals.
    void request(RouteRequest request);
    void withdraw(VehicleId vehicle) { m_waiting.remove(vehicle); }
    /// Reads the waiting list again, because an obstacle may have gone.
    void retry();
    void trainRested(VehicleId vehicle);

    /// Null unless the vehicle waits for one.
    [[nodiscard]] const Route* requestedBy(VehicleId vehicle) const;

signals:
    /// A request has met its first obstacle, or a different one.
    void routeDelayed(const raillab::RouteRequest& request, const raillab::Obstacle& obstacle);

private:
    void serve();
    [[nodiscard]] std::optional<Obstacle> obstacleTo(const RouteRequest& request) const;
    /// Enters the step in the plan and locks its route, or does neither.
    Result<Done, Obstacle> grant(const RouteRequest& request);

    WaitingList& m_waiting;
    SignalBox& m_box;
    OrderBook& m_orders;
    const LiveTimetable& m_timetable;
    WorkingPlan& m_plan;
    Timer m_retry;
};

} // namespace raillab
