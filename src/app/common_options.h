#pragma once

#include "commands.h"
#include "raillab/core/text.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <charconv>

namespace raillab {

using OptionText = const std::string&;

inline constexpr const char* anyScenario =
    "A scenario file, its folder, a bundled name such as elva/concept-2, or infrastructure";

template <std::integral Number>
Number wholeNumber(OptionText option, OptionText text)
{
    Number number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || text.starts_with('-')) {
        throw CLI::ValidationError(option, fmt::format("\"{}\" is not a whole number from 0 up", text));
    }
    return number;
}

CLI::IsMember isOneOf(std::span<const std::string_view> names);
/// It is short for `--set KEY=VALUE`.
CLI::Option* addSettingOption(CLI::App& command, ScenarioChoice& choice, OptionText name, OptionText key,
                              OptionText help);
void addScenarioOptions(CLI::App& command, ScenarioOptions& options, OptionText scenarioHelp);
CLI::Option* addSeedOption(CLI::App& command, std::uint64_t& seed, OptionText help);
void addDelayOptions(CLI::App& command, ScenarioChoice& choice);
void addHorizonOption(CLI::App& command, ScenarioChoice& choice);
CLI::Option* addTimeOption(CLI::App& command, std::optional<LabTime>& time, OptionText help, OptionText name = "--at");
void addSpeedOption(CLI::App& command, std::optional<double>& speed, OptionText help);
/// `busOption` and `--z21` are short for settings of the hardware file.
void addRailwayOptions(CLI::App& command, ScenarioChoice& choice, OptionText busOption = "--field");
void addFaultsOption(CLI::App& command, ScenarioChoice& choice);

} // namespace raillab
