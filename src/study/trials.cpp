#include "raillab/study/trials.h"

#include "raillab/core/text.h"
#include "raillab/report/conflict_log.h"

#include <QCryptographicHash>
#include <QEventLoop>
#include <QProcess>
#include <fmt/format.h>

namespace raillab {
namespace {

/// An external dispatcher, for as long as one run lasts. `fail` is told if it does not see the run to its end.
class ExternalProcess {
public:
    ExternalProcess(Session& session, const std::string& command, const std::filesystem::path& scenarioFile,
                    const std::function<void(const std::string&)>& fail)
    {
        const DispatcherLink& link = *session.link();
        QStringList words = QProcess::splitCommand(QString::fromStdString(command));
        for (const auto& [name, value] : {std::pair("{address}", toString(link.endpoint())),
                                          {"{host}", link.endpoint().host},
                                          {"{port}", std::to_string(link.endpoint().port)},
                                          {"{scenario}", scenarioFile.string()}}) {
            words.replaceInStrings(name, QString::fromStdString(value));
        }
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        environment.insert("RAILLAB_ADDRESS", QString::fromStdString(toString(link.endpoint())));
        m_process.setProcessEnvironment(environment);
        m_process.setStandardInputFile(QProcess::nullDevice());
        m_process.setStandardOutputFile(QProcess::nullDevice());
        const auto complain = [this, fail, &session](const std::string& what) {
            if (!session.lab().reporter().hasStarted() || !session.lab().timetable().isFinished()) {
                m_process.waitForFinished(200); // For its last words.
                fail(m_said.isEmpty() ? what : what + ": " + m_said.trimmed().split('\n').back().toStdString());
            }
        };
        QObject::connect(&m_process, &QProcess::readyReadStandardError, &m_process,
                         [this] { m_said = (m_said + m_process.readAllStandardError()).right(300); });
        QObject::connect(
            &m_process, &QProcess::errorOccurred, &m_process,
            [this, fail, words](QProcess::ProcessError error) {
                if (error == QProcess::FailedToStart) {
                    fail("the dispatcher cannot be started: " + m_process.errorString().toStdString() + ": " +
                         words.value(0).toStdString());
                }
            },
            Qt::QueuedConnection);
        const auto leave = [complain] { complain("the dispatcher left before the run's end"); };
        QObject::connect(&m_process, &QProcess::finished, &m_process, leave, Qt::QueuedConnection);
        QObject::connect(&link, &DispatcherLink::dispatcherLeft, &m_process, leave, Qt::QueuedConnection);
        QObject::connect(&link, &DispatcherLink::timedOut, &m_process,
                         [fail] { fail("the dispatcher did not answer within link.timeout_s"); });
        QTimer::singleShot(session.lab().scenario().settings.link.timeout, &m_process, [&session, complain] {
            if (!session.lab().reporter().hasStarted()) {
                complain("the dispatcher did not connect within link.timeout_s");
            }
        });
        m_process.start(words.value(0), words.mid(1));
    }

    ~ExternalProcess()
    {
        m_process.disconnect();
        if (m_process.state() != QProcess::NotRunning && !m_process.waitForFinished(1000)) {
            m_process.kill();
            m_process.waitForFinished();
        }
    }

    ExternalProcess(const ExternalProcess&) = delete;
    ExternalProcess& operator=(const ExternalProcess&) = delete;

private:
    QByteArray m_said;
    QProcess m_process;
};

/// A train that is alone acts on its first and last axle only, and the others make up most of the frames.
std::shared_ptr<const Network> withTwoAxles(const Network& given)
{
    auto network = std::make_shared<Network>(given.infrastructure.layout(), given.rules);
    network->fleet = given.fleet;
    std::ranges::for_each(network->fleet, [](Vehicle& vehicle) { vehicle.axles = 2; });
    return network;
}

} // namespace

Trial runTrial(OpenScenario scenario, const Contender& contender, const std::filesystem::path& scenarioFile,
               const std::filesystem::path& out)
{
    SessionOptions options{.speed = Pacer::flatOut, .out = out, .force = true};
    if (!contender.command.empty()) {
        options.dispatcher = Endpoint{.port = 0};
        options.lockstep = true;
    } else if (const auto method = dispatchMethodNamed(contender.kind())) {
        options.builtIn = {.method = method};
    }
    QEventLoop loop;
    Diagnostics diagnostics;
    const auto session = Session::open(std::move(scenario), options, diagnostics);
    if (!session) {
        return {.dispatcher = contender.name, .failure = diagnostics.all().back().cause};
    }
    History history(session->lab().results());
    std::string failure;
    const auto fail = [&](const std::string& cause) {
        failure = failure.empty() ? cause : failure;
        loop.quit();
    };
    std::optional<ExternalProcess> process;
    int measures = 0;
    if (session->link() != nullptr) {
        session->link()->allow(DispatcherLink::Branches::Blind);
        process.emplace(*session, contender.command, scenarioFile, fail);
    }
    QObject::connect(&session->lab(), &Lab::happened, &loop, [&](const JournalEntry& entry) {
        history.record(entry);
        measures += process && holds_alternative<event::Line>(entry.event) && isIntervention(entry) ? 1 : 0;
    });
    QObject::connect(&session->pacer(), &Pacer::exhausted, &loop, &QEventLoop::quit);
    session->pacer().start();
    loop.exec();
    if (const auto written = session->close(failure.empty()); !written) {
        fail(written.error().reason);
    }
    session->lab().disconnect(&loop);
    Trial trial = failure.empty() ? trialOf(history) : Trial{.failure = failure};
    trial.dispatcher = contender.name;
    trial.decisions += static_cast<std::size_t>(std::max(measures - trial.messagesRejected, 0));
    trial.answerTimes = answerTimesOf(session->link() != nullptr      ? session->link()->answerTimes()
                                      : session->builtIn() != nullptr ? session->builtIn()->answerTimes()
                                                                      : std::vector<Seconds>());
    return trial;
}

Floor::Floor(const Scenario& scenario) : m_runs(scenario.timetable.runs.size())
{
    const auto network = withTwoAxles(*scenario.network);
    m_hardware = completed({}, *network, 1);
    for (const auto& runs : scenario.timetable.circulations(scenario.network->fleet.size())) {
        if (runs.empty()) {
            continue;
        }
        Solo& solo =
            m_solos.emplace_back(Solo{runs, {scenario.name, scenario.settings, network, scenario.routeSettingPlan}});
        std::ranges::for_each(runs, [&](RunId id) { solo.scenario.timetable.runs.add(scenario.timetable.runs[id]); });
        solo.scenario.settings.advice.kind = AdviceSettings::Kind::None;
        solo.scenario.settings.uncertainty = {};               // It only makes trains later.
        solo.scenario.settings.clock = {{24h, 0s}, {24h, 0s}}; // Nobody listens.
        Diagnostics showsAsFailure;
        solo.plan = WorkingPlan::create(*network, solo.scenario.timetable, showsAsFailure);
        for (std::size_t index = 0; solo.plan && index < runs.size(); ++index) {
            const Run& run = solo.scenario.timetable.runs[RunId(index)];
            solo.bounds.emplace_back(network, scenario.settings, run,
                                     solo.plan->itineraries()[run.vehicle].trips[solo.plan->tripOf(RunId(index))]);
        }
    }
}

Trial Floor::under(const Delays& delays, std::span<const Disruption> disruptions)
{
    Trial trial{.dispatcher = std::string(floorName), .trains = std::vector<Trial::Train>(m_runs)};
    for (auto& [runs, scenario, plan, bounds] : m_solos) {
        if (!plan) {
            return {.dispatcher = trial.dispatcher, .failure = "a vehicle finds no way by itself"};
        }
        scenario.delays = {};
        std::ranges::for_each(runs, [&, &own = scenario.delays](RunId id) { own.add(delays[id]); });
        Lab lab(scenario, *plan, m_hardware);
        while (lab.scheduler().step()) {
        }
        for (const RunId id : scenario.timetable.runs.ids()) {
            Trial::Train& train = trial.trains[runs[id.index()].index()] = trainOf(lab.results(), id);
            train.countedDelay = bounds[id.index()].under(scenario.delays[id], disruptions);
            train.finalDelay = train.countedDelay;
            train.stopDelay.reset();
        }
    }
    return trial;
}

Delays allDelaysOf(const Scenario& scenario)
{
    Delays delays = scenario.delays;
    for (const Exercise::Disturbance& disturbance : scenario.exercise.disturbances) {
        if (const auto* set = std::get_if<command::SetDelay>(&disturbance.command)) {
            delays[set->run].at(set->call) = set->delay;
        }
    }
    return delays;
}

std::string digestOf(std::string_view bytes)
{
    return QCryptographicHash::hash({bytes.data(), std::ssize(bytes)}, QCryptographicHash::Sha256)
        .toHex()
        .toStdString();
}

} // namespace raillab
