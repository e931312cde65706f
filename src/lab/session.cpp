#include "raillab/lab/session.h"

#include <QDateTime>
#include <QDir>
#include <QRegularExpression>
#include <fmt/format.h>

namespace raillab {
namespace {

double speedOf(const Hardware& hardware, const SessionOptions& options)
{
    const bool isPaced = !hardware.isVirtual() || (options.dispatcher && !options.lockstep);
    return options.speed.value_or(isPaced ? 1 : Pacer::flatOut);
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
                                   SessionOptions& options, Faults& faults)
{
    auto recording = Recording::read(folder, faults);
    if (!recording) {
        return std::nullopt;
    }
    std::error_code ignored;
    const char* hindrance = !recording->speed()       ? "only a run on hardware can be resumed"
                            : recording->isComplete() ? "this run is complete"
                            : equivalent(folder, options.out, ignored)
                                ? "a run is resumed into another folder than its own"
                                : nullptr;
    if (hindrance != nullptr) {
        faults.error({folder}, hindrance);
        return std::nullopt;
    }
    ScenarioChoice choice = recording->choice();
    choice.settings.insert(choice.settings.end(), settings.begin(), settings.end());
    options.speed = recording->speed();
    options.resumed = std::make_shared<Recording>(std::move(*recording));
    auto open = openScenario(choice.file, choice, faults);
    if (open && open->loaded.hardware.isVirtual()) {
        faults.error({folder}, "a run on hardware cannot be resumed on the virtual lab");
        return std::nullopt;
    }
    return open;
}

Session::Session(OpenScenario scenario, const SessionOptions& options)
    : m_loaded(std::move(scenario.loaded)),
      m_lab(m_loaded.scenario, std::move(scenario.plan), m_loaded.hardware, speedOf(m_loaded.hardware, options)),
      m_pacer(m_lab.scheduler(), speedOf(m_loaded.hardware, options)), m_out(options.out)
{
}

Session::~Session()
{
    m_pacer.disconnect();
    m_pacer.pause();
}

std::unique_ptr<Session> Session::open(OpenScenario scenario, const SessionOptions& options, Faults& faults)
{
    const bool isReal = !scenario.loaded.hardware.isVirtual();
    if (isReal && options.lockstep) {
        faults.error({"--lockstep"}, "the clock of a railway on a bus cannot be held");
        return nullptr;
    }
    if (isReal && !checkForHardware(scenario.loaded.hardware, options.speed.value_or(1), faults)) {
        return nullptr;
    }
    std::unique_ptr<Session> session(new Session(std::move(scenario), options));
    Lab& lab = session->m_lab;
    if (isReal && !session->takeRailway(options, faults)) {
        return nullptr;
    }
    if (options.dispatcher) {
        using enum DispatcherLink::Mode;
        session->m_link = std::make_unique<DispatcherLink>(lab, session->m_pacer, *options.dispatcher,
                                                           options.lockstep ? Lockstep : Free);
        if (const auto opened = session->m_link->open(); !opened) {
            faults.error({"--listen " + toString(*options.dispatcher)}, opened.error().reason);
            return nullptr;
        }
    } else if (options.builtIn) {
        session->m_builtIn = std::make_unique<BuiltInDispatcher>(lab, session->m_pacer, BuiltInDispatcher::Setting());
    }
    if ((!options.out.empty() && !session->openFolder(options, faults)) ||
        (options.resumed && !session->replay(*options.resumed, faults))) {
        return nullptr;
    }
    if (session->m_builtIn) {
        session->m_builtIn->set(*options.builtIn); // It has only listened to the replay.
    }
    if (isReal) {
        session->settle();
        session->m_custody->noteRun(options.out);
        session->m_pacer.catchUpFor(lab.railway().links().all());
        lab.railway().links().attach();
    }
    return session;
}

bool Session::takeRailway(const SessionOptions& options, Faults& faults)
{
    m_pacer.bind();
    m_custody = Custody::take(m_lab.railway(), options.custody, faults);
    const auto cutOff = Custody::cutOffRun(m_loaded.hardware, options.custody);
    if (m_custody && cutOff && !options.resumed && !options.startsAfresh) {
        faults.error({"railway"}, fmt::format("the last run on it was cut off, and its trains are now stopped. To go "
                                              "on with it, add --resume \"{}\". To start anew, "
                                              "put the vehicles back and add --afresh",
                                              cutOff->string()));
        return false;
    }
    return m_custody != nullptr;
}

bool Session::openFolder(const SessionOptions& options, Faults& faults)
{
    const auto existing = options.force ? RunFolder::Existing::Replace : RunFolder::Existing::Keep;
    auto created = RunFolder::create(options.out, existing, m_loaded, m_lab.results(), m_lab.now(),
                                     m_pacer.isBound() ? std::optional(m_pacer.speed()) : std::nullopt);
    if (!created) {
        faults.error({options.out}, created.error().reason);
        return false;
    }
    m_folder = std::move(*created);
    RunFolder* folder = m_folder.get();
    QObject::connect(&m_lab, &Lab::happened, &m_lab, [folder](const JournalEntry& entry) { folder->record(entry); });
    QObject::connect(&m_pacer, &Pacer::yielded, &m_lab, [folder] { folder->flush(); });
    return true;
}

/// The same inputs at the same times lead to the same state. The links are not attached yet, so nothing moves.
bool Session::replay(const Recording& recording, Faults& faults)
{
    const std::size_t errors = faults.errorCount();
    std::deque<std::pair<VehicleId, ElementId>> locked;
    const QObject listener;
    QObject::connect(&m_lab.interlocking(), &Interlocking::routeLocked, &listener,
                     [&](const RouteRequest& request) { locked.emplace_back(request.vehicle, request.route->start); });
    m_lab.clock().keepGoing();
    std::vector<JournalEntry> inputs = recording.inputs(m_loaded.scenario, faults);
    std::vector<std::pair<VehicleId, ElementId>> expected;
    for (const JournalEntry& entry : inputs) {
        m_lab.replay(entry);
        if (const auto* route = std::get_if<event::RouteLocked>(&entry.event)) {
            expected.emplace_back(route->vehicle, route->start);
        }
    }
    m_lab.replay({recording.end(), event::Resumed{}});
    m_lab.clock().keepGoing(false);
    if (faults.errorCount() == errors &&
        (locked.size() < expected.size() || !std::equal(expected.begin(), expected.end(), locked.begin()))) {
        faults.error({recording.file()}, "replaying it sets other routes than it did, so the run cannot be resumed");
    }
    return faults.errorCount() == errors;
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
    if (m_isClosed) {
        return phrase("the run is over");
    }
    m_pacer.catchUp();
    if (m_pacer.isBound()) {
        settle();
    } // So that a replay knows what came first.
    Outcome outcome = m_lab.execute(command);
    if (outcome) {
        settle();
    }
    return outcome;
}

void Session::submit(std::span<const Message> measures)
{
    if (m_isClosed) {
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
    if (m_custody && !m_lab.timetable().isFinished() && !m_lab.signaller().isAllStopped()) {
        std::ignore = execute(command::StopAll{true});
    }
    m_isClosed = true;
    m_pacer.pause();
    if (m_custody) {
        m_custody->noteRun({});
        m_custody.reset();
    }
    if (m_link) {
        m_link->close(isOver);
    }
    if (m_builtIn) {
        m_builtIn->set({});
    }
    return m_folder ? m_folder->close() : Done{};
}

} // namespace raillab
