#pragma once

#include "raillab/model/timetable.h"
#include "raillab/model/vehicle.h"

namespace raillab {

/// People who come to a station at one time, and want to go to another.
struct PassengerGroup {
    StationId origin;
    StationId destination;
    LabTime time;
    double count = 0;
    int line = 0; ///< In the file.
};

/// A train's way from one stop to its next.
struct Ride {
    StationId from;
    StationId to;
    LabTime departure;
    LabTime arrival;
    std::size_t train; ///< The index of its run.
    std::size_t call;  ///< At which it arrives.
};

/// Those of the passenger trains, in order of departure.
[[nodiscard]] std::vector<Ride> plannedRides(const Timetable& timetable, const Fleet& fleet);

/// The last ride in each train on the way that arrives first, by the connection scan algorithm. It is empty if there is
/// no way. The rides must be in order of departure.
[[nodiscard]] std::vector<Ride> quickestJourney(std::span<const Ride> rides, const PassengerGroup& group,
                                                Duration transfer);

} // namespace raillab
