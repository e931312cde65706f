#pragma once

#include "raillab/model/trip.h"

namespace raillab {

/// Where a vehicle stands when the lab starts.
struct Placement {
    Path path; ///< From behind its rear to the main signal ahead.
    Length head;
};

struct AxleCount {
    CircuitId circuit;
    int axles;
};

/// The circuits under a placed vehicle.
[[nodiscard]] std::vector<AxleCount> axleCounts(const Infrastructure& infrastructure, const Vehicle& vehicle,
                                                const Placement& placement);

[[nodiscard]] std::vector<SwitchSetting> switchesUnder(const Infrastructure& infrastructure, const Vehicle& vehicle,
                                                       const Placement& placement);

/// Everything that a vehicle is to do. A vehicle without runs has no trips and is left off the railway.
struct Itinerary {
    Placement placement;
    Standing start;
    std::vector<Trip> trips;
    /// The signals of the track, in the yard if there is one, that is kept for this vehicle.
    std::vector<ElementId> home;
    /// The last trip takes the vehicle home after its last run. It is made only if its track is needed.
    bool endsWithStabling = false;
};

using Itineraries = Table<VehicleId, Itinerary>;

/// Finds the routes of every run, and the empty moves between runs that do not join up.
[[nodiscard]] Itineraries planItineraries(const Network& network, const Timetable& timetable, Diagnostics& diagnostics);

/// From `first` up to, but not including, `end`.
struct TripRange {
    std::size_t first;
    std::size_t end;
};

struct Replanned {
    Itinerary itinerary;
    TripRange changed;
};

/// Plans these trips again for a changed timetable, the first of them within its commitment. Later trips follow until
/// one ends where it did.
[[nodiscard]] Result<Replanned> replanItinerary(const Network& network, const Timetable& timetable, VehicleId vehicle,
                                                const Itinerary& old, TripRange trips, const Commitment& commitment);

/// The same, with empty moves that keep clear of these circuits if they can.
[[nodiscard]] Result<Replanned> replanItineraryAround(std::span<const CircuitId> closed, const Network& network,
                                                      const Timetable& timetable, VehicleId vehicle,
                                                      const Itinerary& old, TripRange trips,
                                                      const Commitment& commitment);

/// Keeps so many of its trips, and then gives the vehicle these runs, the first of them within its commitment.
[[nodiscard]] Result<Itinerary> continueItinerary(std::span<const CircuitId> closed, const Network& network,
                                                  const Timetable& timetable, VehicleId vehicle, const Itinerary& old,
                                                  std::size_t kept, std::span<const RunId> runs,
                                                  const Commitment& commitment);

/// The track on which the vehicle waits for that trip: from a main signal behind its rear, or from where it has last
/// turned or was put down, up to the signal ahead.
[[nodiscard]] Path trackUnder(const Itinerary& itinerary, std::size_t trip, Length vehicleLength);

} // namespace raillab
