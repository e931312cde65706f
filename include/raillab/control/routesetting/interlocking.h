#pragma once

#include "raillab/control/routesetting/lock_table.h"
#include "raillab/core/scheduler.h"
#include "raillab/model/settings.h"

namespace raillab {

struct RouteRequest {
    RoutePtr route;
    VehicleId vehicle;
};

/// A locked route, as an operator sees it.
struct RouteState {
    RoutePtr route;
    std::optional<VehicleId> vehicle; ///< None while it is set by hand, or cancelled.
    bool isCleared = false;           ///< Its signals have been told to clear.
    bool isEntered = false;
    bool isCancelled = false;
};

/// Sets and releases routes so that no two trains are let onto the same track.
///
/// A route is checked as a whole and locked; then its switches are thrown, and once all are detected its signals
/// clear. A signal returns to stop when the track behind it is occupied. Sections are released in order behind the
/// train.
///
/// A route that is set by hand belongs to no train, and none passes its signal. A request for the same way takes it
/// over.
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

    /// Sets routes that lie end to end, or changes nothing.
    Result<Done, Obstacle> setByHand(std::span<const RoutePtr> routes);
    /// Restores the signals of a route that is not entered. Its track stays locked until release().
    void cancel(ElementId start);
    void release(ElementId start);
    /// Releases the vacant track behind a train that has a route from there, though it was never seen in it. Returns
    /// whether there was any.
    bool releaseBehind(ElementId start);
    /// Releases all that a vehicle holds, if it has come by a shunting route.
    void endShunting(VehicleId vehicle);
    Result<Done, Obstacle> throwByHand(ElementId toe);
    void lockByHand(ElementId toe, bool isLocked);
    void block(LockTable::Place place, bool isBlocked);

    /// The route that has yet to restore the signal, or the cancelled one from there.
    [[nodiscard]] std::optional<RouteState> routeAt(ElementId signal) const;
    /// The route from the signal that waits for a train, if there is one.
    [[nodiscard]] RoutePtr setByHandFrom(ElementId signal) const;
    /// In the order in which it takes them.
    [[nodiscard]] std::vector<RoutePtr> routesOf(VehicleId vehicle) const;
    [[nodiscard]] bool isTimeLocked(CircuitId circuit) const;
    /// Why the vehicle's request waits, if it does.
    [[nodiscard]] std::optional<Obstacle> obstacleFor(VehicleId vehicle) const;
    [[nodiscard]] const LockTable& locks() const { return m_table; }

    void circuitChanged(CircuitId circuit);
    void switchChanged(ElementId toe);

signals:
    /// For a train; not by hand, and not for shunting.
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
        std::size_t entered = 0;                  ///< Sections that the train has reached,
        std::size_t released = 0;                 ///< and those that it has left.
        std::size_t restored = 0;                 ///< Signals that are back at stop for good.
        std::optional<bool> showsProceed = false; ///< Unknown when it is taken over.
        bool holdsOverlap = true;
        bool isCancelled = false;
    };

    /// In the lock table, a route that no train holds has a holder of its own, numbered on from the vehicles.
    [[nodiscard]] VehicleId handAt(ElementId start) const { return VehicleId(m_network.fleet.size() + start.index()); }
    [[nodiscard]] bool isHand(VehicleId holder) const { return holder.index() >= m_network.fleet.size(); }
    [[nodiscard]] LockTable::Applicant applicantFor(const RouteRequest& request) const;
    [[nodiscard]] std::optional<Obstacle> obstacleTo(const RouteRequest& request) const;
    [[nodiscard]] std::optional<Obstacle> named(std::optional<Obstacle> obstacle) const;
    void makeWayFor(const LockTable::Applicant& applicant);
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
    Timer m_retry;
};

} // namespace raillab
