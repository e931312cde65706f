#include "commands.h"
#include "raillab/core/print_diagnostics.h"
#include "raillab/evaluation/estimator_fit.h"
#include "raillab/evaluation/recording.h"
#include "raillab/formats/estimator_file.h"
#include "raillab/formats/output_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

/// In a fixed order, so that the folds are the same each time.
std::set<std::filesystem::path> runsIn(const std::vector<std::filesystem::path>& folders, Diagnostics& diagnostics)
{
    std::set<std::filesystem::path> runs;
    for (const std::filesystem::path& folder : folders) {
        bool hasRuns = false;
        std::error_code error;
        for (std::filesystem::recursive_directory_iterator entry(folder, error); !error && entry != end(entry);
             entry.increment(error)) {
            if (entry->path().filename() == journalName) {
                runs.insert(weakly_canonical(entry->path().parent_path()));
                hasRuns = true;
            }
        }
        if (error || !hasRuns) {
            diagnostics.error({folder},
                              error ? error.message() : "it holds no run; a study keeps its own with --keep-runs");
        }
    }
    return runs;
}

std::optional<Experience> experienceOf(const std::filesystem::path& folder, Diagnostics& diagnostics)
{
    const auto recording = Recording::read(folder, diagnostics);
    const auto open =
        recording ? openScenario(recording->choice().file, recording->choice(), diagnostics) : std::nullopt;
    if (!open) {
        return std::nullopt;
    }
    Results results(open->loaded.scenario);
    for (const JournalEntry& entry : recording->entries(open->loaded.scenario, diagnostics)) {
        results.record(entry);
    }
    return Experience(results);
}

void printScores(std::size_t runs, std::span<const EstimatorScore> scores, bool json)
{
    nlohmann::ordered_json object{{"runs", runs}, {"scores", nlohmann::ordered_json::array()}};
    std::string table = fmt::format("Mean absolute error of arrivals, on runs that the fit had not seen\n\n"
                                    "{:>11}{:>11}{:>11}{:>17}\n",
                                    "Calls ahead", "Estimates", "Fitted", "The delay stays");
    for (const auto& [calls, estimates, error, errorOfSameDelay] : scores) {
        object["scores"].push_back({{"calls_ahead", calls},
                                    {"estimates", estimates},
                                    {"error_s", error.seconds()},
                                    {"error_of_same_delay_s", errorOfSameDelay.seconds()}});
        table += fmt::format("{:>11}{:>11}{:>9.1f} s{:>15.1f} s\n", calls, estimates, error.seconds(),
                             errorOfSameDelay.seconds());
    }
    fmt::print("{}", json ? object.dump(2) + '\n' : runs > 1 ? table : "One run is too few to score the fit.\n");
}

} // namespace

ExitStatus fitCommand(const ReportOptions& options)
{
    Diagnostics diagnostics;
    std::deque<Experience> kept;
    std::vector<const Experience*> experiences;
    for (const std::filesystem::path& folder : runsIn(options.folders, diagnostics)) {
        if (auto experience = experienceOf(folder, diagnostics)) {
            experiences.push_back(&kept.emplace_back(std::move(*experience)));
        }
    }
    printDiagnostics(diagnostics);
    if (diagnostics.errorCount() > 0) {
        return ExitStatus::BadInput;
    }
    if (const auto written = writeFile(options.out, writeEstimator(fitEstimator(experiences))); !written) {
        printError(options.out, written.error().reason);
        return ExitStatus::Failed;
    }
    printScores(kept.size(), kept.size() > 1 ? crossValidate(experiences) : std::vector<EstimatorScore>(),
                options.json);
    return ExitStatus::Done;
}

} // namespace raillab
