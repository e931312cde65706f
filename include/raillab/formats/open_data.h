#pragma once

#include "raillab/formats/scenario_loader.h"

namespace raillab {

// Maps and feeds may have gigabytes, and what is made of them depends on rules that a later release may improve. So
// they are turned into RailLab's own formats first, and a run's folder keeps only those.

/// An OpenStreetMap file, or a GTFS feed in an archive or a folder.
enum class OpenData : std::uint8_t { Map, Feed };

[[nodiscard]] std::optional<OpenData> openDataKindOf(const std::filesystem::path& path);

/// The same files, with a map or feed replaced by what is made of it. That is put into `converted`, and onto no disk.
/// Nothing after an error.
[[nodiscard]] std::optional<std::vector<std::filesystem::path>>
convertOpenData(std::vector<std::filesystem::path> files, const ScenarioChoice& choice, InputFiles& converted,
                Diagnostics& diagnostics);

/// Checks as much of a feed as can be checked without a layout.
[[nodiscard]] Census checkFeed(const std::filesystem::path& path, const ScenarioChoice& choice,
                               Diagnostics& diagnostics);

} // namespace raillab
