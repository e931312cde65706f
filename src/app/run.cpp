#include "commands.h"
#include "raillab/evaluation/summary.h"

#include <QEventLoop>
#include <fmt/format.h>

#include <algorithm>
#include <csignal>

namespace raillab {
namespace {

volatile std::sig_atomic_t interrupted = 0; // NOLINT(*-non-const-global-variables): a signal handler has no other way.

enum class Ending : std::uint8_t { NothingLeft, Interrupted, TimedOut };

/// However it ends, the results so far are still written.
Ending operate(Session& session)
{
    for (const int signal : {SIGINT, SIGTERM}) {
        std::ignore = std::signal(signal, [](int /*signal*/) { interrupted = 1; });
    }
    QEventLoop loop;
    const auto end = [&](Ending ending) { loop.exit(static_cast<int>(ending)); };
    QObject::connect(&session.pacer(), &Pacer::exhausted, &loop, [&] { end(Ending::NothingLeft); });
    QObject::connect(&session.pacer(), &Pacer::yielded, &loop, [&] {
        if (interrupted != 0) {
            end(Ending::Interrupted);
        }
    });
    if (const DispatcherLink* link = session.link()) {
        QObject::connect(link, &DispatcherLink::noted, &loop, [&](const std::string& note) {
            fmt::print(stderr, "{} {}\n", formatClock(session.lab().now()), note);
        });
        QObject::connect(link, &DispatcherLink::timedOut, &loop, [&](const std::string& cause) {
            printError("--lockstep", "timed out: " + cause + "; link.timeout_s sets the limit");
            end(Ending::TimedOut);
        });
    }
    session.pacer().start();
    return static_cast<Ending>(loop.exec());
}

void announce(Session& session, const RunOptions& options)
{
    if (const DispatcherLink* link = session.link()) {
        const bool listens = link->endpoint().role == Endpoint::Role::Listens;
        fmt::print(stderr, "{} {}{}\n", listens ? "Listening on" : "Connecting to", toString(link->endpoint()),
                   options.lockstep ? " in lockstep. The clock starts with the dispatcher." : "");
    }
    if (const double speed = session.pacer().speed(); speed != Pacer::flatOut) {
        fmt::print(stderr, "Running from {} at speed {}. Ctrl+C ends the run early.\n",
                   formatClock(session.lab().now()), speed);
    }
}

void reportAnswerTimes(std::vector<Seconds> times)
{
    if (!times.empty()) {
        std::ranges::sort(times);
        fmt::print(stderr, "The dispatcher gave {} answers: 99 % within {:.3f} s, the slowest in {:.3f} s.\n",
                   times.size(), times[times.size() * 99 / 100].seconds(), times.back().seconds());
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
    auto open = openScenario(options.scenario, options.choice, faults);
    const auto session = open ? Session::open(std::move(*open), options, faults) : nullptr;
    printFaults(faults);
    if (!session) {
        return ExitStatus::BadInput;
    }
    announce(*session, options);
    const Ending ending = operate(*session);
    const auto written = session->close(ending != Ending::TimedOut);
    if (!written) {
        printError(options.out, written.error().reason);
    }
    if (const BuiltInDispatcher* builtIn = session->builtIn()) {
        reportAnswerTimes(builtIn->answerTimes());
    }
    return report(session->lab(), ending, options.json) && written ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace raillab
