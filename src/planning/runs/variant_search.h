#pragma once

#include "runs/run_variant.h"
#include "runs/track_bookings.h"

#include <set>

namespace raillab {

/// A best-first search for the cheapest variant of a vehicle's new runs that no other vehicle hinders. At a variant's
/// first hindrance it tries the station's other tracks, a wait at the station before, and a later start.
class VariantSearch {
public:
    /// A hasty search knows no waits, and puts a run off until its whole way is free. It needs far fewer steps.
    enum class Manner : std::uint8_t { Thorough, Hasty };

    struct Outcome {
        RunVariant variant;
        std::vector<Run> runs;
        std::optional<std::size_t> firstHindered;
    };

    /// `otherVehicles` are the runs of all but this vehicle, and `others` has its own other runs too. All must outlive
    /// it.
    VariantSearch(const VariantRouter& router, const RoutedTimetable& otherVehicles, const Timetable& others,
                  Manner manner);

    /// If none is free, it gives the variant that gets farthest. Nothing if none finds a way.
    [[nodiscard]] std::optional<Outcome> searchFrom(const std::vector<RunVariant>& beginnings);

private:
    struct Candidate {
        RunVariant variant;
        Duration cost{};
        std::size_t runsLeft = 0; ///< That are not yet known to be free.
        std::vector<Run> runs;    ///< Empty until it has been routed.
        std::optional<PathHindrance> hindrance;
    };

    [[nodiscard]] std::size_t mostSteps() const;
    void open(Candidate candidate);
    void route(Candidate candidate);
    [[nodiscard]] bool postponeBehindOwnRun(const Candidate& candidate, const RoutedTimetable& routed);
    [[nodiscard]] bool holdsAmongAll(Candidate& candidate);
    [[nodiscard]] Duration costOf(const RunVariant& variant, const RoutedTimetable& routed) const;
    void branch(const Candidate& candidate);
    void propose(const Candidate& parent, RunVariant variant, Duration extraCost);
    void proposeTracks(const Candidate& candidate, RunVariant::RunAndCall place);
    void proposeWaysPastGuard(const Candidate& candidate, Conflict::Party held);
    void proposeWaits(const Candidate& candidate);
    void proposeStart(const Candidate& candidate, std::size_t run, LabTime start);

    const VariantRouter& m_router;
    const RoutedTimetable& m_otherVehicles;
    const Timetable& m_others;
    Manner m_manner;
    const Network& m_network;
    VehicleId m_vehicle;
    TrackBookings m_bookings;
    bool m_guardHoldsOthers; ///< Even without this vehicle, which then cannot help it.
    std::multimap<Duration, Candidate> m_open;
    std::set<RunVariant> m_proposed;
    std::set<std::tuple<CircuitId, Seconds, Seconds, Seconds, bool>>
        m_met; ///< The hindrances that have been dealt with.
    std::size_t m_steps = 0;
};

} // namespace raillab
