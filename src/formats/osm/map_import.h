#pragma once

#include "raillab/formats/scenario_loader.h"

namespace raillab {

/// A station as a timetable has it.
struct TimetableStop {
    std::string name;
    std::optional<Location> location;
    bool isTerminus = false; ///< A run begins or ends there.
};

/// The railway of an OpenStreetMap file, completed so that a lab can run on it. Its stations are named as the
/// timetable names them. Nothing after an error.
[[nodiscard]] std::optional<Layout> importMap(const std::filesystem::path& path, const MapChoice& choice,
                                              std::span<const TimetableStop> timetabled,
                                              const std::function<void(double share)>& progress,
                                              Diagnostics& diagnostics);

} // namespace raillab
