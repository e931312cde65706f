#pragma once

#include "raillab/dynamics/speed_curve.h"

namespace raillab {

/// A path that ends in a stop, and the place on it where the next waypoint is timed.
struct Leg {
    SpeedProfile profile;
    Length target;
};

/// The way to a trip's waypoint, with enough beyond it to know what the train must already brake for.
/// `path` holds the train and reaches to the start of step `nextStep`; `head` is where the train is on it.
[[nodiscard]] Leg legTo(const Network& network, const Vehicle& vehicle, const Trip& trip, std::span<const Call> calls,
                        std::size_t waypoint, Path path, LineConditions conditions, std::size_t nextStep, Length head);

/// A trip laid out on an odometer, which reads zero where the head starts and counts on when the train turns.
struct Course {
    struct Mark {
        Length at;
        Seconds soonest; ///< From the start, stopping where the trip is to but without dwelling.
        std::size_t hop;
    };

    std::vector<SpeedProfile> hops; ///< Each from rest to rest.
    std::vector<Mark> waypoints;
    std::vector<Length> startSignals; ///< Of the steps.
};

[[nodiscard]] Course courseOf(const Network& network, const Vehicle& vehicle, const Trip& trip,
                              std::span<const Call> calls);

/// The same for a vehicle that stands on `under`, which ends at its first signal. Limits under its rear still hold.
[[nodiscard]] Course courseAfter(PathView under, const Network& network, const Vehicle& vehicle, const Trip& trip,
                                 std::span<const Call> calls);

/// A call without an arrival is where the trip starts.
[[nodiscard]] inline Length placeOfCall(const Trip& trip, const Course& course, std::span<const Call> calls,
                                        std::size_t call)
{
    return calls[call].arrival ? course.waypoints[waypointOf(trip, call)].at : Length();
}

} // namespace raillab
