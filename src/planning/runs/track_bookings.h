#pragma once

#include "raillab/planning/routed_timetable.h"

namespace raillab {

/// Where one of a vehicle's new runs first wants track that another vehicle has.
struct PathHindrance {
    std::size_t run = 0;                 ///< Among the new ones.
    std::optional<std::size_t> lastLeft; ///< The call that it has left by the signal before that track.
    CircuitId circuit;
    Seconds ownBegin;
    Seconds ownEnd;
    Seconds otherBegin;
    std::optional<Duration> delay; ///< By so much later the track is free, if coming later helps at all.
    bool isOfIdleVehicle = false;  ///< One of the two stands there before its first run or after its last.
};

/// When the other vehicles have each circuit.
class TrackBookings {
public:
    /// Leaves out this vehicle, whose runs are being fitted in.
    TrackBookings(const RoutedTimetable& routed, VehicleId vehicle);

    /// For the vehicle's new runs, which are the last `newRuns` of that timetable.
    [[nodiscard]] std::optional<PathHindrance> firstHindranceOf(const RoutedTimetable& routed, std::size_t newRuns,
                                                                bool ignoresIdleVehicles) const;
    /// The least by which the whole run must be later, on its present tracks, to meet no vehicle that moves.
    [[nodiscard]] Duration delayToFreePath(const RoutedTimetable& routed, RunId run) const;

private:
    struct Booking {
        Seconds begin;
        Seconds end;
    };

    /// The time from the end of the vehicle's run before a new one to the beginning of its next.
    using Windows = std::vector<Booking>;

    [[nodiscard]] std::vector<PathHindrance> hindrancesAt(const RoutedTimetable& routed, const BlockingTime& own,
                                                          const Windows& windows) const;

    VehicleId m_vehicle;
    Table<CircuitId, std::vector<Booking>> m_bookings;
};

} // namespace raillab
