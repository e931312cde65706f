#pragma once

#include "raillab/dynamics/running_time.h"
#include "raillab/traffic/journey.h"
#include "raillab/traffic/run_change.h"

#include <functional>
#include <set>

namespace raillab {

/// A new way for a run through a station.
struct RouteChange {
    RunId run;
    std::size_t call;
    StationRoute route;
};

/// How far a vehicle has got in its itinerary.
struct TripProgress {
    std::size_t trip = 0;
    std::size_t lockedSteps = 0;
};

/// The dynamic timetable with the routes that follow from it. It can always be completed without a deadlock.
class WorkingPlan {
public:
    /// Nothing if there are faults.
    [[nodiscard]] static std::optional<WorkingPlan> create(const Network& network, const Timetable& timetable,
                                                           Diagnostics& diagnostics);
    /// A run that is stored must open, even if it came to a standstill that could have been foreseen.
    [[nodiscard]] static std::optional<WorkingPlan>
    createForStoredRun(const Network& network, const Timetable& timetable, Diagnostics& diagnostics);

    /// A copy for an observer, who must follow what the lab does and admits nothing.
    [[nodiscard]] WorkingPlan unguarded() const;

    [[nodiscard]] const Network& network() const { return *m_network; }
    [[nodiscard]] const Timetable& timetable() const { return m_timetable; }
    /// The same runs and calls as timetable() has, but with the times and routes that they were planned or added with.
    /// Until a run has been changed, that is the planned timetable.
    [[nodiscard]] const Timetable& promised(const Timetable& planned) const
    {
        return m_promised ? *m_promised : planned;
    }
    [[nodiscard]] const Itineraries& itineraries() const { return m_itineraries; }
    [[nodiscard]] std::span<const Call> callsOf(const Trip& trip) const;
    [[nodiscard]] const Course& courseOf(VehicleId vehicle, std::size_t trip) const { return m_courses[vehicle][trip]; }
    /// Unless it is cancelled.
    [[nodiscard]] std::size_t tripOf(RunId run) const;
    /// On the track that the run is to take.
    [[nodiscard]] bool hasStoppingPosition(RunId run, std::size_t call) const;

    /// Counts the vehicle's next step as taken, unless a deadlock could follow.
    Result<Done, Deadlock> admit(VehicleId vehicle);
    /// Counts the vehicle's last step as not taken, on the same condition.
    Result<Done, Deadlock> revoke(VehicleId vehicle) { return revokeSteps(vehicle, 1); }
    /// The same for all of its last steps, or none.
    Result<Done, Deadlock> revokeSteps(VehicleId vehicle, std::size_t steps)
    {
        return m_guard->retreatBy(vehicle, steps);
    }
    /// Drops the stabling move if the vehicle will be in nobody's way without it. Returns whether it did.
    bool dropNeedlessStabling(VehicleId vehicle);

    /// A stop may be added only where the waypoint has one, and dropped only where the trip does not turn.
    void setTimes(RunId run, std::size_t call, std::optional<LabTime> arrival, std::optional<LabTime> departure);
    /// Makes all the changes or none. Where a run begins or ends, the vehicle's neighbouring run moves with it.
    Result<> changeRoutes(std::span<const RouteChange> changes,
                          const std::function<TripProgress(VehicleId)>& progressOf);
    /// Makes all the changes or none. The later duties of their vehicles follow, with the empty moves that they need,
    /// which keep clear of `closed` if they can. Returns those vehicles.
    Result<std::set<VehicleId>> changeRuns(const Timetable& planned, const RunChanges& changes,
                                           const std::function<TripProgress(VehicleId)>& progressOf,
                                           std::vector<CircuitId> closed);
    /// Makes the run keep to the commitment. It gives up its tracks at as few calls around that step as it must.
    Result<> deviate(RunId run, std::size_t step, const Commitment& commitment);

private:
    /// No trip before this one may change, and this one only as far as its commitment allows.
    struct Bounds {
        std::size_t trip;
        Commitment commitment;
    };

    using Complaint = void (Diagnostics::*)(Place, std::string);

    [[nodiscard]] static std::optional<WorkingPlan> create(const Network& network, const Timetable& timetable,
                                                           Diagnostics& diagnostics, Complaint ofStandstill);

    WorkingPlan(const Network& network, Timetable timetable, Itineraries itineraries,
                std::optional<DeadlockGuard> guard);

    Result<> revise(std::span<const RouteChange> changes, const std::function<Bounds(VehicleId)>& boundsOf);
    Result<> reroute(const std::map<VehicleId, TripRange>& affected, const std::function<Bounds(VehicleId)>& boundsOf);
    [[nodiscard]] Result<Replanned> replan(VehicleId vehicle, TripRange trips, const Bounds& bounds) const;
    Result<> guard(const Timetable& timetable, std::map<VehicleId, Itinerary>& itineraries);
    void layOutCourses(VehicleId vehicle, TripRange trips);

    const Network* m_network;
    Timetable m_timetable;
    Itineraries m_itineraries;
    std::optional<DeadlockGuard> m_guard;
    Table<VehicleId, std::vector<Course>> m_courses;
    Table<RunId, std::size_t> m_tripOf;
    std::shared_ptr<const Timetable> m_promised;
    std::vector<CircuitId> m_closed; ///< When runs were last changed.
};

} // namespace raillab
