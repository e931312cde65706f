#include "common_options.h"
#include "options.h"

namespace raillab {
namespace {

/// `commands` are `NAME=COMMAND`.
std::vector<Contender> contendersOf(const std::vector<std::string>& names, const std::vector<std::string>& commands)
{
    std::vector<Contender> contenders;
    std::set<std::string> external;
    for (const std::string& given : names) {
        const std::string name = Contender{given}.kind();
        const auto command =
            std::ranges::find_if(commands, [&](OptionText each) { return each.starts_with(name + '='); });
        const bool isOurs = name == "none" || dispatchMethodNamed(name);
        const bool isPlain = std::ranges::all_of(
            name, [](unsigned char each) { return std::isalnum(each) != 0 || each == '-' || each == '_'; });
        if (std::ranges::count(names, given) > 1 || name == floorName || !isPlain) {
            throw CLI::ValidationError(
                "--dispatchers",
                fmt::format("\"{}\" is given twice, is the floor, which always runs, or is not a plain word", given));
        }
        if (isOurs == (command != commands.end())) {
            throw CLI::ValidationError(
                "--dispatchers",
                isOurs
                    ? name + " is built in, and takes no --command"
                    : fmt::format("{0} is not none, {1}; for one of your own, add --command '{0}=PROGRAM {{address}}'",
                                  name, fmt::join(dispatchMethodNames, ", ")));
        }
        contenders.push_back({given, isOurs ? "" : command->substr(name.size() + 1)});
        if (!isOurs) {
            external.insert(name);
        }
        if (!isOurs && trimmed(contenders.back().command).empty()) {
            throw CLI::ValidationError("--command", name + " has an empty command");
        }
    }
    if (external.size() < commands.size()) {
        throw CLI::ValidationError("--command", "each must be NAME=COMMAND, for a name in --dispatchers");
    }
    return contenders;
}

/// From 1 to N. A count from 0 works too, since shard 0 is shard N.
Shard shardOf(OptionText text)
{
    const auto parts = split(text, '/');
    const auto number = parseCount(parts.front());
    const auto count = parseCount(parts.back());
    if (parts.size() != 2 || !number || !count || *count == 0 || *number > *count) {
        throw CLI::ValidationError("--shard", fmt::format("\"{}\" is not a shard such as 2/3", text));
    }
    return {*number == 0 ? *count : *number, *count};
}

} // namespace

void addStudyOptions(CLI::App& command, StudyOptions& options)
{
    StudyDesign& design = options.design;
    const auto list = [&](OptionText name, OptionText help) {
        return command.add_option(name, help)->delimiter(',')->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    };
    command
        .add_option("SCENARIO", options.scenarios,
                    "Scenario files, their folders, or bundled names, each with any :KEY=VALUE of its own")
        ->required()
        ->type_name("");
    auto* dispatchers =
        list("--dispatchers", "none, built-in ones, and names from --command, each with any :KEY=VALUE of its own")
            ->required()
            ->type_name("A,B");
    auto* commands = command.add_option(
        "--command",
        "Starts an external dispatcher for each run. {address}, {host}, {port} and {scenario} are filled in");
    commands->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)->type_name("NAME=COMMAND");
    auto* cases = list("--cases", "Delay cases or tables; all of each scenario by default")->type_name("all|A,B");
    command.add_option("--draws", design.draws, "So many drawn cases in their place")
        ->check(CLI::Range(1, 10'000'000))
        ->type_name("N")
        ->excludes(cases);
    auto* disruptions = list("--disruptions", "Tables, each a case, or draw or none")->type_name("A,B");
    auto* withDelays =
        command.add_flag("--with-delays")->description("With --disruptions draw, --draws draws delays too");
    addSeedOption(command, design.seed, "Of the first draw; 1 by default");
    auto* advice =
        list("--advice", "Each with each dispatcher, and with any :KEY=VALUE of its own; none by default")
            ->check([](OptionText each) { return isOneOf(AdviceSettings::kindNames)(each.substr(0, each.find(':'))); })
            ->type_name("A,B");
    command.add_option("--timetable", options.choice.timetable, "In place of each scenario's")->type_name("FILE");
    command.add_option("--set", options.choice.settings, "Replaces a setting of each scenario")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    addHorizonOption(command, options.choice);
    command.add_option("--jobs", options.jobs, "Runs at once; by default one for each core")
        ->check(CLI::Range(1, 4096))
        ->type_name("N");
    auto* shard = command.add_option_function<std::string>(
        "--shard", [&options](OptionText text) { options.shard = shardOf(text); }, "Only this part, for raillab merge");
    shard->type_name("I/N");
    command.add_option("--slurm", options.slurmTasks, "Only writes a Slurm job array of so many shards")
        ->check(CLI::Range(1, 100'000))
        ->type_name("N")
        ->excludes(shard);
    command.add_flag("--keep-runs", options.keepsRuns, "Writes each run's folder too");
    command.add_option("--out", options.out, "The study's folder. One that was interrupted goes on")
        ->required()
        ->type_name("DIR");
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
    command.callback([=, &options] {
        options.design.contenders = contendersOf(dispatchers->results(), commands->results());
        options.design.advice = *advice ? advice->results() : options.design.advice;
        if (std::set(options.design.advice.begin(), options.design.advice.end()).size() <
            options.design.advice.size()) {
            throw CLI::ValidationError("--advice", "one is given twice");
        }
        options.design.disruptions = disruptions->results();
        const bool drawsDisruptions = std::ranges::count(options.design.disruptions, "draw") > 0;
        if (drawsDisruptions && options.design.draws == 0) {
            throw CLI::ValidationError("--disruptions", "draw needs --draws N, to say how many");
        }
        options.design.drawsDelays = !drawsDisruptions || *withDelays;
        options.cases = cases->results();
        if (options.design.disruptions.empty()) {
            std::erase(options.cases, "all");
        }
    });
}

void addMergeOptions(CLI::App& command, ReportOptions& options)
{
    command.add_option("DIR", options.folders, "Every shard of a study")->required()->type_name("");
    command.add_option("--out", options.out, "The whole study's folder")->required()->type_name("DIR");
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

void addReportOptions(CLI::App& command, ReportOptions& options)
{
    command.add_option("DIR", options.folders, "A study, a run, or runs of one timetable")->required()->type_name("");
    command
        .add_option("--out", options.out, "By default report.html in the last folder, or comparison.html for several")
        ->type_name("FILE.html");
    command.add_flag("--debrief", options.debriefs,
                     "Adds reaction times, and scores beside none and auto, as for an exercise");
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

} // namespace raillab
