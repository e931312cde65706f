#pragma once

#include "raillab/formats/hardware_file.h"
#include "raillab/model/scenario.h"

namespace raillab {

/// What the user has asked for.
struct ScenarioChoice {
    std::filesystem::path file;
    std::filesystem::path timetable; ///< If not empty, it replaces the scenario's.
    std::string delays;              ///< A file, a case in the scenario's `delays` folder, `draw` or `none`.
    std::uint64_t seed = 1;
    std::vector<std::string> settings; ///< See readScenarioFile() and hardwarePrefix.
    std::filesystem::path hardware;
    std::filesystem::path faults;
};

/// An input as a run's folder keeps it.
struct InputCopy {
    std::filesystem::path path; ///< Relative, and such that the files still find each other.
    std::string bytes;
};

struct LoadedScenario {
    Scenario scenario;
    Hardware hardware;
    std::vector<InputCopy> inputs;
    ScenarioChoice choiceOfCopies; ///< Loads the same scenario from the copies.
};

/// The scenario file that a path, a folder or a bundled name stands for.
[[nodiscard]] Result<std::filesystem::path> findScenario(const std::string& name,
                                                         const std::filesystem::path& bundledFolder);

/// Their names, sorted.
[[nodiscard]] std::vector<std::string> bundledScenarios(const std::filesystem::path& bundledFolder);

/// The names of the tables in the `delays` folder beside the scenario file, sorted.
[[nodiscard]] std::vector<std::string> delayCases(const std::filesystem::path& scenarioFile);

/// Reads and checks every file. With sound infrastructure and trains it returns a scenario even after errors, less
/// its faulty runs, so that the routes of the others can be checked too.
[[nodiscard]] std::optional<LoadedScenario> loadScenario(const ScenarioChoice& choice, Faults& faults);

} // namespace raillab
