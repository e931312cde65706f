#include "options.h"

#include "raillab/core/text.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <charconv>

namespace raillab {
namespace {

using Text = const std::string&;

constexpr const char* anyScenario =
    "A scenario file, its folder, a bundled name such as elva/concept-2, or infrastructure";

CLI::IsMember isOneOf(std::span<const std::string_view> names)
{
    return CLI::IsMember(std::vector<std::string>(names.begin(), names.end()));
}

/// It is short for `--set KEY=VALUE`.
CLI::Option* addSettingOption(CLI::App& command, ScenarioChoice& choice, Text name, Text key, Text help)
{
    return command.add_option_function<std::string>(
        name, [&choice, key](Text value) { choice.settings.push_back(key + '=' + value); }, help);
}

void addScenarioOptions(CLI::App& command, ScenarioOptions& options, Text scenarioHelp)
{
    ScenarioChoice& choice = options.choice;
    command.add_option("SCENARIO", options.scenario, scenarioHelp)->required()->type_name("");
    command.add_option("FILE", choice.companions, "With infrastructure: its timetable, vehicles and delays")
        ->type_name("");
    command.add_option("--timetable", choice.timetable, "CSV, XML-KSS or railML, in place of the scenario's")
        ->type_name("FILE");
    addSettingOption(command, choice, "--day", "day", "Of a timetable with days of operation; by default the busiest")
        ->type_name("YYYY-MM-DD");
    command.add_option("--set", choice.settings, "Replaces a setting of the scenario, as in draw.scale=5")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

template <std::integral Number>
Number wholeNumber(Text option, Text text)
{
    Number number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || text.starts_with('-')) {
        throw CLI::ValidationError(option, fmt::format("\"{}\" is not a whole number from 0 up", text));
    }
    return number;
}

CLI::Option* addSeedOption(CLI::App& command, std::uint64_t& seed, Text help)
{
    const auto setSeed = [&seed](Text text) { seed = wholeNumber<std::uint64_t>("--seed", text); };
    return command.add_option_function<std::string>("--seed", setSeed, help)->type_name("N");
}

void addDelayOptions(CLI::App& command, ScenarioChoice& choice)
{
    command.add_option("--delays", choice.delays, "A table, a case such as case-03, draw or none")->type_name("DELAYS");
    addSeedOption(command, choice.seed, "For --delays draw and --faults; 1 by default");
}

void addHorizonOption(CLI::App& command, ScenarioChoice& choice)
{
    const auto setHorizon = [&choice](Text text) {
        if (const auto minutes = parseNumber(text); !(minutes >= 1.0 && minutes <= 1440.0)) {
            throw CLI::ValidationError("--horizon",
                                       fmt::format("\"{}\" is not a number of minutes from 1 to 1440", text));
        }
        choice.settings.insert(choice.settings.end(), {"dispatch.horizon_min=" + text, "advice.horizon_min=" + text});
    };
    command
        .add_option_function<std::string>("--horizon", setHorizon,
                                          "How far a built-in dispatcher and advice look ahead; 30 and 8 by default")
        ->type_name("MINUTES");
}

void addDispatcherOptions(CLI::App& command, RunOptions& options)
{
    auto* kind = command.add_option("--dispatcher", "Who dispatches; none by default");
    std::vector<std::string> kinds{"none", "external"};
    kinds.insert(kinds.begin() + 1, dispatchMethodNames.begin(), dispatchMethodNames.end());
    kind->check(CLI::IsMember(kinds));
    const std::string listenHelp =
        fmt::format("Where an external dispatcher connects; {} by default", toString(Endpoint()));
    auto* listen = command.add_option("--listen", listenHelp);
    auto* connect = command.add_option("--connect", "Where an external dispatcher listens");
    auto* allow = command.add_option("--allow", "A peer or subnet that may connect; needed beyond loopback");
    listen->type_name("HOST:PORT");
    connect->type_name("HOST:PORT")->excludes(listen);
    allow->type_name("ADDRESS")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->delimiter(',')
        ->excludes(connect);
    command.add_flag("--lockstep", options.lockstep, "Holds the clock until the dispatcher has answered each request");

    command.callback([=, &options, &command] {
        const bool isLinked = *listen || *connect || *allow || options.lockstep;
        if (options.scenario.empty() && options.resume.empty() && command.get_name() == "run") {
            throw CLI::RequiredError("SCENARIO");
        }
        if (*kind ? kind->as<std::string>() != "external" : !isLinked) {
            if (isLinked) {
                throw CLI::ValidationError("--dispatcher", "--listen, --connect, --allow and --lockstep need external");
            }
            if (const auto method = dispatchMethodNamed(*kind ? kind->as<std::string>() : "")) {
                options.builtIn = {.method = method};
            }
            return;
        }
        options.dispatcher.emplace();
        if (const auto* given = *connect ? connect : listen; *given) {
            using enum Endpoint::Role;
            const auto endpoint = parseEndpoint(given->as<std::string>(), *connect ? Connects : Listens);
            if (!endpoint) {
                throw CLI::ValidationError(given->get_name(), endpoint.error().reason);
            }
            options.dispatcher = *endpoint;
        }
        options.dispatcher->allowed = allow->results();
    });
}

CLI::Option* addTimeOption(CLI::App& command, std::optional<LabTime>& time, Text help, Text name = "--at")
{
    const auto setTime = [&time, name](Text text) {
        time = parseClock(text);
        if (!time) {
            throw CLI::ValidationError(name, fmt::format("\"{}\" is not a time such as 06:46:00", text));
        }
    };
    return command.add_option_function<std::string>(name, setTime, help)->type_name("HH:MM:SS");
}

void addSpeedOption(CLI::App& command, std::optional<double>& speed, Text help)
{
    const auto setSpeed = [&speed](Text text) {
        speed = text == "max" ? std::numeric_limits<double>::infinity() : parseNumber(text).value_or(0);
        if (speed <= 0) {
            throw CLI::ValidationError("--speed", fmt::format("\"{}\" is neither max nor a factor above 0", text));
        }
    };
    command.add_option_function<std::string>("--speed", setSpeed, "Lab time over wall time; " + help)
        ->type_name("max|FACTOR");
}

/// `busOption` and `--z21` are short for settings of the hardware file.
void addRailwayOptions(CLI::App& command, ScenarioChoice& choice, Text busOption = "--field")
{
    const auto check = [](Text option, Text text) {
        const auto address = parseBusAddress(text);
        if (!address) {
            throw CLI::ValidationError(option, address.error().reason);
        }
        return address->kind != BusAddress::Kind::Virtual;
    };
    const auto setBus = [=, &choice](Text text) {
        if (check(busOption, text) || !choice.hardware.empty()) {
            choice.settings.push_back("hardware.bus=" + text);
        }
    };
    const auto setZ21 = [=, &choice](Text text) {
        check("--z21", "z21:" + text);
        choice.settings.push_back("hardware.z21=" + text);
    };
    command.add_option("--hardware", choice.hardware, "The railway's settings, as in config/hardware.toml")
        ->type_name("FILE");
    command
        .add_option_function<std::string>(busOption, setBus,
                                          "virtual, can:PLUGIN:INTERFACE, udp:HOST:PORT or tcp:HOST:PORT")
        ->type_name("BUS");
    command
        .add_option_function<std::string>("--z21", setZ21, "The Z21 that drives the trains; without one, the bus does")
        ->type_name("HOST:PORT");
}

void addBrokerOptions(CLI::App& command, std::optional<BrokerAccess>& access)
{
    const auto setAddress = [&access](Text text) {
        const auto parsed = parseBrokerAddress(text);
        if (!parsed) {
            throw CLI::ValidationError("--broker", parsed.error().reason);
        }
        access = *parsed;
    };
    CLI::Option* broker = command
                              .add_option_function<std::string>(
                                  "--broker", setAddress, "Publishes plans, profiles and reports there, and takes some")
                              ->type_name("mqtt[s]://[USER@]HOST[:PORT][/ROOT]");
    // Their callbacks come after that of --broker, as they are added.
    const auto addFile = [&](Text name, std::filesystem::path BrokerAccess::*file, Text help) {
        const auto setFile = [&access, file](Text path) { (access ? *access : access.emplace()).*file = path; };
        return command.add_option_function<std::string>(name, setFile, help)->type_name("FILE")->needs(broker);
    };
    addFile("--broker-password-file", &BrokerAccess::passwordFile, "Its first line is the user's password");
    addFile("--broker-ca", &BrokerAccess::authority,
            "Who has signed the broker's certificate; by default the system's");
    CLI::Option* certificate = addFile("--broker-cert", &BrokerAccess::certificate, "The lab's own certificate");
    certificate->needs(
        addFile("--broker-key", &BrokerAccess::key, "Its key, without a passphrase")->needs(certificate));
}

void addFaultsOption(CLI::App& command, ScenarioChoice& choice)
{
    command.add_option("--faults", choice.faults, "Makes the virtual lab fail, as in config/faults.toml")
        ->type_name("FILE");
}

/// `commands` are `NAME=COMMAND`.
std::vector<Contender> contendersOf(const std::vector<std::string>& names, const std::vector<std::string>& commands)
{
    std::vector<Contender> contenders;
    for (const std::string& name : names) {
        const auto command = std::ranges::find_if(commands, [&](Text each) { return each.starts_with(name + '='); });
        const bool isOurs = name == "none" || dispatchMethodNamed(name);
        const bool isPlain = std::ranges::all_of(
            name, [](unsigned char each) { return std::isalnum(each) != 0 || each == '-' || each == '_'; });
        if (std::ranges::count(names, name) > 1 || name == floorName || !isPlain) {
            throw CLI::ValidationError(
                "--dispatchers",
                fmt::format("\"{}\" is given twice, is the floor, which always runs, or is not a plain word", name));
        }
        if (isOurs == (command != commands.end())) {
            throw CLI::ValidationError(
                "--dispatchers",
                isOurs
                    ? name + " is built in, and takes no --command"
                    : fmt::format("{0} is not none, {1}; for one of your own, add --command '{0}=PROGRAM {{address}}'",
                                  name, fmt::join(dispatchMethodNames, ", ")));
        }
        contenders.push_back({name, isOurs ? "" : command->substr(name.size() + 1)});
        if (!isOurs && trimmed(contenders.back().command).empty()) {
            throw CLI::ValidationError("--command", name + " has an empty command");
        }
    }
    if (std::ranges::count_if(contenders, [](const Contender& each) { return !each.command.empty(); }) <
        std::ssize(commands)) {
        throw CLI::ValidationError("--command", "each must be NAME=COMMAND, for a name in --dispatchers");
    }
    return contenders;
}

/// From 1 to N. A count from 0 works too, since shard 0 is shard N.
Shard shardOf(Text text)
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

void addRunOptions(CLI::App& command, RunOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    addDelayOptions(command, options.choice);
    command.get_option("SCENARIO")->required(false);
    addSpeedOption(command, options.speed,
                   "max by default, but 1 on hardware or for a dispatcher or broker not in lockstep");
    addDispatcherOptions(command, options);
    addBrokerOptions(command, options.broker);
    addHorizonOption(command, options.choice);
    addRailwayOptions(command, options.choice);
    addFaultsOption(command, options.choice);
    CLI::Option* resume =
        command.add_option("--resume", options.resume, "Goes on with the run on hardware that this folder holds")
            ->type_name("DIR");
    command.add_flag("--afresh", options.startsAfresh, "Starts anew, though the last run on this railway was cut off")
        ->excludes(resume);
    addSettingOption(command, options.choice, "--advice", "advice.kind", "Driving advice; none by default")
        ->check(isOneOf(AdviceSettings::kindNames));
    addSettingOption(command, options.choice, "--strategy", "advice.strategy",
                     "What trains do with spare time; cruising by default")
        ->check(isOneOf(strategyNames));
    command.add_option("--out", options.out, "Writes the run's folder")->type_name("DIR");
    command.add_flag("--force", options.force, "Replaces a run that is already in that folder");
}

void addForecastOptions(CLI::App& command, ForecastOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    command.add_option("--messages", options.messages, "The lab's messages, as in a run's messages.log")
        ->type_name("FILE");
    addTimeOption(command, options.at, "Leaves later messages out");
    command.add_option("--problem", options.problem, "Also writes that moment as a DISPLIB problem")
        ->type_name("FILE.json");
    addHorizonOption(command, options.choice);
}

void addSolveOptions(CLI::App& command, SolveOptions& options)
{
    command.add_option("PROBLEM", options.problem, "In DISPLIB's JSON format")->required()->type_name("");
    const auto setTimeLimit = [&options](Text text) {
        options.timeLimit.emplace(parseNumber(text).value_or(0));
        if (*options.timeLimit <= 0s || *options.timeLimit > 1'000'000s) {
            throw CLI::ValidationError("--time-limit", fmt::format("\"{}\" is not above 0 and up to 1000000", text));
        }
    };
    const auto setEffort = [&options](Text text) {
        options.budget.effort = wholeNumber<std::int64_t>("--effort", text);
    };
    const auto setMethod = [&options](Text name) { options.method = solver::methodNamed(name).value(); };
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

void addDeskOptions(CLI::App& command, DeskCommandOptions& options)
{
    addRunOptions(command, options);
    CLI::Option* scenario = command.get_option("SCENARIO");
    command.get_option("--speed")->description("Lab time over wall time; 1 by default");
    command.get_option("--json")->description("Prints the summary as JSON on quitting");
    addTimeOption(command, options.at, "Runs flat out to this time, and pauses")->needs(scenario);
    command.add_option("--screenshot", options.screenshot, "Then saves the window and exits")->type_name("FILE.png");
    const auto isSize = [](Text text) {
        const auto sides = split(text, 'x');
        const auto isSide = [](std::string_view side) {
            return parseCount(side) >= 200U && parseCount(side) <= 10000U;
        };
        return sides.size() == 2 && std::ranges::all_of(sides, isSide)
                   ? ""
                   : fmt::format("\"{}\" is not a size such as 1366x768", text);
    };
    command.add_option("--size", options.size, "Of the window")->type_name("WIDTHxHEIGHT")->check(isSize);
    command.add_option("--language", options.language, "In place of the one last chosen")
        ->check(CLI::IsMember({"en", "de"}));
    command.add_option("--theme", options.theme, "In place of the one last chosen")
        ->check(CLI::IsMember({"dark", "light"}));
    command.add_option("--show", options.shown, "Brings up a panel, a station or a train")
        ->type_name("NAME")
        ->allow_extra_args(false)
        ->needs(scenario);
    command.add_flag("--propose", options.proposes, "A built-in dispatcher waits for you to accept its measures");
    command.add_flag("--commission", options.commissions, "Opens the page for testing the railway's parts")
        ->needs(scenario);
    command.add_flag("--trainee", options.trainee, "Hides the delays and the instructor's controls");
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
    const auto setTime = [&options](Text text) {
        options.time = seconds(parseNumber(text).value_or(0));
        if (options.time <= Seconds() || options.time > seconds(1e6)) {
            throw CLI::ValidationError("--time", fmt::format("\"{}\" is not above 0 and up to 1000000", text));
        }
    };
    auto* time = command.add_option_function<std::string>("--time", setTime, "Takes this long, with the least energy")
                     ->type_name("SECONDS");
    const auto setStrategy = [&options](Text name) { options.strategy = enumNamed<Strategy>(strategyNames, name); };
    command.add_option_function<std::string>("--strategy", setStrategy, "For that time; optimal by default")
        ->check(isOneOf(strategyNames))
        ->needs(time);
    command.add_option("--plot", options.plot, "Draws speed over distance")->type_name("FILE.svg");
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

void addReplayOptions(CLI::App& command, ReplayOptions& options)
{
    command.add_option("DIR", options.folder, "A run's folder")->required()->type_name("");
    CLI::Option* takeOver = addTimeOption(command, options.takeOverAt,
                                          "From then on, --dispatcher goes on in place of the journal", "--take-over");
    std::vector<std::string> kinds(dispatchMethodNames.begin(), dispatchMethodNames.end());
    kinds.insert(kinds.begin(), "none");
    const auto setMethod = [&options](Text name) {
        options.builtIn =
            name == "none" ? std::nullopt : std::optional(BuiltInDispatcher::Setting{dispatchMethodNamed(name)});
    };
    command.add_option_function<std::string>("--dispatcher", setMethod, "none by default")
        ->check(CLI::IsMember(kinds))
        ->needs(takeOver);
    addSpeedOption(command, options.speed, "max by default");
    command.add_option("--out", options.out, "Writes the replay's folder")->type_name("DIR");
    command.add_flag("--force", options.force, "Replaces a run that is already in that folder");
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

void addStudyOptions(CLI::App& command, StudyOptions& options)
{
    StudyDesign& design = options.design;
    const auto list = [&](Text name, Text help) {
        return command.add_option(name, help)->delimiter(',')->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    };
    command.add_option("SCENARIO", options.scenarios, "Scenario files, their folders, or bundled names")
        ->required()
        ->type_name("");
    auto* dispatchers =
        list("--dispatchers", "none, built-in ones, and names from --command")->required()->type_name("A,B");
    auto* commands = command.add_option(
        "--command",
        "Starts an external dispatcher for each run. {address}, {host}, {port} and {scenario} are filled in");
    commands->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)->type_name("NAME=COMMAND");
    auto* cases = list("--cases", "Delay cases or tables; all of each scenario by default")->type_name("all|A,B");
    command.add_option("--draws", design.draws, "So many drawn cases in their place")
        ->check(CLI::Range(1, 10'000'000))
        ->type_name("N")
        ->excludes(cases);
    addSeedOption(command, design.seed, "Of the first draw; 1 by default");
    auto* advice =
        list("--advice", "Each with each dispatcher, and with any :KEY=VALUE of its own; none by default")
            ->check([](Text each) { return isOneOf(AdviceSettings::kindNames)(each.substr(0, each.find(':'))); })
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
        "--shard", [&options](Text text) { options.shard = shardOf(text); }, "Only this part, for raillab merge");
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
        options.cases = cases->results();
        std::erase(options.cases, "all");
    });
}

void addMergeOptions(CLI::App& command, ReportOptions& options)
{
    command.add_option("DIR", options.folders, "Every shard of a study")->required()->type_name("");
    command.add_option("--out", options.out, "The whole study's folder")->required()->type_name("DIR");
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
