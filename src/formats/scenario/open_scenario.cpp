#include "raillab/formats/open_scenario.h"

#include "raillab/formats/open_data.h"
#include "raillab/formats/unfinished_scenario.h"
#include "raillab/traffic/gradient_check.h"

#include <fmt/format.h>

namespace raillab {
namespace {

namespace fs = std::filesystem;

const char* const scenarioFileName = "scenario.toml";

} // namespace

std::filesystem::path bundledFolder()
{
    // An installed program finds them from where it lies, and one that was just built in its checkout.
    std::error_code ignored;
    const auto installed =
        (std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path() / RAILLAB_FROM_PROGRAM)
            .lexically_normal();
    return (is_directory(installed, ignored) ? installed : RAILLAB_RESOURCES) / "scenarios";
}

Result<fs::path> findScenario(const std::string& name, const fs::path& bundledFolder)
{
    std::error_code error;
    for (const fs::path& path : {fs::path(name), bundledFolder / name}) {
        for (const fs::path& file :
             is_directory(path, error) ? std::vector{path / scenarioFileName, path / "Index.xml"} : std::vector{path}) {
            if (exists(file, error)) {
                return file;
            }
        }
    }
    if (openDataKindOf(name)) {
        return fs::path(name);
    }
    return Refusal{
        fmt::format("{}; the bundled scenarios are {}",
                    fs::exists(name, error) ? "the folder holds no scenario.toml" : "there is no such file or folder",
                    fmt::join(bundledScenarios(bundledFolder), ", "))};
}

std::vector<std::string> bundledScenarios(const fs::path& bundledFolder)
{
    std::error_code error;
    std::vector<std::string> names;
    for (const auto& entry : fs::recursive_directory_iterator(bundledFolder, error)) {
        if (entry.path().filename() == scenarioFileName) {
            names.push_back(entry.path().parent_path().lexically_relative(bundledFolder).string());
        }
    }
    std::ranges::sort(names);
    return names;
}

std::vector<std::string> delayCases(const fs::path& scenarioFile)
{
    std::vector<std::string> cases;
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(scenarioFile.parent_path() / "delays", error)) {
        // A spreadsheet program keeps a lock file such as ~$case.xlsx beside an open one.
        if (std::ranges::count(tableEndings, entry.path().extension()) > 0 &&
            !entry.path().stem().string().starts_with("~$")) {
            cases.push_back(entry.path().stem().string());
        }
    }
    std::ranges::sort(cases);
    cases.erase(std::ranges::unique(cases).begin(), cases.end());
    return cases;
}

std::optional<OpenScenario> withWorkingPlan(LoadedScenario loaded, Diagnostics& diagnostics)
{
    const Scenario& scenario = loaded.scenario;
    auto plan = loaded.choiceOfCopies.isOfFirstRelease
                    ? WorkingPlan::createForStoredRun(*scenario.network, scenario.timetable, diagnostics)
                    : WorkingPlan::create(*scenario.network, scenario.timetable, diagnostics);
    if (!plan || diagnostics.errorCount() > 0) {
        return std::nullopt;
    }
    checkGradients(*plan, diagnostics);
    return OpenScenario{std::move(loaded), std::move(*plan)};
}

std::optional<OpenScenario> openScenario(const std::string& name, ScenarioChoice choice, Diagnostics& diagnostics)
{
    const auto file = findScenario(name, bundledFolder());
    if (!file) {
        diagnostics.error({name}, file.error().reason);
        return std::nullopt;
    }
    choice.file = *file;
    auto loaded = loadScenario(choice, diagnostics);
    return loaded ? withWorkingPlan(std::move(*loaded), diagnostics) : std::nullopt;
}

} // namespace raillab
