#include "options.h"

#include "common_options.h"

namespace raillab {

void addForecastOptions(CLI::App& command, ForecastOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    command.add_option("--messages", options.messages, "The lab's messages, as in a run's messages.log")
        ->type_name("FILE");
    addTimeOption(command, options.at, "Leaves later messages out");
    command.add_option("--problem", options.problem, "Also writes that moment as a DISPLIB problem")
        ->type_name("FILE.json");
    command.add_option("--names", options.names, "Also writes which train and route each of its operations stands for")
        ->type_name("FILE.json");
    command.add_option("--solution", options.solution, "Prints the measures for this solution of it, and no forecast")
        ->type_name("FILE.json");
    command.add_option("--scale", options.scale, "mixed is microscopic only where a delay reaches; micro by default")
        ->check(isOneOf(ForecastOptions::scaleNames));
    command
        .add_option("--budget", options.budgetPercent, "For mixed: how fine the rest is, from 0 to 100; 0 by default")
        ->check(CLI::Range(0, 100))
        ->type_name("PERCENT");
    addHorizonOption(command, options.choice);
}

void addSolveOptions(CLI::App& command, SolveOptions& options)
{
    command.add_option("PROBLEM", options.problem, "In DISPLIB's JSON format")->required()->type_name("");
    const auto setTimeLimit = [&options](OptionText text) {
        options.timeLimit.emplace(parseNumber(text).value_or(0));
        if (*options.timeLimit <= 0s || *options.timeLimit > 1'000'000s) {
            throw CLI::ValidationError("--time-limit", fmt::format("\"{}\" is not above 0 and up to 1000000", text));
        }
    };
    const auto setEffort = [&options](OptionText text) {
        options.budget.effort = wholeNumber<std::int64_t>("--effort", text);
    };
    const auto setMethod = [&options](OptionText name) { options.method = solver::methodNamed(name).value(); };
    const std::array solving{
        command.add_option("--out", options.out, "Writes the solution")->type_name("FILE"),
        command.add_option_function<std::string>("--time-limit", setTimeLimit, "10 by default, but none with --effort")
            ->type_name("SECONDS"),
        command.add_option_function<std::string>("--effort", setEffort, "Repeatable work; a unit takes about 1 ms")
            ->type_name("N"),
        command.add_option_function<std::string>("--method", setMethod, "auto by default")
            ->check(isOneOf(solver::methodNames)),
        addSeedOption(command, options.budget.seed, "1 by default")};
    auto* verify = command.add_option("--verify", options.verify, "Only checks this solution")->type_name("FILE");
    for (CLI::Option* option : solving) {
        verify->excludes(option);
    }
    command.add_flag("--json", options.json, "Prints one JSON object in place of the text");
}

void addCheckOptions(CLI::App& command, ScenarioOptions& options)
{
    addScenarioOptions(command, options, "A scenario, or any one of its files");
    addDelayOptions(command, options.choice);
    addRailwayOptions(command, options.choice);
    addFaultsOption(command, options.choice);
}

void addAddressOptions(CLI::App& command, AddressOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    command.remove_option(command.get_option("--json"));
    addRailwayOptions(command, options.choice);
    command.add_option("--out", options.out, "Writes it to a new file")->type_name("FILE.csv");
}

void addImportOptions(CLI::App& command, ImportOptions& options)
{
    addScenarioOptions(command, options, "Infrastructure, or another of the files");
    command.remove_option(command.get_option("--set"));
    command.add_option("--out", options.out, "The scenario's folder")->required()->type_name("DIR");
    command.add_flag("--force", options.force, "Replaces the files of a scenario that is already there");
}

void addExportOptions(CLI::App& command, ExportOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    command.remove_option(command.get_option("--json"));
    addDelayOptions(command, options.choice);
    command.add_option("--format", options.format, "railml by default")->check(CLI::IsMember({"railml", "sumo"}));
    command.add_option("--out", options.out, "A file in place of standard output; for SUMO, a folder")
        ->type_name("PATH");
    command.add_flag("--force", options.force, "Replaces SUMO's files in that folder");
    command.callback([&options] {
        if (options.format == "sumo" && options.out.empty()) {
            throw CLI::RequiredError("--out");
        }
    });
}

void addRuntimeOptions(CLI::App& command, RuntimeOptions& options)
{
    command.add_option("--train", options.trains, "railtoolkit, TTOBench or a trains file; several may add up")
        ->required()
        ->type_name("FILE");
    command.add_option("--path", options.path, "A railtoolkit running path or a TTOBench track")
        ->required()
        ->type_name("FILE");
    command.add_option("--vehicle", options.vehicle, "Which of the file's trains; the first by default")
        ->type_name("ID");
    command.add_option("--line", options.line, "Which of the file's paths; the first by default")->type_name("ID");
    const auto setTime = [&options](OptionText text) {
        options.time = seconds(parseNumber(text).value_or(0));
        if (options.time <= Seconds() || options.time > seconds(1e6)) {
            throw CLI::ValidationError("--time", fmt::format("\"{}\" is not above 0 and up to 1000000", text));
        }
    };
    auto* time = command.add_option_function<std::string>("--time", setTime, "Takes this long, with the least energy")
                     ->type_name("SECONDS");
    const auto setStrategy = [&options](OptionText name) {
        options.strategy = enumNamed<Strategy>(strategyNames, name);
    };
    command.add_option_function<std::string>("--strategy", setStrategy, "For that time; optimal by default")
        ->check(isOneOf(strategyNames))
        ->needs(time);
    command.add_option("--plot", options.plot, "Draws speed over distance")->type_name("FILE.svg");
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

void addAnalyseOptions(CLI::App& command, ImportOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    command.add_option("--out", options.out, "Writes the report and its tables")->type_name("DIR");
    command.add_flag("--force", options.force, "Replaces those files in that folder");
}

void addPlanOptions(CLI::App& command, PlanOptions& options)
{
    addAnalyseOptions(command, options);
    command.get_option("--out")->required()->description("For the timetable, the report and its tables");
    command.add_option("--lines", options.lines, "As in config/lines.toml; by default the scenario's")
        ->type_name("FILE");
    command.add_flag("--keep", options.keepsRuns, "Fits the lines into the scenario's timetable, which stays as it is");
}

void addFitOptions(CLI::App& command, ReportOptions& options)
{
    command.add_option("DIR", options.folders, "Runs, or folders that hold them")->required()->type_name("");
    command.add_option("--out", options.out, "The estimator, for a scenario's meets.estimator")
        ->required()
        ->type_name("FILE.json");
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

void addFieldOptions(CLI::App& command, FieldOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    addRailwayOptions(command, options.choice, "--bus");
    addFaultsOption(command, options.choice);
    addSeedOption(command, options.choice.seed, "For --faults; 1 by default");
    addSpeedOption(command, options.speed, "1 by default, and the same as control's");
    command.add_option("--calibrate", options.calibrated, "Has only this vehicle, where raillab calibrate wants it")
        ->type_name("ADDRESS");
}

void addCalibrateOptions(CLI::App& command, CalibrateOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    command.add_option("--vehicle", options.vehicle, "Its address or name in the trains file")
        ->required()
        ->type_name("ADDRESS");
    addRailwayOptions(command, options.choice);
    addFaultsOption(command, options.choice);
    addSeedOption(command, options.choice.seed, "For --faults; 1 by default");
    addSpeedOption(command, options.speed, "max by default, but 1 on hardware");
    CLI::Option* from =
        command.add_option("--from", options.from, "The first counter; by default it chooses both")->type_name("NAME");
    command.add_option("--to", options.to, "The second")->type_name("NAME")->needs(from);
    command.add_option("--distance", options.centimetres, "Between them on the model, if you have measured it")
        ->type_name("CM")
        ->check(CLI::Range(1.0, 1e5))
        ->needs(from);
    command.add_option("--passes", options.passes, "At least so many each way for each level; 2 by default")
        ->type_name("N")
        ->check(CLI::Range(1, 50));
    command.add_option("--out", options.out, "The table; on hardware, the vehicle's own by default")
        ->type_name("FILE.csv");
}

} // namespace raillab
