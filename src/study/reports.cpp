#include "raillab/study/reports.h"

#include "raillab/core/text.h"
#include "raillab/evaluation/checksums.h"
#include "raillab/evaluation/run_check.h"
#include "raillab/report/run_pages.h"
#include "raillab/study/store.h"

#include <fmt/format.h>

namespace raillab {
namespace {

namespace fs = std::filesystem;

constexpr const char* whyDamaged =
    "the run's files do not agree here, so its journal, an input or a table has been changed since it was made";

/// A run's folder, read back.
struct RecordedRun {
    RecordedRun(Recording given, OpenScenario scenario, Diagnostics& diagnostics)
        : recording(std::move(given)), open(std::move(scenario)),
          entries(recording.entries(open.loaded.scenario, diagnostics)), results(open.loaded.scenario), history(results)
    {
        for (const JournalEntry& entry : entries) {
            results.record(entry);
            history.record(entry);
        }
    }

    [[nodiscard]] const Scenario& scenario() const { return open.loaded.scenario; }

    Recording recording;
    OpenScenario open;
    std::vector<JournalEntry> entries;
    Results results;
    History history;
    std::string name;
};

void writeDigests(Page& page, const std::map<std::string, std::string>& digests)
{
    TextGrid grid{{{"File", "SHA-256"}}, 2};
    for (const auto& [path, digest] : digests) {
        grid.rows.push_back({path, digest});
    }
    page.folded("Inputs, of which the folder has copies", [&] { page.table(grid); });
}

void writeOrigin(Page& page, const RecordedRun& run)
{
    const RunOrigin& origin = run.recording.origin();
    const ScenarioChoice& choice = run.recording.choice();
    page.heading(run.name);
    page.paragraph(fmt::format(
        "Scenario: {}. Dispatcher: {}. Railway: {}. Seed: {}. Changed settings: {}. RailLab {}.", run.scenario().name,
        origin.dispatcher, origin.speed ? "hardware" : "the virtual lab", choice.seed,
        choice.settings.empty() ? "none" : fmt::to_string(fmt::join(choice.settings, ", ")), origin.version));
    page.code(fmt::format("raillab replay {} --out again", shellWord(run.recording.folder().string())));
    std::map<std::string, std::string> digests;
    for (const auto& [path, bytes] : run.open.loaded.inputs) {
        digests[path] = digestOf(bytes);
    }
    writeDigests(page, digests);
}

/// The same delays, on the virtual lab, with the commands of the exercise and no others.
Trial rivalOf(const RecordedRun& run, const std::string& dispatcher)
{
    OpenScenario open = run.open;
    open.loaded.hardware = open.loaded.hardware.isVirtual() ? open.loaded.hardware : Hardware();
    for (const JournalEntry& entry : run.entries) {
        const auto* commanded = std::get_if<event::Commanded>(&entry.event);
        if (commanded != nullptr && entry.isInput &&
            (holds_alternative<command::SetDelay>(commanded->command) ||
             holds_alternative<command::Disrupt>(commanded->command) ||
             holds_alternative<command::Fail>(commanded->command))) {
            open.loaded.scenario.exercise.disturbances.push_back({entry.time, commanded->command});
        }
    }
    std::ranges::stable_sort(open.loaded.scenario.exercise.disturbances, {}, &Exercise::Disturbance::time);
    return runTrial(std::move(open), {dispatcher});
}

std::vector<ConflictEpisode> writeDebrief(Page& page, const RecordedRun& run, const Trial& own,
                                          std::span<const Trial> rivals)
{
    page.chapter("Debrief: " + run.name);
    if (!run.scenario().exercise.briefing.empty()) {
        page.paragraph(run.scenario().exercise.briefing);
    }
    const bool isByStops = run.scenario().settings.dispatch.goal != DispatchSettings::Goal::Final;
    const auto delayOf = [&](const Trial& trial) {
        return isByStops ? trial.weightedStopDelay().value_or(Seconds()) : trial.weightedFinalDelay();
    };
    const Seconds worst = delayOf(rivals.front());
    const Seconds avoidable = worst - delayOf(rivals.back());
    TextGrid scores{{{"Dispatcher", "Weighted final delay", "Score", "Weighted stop delay", "Runs not completed"}}};
    for (const Trial* trial : {&rivals.front(), &own, &rivals.back()}) {
        const auto isKnown = [](const Trial& each) { return !each.trains.empty(); };
        const bool counts = isKnown(*trial) && trial->safetyViolations == 0 && std::ranges::all_of(rivals, isKnown) &&
                            avoidable >= seconds(1);
        scores.rows.push_back(
            {trial->dispatcher, isKnown(*trial) ? timeText(trial->weightedFinalDelay()) : trial->failure,
             percentText(counts ? std::optional((worst - delayOf(*trial)) / avoidable) : std::nullopt),
             timeText(trial->weightedStopDelay().value_or(Seconds())),
             std::to_string(
                 std::ranges::count_if(trial->trains, [](const Trial::Train& each) { return !each.finalDelay; }))});
    }
    page.table(scores);
    page.paragraph(
        fmt::format("The score is the weighted {} delay that was saved against none, as a share of what auto saves.",
                    isByStops ? "stop" : "final"));

    const Duration length = run.recording.end() - run.recording.origin().start;
    const Duration interval = std::max<Duration>(10s, std::chrono::ceil<std::chrono::seconds>(length / 500));
    auto conflicts = conflictsIn(run.scenario(), run.open.plan, run.entries, interval);
    page.heading("Conflicts");
    page.paragraph(fmt::format(
        "A reaction is the first measure or command for either train. Its time counts on the lab's clock from the "
        "first forecast that showed the conflict, to within {} s.",
        interval / 1s));
    page.table(reactionTable(conflicts));
    TextGrid ratings{{{"Time", fmt::format("Workload, from 1 to {}", highestWorkload)}}};
    for (const JournalEntry& entry : run.entries) {
        if (const auto* rated = std::get_if<event::Rated>(&entry.event)) {
            ratings.rows.push_back({formatClock(entry.time), std::to_string(rated->workload)});
        }
    }
    if (ratings.rows.size() > 1) {
        page.heading("Workload");
        page.table(ratings);
    }
    return conflicts;
}

bool readRuns(const std::vector<fs::path>& folders, std::deque<RecordedRun>& runs, Diagnostics& diagnostics)
{
    for (const fs::path& folder : folders) {
        auto recording = Recording::read(folder, diagnostics);
        auto open = recording ? openScenario(recording->choice().file, recording->choice(), diagnostics) : std::nullopt;
        if (!open) {
            continue;
        }
        // Before the journal is read against them, since it may name what changed inputs lack.
        if (const auto changed = firstWrongChecksum(*recording)) {
            diagnostics.error(*changed, whyDamaged);
            continue;
        }
        RecordedRun& run = runs.emplace_back(std::move(*recording), std::move(*open), diagnostics);
        if (const auto damage = checkRun(run.recording, run.scenario(), run.entries).damage;
            damage && !run.entries.empty()) {
            diagnostics.error(*damage, whyDamaged);
        } else if (!run.recording.isComplete()) {
            diagnostics.warn({run.recording.file()},
                             fmt::format("the journal ends at {}, with work left", formatClock(run.recording.end())));
        }
        if (!std::ranges::equal(run.scenario().timetable.runs, runs.front().scenario().timetable.runs, {}, &Run::number,
                                &Run::number)) {
            diagnostics.error({folder}, fmt::format("it has other runs than {}, so the two cannot be compared",
                                                    folders.front().string()));
        }
        const std::string own = (absolute(folder) / "").lexically_normal().parent_path().filename();
        const std::string& dispatcher = run.recording.origin().dispatcher;
        const bool isByHand = dispatcher == "none" && std::ranges::any_of(run.entries, isIntervention);
        const auto advice = static_cast<std::size_t>(run.scenario().settings.advice.kind);
        run.name = fmt::format("{} ({}{}{})", own, isByHand ? "by hand" : dispatcher, advice > 0 ? " + " : "",
                               advice > 0 ? AdviceSettings::kindNames.at(advice) : "");
        if (std::ranges::count(runs, run.name, &RecordedRun::name) > 1) {
            run.name += fmt::format(" {}", runs.size());
        }
    }
    return diagnostics.errorCount() == 0;
}

} // namespace

Report reportOnStudy(const StudyStore& store)
{
    const StudyDesign& design = store.design();
    Report report;
    std::size_t lacking = 0;
    for (std::size_t first = 0; first < design.jobCount(); first += design.jobsPerCase()) {
        std::vector<Trial> trials;
        for (std::size_t job = first; job < first + design.jobsPerCase(); ++job) {
            if (const auto text = store.get(job)) {
                trials.push_back(trialFromJson(*text));
            }
        }
        if (trials.size() < design.jobsPerCase()) {
            ++lacking;
            continue;
        }
        std::ranges::for_each(trials, [&](Trial& trial) { trial.takeFloorFrom(trials.front()); });
        report.comparison.add(std::span(trials).subspan(1));
    }
    Page page("Study of dispatchers");
    if (lacking > 0) {
        page.warning(fmt::format("This is a part of the study. Cases that it lacks: {} of {}.", lacking,
                                 design.jobCount() / design.jobsPerCase()));
    }
    report.comparison.writeOverview(page);
    report.comparison.writeScenarios(page);
    page.chapter("Reproducing it");
    page.paragraph(fmt::format(
        "RailLab {}. {} Every dispatcher has met the same delays.", design.version,
        design.draws > 0
            ? fmt::format("The {} are drawn with the seeds {} to {}.", design.drawsDelays ? "delays" : "disruptions",
                          design.seed, design.seed + design.draws - 1)
            : fmt::format("The delays are given. Any uncertainty is drawn with the seeds from {} on.", design.seed)));
    page.code(design.command + " --out again");
    writeDigests(page, design.digests);
    TextGrid programs{{{"Dispatcher", "File", "SHA-256"}}, 3};
    for (const Contender& contender : design.contenders) {
        for (const auto& [path, digest] : contender.files) {
            programs.rows.push_back({contender.name, path, digest});
        }
    }
    if (programs.rows.size() > 1) {
        page.paragraph("The commands of the external dispatchers name these files, of which the folder has no copies.");
        page.table(programs);
    }
    report.html = page.html();
    return report;
}

std::optional<Report> reportOnRuns(const std::vector<fs::path>& folders, bool debriefs, Diagnostics& diagnostics)
{
    std::deque<RecordedRun> runs;
    if (!readRuns(folders, runs, diagnostics)) {
        return std::nullopt;
    }
    const Scenario& scenario = runs.front().scenario();
    debriefs = debriefs || !scenario.exercise.empty();
    std::vector<Trial> trials;
    for (const RecordedRun& run : runs) {
        Trial& trial = trials.emplace_back(trialOf(run.history));
        trial.dispatcher = run.name;
        trial.takeFloorFrom(Floor(run.scenario()).under(run.results.delays(), run.scenario().disruptions));
    }
    std::vector<Trial> rivals;
    for (const char* name : debriefs ? std::vector{"none", "auto"} : std::vector<const char*>()) {
        rivals.push_back(rivalOf(runs.front(), name));
        for (std::size_t i = 0; i < rivals.back().trains.size(); ++i) {
            rivals.back().trains[i].floor = trials.front().trains[i].floor;
        }
    }
    Page page(scenario.name);
    std::vector<Trial> all = trials;
    if (debriefs) {
        all.insert(all.begin(), rivals.front());
        all.push_back(rivals.back());
    }
    // A single run is shown whatever became of it.
    for (Trial& trial : all) {
        trial.scenario = scenario.name;
        trial.delays = "This case";
        if (const std::string failure = std::exchange(trial.failure, {}); !failure.empty()) {
            page.warning(fmt::format("{}: {}. A run that has not ended counts with the calls that it has missed.",
                                     trial.dispatcher, failure));
        }
    }
    Report report;
    report.comparison.add(all);
    report.comparison.writeOverview(page);
    for (std::size_t i = 0; debriefs && i < runs.size(); ++i) {
        report.conflicts = writeDebrief(page, runs[i], trials[i], rivals);
    }
    report.comparison.writeScenarios(page);
    for (const RecordedRun& run : runs) {
        page.chapter("The run " + run.name);
        writeRun(page, run.history, run.open.plan);
    }
    page.chapter("Reproducing it");
    std::ranges::for_each(runs, [&](const RecordedRun& run) { writeOrigin(page, run); });
    report.html = page.html();
    return report;
}

std::string shellWord(std::string_view text)
{
    const auto isPlain = [](char each) {
        return std::isalnum(static_cast<unsigned char>(each)) != 0 ||
               std::string_view("/._-+=,:").find(each) != std::string_view::npos;
    };
    return !text.empty() && std::ranges::all_of(text, isPlain) ? std::string(text)
                                                               : '\'' + replaced(text, "'", "'\\''") + '\'';
}

} // namespace raillab
