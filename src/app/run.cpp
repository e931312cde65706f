#include "commands.h"
#include "raillab/evaluation/run_folder.h"
#include "raillab/evaluation/summary.h"
#include "raillab/lab/lab.h"
#include "raillab/lab/pacer.h"

#include <QEventLoop>
#include <fmt/format.h>

#include <csignal>

namespace raillab {
namespace {

volatile std::sig_atomic_t interrupted = 0; // NOLINT(*-non-const-global-variables): a signal handler has no other way.

/// Until nothing is left to happen, or the user interrupts; the results so far are then still written.
void operate(Lab& lab, double speed, RunFolder* folder)
{
    for (const int signal : {SIGINT, SIGTERM}) {
        std::ignore = std::signal(signal, [](int /*signal*/) { interrupted = 1; });
    }
    QEventLoop loop;
    Pacer pacer(lab.scheduler(), speed);
    QObject::connect(&pacer, &Pacer::exhausted, &loop, &QEventLoop::quit);
    QObject::connect(&pacer, &Pacer::paused, &loop, [&] {
        if (folder != nullptr) {
            folder->flush();
        }
        if (interrupted != 0) {
            loop.quit();
        }
    });
    if (folder != nullptr) {
        QObject::connect(&lab, &Lab::happened, &loop, [&](const JournalEntry& entry) { folder->record(entry); });
    }
    if (speed != Pacer::flatOut) {
        fmt::print(stderr, "Running from {} at speed {}. Ctrl+C ends the run early.\n",
                   formatClock(lab.scheduler().now()), speed);
    }
    pacer.start();
    loop.exec();
}

/// Returns whether the run was whole and safe.
bool report(const Lab& lab, bool json)
{
    const Results& results = lab.results();
    const Summary summary = summarise(results);
    for (const JournalEntry& incident : results.incidents()) {
        fmt::print(stderr, "{}\n", describeIncident(results.scenario().network->fleet, incident));
    }
    const auto unfinished = lab.unfinishedWork();
    if (!unfinished.empty()) {
        fmt::print(stderr, "The run {} at {}:\n  {}\n", interrupted != 0 ? "was interrupted" : "came to a standstill",
                   formatClock(results.time()), fmt::join(unfinished, "\n  "));
    }
    fmt::print("{}", json ? toJson(summary) : toTable(summary));
    return unfinished.empty() && summary.safetyViolations == 0;
}

} // namespace

ExitStatus runCommand(const RunOptions& options)
{
    const auto printRefusal = [&](const Refusal& refusal) {
        fmt::print(stderr, "{}\n", describe(Fault{Fault::Severity::Error, {options.out.string()}, refusal.reason}));
    };
    Faults faults;
    auto open = openScenario(options, faults);
    printFaults(faults);
    if (!open) {
        return ExitStatus::BadInput;
    }
    Lab lab(open->loaded.scenario, std::move(open->plan));
    std::unique_ptr<RunFolder> folder;
    if (!options.out.empty()) {
        const auto existing = options.force ? RunFolder::Existing::Replace : RunFolder::Existing::Keep;
        auto created = RunFolder::create(options.out, existing, open->loaded, lab.results(), lab.scheduler().now());
        if (!created) {
            printRefusal(created.error());
            return ExitStatus::BadInput;
        }
        folder = std::move(*created);
    }
    operate(lab, options.speed, folder.get());
    const auto written = folder ? folder->close() : Done{};
    if (!written) {
        printRefusal(written.error());
    }
    return report(lab, options.json) && written ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace raillab
