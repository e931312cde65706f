#include "commands.h"
#include "log.h"
#include "manual.h"
#include "options.h"
#include "raillab/study/workers.h"

#include <CLI/CLI.hpp>
#include <QCoreApplication>
#include <fmt/format.h>

#include <csignal>

namespace raillab {
namespace {

/// The subcommands, and what each does once its options are read.
class CommandLine {
public:
    CommandLine()
    {
        m_app.set_version_flag("--version", "RailLab " + std::string(programVersion()));
        m_app.require_subcommand(0, 1);
    }

    template <typename Options, typename Run>
    void add(const char* name, const char* purpose, void (*addOptions)(CLI::App&, Options&), Run run)
    {
        auto options = std::make_shared<Options>();
        addOptions(*m_app.add_subcommand(name, purpose), *options);
        m_actions[name] = [options, run] { return run(*options); };
    }

    ExitStatus execute(int argc, char** argv)
    {
        // These are for the build.
        if (const std::string_view wish = argc == 2 ? argv[1] : "";
            wish == "--manual-page" || wish == "--bash-completion") {
            fmt::print("{}", wish == "--manual-page" ? manualPageOf(m_app) : bashCompletionOf(m_app));
            return ExitStatus::Done;
        }
        try {
            m_app.parse(argc, argv);
        } catch (const CLI::ParseError& error) {
            return m_app.exit(error) == 0 ? ExitStatus::Done : ExitStatus::BadInput;
        }
        if (m_app.get_subcommands().empty()) {
            fmt::print(stderr, "{}", m_app.help());
            return ExitStatus::BadInput;
        }
        const std::string name = m_app.get_subcommands().front()->get_name();
        int qtArguments = 1; // Qt is not to take options such as -style for its own.
        const auto application = name == "desk" ? nullptr : std::make_unique<QCoreApplication>(qtArguments, argv);
        openLog({argv, static_cast<std::size_t>(argc)});
        const ExitStatus status = m_actions.at(name)();
        writeToLog(fmt::format("exit status {}", static_cast<int>(status)));
        return status;
    }

private:
    CLI::App m_app{"RailLab operates a railway lab, or a virtual one.", "raillab"};
    std::map<std::string, std::function<ExitStatus()>> m_actions;
};

ExitStatus execute(int argc, char** argv)
{
    std::ignore = std::signal(SIGXFSZ, SIG_IGN); // A file that may not grow is an error to report, like a full disk.
    // These are for RailLab itself to start: see CrashGuard, and work().
    if (const std::string_view role = argc == 2 ? argv[1] : ""; role == "guard" || role == "worker") {
        const QCoreApplication application(argc, argv);
        role == "guard" ? standGuard() : serveJobs();
        return ExitStatus::Done;
    }

    CommandLine line;
    line.add("desk", "Opens the control desk", addDeskOptions,
             [argv](const auto& options) { return deskCommand(options, argv); });
    line.add("run", "Operates a scenario and prints its punctuality", addRunOptions, runCommand);
    line.add("replay", "Plays a run as recorded, or takes it over", addReplayOptions, replayCommand);
    line.add("study", "Compares dispatchers over many delay cases", addStudyOptions, studyCommand);
    line.add("merge", "Joins the shards of a study", addMergeOptions, mergeCommand);
    line.add("plan", "Makes a timetable from a list of lines", addPlanOptions, planCommand);
    line.add("analyse", "Measures the headways, capacity and robustness of a timetable", addAnalyseOptions,
             analyseCommand);
    line.add("fit", "Fits and scores an estimator of running times to earlier runs", addFitOptions, fitCommand);
    line.add("report", "Writes an HTML report on a study or on runs", addReportOptions, reportCommand);
    line.add("check", "Reports the faults and conflicts of a scenario, or the faults of a single file", addCheckOptions,
             checkCommand);
    line.add("import", "Makes a scenario's folder from a map and a feed, railML, RailJSON, XML-ISS and other files",
             addImportOptions, importCommand);
    line.add("export", "Writes a scenario's timetable as railML, or the scenario for SUMO", addExportOptions,
             exportCommand);
    line.add("runtime", "Calculates a train's running time and energy over a line", addRuntimeOptions, runtimeCommand);
    line.add("addresses", "Prints an address map to fill in", addAddressOptions, addressesCommand);
    line.add("field", "Plays the railway on a bus, to rehearse a set-up", addFieldOptions, fieldCommand);
    line.add("calibrate", "Measures a vehicle's speed levels", addCalibrateOptions, calibrateCommand);
    line.add("forecast", "Forecasts every run and conflict from the lab's messages", addForecastOptions,
             forecastCommand);
    line.add("solve", "Solves a dispatching problem from a DISPLIB file", addSolveOptions, solveCommand);
    return line.execute(argc, argv);
}

/// What is still in its buffer at the exit would be lost without a word.
bool hasOutputArrived()
{
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) {
        return true;
    }
    printError("standard output", "cannot write: " + std::generic_category().message(errno));
    return false;
}

} // namespace
} // namespace raillab

int main(int argc, char** argv)
{
    try {
        const raillab::ExitStatus status = raillab::execute(argc, argv);
        return static_cast<int>(raillab::hasOutputArrived() ? status : std::max(status, raillab::ExitStatus::Failed));
    } catch (const std::exception& error) {
        if (std::ferror(stderr) == 0) { // Or else there is nobody to tell.
            raillab::printError(std::ferror(stdout) != 0 ? "standard output" : "raillab", error.what());
        }
        return static_cast<int>(raillab::ExitStatus::Failed);
    }
}
