#include "raillab/formats/import.h"
#include "commands.h"
#include "findings.h"
#include "process.h"
#include "raillab/diagram/schematic.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/open_data.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/sumo_export.h"
#include "raillab/formats/timetable_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {

namespace fs = std::filesystem;

ExitStatus importCommand(const ImportOptions& options)
{
    Diagnostics diagnostics;
    const auto file = findScenario(options.scenario, {});
    ScenarioChoice choice = options.choice;
    choice.file = file ? *file : fs::path(options.scenario);
    if (Diagnostics ignored;
        !openDataKindOf(choice.file) && isScenarioFile(InputFiles().read(choice.file, ignored).value_or(Source()))) {
        printError(options.scenario, "this is a scenario already; give its infrastructure and its other files");
        return ExitStatus::BadInput;
    }
    const auto loaded = loadScenario(choice, diagnostics);
    if (!loaded || diagnostics.errorCount() > 0) {
        printDiagnostics(diagnostics);
        return ExitStatus::BadInput;
    }
    // A run that finds no way is best mended in the folder.
    const Scenario& scenario = loaded->scenario;
    const bool runs = WorkingPlan::create(*scenario.network, scenario.timetable, diagnostics).has_value();
    printDiagnostics(diagnostics);
    if (const auto written = writeFolder(options.out, scenarioFolderOf(*loaded, diagnostics), options.force);
        !written) {
        printError(options.out, written.error().reason);
        return ExitStatus::BadInput;
    }
    Census census = censusOf(scenario.network->infrastructure);
    census.insert(census.end(),
                  {{"vehicles", scenario.network->fleet.size()}, {"runs", scenario.timetable.runs.size()}});
    Json json;
    for (const auto& [name, count] : census) {
        json[name] = count;
        fmt::print("{}", options.json ? "" : fmt::format("{:<20}{:>6}\n", name, count));
    }
    if (options.json) {
        json["faults"] = toJson(diagnostics);
        printJson(json);
    }
    fmt::print(stderr, "{}: raillab {} {}\n",
               runs ? "The scenario is written. Try it" : "The scenario is written, but does not run yet. Mend it with",
               runs ? "desk" : "check", options.out.string());
    return runs ? ExitStatus::Done : ExitStatus::Failed;
}

ExitStatus exportCommand(const ExportOptions& options)
{
    Diagnostics diagnostics;
    const auto open = openScenario(options.scenario, options.choice, diagnostics);
    printDiagnostics(diagnostics);
    if (!open) {
        return ExitStatus::BadInput;
    }
    const Scenario& scenario = open->loaded.scenario;
    const auto written =
        options.format == "sumo"
            ? writeFolder(options.out, sumoFilesOf(*open, arrange(scenario.network->infrastructure).points),
                          options.force)
            : writeOrPrint(options.out, writeRailml(scenario.timetable, *scenario.network));
    if (!written) {
        printError(options.out, written.error().reason);
    }
    return written ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace raillab
