#pragma once

#include "raillab/model/trip.h"

namespace raillab {

/// A signal by which a standing vehicle can leave.
struct Departure {
    ElementId signal;
    Path approach; ///< Empty if the vehicle holds the track up to the signal already.
    bool turns = false;
    Length runUp; ///< From the head to the signal.
};

/// Straight on and, if the vehicle fits between its stop and a signal for the other direction, back.
[[nodiscard]] std::vector<Departure> departuresFrom(const Network& network, const Vehicle& vehicle, Standing standing);

/// The departures in both directions for a vehicle that is put down at a reference point.
[[nodiscard]] std::vector<Departure> departuresAt(const Infrastructure& infrastructure, ElementId reference);

/// The last stopping position for this traffic after the last switch of the path, or else the path's end.
[[nodiscard]] const PathPoint& restingPoint(const Infrastructure& infrastructure, PathView path, Traffic traffic);

/// Refuses a route whose track, lines or switches the station does not have.
[[nodiscard]] Result<> checkNames(const Infrastructure& infrastructure, StationId station, const StationRoute& route);

struct TripQuery {
    std::vector<Departure> departures;
    /// To be made in order. If the first has no arrival, the vehicle is there already.
    std::span<const Call> calls;
    /// If not empty, the trip goes on until the vehicle can leave by one of these signals.
    std::vector<ElementId> finalSignals;
    /// Of the tracks in the fiddle yard, an empty move may use only those of these signals. The others are taken.
    std::vector<ElementId> ownSignals;
    Commitment commitment;
    /// What a route costs, in place of its length and its diverging switches.
    std::function<Length(const Route&)> costOf;
};

/// The first call that cannot be made; one past the last if only the final signals are out of reach.
struct Unreachable {
    std::size_t call;
};

/// The shortest trip, counting diverging switches, turns and wrong-line running as detours.
/// A run turns only where it stops, and never passes through a fiddle yard.
[[nodiscard]] Result<Trip, Unreachable> searchTrip(const Network& network, const Vehicle& vehicle,
                                                   const TripQuery& query);

} // namespace raillab
