#pragma once

#include "raillab/control/lock_table.h"
#include "raillab/core/scheduler.h"
#include "raillab/model/settings.h"

namespace raillab {

struct RouteRequest {
    RoutePtr route;
    VehicleId vehicle;
};

/// Sets and releases routes so that no two trains are let onto the same track.
///
/// A route is checked as a whole and locked; then its switches are thrown, and once all are detected its signals
/// clear. A signal returns to stop when the track behind it is occupied. Sections are released in order behind the
/// train.
class Interlocking : public QObject {
    Q_OBJECT

public:
    /// Has the last word on a waiting request that the interlocking would grant. If it names no obstacle, the route
    /// is set.
    using Gate = std::function<std::optional<Obstacle>(const RouteRequest&)>;

    Interlocking(const Network& network, Scheduler& scheduler, FieldLevel& field, WaitingOrder order);

    void setGate(Gate gate) { m_gate = std::move(gate); }

    /// Sets the route now, or changes nothing.
    Result<Done, Obstacle> set(const RouteRequest& request);
    /// Sets the route as soon as it can be. It replaces the vehicle's earlier request, if that still waits.
    /// Requests of one millisecond compete as equals.
    void request(RouteRequest request);
    void withdraw(VehicleId vehicle);
    /// Reads the waiting list again, because the gate may have changed its mind.
    void retry();

    /// Why the vehicle's request waits, if it does.
    [[nodiscard]] std::optional<Obstacle> obstacleFor(VehicleId vehicle) const;
    [[nodiscard]] const LockTable& locks() const { return m_table; }

    void circuitChanged(CircuitId circuit);
    void switchChanged(ElementId toe);

signals:
    void routeLocked(const raillab::RouteRequest& request);
    /// A request has met its first obstacle, or a different one.
    void routeDelayed(const raillab::RouteRequest& request, const raillab::Obstacle& obstacle);

private:
    struct Waiting {
        RouteRequest request;
        std::optional<Obstacle> obstacle;
    };

    struct LockedRoute {
        RoutePtr route;
        std::uint64_t serial = 0;
        std::size_t entered = 0;  ///< Sections that the train has reached,
        std::size_t released = 0; ///< and those that it has left.
        std::size_t restored = 0; ///< Signals that are back at stop for good.
        bool showsProceed = false;
        bool holdsOverlap = true;
    };

    void serveWaitingList();
    void lock(const RouteRequest& request);
    void supervise(VehicleId vehicle);
    void followTrain(VehicleId vehicle, LockedRoute& locked);
    void showAspects(LockedRoute& locked);
    void restoreSignals(VehicleId vehicle, LockedRoute& locked, std::size_t count);
    void releaseOverlap(VehicleId vehicle, LockedRoute& locked);
    void dissolve(VehicleId vehicle, LockedRoute& locked);
    void timeOverlap(VehicleId vehicle, const LockedRoute& locked);

    const Network& m_network;
    Scheduler& m_scheduler;
    FieldLevel& m_field;
    WaitingOrder m_order;
    Gate m_gate;
    LockTable m_table;
    Table<VehicleId, std::vector<LockedRoute>> m_routes; ///< In the order in which the train takes them.
    std::uint64_t m_lastSerial = 0;
    std::vector<Waiting> m_waiting;
    Alarm m_retry;
};

} // namespace raillab
