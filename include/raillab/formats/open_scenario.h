#pragma once

#include "raillab/formats/scenario_loader.h"
#include "raillab/traffic/working_plan.h"

namespace raillab {

struct OpenScenario {
    LoadedScenario loaded;
    WorkingPlan plan;
};

/// Where the bundled scenarios are.
[[nodiscard]] std::filesystem::path bundledFolder();

/// Finds the scenario by its path or bundled name, loads it, and plans its runs. Nothing if there is an error.
[[nodiscard]] std::optional<OpenScenario> openScenario(const std::string& name, ScenarioChoice choice,
                                                       Diagnostics& diagnostics);

} // namespace raillab
