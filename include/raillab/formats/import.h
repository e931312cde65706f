#pragma once

#include "raillab/formats/scenario_loader.h"

namespace raillab {

/// The scenario file that these files make, as if it lay beside the first. Each is known by its content, and one must
/// be infrastructure. Without a timetable the scenario has a sample, and without trains it assumes them.
[[nodiscard]] std::optional<Source> composeScenario(const std::vector<std::filesystem::path>& files,
                                                    Diagnostics& diagnostics);

/// The same for files of which some are on no disk, but in `inputs`.
[[nodiscard]] std::optional<Source> composeScenario(const std::vector<std::filesystem::path>& files, InputFiles inputs,
                                                    Diagnostics& diagnostics);

/// The scenario in RailLab's own formats, with the notes of its loading in `notes.txt`.
[[nodiscard]] std::vector<FileCopy> scenarioFolderOf(const LoadedScenario& loaded, const Diagnostics& diagnostics);

} // namespace raillab
