#pragma once

#include "raillab/evaluation/results.h"

#include <map>

namespace raillab {

/// How each run was driven, what it blocked and whom it waited for, built from the journal alone.
class History {
public:
    /// At a change of level, on the train's own odometer and altimeter.
    struct Moment {
        Seconds time;
        Length at;
        Speed speed;
        Length height;
    };

    /// From the locking of the route until the rear has left. Only the virtual lab tells.
    struct Blocking {
        CircuitId circuit;
        Seconds begin;
        Seconds entered;
        Seconds end = Seconds::unlimited();
    };

    /// By the run that waited for a route, and the train that was in the way.
    using Waits = std::map<std::pair<RunId, std::string>, Seconds>;

    /// `results` must have recorded each entry before this does.
    explicit History(const Results& results);

    void record(const JournalEntry& entry);

    [[nodiscard]] const Results& results() const { return m_results; }
    [[nodiscard]] const std::vector<Moment>& moments(RunId run) const { return m_moments[run]; }
    [[nodiscard]] const std::vector<Blocking>& blockings(RunId run) const { return m_blockings[run]; }
    [[nodiscard]] const Waits& waits() const { return m_waits; }
    [[nodiscard]] Length positionAt(RunId run, LabTime time) const;

private:
    struct OfVehicle {
        std::map<CircuitId, Seconds> lockedAt;
        std::map<CircuitId, std::pair<RunId, std::size_t>> occupied;
        std::optional<std::pair<std::string, Seconds>> waitsFor; ///< And since when.
        /// A run's first route is set before its trip begins, so these wait to be booked.
        std::vector<std::pair<std::string, Seconds>> waited;
    };

    void endWait(VehicleId vehicle, Seconds time);
    void lock(const event::RouteLocked& locked, Seconds time);
    void occupy(const event::Occupation& occupation, Seconds time);
    void bookWaits(VehicleId vehicle);

    const Results& m_results;
    const Scenario& m_scenario;
    Table<RunId, std::vector<Moment>> m_moments;
    Table<RunId, std::vector<Blocking>> m_blockings;
    Table<VehicleId, OfVehicle> m_vehicles;
    Waits m_waits;
};

} // namespace raillab
