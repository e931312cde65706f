#include "commands.h"
#include "operating.h"
#include "process.h"
#include "raillab/session/playback_console.h"

#include <QEventLoop>
#include <fmt/format.h>

namespace raillab {
namespace {

void printDifference(const Place& place, const Recording& recording, const std::string& otherCause = {})
{
    printError(place.line > 0 ? fmt::format("{}:{}", place.file, place.line) : place.file,
               fmt::format("the replay differs from {}; the journal is from RailLab {}, and it or the inputs may have "
                           "been changed{}",
                           place.line > 0 ? "this line on" : "the run in this file", recording.origin().version,
                           otherCause));
}

/// To play an unfinished run is no failure.
ExitStatus playAsRecorded(const std::filesystem::path& folder, const ReplayOptions& options)
{
    Diagnostics diagnostics;
    const auto console = PlaybackConsole::open(folder, options, diagnostics);
    printDiagnostics(diagnostics);
    if (!console) {
        return ExitStatus::BadInput;
    }
    QEventLoop loop;
    exitOnSignals(loop, console->pacer(), static_cast<int>(Ending::Interrupted));
    QObject::connect(console.get(), &Console::ended, &loop, [&] { loop.exit(static_cast<int>(Ending::NothingLeft)); });
    QObject::connect(console.get(), &Console::happened, &loop, printAlarm);
    console->begin();
    std::ignore = console->send(request::StartClock{});
    const auto ending = static_cast<Ending>(loop.exec());
    const auto written = console->close();
    if (!written) {
        printError(options.out, written.error().reason);
    }
    printResults(console->results(), console->playback().unfinishedWork(), Ending::Interrupted, options.json);
    const StoredRun& run = *console->storedRun();
    if (run.check.damage) {
        printDifference(*run.check.damage, run.recording);
    }
    return written && !run.check.damage && ending == Ending::NothingLeft ? ExitStatus::Done : ExitStatus::Failed;
}

/// To check the run, or to take it over.
ExitStatus runControlAgain(const std::filesystem::path& folder, const ReplayOptions& options)
{
    Diagnostics diagnostics;
    SessionOptions wanted = static_cast<const SessionOptions&>(options);
    wanted.lockstep = wanted.dispatcher.has_value();
    auto open = openRerun(folder, wanted, diagnostics);
    if (open && wanted.takeOverAt) {
        wanted.takeOverAt = meantFrom(wanted.replayed->origin().start, *wanted.takeOverAt);
        Duration& timeout = open->loaded.scenario.settings.link.timeout;
        timeout = options.timeout.value_or(timeout);
    }
    const auto session = open ? Session::open(std::move(*open), wanted, diagnostics) : nullptr;
    printDiagnostics(diagnostics);
    if (!session) {
        return ExitStatus::BadInput;
    }
    announceLink(*session, true);
    const Ending ending = operate(*session, false);
    const auto written = session->close(ending != Ending::TimedOut);
    if (!written) {
        printError(wanted.out, written.error().reason);
    }
    const Recording& recording = *wanted.replayed;
    const bool isCutShort = !recording.isComplete() && !wanted.takeOverAt;
    const bool isWhole = printResults(session->lab().results(), session->lab().unfinishedWork(),
                                      isCutShort ? Ending::Interrupted : ending, options.json);
    // A run on hardware is taken over on the virtual lab, and a warning has said that it will differ.
    const auto departure = wanted.takeOverAt && recording.origin().speed ? std::nullopt : session->departure();
    if (departure) {
        printDifference(
            {recording.file(), departure->line}, recording,
            fmt::format(", or else today's control departs from the record at {}. These results are today's; "
                        "without {}, replay plays what was recorded",
                        formatClock(departure->time), wanted.takeOverAt ? "--take-over" : "--check"));
    }
    return written && !departure && ending == Ending::NothingLeft && (isWhole || !wanted.takeOverAt)
               ? ExitStatus::Done
               : ExitStatus::Failed;
}

} // namespace

ExitStatus replayCommand(const ReplayOptions& options)
{
    const std::filesystem::path folder = Recording::folderAt(options.folder).value_or(options.folder);
    return options.checks || options.takeOverAt ? runControlAgain(folder, options) : playAsRecorded(folder, options);
}

} // namespace raillab
