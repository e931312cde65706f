#include "commands.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace raillab {

std::optional<OpenScenario> openScenario(const ScenarioOptions& options, Faults& faults)
{
    const auto file = findScenario(options.scenario, RAILLAB_RESOURCES "/scenarios");
    if (!file) {
        faults.error({options.scenario}, file.error().reason);
        return std::nullopt;
    }
    ScenarioChoice choice = options.choice;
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

void printFaults(const Faults& faults)
{
    std::vector<Fault> sorted = faults.all();
    std::map<std::string, std::size_t> fileOrder;
    for (const Fault& fault : sorted) {
        fileOrder.emplace(fault.place.file, fileOrder.size());
    }
    std::ranges::stable_sort(sorted, {},
                             [&](const Fault& each) { return std::pair(fileOrder[each.place.file], each.place.line); });
    for (const Fault& fault : sorted) {
        fmt::print(stderr, "{}\n", describe(fault));
    }
}

} // namespace raillab
