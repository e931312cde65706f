#include "commands.h"
#include "raillab/evaluation/run_folder.h"
#include "raillab/evaluation/summary.h"
#include "raillab/lab/dispatcher_link.h"

#include <QEventLoop>
#include <fmt/format.h>

#include <csignal>

namespace raillab {
namespace {

volatile std::sig_atomic_t interrupted = 0; // NOLINT(*-non-const-global-variables): a signal handler has no other way.

enum class Ending : std::uint8_t { NothingLeft, Interrupted, TimedOut };

void printError(std::string place, std::string cause)
{
    fmt::print(stderr, "{}\n", describe(Fault{Fault::Severity::Error, {std::move(place)}, std::move(cause)}));
}

/// However it ends, the results so far are still written.
Ending operate(Lab& lab, Pacer& pacer, DispatcherLink* link, RunFolder* folder)
{
    for (const int signal : {SIGINT, SIGTERM}) {
        std::ignore = std::signal(signal, [](int /*signal*/) { interrupted = 1; });
    }
    QEventLoop loop;
    const auto end = [&](Ending ending) { loop.exit(static_cast<int>(ending)); };
    QObject::connect(&pacer, &Pacer::exhausted, &loop, [&] { end(Ending::NothingLeft); });
    QObject::connect(&pacer, &Pacer::paused, &loop, [&] {
        if (folder != nullptr) {
            folder->flush();
        }
        if (interrupted != 0) {
            end(Ending::Interrupted);
        }
    });
    if (folder != nullptr) {
        QObject::connect(&lab, &Lab::happened, &loop, [&](const JournalEntry& entry) { folder->record(entry); });
    }
    if (link != nullptr) {
        QObject::connect(link, &DispatcherLink::noted, &loop,
                         [&](const std::string& note) { fmt::print(stderr, "{} {}\n", formatClock(lab.now()), note); });
        QObject::connect(link, &DispatcherLink::timedOut, &loop, [&](const std::string& cause) {
            printError("--lockstep", "timed out: " + cause + "; link.timeout_s sets the limit");
            end(Ending::TimedOut);
        });
    }
    pacer.start();
    const auto ending = static_cast<Ending>(loop.exec());
    if (link != nullptr) {
        link->close(ending != Ending::TimedOut);
    }
    return ending;
}

void announce(const Lab& lab, const RunOptions& options, double speed, const DispatcherLink* link)
{
    if (link != nullptr) {
        const bool listens = link->endpoint().role == Endpoint::Role::Listens;
        fmt::print(stderr, "{} {}{}\n", listens ? "Listening on" : "Connecting to", toString(link->endpoint()),
                   options.lockstep ? " in lockstep. The clock starts with the dispatcher." : "");
    }
    if (speed != Pacer::flatOut) {
        fmt::print(stderr, "Running from {} at speed {}. Ctrl+C ends the run early.\n", formatClock(lab.now()), speed);
    }
}

/// Returns whether the run was whole and safe.
bool report(const Lab& lab, Ending ending, bool json)
{
    const Results& results = lab.results();
    const Summary summary = summarise(results);
    for (const JournalEntry& incident : results.incidents()) {
        fmt::print(stderr, "{}\n", describeIncident(results.scenario().network->fleet, incident));
    }
    const auto unfinished = lab.unfinishedWork();
    if (!unfinished.empty()) {
        fmt::print(stderr, "The run {} at {}:\n  {}\n",
                   ending == Ending::NothingLeft ? "came to a standstill" : "was interrupted",
                   formatClock(results.time()), fmt::join(unfinished, "\n  "));
    }
    fmt::print("{}", json ? toJson(summary) : toTable(summary));
    return lab.reporter().hasStarted() && unfinished.empty() && summary.safetyViolations == 0;
}

} // namespace

ExitStatus runCommand(const RunOptions& options)
{
    Faults faults;
    auto open = openScenario(options, faults);
    printFaults(faults);
    if (!open) {
        return ExitStatus::BadInput;
    }
    Lab lab(open->loaded.scenario, std::move(open->plan));
    const double speed = options.speed.value_or(options.dispatcher && !options.lockstep ? 1 : Pacer::flatOut);
    Pacer pacer(lab.scheduler(), speed);
    std::unique_ptr<DispatcherLink> link;
    if (options.dispatcher) {
        using enum DispatcherLink::Mode;
        link = std::make_unique<DispatcherLink>(lab, pacer, *options.dispatcher, options.lockstep ? Lockstep : Free);
        if (const auto opened = link->open(); !opened) {
            printError("--listen " + toString(*options.dispatcher), opened.error().reason);
            return ExitStatus::BadInput;
        }
    }
    std::unique_ptr<RunFolder> folder;
    if (!options.out.empty()) {
        const auto existing = options.force ? RunFolder::Existing::Replace : RunFolder::Existing::Keep;
        auto created = RunFolder::create(options.out, existing, open->loaded, lab.results(), lab.now());
        if (!created) {
            printError(options.out, created.error().reason);
            return ExitStatus::BadInput;
        }
        folder = std::move(*created);
    }
    announce(lab, options, speed, link.get());
    const Ending ending = operate(lab, pacer, link.get(), folder.get());
    const auto written = folder ? folder->close() : Done{};
    if (!written) {
        printError(options.out, written.error().reason);
    }
    return report(lab, ending, options.json) && written ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace raillab
