#include "commands.h"
#include "process.h"
#include "raillab/formats/output_file.h"
#include "raillab/study/reports.h"
#include "raillab/study/workers.h"

#include <QCoreApplication>
#include <QThread>
#include <fmt/format.h>
#include <unistd.h>

namespace raillab {
namespace {

namespace fs = std::filesystem;

/// On one line of a terminal, and otherwise a line every ten seconds.
class ProgressLine {
public:
    explicit ProgressLine(std::size_t jobs) : m_jobs(jobs) { m_sinceStart.start(); }

    void advance()
    {
        const Duration elapsed(m_sinceStart.elapsed());
        if (++m_done == m_jobs || elapsed - m_shown >= (m_isTerminal ? 200ms : 10s)) {
            m_shown = elapsed;
            const std::string time =
                m_done == m_jobs
                    ? "in " + formatDuration(elapsed)
                    : fmt::format("about {} left", formatDuration(elapsed * static_cast<long>(m_jobs - m_done) /
                                                                  static_cast<long>(m_done)));
            fmt::print(stderr, "{} of {} runs done, {}{}", m_done, m_jobs, time,
                       m_isTerminal && m_done < m_jobs ? "   \r" : "        \n");
        }
    }

private:
    std::size_t m_jobs;
    std::size_t m_done = 0;
    bool m_isTerminal = isatty(STDERR_FILENO) != 0;
    QElapsedTimer m_sinceStart;
    Duration m_shown{};
};

/// Without what does not change the results.
std::string commandOf(const StudyOptions& options)
{
    std::vector<std::string> words = options.scenarios;
    const auto add = [&](const char* option, const auto& values) {
        if (const std::string value = fmt::to_string(fmt::join(values, ",")); !value.empty()) {
            words.insert(words.end(), {option, value});
        }
    };
    const StudyDesign& design = options.design;
    add("--dispatchers", design.contenders | std::views::transform(&Contender::name));
    std::set<std::string> kinds;
    for (const Contender& each : design.contenders) {
        if (!each.command.empty() && kinds.insert(each.kind()).second) {
            add("--command", std::array{fmt::format("{}={}", each.kind(), each.command)});
        }
    }
    if (design.draws > 0) {
        add("--draws", std::array{design.draws});
        add("--seed", std::array{design.seed});
    } else {
        add("--cases",
            options.cases.empty() && design.disruptions.empty() ? std::vector<std::string>{"all"} : options.cases);
        add("--seed", std::vector(design.seed == StudyDesign().seed ? 0 : 1, design.seed));
    }
    add("--disruptions", design.disruptions);
    words.insert(words.end(), design.drawsDelays && std::ranges::count(design.disruptions, "draw") > 0 ? 1 : 0,
                 "--with-delays");
    add("--advice", design.advice == StudyDesign().advice ? std::vector<std::string>() : design.advice);
    add("--timetable", std::array{options.choice.timetable.string()});
    std::ranges::for_each(options.choice.settings,
                          [&](const std::string& setting) { add("--set", std::array{setting}); });
    return fmt::format("study {}", fmt::join(words | std::views::transform(shellWord), " "));
}

void writeOrThrow(const fs::path& path, std::string_view text)
{
    std::error_code shownByWriting;
    create_directories(path.parent_path(), shownByWriting);
    if (const auto written = writeFile(path, text); !written) {
        throw std::runtime_error(fmt::format("{}: {}", path.string(), written.error().reason));
    }
}

ExitStatus writeSlurmJobs(const StudyOptions& options)
{
    const fs::path folder = absolute(options.out).lexically_normal();
    const std::string program = shellWord(QCoreApplication::applicationFilePath().toStdString());
    const std::string out = shellWord(folder.string());
    // By default, Slurm takes no index above 1000. With more shards, each task works off several.
    const std::size_t tasks = std::min<std::size_t>(options.slurmTasks, 1000);
    const auto studyOf = [&](std::string_view shard) {
        return fmt::format(R"({0} {1}{2} --jobs "${{SLURM_CPUS_PER_TASK:-1}}" --shard "{3}/{4}" --out {5}/"shard-{3}")",
                           program, commandOf(options), options.keepsRuns ? " --keep-runs" : "", shard,
                           options.slurmTasks, out);
    };
    const std::string work = tasks == options.slurmTasks
                                 ? "exec " + studyOf("$SLURM_ARRAY_TASK_ID")
                                 : fmt::format("status=0\nfor shard in $(seq \"$SLURM_ARRAY_TASK_ID\" {} {}); do\n    "
                                               "{} || status=1\ndone\nexit $status",
                                               tasks, options.slurmTasks, studyOf("$shard"));
    writeOrThrow(
        folder / "shard.sbatch",
        fmt::format("#!/bin/sh\n#SBATCH --job-name=raillab-study\n#SBATCH --array=1-{}\n#SBATCH --cpus-per-task={}\n"
                    "#SBATCH --output=shard-%a.log\n#SBATCH --requeue\n"
                    "# A task that is started again goes on where it was.\ncd {} || exit\n{}\n",
                    tasks, std::max<std::size_t>(options.jobs, 1), shellWord(fs::current_path().string()), work));
    writeOrThrow(folder / "merge.sbatch",
                 fmt::format("#!/bin/sh\n#SBATCH --job-name=raillab-merge\n#SBATCH --output=merge.log\n"
                             "exec {0} merge {1}/shard-*/ --out {1}/merged\n",
                             program, out));
    writeOrThrow(
        folder / "submit.sh",
        fmt::format(
            "#!/bin/sh\n# Its arguments go to sbatch, as in: sh submit.sh --partition short --time 30\nset -e\ncd {}\n"
            "array=$(sbatch --parsable \"$@\" shard.sbatch)\n"
            "sbatch \"$@\" --dependency \"afterany:${{array%%;*}}\" merge.sbatch\n",
            out));
    fmt::print(stderr, "To submit it: sh {}\nThe results will be in {}\n", shellWord((folder / "submit.sh").string()),
               (folder / "merged").string());
    return ExitStatus::Done;
}

void present(const Report& report, const fs::path& path, bool json)
{
    writeOrThrow(path, report.html);
    fmt::print("{}", json ? report.comparison.json() : report.comparison.overview().plain());
    if (report.comparison.failures() > 0) {
        fmt::print(stderr, "Runs that failed, and whose cases are left out: {}\n", report.comparison.failures());
    }
    fmt::print(stderr, "The report is {}\n", path.string());
}

void reportReuse(const StudyDesign& design, Shard shard, std::span<const std::size_t> missing)
{
    std::map<std::string, std::size_t> reused;
    for (std::size_t job = 0; job < design.jobCount(); ++job) {
        if (shard.has(design, job) && !std::ranges::binary_search(missing, job)) {
            ++reused[design.named({}, design.jobAt(job)).dispatcher];
        }
    }
    if (reused.empty()) {
        return;
    }
    const auto count = [](const auto& each) { return fmt::format("{} of {}", each.second, each.first); };
    fmt::print(stderr, "Runs that are reused from this folder: {}\n",
               fmt::join(reused | std::views::transform(count), ", "));
    for (const Contender& each : design.contenders) {
        if (!each.command.empty() && reused.contains(each.name)) {
            fmt::print(stderr,
                       "For {}, these are unchanged: {}. A file that its command does not name is not watched.\n",
                       each.name, fmt::join(each.files | std::views::keys, ", "));
        }
    }
}

ExitStatus conclude(StudyStore& store, bool json)
{
    store.finish();
    present(reportOnStudy(store), store.folder() / reportName, json);
    return store.missingJobs(true).empty() ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace

ExitStatus studyCommand(const StudyOptions& options)
{
    Diagnostics diagnostics;
    std::vector<FileCopy> copies;
    auto design = designStudy(options, copies, diagnostics);
    printDiagnostics(diagnostics);
    if (!design) {
        return ExitStatus::BadInput;
    }
    if (options.slurmTasks > 0) {
        return writeSlurmJobs(options);
    }
    design->command = "raillab " + commandOf(options);
    auto store = StudyStore::openOrCreate(options.out, *design, options.shard);
    if (!store) {
        printError(options.out, store.error().reason);
        return ExitStatus::BadInput;
    }
    std::ranges::for_each(copies, [&](const FileCopy& copy) { writeOrThrow(options.out / copy.path, copy.bytes); });
    for (const auto& [name, files] : store->forgetOutdated(design->contenders)) {
        fmt::print(stderr, "{} runs again, for this has changed: {}\n", name, fmt::join(files, ", "));
    }
    const std::vector<std::size_t> jobs = store->missingJobs(true);
    reportReuse(*design, options.shard, jobs);
    ProgressLine progress(jobs.size());
    const auto done = [&](std::size_t job, const std::string& failure) {
        if (const Trial trial = design->named({}, design->jobAt(job)); !failure.empty()) {
            printError(fmt::format("{}, {}, {}", trial.scenario, trial.delays, trial.variant()), failure);
        }
        progress.advance();
    };
    const std::size_t workers = options.jobs > 0 ? options.jobs : static_cast<std::size_t>(QThread::idealThreadCount());
    if (!work(*store, jobs,
              {QCoreApplication::applicationFilePath().toStdString(), workers, options.keepsRuns, done,
               catchSignals()})) {
        fmt::print(stderr, "\nThe study was interrupted. The same command goes on with it.\n");
        return ExitStatus::Failed;
    }
    return conclude(*store, options.json);
}

ExitStatus mergeCommand(const ReportOptions& options)
{
    Diagnostics diagnostics;
    auto store = mergeShards(options.folders, options.out, diagnostics);
    printDiagnostics(diagnostics);
    return store ? conclude(*store, options.json) : ExitStatus::BadInput;
}

ExitStatus reportCommand(const ReportOptions& options)
{
    Diagnostics diagnostics;
    std::optional<Report> report;
    const auto isStudy = [](const fs::path& folder) {
        std::error_code ignored;
        return exists(folder / storeName, ignored);
    };
    if (std::ranges::none_of(options.folders, isStudy)) {
        report = reportOnRuns(options.folders, options.debriefs, diagnostics);
    } else if (options.folders.size() > 1) {
        diagnostics.error({"report"}, "a study is reported by itself; raillab merge joins its shards");
    } else if (const auto store = StudyStore::open(options.folders.front())) {
        report = reportOnStudy(*store);
    } else {
        diagnostics.error({options.folders.front()}, store.error().reason);
    }
    printDiagnostics(diagnostics);
    if (!report) {
        return ExitStatus::BadInput;
    }
    present(*report,
            options.out.empty() ? options.folders.back() / (options.folders.size() > 1 ? "comparison.html" : reportName)
                                : options.out,
            options.json);
    return ExitStatus::Done;
}

} // namespace raillab
