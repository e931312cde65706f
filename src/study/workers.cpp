#include "raillab/study/workers.h"

#include "raillab/core/text.h"

#include <QEventLoop>
#include <QProcess>
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <list>

namespace raillab {
namespace {

namespace fs = std::filesystem;

/// Keeps the scenario of the last job open.
class JobRunner {
public:
    JobRunner(StudyDesign design, fs::path folder, bool keepsRuns)
        : m_design(std::move(design)), m_folder(std::move(folder)), m_keepsRuns(keepsRuns)
    {
    }

    Trial run(std::size_t index)
    {
        const StudyDesign::Job job = m_design.jobAt(index);
        Diagnostics diagnostics;
        if (!open(job, diagnostics)) {
            return failed(job, diagnostics);
        }
        if (!job.contender) {
            return m_design.named(
                m_floor->under(allDelaysOf(m_open->loaded.scenario), m_open->loaded.scenario.disruptions), job);
        }
        const Trial names = m_design.named({}, job);
        const fs::path out = m_folder / "runs" / std::to_string(job.subject + 1) / names.delays /
                             replaced(names.dispatcher + (job.advice == "none" ? "" : '-' + job.advice), "/", "_");
        auto advised = advise(job, diagnostics);
        if (!advised) {
            return failed(job, diagnostics);
        }
        return m_design.named(runTrial(std::move(*advised), m_design.contenders[*job.contender],
                                       m_folder / m_design.subjects[job.subject].choice.file, m_keepsRuns ? out : ""),
                              job);
    }

private:
    [[nodiscard]] Trial failed(const StudyDesign::Job& job, const Diagnostics& diagnostics) const
    {
        const auto error = std::ranges::find(diagnostics.all(), Diagnostic::Severity::Error, &Diagnostic::severity);
        return m_design.named({.failure = describe(*error)}, job);
    }

    std::optional<OpenScenario> load(const StudyDesign::Job& job, const std::vector<std::string>& settings,
                                     Diagnostics& diagnostics) const
    {
        ScenarioChoice choice = m_design.choiceOf(job, m_folder);
        choice.settings.insert(choice.settings.end(), settings.begin(), settings.end());
        return openScenario(choice.file, choice, diagnostics);
    }

    /// A mere kind of advice needs no loading.
    std::optional<OpenScenario> advise(const StudyDesign::Job& job, Diagnostics& diagnostics) const
    {
        std::vector<std::string> settings = settingsOfAdvice(job.advice);
        std::ranges::copy(ownSettingsOf(m_design.contenders[job.contender.value()].name), std::back_inserter(settings));
        if (settings.size() > 1) {
            return load(job, settings, diagnostics);
        }
        OpenScenario advised = *m_open;
        advised.loaded.scenario.settings.advice.kind =
            enumNamed<AdviceSettings::Kind>(AdviceSettings::kindNames, job.advice);
        advised.loaded.choiceOfCopies.settings.push_back(settings.front());
        return advised;
    }

    bool open(const StudyDesign::Job& job, Diagnostics& diagnostics)
    {
        const bool isSameSubject = m_open && m_last.subject == job.subject;
        const bool isSameCase = isSameSubject && m_last.delayCase == job.delayCase;
        m_last = job;
        if (isSameSubject && m_design.draws > 0 && m_design.disruptions.empty() && !m_keepsRuns) {
            Scenario& scenario = m_open->loaded.scenario;
            scenario.seed = m_design.seed + job.delayCase;
            scenario.delays =
                drawDelays(scenario.timetable, scenario.network->fleet, scenario.settings.delays, scenario.seed);
        } else if (!isSameCase) {
            m_open = load(job, {}, diagnostics);
        }
        if (m_open && !isSameSubject) {
            m_floor.emplace(m_open->loaded.scenario);
        }
        return m_open.has_value();
    }

    StudyDesign m_design;
    fs::path m_folder;
    bool m_keepsRuns;
    StudyDesign::Job m_last{};
    std::optional<OpenScenario> m_open;
    std::optional<Floor> m_floor;
};

class Pool {
public:
    Pool(StudyStore& store, const std::vector<std::size_t>& jobs, const WorkOptions& options)
        : m_store(store), m_jobs(jobs), m_options(options)
    {
    }

    ~Pool()
    {
        for (Worker& worker : m_workers) {
            worker.process.disconnect();
            worker.process.kill();
            worker.process.waitForFinished();
        }
    }

    Pool(const Pool&) = delete;
    Pool& operator=(const Pool&) = delete;

    bool run()
    {
        for (std::size_t i = 0; i < std::min(m_options.workers, m_jobs.size()); ++i) {
            Worker& worker = m_workers.emplace_back();
            worker.process.setProcessChannelMode(QProcess::ForwardedErrorChannel);
            // A Ctrl+C is for this process, which would otherwise record failures. No worker outlives it.
            worker.process.setChildProcessModifier([] {
                setpgid(0, 0);
                prctl(PR_SET_PDEATHSIG, SIGKILL);
            });
            start(worker);
        }
        QTimer poll;
        poll.start(100ms);
        while (m_done < m_jobs.size() && !m_options.isInterrupted()) {
            QEventLoop().processEvents(QEventLoop::WaitForMoreEvents);
            std::ranges::for_each(m_workers, [this](Worker& worker) { look(worker); });
        }
        return m_done == m_jobs.size();
    }

private:
    struct Worker {
        QProcess process;
        std::deque<std::size_t> jobs; ///< It is at the first, and has the next at hand.
    };

    void start(Worker& worker)
    {
        worker.process.start(QString::fromStdString(m_options.program), {"worker"});
        if (!worker.process.waitForStarted()) {
            throw std::runtime_error("a worker cannot be started: " + worker.process.errorString().toStdString());
        }
        const nlohmann::json setup{{"folder", absolute(m_store.folder())}, {"keeps_runs", m_options.keepsRuns}};
        worker.process.write((toJson(m_store.design()) + '\n' + setup.dump() + '\n').c_str());
        std::ranges::for_each(worker.jobs, [&](std::size_t job) { send(worker, job); });
        feed(worker);
    }

    static void send(Worker& worker, std::size_t job) { worker.process.write(fmt::format("{}\n", job).c_str()); }

    /// Towards the end no job waits behind another while a worker is idle.
    void feed(Worker& worker)
    {
        while (m_next < m_jobs.size() &&
               worker.jobs.size() < (m_jobs.size() - m_next > 8 * m_options.workers ? 2 : 1)) {
            send(worker, worker.jobs.emplace_back(m_jobs[m_next++]));
        }
    }

    void look(Worker& worker)
    {
        while (worker.process.canReadLine() && !worker.jobs.empty()) {
            keep(worker, worker.process.readLine().toStdString());
            feed(worker);
        }
        if (worker.process.state() == QProcess::NotRunning && !worker.jobs.empty() && !m_options.isInterrupted()) {
            const Trial crashed{.failure = "its worker crashed, or was killed"};
            keep(worker, toJson(m_store.design().named(crashed, m_store.design().jobAt(worker.jobs.front()))));
            start(worker);
        }
    }

    void keep(Worker& worker, const std::string& trial)
    {
        const std::size_t job = worker.jobs.front();
        worker.jobs.pop_front();
        m_store.put(job, trial);
        ++m_done;
        const bool isWhole = trial.find(R"("failure":"")") != std::string::npos; // That saves reading it again.
        m_options.done(job, isWhole ? "" : trialFromJson(trial).failure);
    }

    StudyStore& m_store;
    const std::vector<std::size_t>& m_jobs;
    const WorkOptions& m_options;
    std::list<Worker> m_workers;
    std::size_t m_next = 0;
    std::size_t m_done = 0;
};

} // namespace

bool work(StudyStore& store, const std::vector<std::size_t>& jobs, const WorkOptions& options)
{
    return Pool(store, jobs, options).run();
}

void serveJobs()
{
    // A solver library may print, so the answers get a channel of their own.
    const std::unique_ptr<FILE, int (*)(FILE*)> answers(fdopen(dup(STDOUT_FILENO), "we"), std::fclose);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    std::string design;
    std::string line;
    std::getline(std::getline(std::cin, design), line);
    const auto setup = nlohmann::json::parse(line);
    JobRunner runner(designFromJson(design), setup.at("folder"), setup.at("keeps_runs"));
    while (std::getline(std::cin, line)) {
        fmt::print(answers.get(), "{}\n", toJson(runner.run(std::stoul(line))));
        std::ignore = std::fflush(answers.get());
    }
}

} // namespace raillab
