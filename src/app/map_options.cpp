#include "map_options.h"

#include <unistd.h>

namespace raillab {
namespace {

std::array<Location, 2> parseArea(OptionText text)
{
    std::vector<double> degrees;
    for (const std::string_view part : split(text, ',')) {
        degrees.push_back(parseNumber(part).value_or(1000));
    }
    const auto rise = [&](std::size_t low, double most) {
        return -most <= degrees[low] && degrees[low] < degrees[low + 2] && degrees[low + 2] <= most;
    };
    if (degrees.size() != 4 || !rise(0, 180) || !rise(1, 90)) {
        throw CLI::ValidationError(
            "--area", fmt::format("\"{}\" is not west,south,east,north in degrees, such as 11.0,50.9,11.4,51.1", text));
    }
    return {{{degrees[1], degrees[0]}, {degrees[3], degrees[2]}}};
}

/// Silent for the first second. A terminal gets one line that changes, and a log a line every few seconds.
ImportProgress progressPrinter()
{
    using Clock = std::chrono::steady_clock;
    const bool isTerminal = isatty(STDERR_FILENO) == 1;
    return [isTerminal, due = std::optional<Clock::time_point>()](const std::string& file, double share) mutable {
        due = due.value_or(Clock::now() + 1s);
        if (Clock::now() >= due) {
            due = Clock::now() + (isTerminal ? 200ms : 3000ms);
            fmt::print(stderr, "Importing {}: {:.0f} %{}", printable(file), share * 100,
                       isTerminal ? "\x1b[K\r" : "\n");
        }
    };
}

} // namespace

void addMapOptions(CLI::App& command, ScenarioChoice& choice)
{
    MapChoice& map = choice.map;
    const std::string group = "With a map";
    choice.progress = progressPrinter();
    command
        .add_option_function<std::string>(
            "--area", [&map](OptionText text) { map.area = parseArea(text); }, "Takes only this part, in degrees")
        ->type_name("WEST,SOUTH,EAST,NORTH")
        ->group(group);
    // Each is called once, in this order.
    using Names = std::vector<std::string>;
    auto* corridor =
        command
            .add_option("--corridor", map.corridor, "Takes only the track along the shortest way between two stations")
            ->expected(2)
            ->allow_extra_args(false)
            ->type_name("STATION")
            ->group(group);
    command
        .add_option_function<Names>(
            "--via",
            [&map](const Names& names) {
                map.corridor.insert(map.corridor.end() - (map.corridor.empty() ? 0 : 1), names.begin(), names.end());
            },
            "A station on the corridor")
        ->allow_extra_args(false)
        ->needs(corridor)
        ->type_name("STATION")
        ->group(group);
    command
        .add_option_function<double>(
            "--reach", [&map](double reach) { map.corridorReach = metres(reach); },
            "Of the corridor to each side; 1000 by default")
        ->check(CLI::Range(100.0, 50000.0).description(""))
        ->needs(corridor)
        ->type_name("METRES")
        ->group(group);
    const auto include = [&map](const Names& names) {
        std::ranges::transform(names, std::back_inserter(map.extras), [](OptionText name) {
            return enumNamed<MapChoice::Extra>(MapChoice::extraNames, name);
        });
    };
    command.add_option_function<Names>("--include", include, "Track that is otherwise left out")
        ->check(isOneOf(MapChoice::extraNames))
        ->delimiter(',')
        ->allow_extra_args(false)
        ->group(group);
}

} // namespace raillab
