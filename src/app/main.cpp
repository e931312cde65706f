#include "commands.h"
#include "raillab/core/text.h"

#include <CLI/CLI.hpp>
#include <QCoreApplication>
#include <fmt/format.h>

#include <charconv>

namespace raillab {
namespace {

using Text = const std::string&;

void addScenarioOptions(CLI::App& command, ScenarioOptions& options, Text scenarioHelp)
{
    ScenarioChoice& choice = options.choice;
    command.add_option("SCENARIO", options.scenario, scenarioHelp)->required()->type_name("");
    command.add_option("--timetable", choice.timetable, "CSV or railML, in place of the scenario's")->type_name("FILE");
    command.add_option("--delays", choice.delays, "A table, a case such as case-03, draw or none")->type_name("DELAYS");
    const auto setSeed = [&choice](Text text) {
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), choice.seed);
        if (error != std::errc() || end != text.data() + text.size()) {
            throw CLI::ValidationError("--seed", fmt::format("\"{}\" is not a whole number from 0 up", text));
        }
    };
    command.add_option_function<std::string>("--seed", setSeed, "For --delays draw; 1 by default")->type_name("N");
    command.add_option("--set", choice.settings, "Replaces a setting of the scenario, as in draw.scale=5")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

void addRunOptions(CLI::App& command, RunOptions& options)
{
    addScenarioOptions(command, options, "A scenario file, its folder, or a bundled name such as elva/concept-2");
    const auto setSpeed = [&options](Text text) {
        options.speed = text == "max" ? std::numeric_limits<double>::infinity() : parseNumber(text).value_or(0);
        if (options.speed <= 0) {
            throw CLI::ValidationError("--speed", fmt::format("\"{}\" is neither max nor a factor above 0", text));
        }
    };
    command.add_option_function<std::string>("--speed", setSpeed, "Lab time over wall time; max by default")
        ->type_name("max|FACTOR");
    command.add_option("--dispatcher", "Who dispatches; none by default")->check(CLI::IsMember({"none"}));
    command.add_option("--field", "The railway; virtual by default")->check(CLI::IsMember({"virtual"}));
    command.add_option("--advice", "Driving advice; none by default")->check(CLI::IsMember({"none"}));
    command.add_option("--out", options.out, "Writes the run's folder")->type_name("DIR");
    command.add_flag("--force", options.force, "Replaces a run that is already in that folder");
}

ExitStatus execute(int argc, char** argv)
{
    CLI::App app("RailLab operates a railway lab, or a virtual one.", "raillab");
    app.set_version_flag("--version", "RailLab " RAILLAB_VERSION);
    app.require_subcommand(0, 1);

    RunOptions runOptions;
    CLI::App* run = app.add_subcommand("run", "Operates a scenario and prints its punctuality");
    addRunOptions(*run, runOptions);

    ScenarioOptions checkOptions;
    CLI::App* check = app.add_subcommand("check", "Reports every fault of a scenario or a single file");
    addScenarioOptions(*check, checkOptions, "A scenario, or any one of its files");

    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? ExitStatus::Done : ExitStatus::BadInput;
    }
    if (*run) {
        return runCommand(runOptions);
    }
    if (*check) {
        return checkCommand(checkOptions);
    }
    fmt::print(stderr, "{}", app.help());
    return ExitStatus::BadInput;
}

} // namespace
} // namespace raillab

int main(int argc, char** argv)
{
    try {
        int qtArguments = 1; // Qt is not to take options such as -style for its own.
        const QCoreApplication application(qtArguments, argv);
        return static_cast<int>(raillab::execute(argc, argv));
    } catch (const std::exception& error) {
        std::ignore = std::fprintf(stderr, "raillab: error: %s\n", error.what());
        return static_cast<int>(raillab::ExitStatus::Failed);
    }
}
