#include "commands.h"
#include "findings.h"
#include "raillab/core/print_diagnostics.h"
#include "raillab/evaluation/summary.h"
#include "raillab/formats/line_requests_file.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/model/outside.h"
#include "raillab/report/plan_pages.h"
#include "raillab/report/run_pages.h"
#include "raillab/study/reports.h"

#include <QDir>
#include <QTemporaryDir>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

/// A timetable's analysis, with what the virtual lab makes of it undisturbed.
struct Assessment {
    Analysis analysis;
    Summary undisturbed;
    std::vector<FileCopy> files;
};

Assessment assess(OpenScenario open, Page page)
{
    Scenario& scenario = open.loaded.scenario;
    scenario.delays = noDelays(scenario.timetable);
    scenario.exercise = {};
    Diagnostics knownToBeNone;
    Assessment assessment{analyse(*RoutedTimetable::of(scenario, scenario.timetable, knownToBeNone))};
    Lab lab(scenario, open.plan);
    History history(lab.results());
    QObject::connect(&lab, &Lab::happened, [&](const JournalEntry& entry) { history.record(entry); });
    while (lab.scheduler().step()) {
    }
    assessment.undisturbed = summarise(lab.results());
    writeAnalysis(page, scenario, assessment.analysis);
    page.chapter("An undisturbed run");
    const Score& total = assessment.undisturbed.total;
    page.paragraph(
        fmt::format("On the virtual lab, {} of {} runs are completed, with {} unplanned stops and {:.0f} kWh.",
                    total.runsCompleted, total.runsPlanned, total.unplannedStops, total.energy.net().kwh()));
    if (!scenario.timetable.runs.empty()) {
        writeGraphs(page, history, open.plan);
    }
    assessment.files = {{"report.html", page.html()},
                        {"headways.csv", headwayTable(scenario, assessment.analysis)},
                        {"bandwidths.csv", bandwidthTable(scenario, assessment.analysis)}};
    return assessment;
}

/// After the keys of `json`, if that is wanted.
void printAssessment(const Scenario& scenario, const Assessment& assessment, std::optional<Json> json)
{
    const Analysis& analysis = assessment.analysis;
    if (!json) {
        TextGrid overview = overviewOf(scenario, analysis);
        overview.rows.push_back(
            {"Unplanned stops, undisturbed", std::to_string(assessment.undisturbed.total.unplannedStops)});
        fmt::print("{}\n{}", overview.plain(), sectionTable(scenario, analysis).plain());
        return;
    }
    json->update({{"quality", qualityNames.at(static_cast<std::size_t>(analysis.quality))},
                  {"runs", scenario.timetable.runs.size()},
                  {"mean_journey_s", toJson(analysis.meanJourney)},
                  {"conflicts", analysis.conflicts.size()},
                  {"impossible_times", analysis.impossibleTimes.size()},
                  {"unplanned_stops", assessment.undisturbed.total.unplannedStops},
                  {"least_buffer_s",
                   toJson(analysis.successions.empty() ? Seconds::unlimited() : analysis.successions.front().buffer)},
                  {"everyday_primary_delay_s", toJson(analysis.robustness.primaryDelay)},
                  {"everyday_knock_on_delay_s", toJson(analysis.robustness.knockOnDelay)},
                  {"sections", Json::array()}});
    for (const auto& [stations, trains, occupation, buffer] : analysis.sections) {
        (*json)["sections"].push_back({{"section", nameOf(scenario.network->infrastructure, stations)},
                                       {"trains", trains},
                                       {"occupation_percent", std::round(occupation * 1000) / 10},
                                       {"least_buffer_s", toJson(buffer)}});
    }
    printJson(*json);
}

bool save(const ImportOptions& options, const std::vector<FileCopy>& files)
{
    const auto written = writeFolder(options.out, files, options.force);
    if (!written) {
        printError(options.out, written.error().reason);
    }
    return static_cast<bool>(written);
}

/// It leaves the scenario as construct() wants it.
std::optional<LineRequests> wishesFor(const PlanOptions& options, LoadedScenario& loaded, Diagnostics& diagnostics)
{
    const std::filesystem::path file = options.lines.empty() ? loaded.linesFile : options.lines;
    if (file.empty()) {
        diagnostics.error({options.scenario}, "the scenario names no lines; add --lines FILE, as in config/lines.toml");
        return std::nullopt;
    }
    Scenario& scenario = loaded.scenario;
    scenario.timetable = options.keepsRuns ? scenario.timetable : Timetable();
    std::set<VehicleId> busy;
    std::ranges::for_each(scenario.timetable.runs, [&](const Run& run) { busy.insert(run.vehicle); });
    const auto source = InputFiles().read(file, diagnostics);
    // A lab with a fiddle yard has the vehicles that it has, but a line with open borders may draw on any.
    if (source && needsOutside(loaded.withoutOutside->infrastructure.layout())) {
        auto network = std::make_shared<Network>(scenario.network->infrastructure.layout(), scenario.network->rules);
        network->fleet = scenario.network->fleet;
        addVehiclesForLines(*source, busy, network->fleet);
        scenario.network = std::move(network);
    }
    auto wishes = source ? readWishes(*source, scenario, busy, diagnostics) : std::nullopt;
    if (wishes && needsOutside(loaded.withoutOutside->infrastructure.layout())) {
        scenario.network = withOutsideFor(*loaded.withoutOutside, scenario, *wishes);
    }
    return wishes;
}

} // namespace

ExitStatus analyseCommand(const ImportOptions& options)
{
    Diagnostics diagnostics;
    const auto open = openScenario(options.scenario, options.choice, diagnostics);
    printDiagnostics(diagnostics);
    if (!open) {
        return ExitStatus::BadInput;
    }
    const Assessment assessment = assess(*open, Page(open->loaded.scenario.name));
    if (!options.out.empty() && !save(options, assessment.files)) {
        return ExitStatus::BadInput;
    }
    printAssessment(open->loaded.scenario, assessment, options.json ? std::optional(Json::object()) : std::nullopt);
    return ExitStatus::Done;
}

ExitStatus planCommand(const PlanOptions& options)
{
    Diagnostics diagnostics;
    auto given = openScenario(options.scenario, options.choice, diagnostics);
    const auto wishes = given ? wishesFor(options, given->loaded, diagnostics) : std::nullopt;
    const auto construction = wishes ? construct(given->loaded.scenario, *wishes, diagnostics) : std::nullopt;
    for (const UnmetWish& wish : construction ? construction->unmet : std::vector<UnmetWish>()) {
        diagnostics.warn(wish.place, wish.cause);
    }
    printDiagnostics(diagnostics);
    if (!construction) {
        return ExitStatus::BadInput;
    }
    const Network& network = *given->loaded.scenario.network;
    std::vector<FileCopy> files{{"timetable.csv", writeTimetable(construction->timetable, network)},
                                {"timetable.railml", writeRailml(construction->timetable, network)}};
    // What is assessed is what a run would read. The old plan stays until the new one is whole.
    const QTemporaryDir scratch;
    ScenarioChoice choice = options.choice;
    choice.timetable = scratch.filePath("timetable.csv").toStdString();
    if (const auto written = writeFile(choice.timetable, files.front().bytes); !written) {
        printError(scratch.isValid() ? choice.timetable.string() : QDir::tempPath().toStdString(),
                   written.error().reason);
        return ExitStatus::BadInput;
    }
    choice.isForPlanning = true;
    Diagnostics ofResult;
    const auto planned = openScenario(options.scenario, choice, ofResult);
    if (!planned) {
        printDiagnostics(ofResult);
        return ExitStatus::Failed;
    }
    Page page(planned->loaded.scenario.name + ", planned");
    writeConstruction(page, *construction, *wishes);
    const Assessment assessment = assess(*planned, std::move(page));
    std::ranges::copy(assessment.files, std::back_inserter(files));
    if (!save(options, files)) {
        return ExitStatus::BadInput;
    }
    Json json{{"rounds_dropped", std::ranges::count(construction->unmet, UnmetWish::Kind::Round, &UnmetWish::kind)},
              {"unmet", Json::array()}};
    std::ranges::for_each(construction->unmet, [&](const UnmetWish& wish) { json["unmet"].push_back(wish.cause); });
    printAssessment(planned->loaded.scenario, assessment, options.json ? std::optional(json) : std::nullopt);
    fmt::print(stderr, "Try it: raillab desk {} --timetable {}\n", shellWord(options.scenario),
               shellWord((options.out / "timetable.csv").string()));
    const bool hasConflicts = std::ranges::count(construction->unmet, UnmetWish::Kind::Conflict, &UnmetWish::kind) > 0;
    return hasConflicts ? ExitStatus::Failed : ExitStatus::Done;
}

} // namespace raillab
