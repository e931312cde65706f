#include "common_options.h"

#include "map_options.h"

namespace raillab {

CLI::IsMember isOneOf(std::span<const std::string_view> names)
{
    return CLI::IsMember(std::vector<std::string>(names.begin(), names.end()));
}

CLI::Option* addSettingOption(CLI::App& command, ScenarioChoice& choice, OptionText name, OptionText key,
                              OptionText help)
{
    return command.add_option_function<std::string>(
        name, [&choice, key](OptionText value) { choice.settings.push_back(key + '=' + value); }, help);
}

void addScenarioOptions(CLI::App& command, ScenarioOptions& options, OptionText scenarioHelp)
{
    ScenarioChoice& choice = options.choice;
    command.add_option("SCENARIO", options.scenario, scenarioHelp)->required()->type_name("");
    command.add_option("FILE", choice.companions, "With infrastructure: its timetable, vehicles and delays")
        ->type_name("");
    command.add_option("--timetable", choice.timetable, "CSV, XML-KSS or railML, in place of the scenario's")
        ->type_name("FILE");
    addSettingOption(command, choice, "--day", "day", "Of a timetable with days of operation; by default the busiest")
        ->type_name("YYYY-MM-DD");
    const auto setProtection = [&choice](OptionText text) {
        choice.settings.push_back(fmt::format("derive_protection={}", text == "derived"));
    };
    command
        .add_option_function<std::string>("--protection", setProtection,
                                          "Overlaps and flank protection for a layout without any; imports derive them")
        ->check(CLI::IsMember({"derived", "given"}));
    addMapOptions(command, choice);
    command.add_option("--set", choice.settings, "Replaces a setting of the scenario, as in draw.scale=5")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_flag("--json", options.json, "Prints one JSON object in place of the table");
}

CLI::Option* addSeedOption(CLI::App& command, std::uint64_t& seed, OptionText help)
{
    const auto setSeed = [&seed](OptionText text) { seed = wholeNumber<std::uint64_t>("--seed", text); };
    return command.add_option_function<std::string>("--seed", setSeed, help)->type_name("N");
}

void addDelayOptions(CLI::App& command, ScenarioChoice& choice)
{
    command.add_option("--delays", choice.delays, "A table, a case such as case-03, draw or none")->type_name("DELAYS");
    command
        .add_option("--disruptions", choice.disruptions, "A table of closures, failures and breakdowns, draw or none")
        ->type_name("FILE");
    command.add_option("--passengers", choice.passengers, "A table of their origins, destinations, times and counts")
        ->type_name("FILE");
    addSeedOption(command, choice.seed, "For what is drawn, and --faults; 1 by default");
}

void addHorizonOption(CLI::App& command, ScenarioChoice& choice)
{
    const auto setHorizon = [&choice](OptionText text) {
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

CLI::Option* addTimeOption(CLI::App& command, std::optional<LabTime>& time, OptionText help, OptionText name)
{
    const auto setTime = [&time, name](OptionText text) {
        time = parseClock(text);
        if (!time) {
            throw CLI::ValidationError(name, fmt::format("\"{}\" is not a time such as 06:46:00", text));
        }
    };
    return command.add_option_function<std::string>(name, setTime, help)->type_name("HH:MM:SS");
}

void addSpeedOption(CLI::App& command, std::optional<double>& speed, OptionText help)
{
    const auto setSpeed = [&speed](OptionText text) {
        speed = text == "max" ? std::numeric_limits<double>::infinity() : parseNumber(text).value_or(0);
        if (speed <= 0) {
            throw CLI::ValidationError("--speed", fmt::format("\"{}\" is neither max nor a factor above 0", text));
        }
    };
    command.add_option_function<std::string>("--speed", setSpeed, "Lab time over wall time; " + help)
        ->type_name("max|FACTOR");
}

void addRailwayOptions(CLI::App& command, ScenarioChoice& choice, OptionText busOption)
{
    const auto check = [](OptionText option, OptionText text) {
        const auto address = parseBusAddress(text);
        if (!address) {
            throw CLI::ValidationError(option, address.error().reason);
        }
        return address->kind != BusAddress::Kind::Virtual;
    };
    const auto setBus = [=, &choice](OptionText text) {
        if (check(busOption, text) || !choice.hardware.empty()) {
            choice.settings.push_back("hardware.bus=" + text);
        }
    };
    const auto setZ21 = [=, &choice](OptionText text) {
        check("--z21", "z21:" + text);
        choice.settings.push_back("hardware.z21=" + text);
    };
    command.add_option("--hardware", choice.hardware, "The railway's settings, as in config/hardware.toml")
        ->type_name("FILE");
    command
        .add_option_function<std::string>(
            busOption, setBus,
            "virtual, can:PLUGIN:INTERFACE, udp:HOST:PORT, tcp:HOST:PORT, z21:HOST, dcc-ex:HOST or dcc-ex:/DEVICE")
        ->type_name("BUS");
    command
        .add_option_function<std::string>("--z21", setZ21, "The Z21 that drives the trains; without one, the bus does")
        ->type_name("HOST:PORT");
}

void addFaultsOption(CLI::App& command, ScenarioChoice& choice)
{
    command.add_option("--faults", choice.faults, "Makes the virtual lab fail, as in config/faults.toml")
        ->type_name("FILE");
}

} // namespace raillab
