#include "raillab/formats/open_scenario.h"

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
    auto plan = WorkingPlan::create(*loaded->scenario.network, loaded->scenario.timetable, diagnostics);
    if (!plan || diagnostics.errorCount() > 0) {
        return std::nullopt;
    }
    return OpenScenario{std::move(*loaded), std::move(*plan)};
}

} // namespace raillab
