#pragma once

#include "raillab/formats/scenario_loader.h"
#include "raillab/lab/endpoint.h"
#include "raillab/traffic/working_plan.h"

namespace raillab {

enum class ExitStatus : std::uint8_t { Done = 0, Failed = 1, BadInput = 2 };

/// What the commands share. `choice.file` is yet to be found from `scenario`.
struct ScenarioOptions {
    std::string scenario;
    ScenarioChoice choice;
    bool json = false;
};

struct RunOptions : ScenarioOptions {
    std::optional<double> speed;
    std::optional<Endpoint> dispatcher; ///< Of an external one.
    bool lockstep = false;
    std::filesystem::path out;
    bool force = false;
};

struct ForecastOptions : ScenarioOptions {
    std::filesystem::path messages;
    std::optional<LabTime> at;
};

[[nodiscard]] ExitStatus runCommand(const RunOptions& options);
[[nodiscard]] ExitStatus checkCommand(const ScenarioOptions& options);
[[nodiscard]] ExitStatus forecastCommand(const ForecastOptions& options);

struct OpenScenario {
    LoadedScenario loaded;
    WorkingPlan plan;
};

/// Finds and loads the scenario, and plans its runs. Nothing if there is an error.
[[nodiscard]] std::optional<OpenScenario> openScenario(const ScenarioOptions& options, Faults& faults);

/// To standard error, by file and line.
void printFaults(const Faults& faults);

} // namespace raillab
