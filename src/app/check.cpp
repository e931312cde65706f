#include "commands.h"
#include "raillab/formats/file_check.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

Census check(const ScenarioOptions& options, Faults& faults)
{
    if (std::error_code ignored; std::filesystem::is_regular_file(options.scenario, ignored)) {
        const auto source = InputFiles().read(options.scenario, faults);
        if (!source || !isScenarioFile(*source)) {
            return source ? checkFile(*source, faults) : Census();
        }
    }
    const auto open = openScenario(options, faults);
    if (!open) {
        return {};
    }
    const Scenario& scenario = open->loaded.scenario;
    Census census = censusOf(scenario.network->infrastructure);
    census.insert(census.end(),
                  {{"vehicles", scenario.network->fleet.size()}, {"runs", scenario.timetable.runs.size()}});
    return census;
}

void printJson(const Census& census, const Faults& faults)
{
    using Json = nlohmann::ordered_json;
    Json json{{"errors", faults.errorCount()}, {"warnings", faults.all().size() - faults.errorCount()}};
    for (const auto& [name, count] : census) {
        json[name] = count;
    }
    json["faults"] = Json::array();
    for (const auto& [severity, place, cause] : faults.all()) {
        json["faults"].push_back({{"severity", severity == Fault::Severity::Error ? "error" : "warning"},
                                  {"file", place.file},
                                  {"line", place.line},
                                  {"cause", cause}});
    }
    fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
}

} // namespace

ExitStatus checkCommand(const ScenarioOptions& options)
{
    Faults faults;
    Census census = check(options, faults);
    if (faults.errorCount() > 0) {
        census.clear();
    }
    printFaults(faults);
    if (options.json) {
        printJson(census, faults);
    } else {
        census.insert(census.end(),
                      {{"errors", faults.errorCount()}, {"warnings", faults.all().size() - faults.errorCount()}});
        for (const auto& [name, count] : census) {
            fmt::print("{:<20}{:>6}\n", name, count);
        }
    }
    return faults.errorCount() > 0 ? ExitStatus::BadInput : ExitStatus::Done;
}

} // namespace raillab
