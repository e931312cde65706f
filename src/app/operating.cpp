#include "operating.h"

#include "process.h"
#include "raillab/core/print_diagnostics.h"
#include "raillab/evaluation/summary.h"

#include <QEventLoop>
#include <fmt/format.h>

namespace raillab {

void printAlarm(const JournalEntry& entry)
{
    if (const auto* alarm = std::get_if<event::Alarmed>(&entry.event)) {
        fmt::print(stderr, "{} {}\n", formatClock(entry.time),
                   alarm->begins ? fmt::format("ALARM: {}. To do: {}.", alarm->what, alarm->remedy)
                                 : fmt::format("Over: {}.", alarm->what));
    }
}

void announceLink(Session& session, bool isInLockstep)
{
    if (const DispatcherLink* link = session.link()) {
        const bool listens = link->endpoint().role == Endpoint::Role::Listens;
        fmt::print(stderr, "{} {}{}\n", listens ? "Listening on" : "Connecting to", toString(link->endpoint()),
                   isInLockstep ? " in lockstep. The clock starts with the dispatcher." : "");
    }
}

Ending operate(Session& session, bool resumes, bool isTrackClear)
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
    if (isTrackClear && !session.lab().railway().setup().canAskDetectors) {
        std::ignore = session.execute(command::ConfirmTrack{});
    }
    session.startClock();
    return static_cast<Ending>(loop.exec());
}

bool printResults(const Results& results, const std::vector<std::string>& unfinished, Ending ending, bool json)
{
    const Summary summary = summarise(results);
    for (const JournalEntry& incident : results.incidents()) {
        fmt::print(stderr, "{}\n", describeIncident(results.scenario().network->fleet, incident));
    }
    if (!unfinished.empty()) {
        fmt::print(stderr, "The run {} at {}:\n  {}\n",
                   ending == Ending::NothingLeft ? "came to a standstill" : "was interrupted",
                   formatClock(results.time()), fmt::join(unfinished, "\n  "));
    }
    fmt::print("{}", json ? toJson(summary) : toTable(summary));
    return unfinished.empty() && summary.safetyViolations == 0;
}

} // namespace raillab
