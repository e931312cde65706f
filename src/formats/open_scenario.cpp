#include "raillab/formats/open_scenario.h"

namespace raillab {

std::filesystem::path bundledFolder()
{
    return RAILLAB_RESOURCES "/scenarios";
}

std::optional<OpenScenario> openScenario(const std::string& name, ScenarioChoice choice, Faults& faults)
{
    const auto file = findScenario(name, bundledFolder());
    if (!file) {
        faults.error({name}, file.error().reason);
        return std::nullopt;
    }
    choice.file = *file;
    auto loaded = loadScenario(choice, faults);
    if (!loaded) {
        return std::nullopt;
    }
    auto plan = WorkingPlan::create(*loaded->scenario.network, loaded->scenario.timetable, faults);
    if (!plan || faults.errorCount() > 0) {
        return std::nullopt;
    }
    return OpenScenario{std::move(*loaded), std::move(*plan)};
}

} // namespace raillab
