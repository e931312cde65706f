#include "raillab/session/session.h"

#include <fmt/format.h>

namespace raillab {
namespace {

double speedOf(const Hardware& hardware, const SessionOptions& options)
{
    const bool isPaced =
        (!hardware.isVirtual() && !options.replayed) || ((options.dispatcher || options.broker) && !options.lockstep);
    return options.speed.value_or(isPaced ? 1 : Pacer::flatOut);
}

/// What the lab's timeouts on hardware are reckoned by.
double railwaySpeedOf(const Hardware& hardware, const SessionOptions& options)
{
    return options.replayed ? options.replayed->origin().speed.value_or(1) : speedOf(hardware, options);
}

std::string dispatcherOf(const SessionOptions& options)
{
    const auto method = options.builtIn ? options.builtIn->method : std::nullopt;
    std::string own = options.dispatcher                      ? "external"
                      : method                                ? std::string(nameOf(*method))
                      : options.builtIn && options.takeOverAt ? "by hand"
                                                              : "none";
    if (!options.replayed) {
        return own;
    }
    const std::string& before = options.replayed->origin().dispatcher;
    return options.takeOverAt ? fmt::format("{}, from {} {}", before, formatClock(*options.takeOverAt), own) : before;
}

} // namespace

Session::Session(OpenScenario scenario, const SessionOptions& options)
    : m_loaded(std::move(scenario.loaded)),
      m_lab(m_loaded.scenario, std::move(scenario.plan), m_loaded.hardware, railwaySpeedOf(m_loaded.hardware, options)),
      m_pacer(m_lab.scheduler(), speedOf(m_loaded.hardware, options)), m_out(options.out)
{
}

Session::~Session()
{
    m_pacer.disconnect();
    m_pacer.pause();
}

std::unique_ptr<Session> Session::open(OpenScenario scenario, const SessionOptions& options, Diagnostics& diagnostics)
{
    const bool isReal = !scenario.loaded.hardware.isVirtual() && !options.replayed;
    if (isReal && options.lockstep) {
        diagnostics.error({"--lockstep"}, "the clock of a railway on a bus cannot be held");
        return nullptr;
    }
    if (isReal && !checkForHardware(scenario.loaded.hardware, options.speed.value_or(1), diagnostics)) {
        return nullptr;
    }
    std::unique_ptr<Session> session(new Session(std::move(scenario), options));
    Lab& lab = session->m_lab;
    if (isReal && !session->takeRailway(options, diagnostics)) {
        return nullptr;
    }
    if (options.dispatcher) {
        using enum DispatcherLink::Mode;
        session->m_link = std::make_unique<DispatcherLink>(lab, session->m_pacer, *options.dispatcher,
                                                           options.lockstep ? Lockstep : Free);
        session->m_link->setFolder(options.out.empty() ? "" : absolute(options.out).string());
        session->m_link->allow(options.broker ? DispatcherLink::Branches::None : DispatcherLink::Branches::Any);
        if (const auto opened = session->m_link->open(); !opened) {
            diagnostics.error({"--listen " + toString(*options.dispatcher)}, opened.error().reason);
            return nullptr;
        }
    } else if (options.builtIn) {
        session->m_port = std::make_unique<DispatcherPort>(lab);
        session->m_builtIn =
            std::make_unique<BuiltInDispatcher>(*session->m_port, session->m_pacer, DispatcherSetting());
    }
    if ((options.broker && !session->openBroker(*options.broker, diagnostics)) ||
        (!options.out.empty() && !session->openFolder(options, diagnostics)) ||
        (options.resumed && !session->resume(options.resumed, diagnostics)) ||
        (options.replayed && !session->replay(options, diagnostics))) {
        return nullptr;
    }
    if (session->m_builtIn && !options.replayed) {
        session->m_builtIn->set(*options.builtIn); // It has only listened to the replay.
    }
    if (isReal) {
        session->settle();
        session->m_crashGuard->noteRun(options.out);
        session->m_pacer.catchUpFor(lab.railway().links().all());
        lab.railway().links().attach();
        session->m_pause.emplace(lab, session->m_pacer);
    }
    return session;
}

bool Session::takeRailway(const SessionOptions& options, Diagnostics& diagnostics)
{
    m_pacer.bind();
    m_crashGuard = CrashGuard::take(m_lab.railway(), options.crashGuard, diagnostics);
    const auto cutOff = CrashGuard::cutOffRun(m_loaded.hardware, options.crashGuard);
    if (m_crashGuard && cutOff && !options.resumed && !options.startsAfresh) {
        diagnostics.error({"railway"},
                          fmt::format("the last run on it was cut off, and its trains are now stopped. To go "
                                      "on with it, add --resume \"{}\". To start anew, "
                                      "put the vehicles back and add --afresh",
                                      cutOff->string()));
        return false;
    }
    return m_crashGuard != nullptr;
}

bool Session::openFolder(const SessionOptions& options, Diagnostics& diagnostics)
{
    const auto existing = options.force ? RunFolder::Existing::Replace : RunFolder::Existing::Keep;
    const RunOrigin origin{m_lab.now(),
                           m_loaded.hardware.isVirtual() ? std::nullopt
                                                         : std::optional(railwaySpeedOf(m_loaded.hardware, options)),
                           dispatcherOf(options), std::string(programVersion())};
    auto created = RunFolder::create(options.out, existing, m_loaded, m_lab.results(), origin);
    if (!created) {
        diagnostics.error({options.out}, created.error().reason);
        return false;
    }
    m_folder = std::move(*created);
    RunFolder* folder = m_folder.get();
    QObject::connect(&m_lab, &Lab::happened, &m_lab, [folder](const JournalEntry& entry) { folder->record(entry); });
    QObject::connect(&m_pacer, &Pacer::yielded, &m_lab, [this] { flush(); });
    m_states.emplace(m_loaded.scenario);
    m_changes.emplace(m_lab, [this](const StateChange& change) { m_states->add(change); });
    return true;
}

bool Session::openBroker(const BrokerAccess& access, Diagnostics& diagnostics)
{
    const auto take = [this](std::span<const Message> measures, bool isPlan) -> Result<> {
        if (m_isReplaying ||
            (isPlan && (m_link || (m_builtIn && m_builtIn->setting().method && !m_builtIn->setting().proposes)))) {
            return Refusal{m_isReplaying ? "this is a replay" : "the run has another dispatcher"};
        }
        submit(measures);
        return Done{};
    };
    m_broker = std::make_unique<BrokerLink>(m_lab, m_pacer, take);
    const auto opened = m_broker->open(access);
    if (!opened) {
        diagnostics.error({"--broker"}, opened.error().reason);
    }
    return static_cast<bool>(opened);
}

/// The same inputs at the same times lead to the same state. The links are not attached yet, so nothing moves.
bool Session::resume(const std::shared_ptr<const Recording>& recording, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const auto entries = recording->entries(m_loaded.scenario, diagnostics, Recording::Wanted::All);
    compareWith(recording, entries);
    m_lab.clock().keepGoing();
    for (const JournalEntry& entry : entries) {
        if (entry.isInput) {
            m_lab.replay(entry);
        }
    }
    m_lab.replay({recording->end(), event::Resumed{}});
    m_lab.scheduler().runUntil(recording->end());
    m_lab.clock().keepGoing(false);
    m_comparison->end();
    if (diagnostics.errorCount() == errors && !m_comparison->hasSameMoves()) {
        diagnostics.error({recording->file()},
                          "replaying it sets other routes than it did, or takes a train past other "
                          "signals, so the run cannot be resumed");
    } else if (const auto departed = departure()) {
        diagnostics.warn({recording->file(), departed->line},
                         fmt::format("today's control departs from the record at {}, though it sets the same routes; "
                                     "check where each train stands before you release them",
                                     formatClock(departed->time)));
    }
    return diagnostics.errorCount() == errors;
}

bool Session::replay(const SessionOptions& options, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const LabTime end = std::min(options.takeOverAt.value_or(LabTime::max()), options.replayed->end());
    auto entries = options.replayed->entries(m_loaded.scenario, diagnostics, Recording::Wanted::All);
    // To take over at a request for dispatching is to answer it anew.
    std::erase_if(entries,
                  [&](const JournalEntry& each) { return options.takeOverAt && each.time >= options.takeOverAt; });
    compareWith(options.replayed, entries);
    for (const JournalEntry& entry : entries) {
        if (entry.isInput) {
            m_lab.replay(entry);
        } else if (holds_alternative<event::Stalled>(entry.event) && m_lab.supervisor() == nullptr) {
            m_lab.replay({entry.time, entry.event, false, 0}); // With inputs still to come, the lab cannot tell.
        }
    }
    m_isReplaying = true;
    if (m_link) {
        m_link->setAsking(false);
    }
    m_lab.clock().keepGoing(); // Somebody may have been at the desk.
    const bool isWithin = options.takeOverAt == end;
    m_lab.scheduler().interject(end, isWithin ? std::optional(0) : std::nullopt, [this, options] {
        m_comparison->end();
        m_isReplaying = !options.takeOverAt;
        m_lab.clock().keepGoing(m_isAttended);
        if (m_isReplaying) {
            m_pacer.exhaust();
        } else if (m_builtIn) {
            m_builtIn->set(*options.builtIn);
        } else if (m_link) {
            m_link->setAsking(true);
        }
    });
    return diagnostics.errorCount() == errors;
}

void Session::compareWith(std::shared_ptr<const Recording> recording, std::span<const JournalEntry> expected)
{
    m_comparison.emplace(m_loaded.scenario, std::move(recording), expected);
    QObject::connect(&m_lab, &Lab::happened, &m_lab, [this](const JournalEntry& entry) { m_comparison->see(entry); });
}

void Session::attend()
{
    m_isAttended = true;
    if (m_link) {
        m_link->allow(DispatcherLink::Branches::None); // A window has threads of its own.
    }
    m_lab.clock().keepGoing();
    QObject::connect(&m_lab.clock(), &SystemClock::idle, &m_pacer, [this] {
        if (m_pacer.speed() == Pacer::flatOut && !m_pacer.goal()) {
            m_pacer.pause(); // Or it would race through the days.
        }
    });
    // A dispatcher in lockstep must hear the start.
    if (!m_pacer.isHeld()) {
        settle();
    }
}

Outcome Session::execute(const Command& command)
{
    if (m_isClosed || m_isReplaying) {
        return m_isReplaying ? phrase("this is a replay; take over to change it") : phrase("the run is over");
    }
    m_pacer.catchUp();
    Outcome outcome = m_lab.execute(command);
    outcome ? settle() : flush();
    return outcome;
}

void Session::startClock()
{
    if (m_pause && m_lab.isPaused()) {
        std::ignore = execute(command::Pause{false});
    }
    m_pacer.start();
}

void Session::submit(std::span<const Message> measures)
{
    if (m_isClosed || m_isReplaying) {
        return;
    }
    m_pacer.catchUp();
    for (const Message& measure : measures) {
        m_lab.messageHandler().receive(encode(measure));
    }
    m_lab.messageHandler().settle();
    settle();
}

void Session::accept(std::size_t proposal)
{
    m_pacer.catchUp();
    m_builtIn->accept(proposal);
    settle();
}

void Session::settle()
{
    m_lab.scheduler().runUntil(m_lab.now());
    flush();
}

void Session::flush()
{
    if (m_folder) {
        m_folder->flush();
        m_folder->append(statesName, m_states->takeNewLines());
    }
}

Result<> Session::close(bool isOver)
{
    if (m_isClosed) {
        return Done{};
    }
    if (m_crashGuard && !m_lab.timetable().isFinished() && !m_lab.isAllStopped()) {
        std::ignore = execute(command::StopAll{true});
    }
    m_isClosed = true;
    m_pause.reset();
    m_pacer.pause();
    if (m_crashGuard) {
        m_crashGuard->noteRun({});
        m_crashGuard.reset();
    }
    if (m_link) {
        m_link->close(isOver);
    }
    if (m_builtIn) {
        m_builtIn->set({});
    }
    if (m_broker) {
        m_broker->close();
    }
    if (!m_folder) {
        return Done{};
    }
    m_changes->publishNow();
    flush();
    return m_folder->close();
}

} // namespace raillab
