#include "raillab/session/session.h"

#include <QDateTime>
#include <QDir>
#include <QRegularExpression>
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

std::filesystem::path newRunFolder(const QString& runsFolder, const std::string& scenario)
{
    const QString name =
        QDateTime::currentDateTime().toString("yyyy-MM-dd-HHmmss-") +
        QString::fromStdString(scenario).toLower().replace(QRegularExpression("[^a-z0-9]+"), "-").left(40);
    QString folder = QDir(runsFolder).filePath(name);
    for (int serial = 2; QFileInfo::exists(folder); ++serial) {
        folder = QDir(runsFolder).filePath(name + '-' + QString::number(serial));
    }
    return folder.toStdString();
}

std::optional<OpenScenario> reopen(const std::filesystem::path& folder, const std::vector<std::string>& settings,
                                   SessionOptions& options, Diagnostics& diagnostics)
{
    auto recording = Recording::read(folder, diagnostics);
    if (!recording) {
        return std::nullopt;
    }
    std::error_code ignored;
    const char* hindrance = !recording->origin().speed ? "only a run on hardware can be resumed"
                            : recording->isComplete()  ? "this run is complete"
                            : equivalent(folder, options.out, ignored)
                                ? "a run is resumed into another folder than its own"
                                : nullptr;
    if (hindrance != nullptr) {
        diagnostics.error({folder}, hindrance);
        return std::nullopt;
    }
    ScenarioChoice choice = recording->choice();
    choice.settings.insert(choice.settings.end(), settings.begin(), settings.end());
    options.speed = recording->origin().speed;
    options.resumed = std::make_shared<Recording>(std::move(*recording));
    auto open = openScenario(choice.file, choice, diagnostics);
    if (open && open->loaded.hardware.isVirtual()) {
        diagnostics.error({folder}, "a run on hardware cannot be resumed on the virtual lab");
        return std::nullopt;
    }
    return open;
}

std::optional<OpenScenario> openReplay(const std::filesystem::path& folder, SessionOptions& options,
                                       Diagnostics& diagnostics)
{
    auto recording = Recording::read(folder, diagnostics);
    if (!recording) {
        return std::nullopt;
    }
    if (std::error_code ignored; equivalent(folder, options.out, ignored) || options.dispatcher) {
        diagnostics.error({folder}, options.dispatcher ? "an external dispatcher cannot take part in a replay"
                                                       : "a run is replayed into another folder than its own");
        return std::nullopt;
    }
    ScenarioChoice choice = recording->choice();
    if (options.takeOverAt && recording->origin().speed) {
        diagnostics.warn(
            {folder},
            "this run was on hardware; its commands and measures come again on the virtual lab, so times will differ");
        choice.hardware.clear();
        std::erase_if(choice.settings, [](const std::string& each) { return each.starts_with(hardwarePrefix); });
    }
    options.replayed = std::make_shared<Recording>(std::move(*recording));
    return openScenario(choice.file, choice, diagnostics);
}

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
        if (const auto opened = session->m_link->open(); !opened) {
            diagnostics.error({"--listen " + toString(*options.dispatcher)}, opened.error().reason);
            return nullptr;
        }
    } else if (options.builtIn) {
        session->m_port = std::make_unique<DispatcherPort>(lab);
        session->m_builtIn =
            std::make_unique<BuiltInDispatcher>(*session->m_port, session->m_pacer, BuiltInDispatcher::Setting());
    }
    if ((options.broker && !session->openBroker(*options.broker, diagnostics)) ||
        (!options.out.empty() && !session->openFolder(options, diagnostics)) ||
        (options.resumed && !session->resume(*options.resumed, diagnostics)) ||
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
    QObject::connect(&m_pacer, &Pacer::yielded, &m_lab, [folder] { folder->flush(); });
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
bool Session::resume(const Recording& recording, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    std::deque<std::pair<VehicleId, ElementId>> locked;
    const QObject listener;
    QObject::connect(&m_lab.interlocking(), &Interlocking::routeLocked, &listener,
                     [&](const RouteRequest& request) { locked.emplace_back(request.vehicle, request.route->start); });
    m_lab.clock().keepGoing();

    std::vector<std::pair<VehicleId, ElementId>> expected;
    for (const JournalEntry& entry : recording.entries(m_loaded.scenario, diagnostics, Recording::Wanted::All)) {
        if (entry.isInput) {
            m_lab.replay(entry);
        } else if (const auto* route = std::get_if<event::RouteLocked>(&entry.event)) {
            expected.emplace_back(route->vehicle, route->start);
        }
    }
    m_lab.replay({recording.end(), event::Resumed{}});
    m_lab.scheduler().runUntil(recording.end());
    m_lab.clock().keepGoing(false);
    if (diagnostics.errorCount() == errors &&
        (locked.size() < expected.size() || !std::equal(expected.begin(), expected.end(), locked.begin()))) {
        diagnostics.error({recording.file()},
                          "replaying it sets other routes than it did, so the run cannot be resumed");
    }
    return diagnostics.errorCount() == errors;
}

bool Session::replay(const SessionOptions& options, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const std::shared_ptr<const Recording>& recording = options.replayed;
    const LabTime end = std::min(options.takeOverAt.value_or(LabTime::max()), recording->end());
    for (const JournalEntry& entry : recording->entries(m_loaded.scenario, diagnostics, Recording::Wanted::All)) {
        // To take over at a request for dispatching is to answer it anew.
        if (entry.isInput && (options.takeOverAt ? entry.time < *options.takeOverAt : entry.time <= end)) {
            m_lab.replay(entry);
        }
    }
    m_isReplaying = true;
    m_lab.scheduler().interject(end, options.takeOverAt ? std::optional(0) : std::nullopt, [this, options] {
        m_isReplaying = !options.takeOverAt;
        if (m_isReplaying) {
            m_pacer.exhaust();
        } else if (m_builtIn) {
            m_builtIn->set(*options.builtIn);
        }
    });
    QObject::connect(&m_lab, &Lab::happened, &m_lab,
                     [this, recording, index = std::size_t{0}](const JournalEntry& entry) mutable {
                         const auto& lines = recording->lines();
                         if (m_isReplaying && !m_deviation && ++index < lines.size() &&
                             journalLine(m_loaded.scenario, entry) != lines[index]) {
                             m_deviation = static_cast<int>(index) + 1;
                         }
                     });
    return diagnostics.errorCount() == errors;
}

void Session::attend()
{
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
    if (outcome) {
        settle();
    } else if (m_folder) {
        m_folder->flush();
    }
    return outcome;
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
    if (m_folder) {
        m_folder->flush();
    }
}

Result<> Session::close(bool isOver)
{
    if (m_isClosed) {
        return Done{};
    }
    if (m_crashGuard && !m_lab.timetable().isFinished() && !m_lab.signaller().isAllStopped()) {
        std::ignore = execute(command::StopAll{true});
    }
    m_isClosed = true;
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
    return m_folder ? m_folder->close() : Done{};
}

} // namespace raillab
