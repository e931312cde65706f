#pragma once

#include "raillab/formats/open_scenario.h"

namespace raillab {

// What an editor needs: it has the files in memory, and they may be far from ready to run.

/// As readLayout(), but the layout may be empty, and names may be missing or be used twice.
[[nodiscard]] Layout readUnfinishedLayout(const Source& source, Diagnostics& diagnostics);

/// Whether the root is not that of another program's infrastructure.
[[nodiscard]] bool isOwnLayout(const Source& source);

/// What becomes of a scenario that has no timetable.
enum class WithoutRuns : std::uint8_t {
    SampleTrain,
    NoTrain ///< It then needs no vehicles either.
};

/// As loadScenario(), but what is in `files` is not read from the disk. The first of them is `choice.file`.
[[nodiscard]] std::optional<LoadedScenario> loadScenarioFrom(InputFiles files, const ScenarioChoice& choice,
                                                             WithoutRuns withoutRuns, Diagnostics& diagnostics);

/// Plans the runs, as openScenario() does. Nothing if there is an error, or was one before.
[[nodiscard]] std::optional<OpenScenario> withWorkingPlan(LoadedScenario loaded, Diagnostics& diagnostics);

} // namespace raillab
