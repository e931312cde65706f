#include "commands.h"
#include "log.h"
#include "operating.h"
#include "process.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

void announce(Session& session, const SessionOptions& options)
{
    if (const Lab& lab = session.lab(); options.resumed) {
        for (const auto& [alarm, report] : lab.alarms().open()) {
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
    announceLink(session, options.lockstep);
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

} // namespace

ExitStatus runCommand(const RunOptions& options)
{
    Diagnostics diagnostics;
    SessionOptions wanted = static_cast<const SessionOptions&>(options);
    wanted.crashGuard = usualCrashGuard();
    auto open = options.resume.empty() ? openScenario(options.scenario, options.choice, diagnostics)
                                       : reopen(options.resume, options.choice.settings, wanted, diagnostics);
    const bool isReal = open && !open->loaded.hardware.isVirtual();
    if (isReal && !open->loaded.hardware.setup.canAskDetectors && !options.isTrackClear) {
        diagnostics.error({"railway"},
                          "its detectors cannot be asked. See that each vehicle stands in its place and that all other "
                          "track is vacant, and add --track-is-clear. The desk shows the places");
        open.reset();
    } else if (isReal && wanted.out.empty()) { // Without a journal, it could not be resumed.
        wanted.out = newRunFolder(usualRunsFolder(), open->loaded.scenario.name);
    }
    const auto session = open ? Session::open(std::move(*open), wanted, diagnostics) : nullptr;
    printDiagnostics(diagnostics);
    if (!session) {
        return ExitStatus::BadInput;
    }
    logSession(*session);
    announce(*session, wanted);
    const Ending ending = operate(*session, !options.resume.empty(), options.isTrackClear);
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
    const Lab& lab = session->lab();
    const bool isWhole = printResults(lab.results(), lab.unfinishedWork(), ending, options.json);
    return isWhole && lab.reporter().hasStarted() && written ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace raillab
