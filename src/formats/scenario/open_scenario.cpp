#include "raillab/formats/open_scenario.h"

#include "raillab/traffic/gradient_check.h"

namespace raillab {

std::filesystem::path bundledFolder()
{
    // An installed program finds them from where it lies, and one that was just built in its checkout.
    std::error_code ignored;
    const auto installed =
        (std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path() / RAILLAB_FROM_PROGRAM)
            .lexically_normal();
    return (is_directory(installed, ignored) ? installed : RAILLAB_RESOURCES) / "scenarios";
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
    if (!loaded) {
        return std::nullopt;
    }
    const Scenario& scenario = loaded->scenario;
    auto plan = choice.isOfFirstRelease
                    ? WorkingPlan::createForStoredRun(*scenario.network, scenario.timetable, diagnostics)
                    : WorkingPlan::create(*scenario.network, scenario.timetable, diagnostics);
    if (!plan || diagnostics.errorCount() > 0) {
        return std::nullopt;
    }
    checkGradients(*plan, diagnostics);
    return OpenScenario{std::move(*loaded), std::move(*plan)};
}

} // namespace raillab
