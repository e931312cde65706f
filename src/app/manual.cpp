#include "manual.h"

#include "raillab/core/text.h"
#include "raillab/evaluation/journal.h"
#include "raillab/formats/open_scenario.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace raillab {
namespace {

constexpr std::string_view manualEnd = R"(.SH EXIT STATUS
0 when done, 1 if the job ran and failed, and 2 for bad usage or input.
.SH FILES
.TP
.I $XDG_CONFIG_HOME/raillab/desk.ini
The desk's settings.
.TP
.I $XDG_DATA_HOME/raillab/runs
Runs on the desk or on hardware, unless \-\-out names a folder.
.TP
.I $XDG_STATE_HOME/raillab/raillab.log
The log.
.SH EXAMPLES
.nf
raillab desk
raillab run elva/concept\-2 \-\-delays case\-03 \-\-dispatcher auto
.fi
.SH SEE ALSO
The full manual is in share/doc/raillab, and commented settings are in share/raillab/config.
)";

constexpr std::string_view completionScript = R"(_raillab() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} words=
    if ((COMP_CWORD == 1)); then
        words="--help --version {}"
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{}        esac
    else
        case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}}" in
{}        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _raillab raillab
)";

std::string roff(std::string_view text)
{
    return "\\&" + replaced(replaced(text, "\\", "\\e"), "-", "\\-");
}

/// CLI11 ends a type's name in its choices, as in `TEXT:{a,b}`.
std::string choicesOf(const CLI::Option& option)
{
    const std::string type = option.get_type_name();
    const std::size_t brace = type.find('{');
    return brace == std::string::npos ? "" : type.substr(brace + 1, type.find('}') - brace - 1);
}

} // namespace

std::string manualPageOf(const CLI::App& program)
{
    std::string page =
        fmt::format(".TH RAILLAB 1 \"\" \"RailLab {}\"\n.SH NAME\nraillab \\- operate a railway lab\n"
                    ".SH SYNOPSIS\n.B raillab\n.I COMMAND\n[OPTIONS]\n.SH DESCRIPTION\n{}\n.SH COMMANDS\n",
                    programVersion(), roff(program.get_description()));
    for (const CLI::App* command : program.get_subcommands({})) {
        page += fmt::format(".SS {}\n{}.\n", command->get_name(), roff(command->get_description()));
        for (const CLI::Option* option : command->get_options()) {
            const std::string type = option->get_type_name();
            const std::string choices = replaced(choicesOf(*option), ",", "|");
            const std::string value = choices.empty() ? type.substr(0, type.find(":INT")) : choices;
            if (option != command->get_help_ptr()) {
                page += fmt::format(".TP\n\\fB{}\\fR {}\n{}.\n", roff(option->get_name()),
                                    option->get_expected_max() > 0 ? roff(value.substr(0, value.find(":FLOAT"))) : "",
                                    roff(option->get_description()));
            }
        }
    }
    return page.append(manualEnd);
}

std::string bashCompletionOf(const CLI::App& program)
{
    const std::string bundled = fmt::to_string(fmt::join(bundledScenarios(bundledFolder()), " "));
    const auto branch = [](const std::string& pattern, std::string_view words) {
        return words.empty() ? "" : fmt::format("        \"{}\") words=\"{}\" ;;\n", pattern, trimmed(words));
    };
    std::string commands;
    std::string options;
    std::string values;
    for (const CLI::App* command : program.get_subcommands({})) {
        const std::string& name = command->get_name();
        std::string own;
        for (const CLI::Option* option : command->get_options()) {
            own += option->nonpositional() ? option->get_name() + ' ' : "";
            values += option->get_name() == "SCENARIO"
                          ? branch(fmt::format("{0} {0}", name), bundled)
                          : branch(name + ' ' + option->get_name(), replaced(choicesOf(*option), ",", " "));
        }
        commands += name + ' ';
        options += branch(name, own);
    }
    return fmt::format(completionScript, trimmed(commands), options, values);
}

} // namespace raillab
