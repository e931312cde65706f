#pragma once

#include "osm/map_import.h"

namespace raillab {

/// What is left of a station's name when its spelling does not matter: `Halle (Saale) Hauptbahnhof` and
/// `Halle(Saale)Hbf` give the same.
[[nodiscard]] std::string plainStationName(std::string_view name);

struct StopMatch {
    StationId station;
    Length misfit; ///< The distance between the two, and more if their names differ.
};

/// For each stop, its station. That is one of the same name within 3 km, of a name that holds the other within 1 km,
/// or of any name within 250 m. Where either has no place, the names must be the same.
[[nodiscard]] std::vector<std::optional<StopMatch>> matchStops(std::span<const TimetableStop> stops,
                                                               const Infrastructure& infrastructure);

} // namespace raillab
