#include "common_options.h"
#include "options.h"

namespace raillab {
namespace {

/// `finish` looks at the options once all are read.
void addDispatcherOptions(CLI::App& command, SessionOptions& options, const std::function<void()>& finish)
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

    command.callback([=, &options] {
        const bool isLinked = *listen || *connect || *allow || options.lockstep;
        finish();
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

void addBrokerOptions(CLI::App& command, std::optional<BrokerAccess>& access)
{
    const auto setAddress = [&access](OptionText text) {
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
    const auto addFile = [&](OptionText name, std::filesystem::path BrokerAccess::*file, OptionText help) {
        const auto setFile = [&access, file](OptionText path) { (access ? *access : access.emplace()).*file = path; };
        return command.add_option_function<std::string>(name, setFile, help)->type_name("FILE")->needs(broker);
    };
    addFile("--broker-password-file", &BrokerAccess::passwordFile, "Its first line is the user's password");
    addFile("--broker-ca", &BrokerAccess::authority,
            "Who has signed the broker's certificate; by default the system's");
    CLI::Option* certificate = addFile("--broker-cert", &BrokerAccess::certificate, "The lab's own certificate");
    certificate->needs(
        addFile("--broker-key", &BrokerAccess::key, "Its key, without a passphrase")->needs(certificate));
}

} // namespace

void addRunOptions(CLI::App& command, RunOptions& options)
{
    addScenarioOptions(command, options, anyScenario);
    addDelayOptions(command, options.choice);
    command.get_option("SCENARIO")->required(false);
    addSpeedOption(command, options.speed,
                   "max by default, but 1 on hardware or for a dispatcher or broker not in lockstep");
    addDispatcherOptions(command, options, [&] {
        if (options.scenario.empty() && options.resume.empty() && command.get_name() == "run") {
            throw CLI::RequiredError("SCENARIO");
        }
    });
    addBrokerOptions(command, options.broker);
    addHorizonOption(command, options.choice);
    addRailwayOptions(command, options.choice);
    addFaultsOption(command, options.choice);
    CLI::Option* resume =
        command.add_option("--resume", options.resume, "Goes on with the run on hardware that this folder holds")
            ->type_name("DIR");
    command.add_flag("--afresh", options.startsAfresh, "Starts anew, though the last run on this railway was cut off")
        ->excludes(resume);
    command.add_flag("--track-is-clear", options.isTrackClear,
                     "Your word that the vehicles stand in their places, and that all other track is vacant");
    addSettingOption(command, options.choice, "--advice", "advice.kind", "Driving advice; none by default")
        ->check(isOneOf(AdviceSettings::kindNames));
    addSettingOption(command, options.choice, "--strategy", "advice.strategy",
                     "What trains do with spare time; cruising by default")
        ->check(isOneOf(strategyNames));
    command.add_option("--out", options.out, "Writes the run's folder")->type_name("DIR");
    command.add_flag("--force", options.force, "Replaces a run that is already in that folder");
}

void addDeskOptions(CLI::App& command, DeskCommandOptions& options)
{
    addRunOptions(command, options);
    CLI::Option* scenario = command.get_option("SCENARIO");
    command.get_option("--speed")->description("Lab time over wall time; 1 by default");
    command.get_option("--json")->description("Prints the summary as JSON on quitting");
    addTimeOption(command, options.at, "Runs flat out to this time, and pauses")->needs(scenario);
    command.add_option("--screenshot", options.screenshot, "Then saves the window and exits")->type_name("FILE.png");
    const auto isSize = [](OptionText text) {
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
    command.add_flag("--alone", options.showsAlone, "Closes all panels but those that --show names")->needs("--show");
    command.add_option("--graph", options.graphStations, "Lays the graph between two stations, or through three")
        ->type_name("STATION")
        ->expected(2, 3)
        ->needs(scenario);
    command.add_flag("--propose", options.proposes, "A built-in dispatcher waits for you to accept its measures");
    command.add_flag("--commission", options.commissions, "Opens the page for testing the railway's parts")
        ->needs(scenario);
    command.add_flag("--edit", options.edits, "Opens the timetable for editing")
        ->needs(scenario)
        ->excludes("--commission");
    command.add_flag("--edit-track", options.editsTrack, "Opens the lab editor, on an empty page without a scenario")
        ->excludes("--commission", "--edit");
    command.add_flag("--trainee", options.trainee, "Hides the delays and the instructor's controls");
}

void addReplayOptions(CLI::App& command, ReplayOptions& options)
{
    command.add_option("DIR", options.folder, "A run's folder")->required()->type_name("");
    CLI::Option* takeOver = addTimeOption(command, options.takeOverAt,
                                          "From then on, --dispatcher goes on in place of the journal", "--take-over");
    addDispatcherOptions(command, options, [] {});
    for (const char* option : {"--dispatcher", "--listen", "--connect", "--allow", "--lockstep"}) {
        command.get_option(option)->needs(takeOver);
    }
    command.get_option("--lockstep")->description("An external dispatcher takes over in lockstep even without it");
    const auto setTimeout = [&options](double time) { options.timeout = toDuration(seconds(time)); };
    command
        .add_option_function<double>("--timeout", setTimeout, "For its answers; by default the run's link.timeout_s")
        ->type_name("SECONDS")
        ->check(CLI::Range(0.01, 86400.0))
        ->needs(takeOver);
    command.add_flag("--check", options.checks, "Gives today's control the run's inputs, and compares what it does")
        ->excludes(takeOver);
    addSpeedOption(command, options.speed, "max by default");
    command.add_option("--out", options.out, "Writes the replay's folder")->type_name("DIR");
    command.add_flag("--force", options.force, "Replaces a run that is already in that folder");
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

} // namespace raillab
