#include "commands.h"
#include "log.h"
#include "process.h"
#include "raillab/evaluation/summary.h"

#include <QEventLoop>
#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

enum class Ending : std::uint8_t { NothingLeft, Interrupted, TimedOut };

void printAlarm(const JournalEntry& entry)
{
    if (const auto* alarm = std::get_if<event::Alarmed>(&entry.event)) {
        fmt::print(stderr, "{} {}\n", formatClock(entry.time),
                   alarm->begins ? fmt::format("ALARM: {}. To do: {}.", alarm->what, alarm->remedy)
                                 : fmt::format("Over: {}.", alarm->what));
    }
}

/// However it ends, the results so far are still written.
Ending operate(Session& session, bool resumes)
{
    QEventLoop loop;
    const auto end = [&](Ending ending) { loop.exit(static_cast<int>(ending)); };
    exitOnSignals(loop, session.pacer(), static_cast<int>(Ending::Interrupted));
    QObject::connect(&session.pacer(), &Pacer::exhausted, &loop, [&] { end(Ending::NothingLeft); });
    QObject::connect(&session.lab(), &Lab::happened, &loop, [](const JournalEntry& entry) { printAlarm(entry); });
    // To resume is to release the trains, as soon as that can be done.
    QObject::connect(&session.pacer(), &Pacer::yielded, &loop,
                     [&] { resumes = resumes && !session.execute(command::StopAll{false}); });
    const auto note = [&](const std::string& text) {
        fmt::print(stderr, "{} {}\n", formatClock(session.lab().now()), text);
    };
    if (const DispatcherLink* link = session.link()) {
        QObject::connect(link, &DispatcherLink::noted, &loop, note);
        QObject::connect(link, &DispatcherLink::timedOut, &loop, [&](const std::string& cause) {
            printError("--lockstep", "timed out: " + cause + "; link.timeout_s sets the limit");
            end(Ending::TimedOut);
        });
    }
    if (const BrokerLink* broker = session.broker()) {
        QObject::connect(broker, &BrokerLink::noted, &loop, note);
    }
    session.pacer().start();
    return static_cast<Ending>(loop.exec());
}

void announce(Session& session, const SessionOptions& options)
{
    if (const Lab& lab = session.lab(); options.resumed) {
        for (const auto& [alarm, report] : lab.supervisor()->alarms().open()) {
            printAlarm({report.since, event::Alarmed{{}, {}, toString(report.what), toString(report.remedy), true}});
        }
    } else if (session.pacer().isBound()) {
        fmt::print(stderr, "The vehicles are taken to stand here:\n");
        for (const VehicleId vehicle : lab.trains().vehicles()) {
            fmt::print(stderr, "  {}\n",
                       toString(describePlace(*lab.scenario().network, vehicle, lab.trains()[vehicle].berth(),
                                              lab.railway().setup().scale)));
        }
    }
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

void reportWallTimes(std::string_view who, std::string_view what, const std::vector<Seconds>& all)
{
    if (const Trial::AnswerTimes times = answerTimesOf(all); times.count > 0) {
        fmt::print(stderr, "The {} gave {} {}: 99 % within {:.3f} s, the slowest in {:.3f} s.\n", who, times.count,
                   what, times.nearlyAll.seconds(), times.slowest.seconds());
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
    Diagnostics diagnostics;
    SessionOptions wanted = static_cast<const SessionOptions&>(options);
    wanted.crashGuard = usualCrashGuard();
    auto open = options.resume.empty() ? openScenario(options.scenario, options.choice, diagnostics)
                                       : reopen(options.resume, options.choice.settings, wanted, diagnostics);
    const bool isReal = open && !open->loaded.hardware.isVirtual();
    if (isReal && wanted.out.empty()) { // Without a journal, it could not be resumed.
        wanted.out = newRunFolder(usualRunsFolder(), open->loaded.scenario.name);
    }
    const auto session = open ? Session::open(std::move(*open), wanted, diagnostics) : nullptr;
    printDiagnostics(diagnostics);
    if (!session) {
        return ExitStatus::BadInput;
    }
    logSession(*session);
    announce(*session, wanted);
    const Ending ending = operate(*session, !options.resume.empty());
    const auto written = session->close(ending != Ending::TimedOut);
    if (!written) {
        printError(wanted.out, written.error().reason);
    } else if (isReal) {
        fmt::print(stderr, "The results are in {}{}\n", wanted.out.string(),
                   session->lab().timetable().isFinished() ? "" : ". With --resume, run or desk goes on from there.");
    }
    if (const BuiltInDispatcher* builtIn = session->builtIn()) {
        reportWallTimes("dispatcher", "answers", builtIn->answerTimes());
    }
    if (const AtoTrackside* trackside = session->lab().trackside()) {
        reportWallTimes("trackside", "sets of envelopes", trackside->makingTimes());
    }
    return report(session->lab(), ending, options.json) && written ? ExitStatus::Done : ExitStatus::Failed;
}

ExitStatus replayCommand(const ReplayOptions& options)
{
    Diagnostics diagnostics;
    SessionOptions wanted = static_cast<const SessionOptions&>(options);
    auto open = openReplay(Recording::folderAt(options.folder).value_or(options.folder), wanted, diagnostics);
    if (open && wanted.takeOverAt) {
        wanted.takeOverAt = meantFrom(wanted.replayed->origin().start, *wanted.takeOverAt);
    }
    const auto session = open ? Session::open(std::move(*open), wanted, diagnostics) : nullptr;
    printDiagnostics(diagnostics);
    if (!session) {
        return ExitStatus::BadInput;
    }
    const Ending ending = operate(*session, false);
    const auto written = session->close(true);
    if (!written) {
        printError(wanted.out, written.error().reason);
    }
    const Recording& recording = *wanted.replayed;
    const bool isCutShort = !recording.isComplete() && !wanted.takeOverAt;
    const bool isWhole = report(session->lab(), isCutShort ? Ending::Interrupted : ending, options.json);
    const bool deviates = session->deviation() && !(wanted.takeOverAt && recording.origin().speed);
    if (deviates) {
        printError(fmt::format("{}:{}", recording.file(), *session->deviation()),
                   fmt::format("the replay differs from this line on; the journal is from RailLab {}, and it or the "
                               "inputs may have been changed",
                               recording.origin().version));
    }
    // To repeat an unfinished run is no failure.
    return written && !deviates && ending == Ending::NothingLeft && (isWhole || !wanted.takeOverAt)
               ? ExitStatus::Done
               : ExitStatus::Failed;
}

} // namespace raillab
