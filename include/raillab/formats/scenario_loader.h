#pragma once

#include "raillab/formats/hardware_file.h"
#include "raillab/model/scenario.h"

#include <algorithm>

namespace raillab {

/// Which part of a map is to be read.
struct MapChoice {
    /// What is left out unless it is asked for.
    enum class Extra : std::uint8_t { Yards, Trams, Disused };
    static constexpr std::array<std::string_view, 3> extraNames{"yards", "trams", "disused"};

    std::optional<std::array<Location, 2>> area; ///< Its south-western and north-eastern corners.
    std::vector<std::string> corridor;           ///< The stations along which it runs.
    Length corridorReach = 1000_m;               ///< To each side, and beyond each end.
    std::vector<Extra> extras;

    [[nodiscard]] bool includes(Extra extra) const { return std::ranges::count(extras, extra) > 0; }
    [[nodiscard]] bool isWhole() const { return !area && corridor.empty() && extras.empty(); }
};

/// Is told how far a long import has got: which file it is reading or working on, and the share of that which is done.
using ImportProgress = std::function<void(const std::string& file, double share)>;

/// What the user has asked for.
struct ScenarioChoice {
    std::filesystem::path file;      ///< A scenario file, or else one of the files that composeScenario() takes.
    std::filesystem::path timetable; ///< If not empty, it replaces the scenario's.
    std::string delays;              ///< A file, a case in the scenario's `delays` folder, `draw` or `none`.
    std::uint64_t seed = 1;
    std::vector<std::string> settings; ///< See readScenarioFile() and hardwarePrefix.
    std::filesystem::path hardware;
    std::filesystem::path faults;
    std::vector<std::filesystem::path> companions; ///< The others that it takes.
    /// Leaves out the delays, connections, traces and disturbances, which may not fit a timetable that is being made.
    bool isForPlanning = false;
    /// The files are those of a run that RailLab 0.1.0 has stored, and must be read as it read them.
    bool isOfFirstRelease = false;
    std::string disruptions;          ///< A file, `draw` or `none`. If it is empty, they are the scenario's own.
    std::filesystem::path passengers; ///< If not empty, it replaces the scenario's.
    MapChoice map;
    ImportProgress progress;
};

struct LoadedScenario {
    Scenario scenario;
    Hardware hardware;
    std::vector<FileCopy>
        inputs; ///< For a run's folder. The paths are relative, and such that the files find each other.
    std::shared_ptr<const Network> withoutOutside; ///< As the files have it. Its fleet may be empty.
    ScenarioChoice choiceOfCopies;                 ///< Loads the same scenario from the copies.
    std::filesystem::path linesFile;               ///< If it names one to plan from, which has not been read.
};

/// The file that a path, a folder or a bundled name stands for. In a folder, it is scenario.toml or Index.xml.
[[nodiscard]] Result<std::filesystem::path> findScenario(const std::string& name,
                                                         const std::filesystem::path& bundledFolder);

/// Their names, sorted.
[[nodiscard]] std::vector<std::string> bundledScenarios(const std::filesystem::path& bundledFolder);

/// The names of the tables in the `delays` folder beside the scenario file, sorted.
[[nodiscard]] std::vector<std::string> delayCases(const std::filesystem::path& scenarioFile);

/// Reads and checks every file. With sound infrastructure and trains it returns a scenario even after errors, less
/// its faulty runs, so that the routes of the others can be checked too.
[[nodiscard]] std::optional<LoadedScenario> loadScenario(const ScenarioChoice& choice, Diagnostics& diagnostics);

} // namespace raillab
