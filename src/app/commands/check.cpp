#include "commands.h"
#include "findings.h"
#include "raillab/core/text.h"
#include "raillab/dispatch/impossible_times.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/open_data.h"
#include "raillab/traffic/binding_limit.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <set>

namespace raillab {
namespace {

/// Conflicts and impossible times are no faults: such a timetable runs, late.
struct Findings {
    Census census;
    std::vector<std::string> lines;
    Json lists = Json::object();
};

void addImpossibleTimes(Findings& findings, const Scenario& scenario, const WorkingPlan& plan)
{
    const auto times = impossibleTimesOf(plan);
    findings.census.emplace_back("impossible_times", times.size());
    Json& list = findings.lists["impossible_time_list"] = Json::array();
    for (const auto& [kind, id, call, allowed, needed] : times) {
        const Run& run = scenario.timetable.runs[id];
        const auto code = [&](std::size_t index) {
            return scenario.network->infrastructure[run.calls[index].station].code;
        };
        using enum ImpossibleTime::Kind;
        const std::string what = kind == Running ? fmt::format("to run from {} to {}", code(call - 1), code(call))
                                 : kind == Dwell
                                     ? "to stop at " + code(call)
                                     : fmt::format("from its vehicle's last run until it is due at {}", code(call));
        const std::string cause = kind == Running ? describeBindingLimit(plan, id, call) : "";
        findings.lines.push_back(fmt::format("{}:{}: impossible time: {} has {:.0f} s {}, but needs {:.0f} s{}{}",
                                             scenario.timetable.file, run.calls[call].line, run.number,
                                             allowed.seconds(), what, needed.seconds(), cause.empty() ? "" : "; ",
                                             cause));
        list.push_back({{"kind", kind == Running ? "running"
                                 : kind == Dwell ? "dwell"
                                                 : "turnaround"},
                        {"train", run.number},
                        {"station", code(call)},
                        {"line", run.calls[call].line},
                        {"allowed_s", toJson(allowed)},
                        {"needed_s", toJson(needed)},
                        {"cause", cause}});
    }
}

/// That of the call which the train that is hindered, or else the other, is heading for.
int lineOf(const Timetable& timetable, const Forecast& forecast, const Conflict& conflict)
{
    const auto run = conflict.second.run ? conflict.second.run : conflict.first.run;
    if (!run) {
        return 0;
    }
    const auto& calls = forecast.runs[*run].calls;
    const auto next = std::find_if(calls.begin(), std::prev(calls.end()),
                                   [&](const CallResult& call) { return call.departure >= conflict.begin; });
    return timetable.runs[*run].calls[static_cast<std::size_t>(next - calls.begin())].line;
}

void addConflicts(Findings& findings, const Scenario& scenario, const WorkingPlan& plan)
{
    const Forecast forecast = forecastOf(TrafficState(scenario, plan));
    findings.census.emplace_back("conflicts", forecast.conflicts.size());
    findings.lists["conflict_list"] = toJson(scenario, forecast.conflicts);
    for (const Conflict& conflict : forecast.conflicts) {
        findings.lines.push_back(fmt::format("{}:{}: conflict: {}", scenario.timetable.file,
                                             lineOf(scenario.timetable, forecast, conflict),
                                             describe(scenario, conflict)));
    }
}

/// For a file that has no meaning without a layout; otherwise null.
const char* optionFor(const Source& source)
{
    const auto lines = split(std::string_view(source.text).substr(0, 1U << 20U), '\n');
    const auto has = [&](std::initializer_list<std::string_view> starts) {
        return std::ranges::find_first_of(lines, starts, [](std::string_view line, std::string_view start) {
                   return line.starts_with(start);
               }) != lines.end();
    };
    return has({"bus =", "profile =", "z21 ="}) ? "--hardware FILE"
           : has({"[[fault]]", "lost_percent"}) ? "--faults FILE"
           : has({"kind,name,", "kind;name;"})  ? "--set hardware.addresses=FILE"
                                                : nullptr;
}

/// A layout is a scenario by itself, so it also has the errors that `import` and `run` would find in it.
Census checkAlone(const Source& source, const ScenarioOptions& options, Diagnostics& diagnostics)
{
    Diagnostics own;
    Census census = checkFile(source, own);
    Diagnostics asScenario;
    if (own.errorCount() == 0 && std::ranges::count(kindsOf(source, asScenario), FileKind::Track) > 0) {
        std::ignore = openScenario(options.scenario, options.choice, asScenario);
    }
    std::set<std::string> errors;
    for (const Diagnostic& each : asScenario.all()) {
        if (each.severity == Diagnostic::Severity::Error) {
            diagnostics.error(each.place, each.cause);
            errors.insert(each.cause);
        }
    }
    for (const auto& [severity, place, cause] : own.all()) {
        using enum Diagnostic::Severity;
        if (!errors.contains(cause)) {
            (diagnostics.*(severity == Error     ? &Diagnostics::error
                           : severity == Warning ? &Diagnostics::warn
                                                 : &Diagnostics::note))(place, cause);
        }
    }
    return census;
}

Findings check(const ScenarioOptions& options, Diagnostics& diagnostics)
{
    const auto openData = openDataKindOf(options.scenario);
    if (openData == OpenData::Feed && options.choice.companions.empty()) {
        return {checkFeed(options.scenario, options.choice, diagnostics)};
    }
    if (std::error_code ignored; !openData && std::filesystem::is_regular_file(options.scenario, ignored)) {
        const auto source = InputFiles().read(options.scenario, diagnostics);
        if (const char* option = source ? optionFor(*source) : nullptr) {
            diagnostics.error(
                source->at(0),
                fmt::format("it can be checked only with its scenario: raillab check SCENARIO {}", option));
            return {};
        }
        if (!source ||
            (!isScenarioFile(*source) && options.choice.companions.empty() && options.choice.timetable.empty())) {
            return {source ? checkAlone(*source, options, diagnostics) : Census()};
        }
    }
    const auto open = openScenario(options.scenario, options.choice, diagnostics);
    if (!open) {
        return {};
    }
    const Scenario& scenario = open->loaded.scenario;
    Findings findings{censusOf(scenario.network->infrastructure)};
    findings.census.insert(findings.census.end(),
                           {{"vehicles", scenario.network->fleet.size()}, {"runs", scenario.timetable.runs.size()}});
    addConflicts(findings, scenario, open->plan);
    addImpossibleTimes(findings, scenario, open->plan);
    return findings;
}

Json toJson(const Findings& findings, const Diagnostics& diagnostics)
{
    Json json;
    for (const auto& [name, count] : findings.census) {
        json[name] = count;
    }
    json["faults"] = toJson(diagnostics);
    json.update(findings.lists);
    return json;
}

} // namespace

ExitStatus checkCommand(const ScenarioOptions& options)
{
    Diagnostics diagnostics;
    Findings findings = check(options, diagnostics);
    if (diagnostics.errorCount() > 0) {
        findings = {};
    }
    findings.census.insert(findings.census.end(), {{"errors", diagnostics.errorCount()},
                                                   {"warnings", diagnostics.count(Diagnostic::Severity::Warning)}});
    printDiagnostics(diagnostics);
    if (options.json) {
        printJson(toJson(findings, diagnostics));
    } else {
        for (const std::string& line : findings.lines) {
            fmt::print("{}\n", line);
        }
        for (const auto& [name, count] : findings.census) {
            fmt::print("{:<20}{:>6}\n", name, count);
        }
    }
    return diagnostics.errorCount() > 0 ? ExitStatus::BadInput : ExitStatus::Done;
}

} // namespace raillab
