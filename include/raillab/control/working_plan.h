#pragma once

#include "raillab/control/journey.h"

namespace raillab {

/// A new way for a run through a station.
struct RouteChange {
    StationId station;
    StationRoute route;
};

/// How far a vehicle has got in its itinerary.
struct Headway {
    std::size_t trip = 0;
    std::size_t lockedSteps = 0;
};

/// The dynamic timetable with the routes that follow from it. It can always be completed without a deadlock.
class WorkingPlan {
public:
    /// Nothing if there are faults.
    [[nodiscard]] static std::optional<WorkingPlan> create(const Network& network, const Timetable& timetable,
                                                           Faults& faults);

    [[nodiscard]] const Timetable& timetable() const { return m_timetable; }
    [[nodiscard]] const Itineraries& itineraries() const { return m_itineraries; }
    [[nodiscard]] std::span<const Call> callsOf(const Trip& trip) const;
    /// See minimumTimes().
    [[nodiscard]] const std::vector<Seconds>& minimumTimesOf(VehicleId vehicle, std::size_t trip) const
    {
        return m_minimumTimes[vehicle][trip];
    }
    [[nodiscard]] std::size_t tripOf(RunId run) const;

    /// Counts the vehicle's next step as taken, unless a deadlock could follow.
    Result<Done, Deadlock> admit(VehicleId vehicle);
    /// Drops the stabling move if the vehicle will be in nobody's way without it. Returns whether it did.
    bool dropNeedlessStabling(VehicleId vehicle);

    /// A stop may be added only where the waypoint has one, and dropped only where the trip does not turn.
    void setTimes(RunId run, std::size_t call, std::optional<LabTime> arrival, std::optional<LabTime> departure);
    /// Makes all the changes or none. Where the run begins or ends, the vehicle's neighbouring run moves with it.
    Result<> changeRoutes(RunId run, const std::vector<RouteChange>& changes, Headway headway);

private:
    WorkingPlan(const Network& network, Timetable timetable, Itineraries itineraries, DeadlockGuard guard);

    Result<> reroute(VehicleId vehicle, std::size_t firstTrip, Headway headway);
    void computeMinimumTimes(VehicleId vehicle, std::size_t firstTrip);

    const Network* m_network;
    Timetable m_timetable;
    Itineraries m_itineraries;
    DeadlockGuard m_guard;
    Table<VehicleId, std::vector<std::vector<Seconds>>> m_minimumTimes;
};

} // namespace raillab
