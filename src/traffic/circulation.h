#pragma once

#include "raillab/traffic/working_plan.h"

namespace raillab {

/// The run as it is to be worked: it keeps the times and routes that a dispatcher has given to the calls that remain.
[[nodiscard]] Run withChangesKept(Run promised, const Run& wasPromised, const Run& working);

/// Gives one vehicle its runs of a changed timetable, after the trips that it has begun.
class Circulation {
public:
    Circulation(const WorkingPlan& old, VehicleId vehicle, TripProgress progress, std::span<const CircuitId> closed);

    /// Refuses a change to a run that has ended, or to the part of one that is behind its train.
    [[nodiscard]] Result<> check(RunId run, const Run& changed) const;
    /// Where a changed run begins or ends, it gives up the track if that spares the vehicle an empty move.
    [[nodiscard]] Result<Itinerary> plan(Timetable& timetable, const Timetable& promised,
                                         const RunChanges& changes) const;

private:
    [[nodiscard]] bool isPresent(RunId run) const;

    const WorkingPlan& m_old;
    const Itinerary& m_itinerary;
    VehicleId m_vehicle;
    TripProgress m_progress;
    std::size_t m_begun; ///< Trips.
    std::span<const CircuitId> m_closed;
};

} // namespace raillab
