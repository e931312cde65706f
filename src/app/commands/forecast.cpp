#include "commands.h"
#include "findings.h"
#include "raillab/core/text.h"
#include "raillab/dispatch/dispatcher.h"
#include "raillab/dispatch/multi_scale.h"
#include "raillab/formats/displib_file.h"
#include "raillab/formats/message_log.h"
#include "raillab/formats/output_file.h"
#include "raillab/queries/informant.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

void tell(TrafficState& traffic, const ForecastOptions& options, Diagnostics& diagnostics)
{
    const auto source = options.messages.empty() ? std::nullopt : InputFiles().read(options.messages, diagnostics);
    const LabTime until = options.at ? meantFrom(traffic.now(), *options.at) : LabTime::max();
    for (const auto& [line, time, message] :
         source ? readMessageLog(*source, diagnostics) : std::vector<LoggedMessage>()) {
        if (time > until) {
            continue;
        }
        traffic.advanceTo(time.value_or(traffic.now()));
        if (const auto taken = traffic.receive(message); !taken) {
            diagnostics.warn(source->at(line), taken.error().reason);
        }
    }
    traffic.advanceTo(options.at ? until : traffic.now());
}

MultiScale::Result forecastAtScale(const OpenScenario& open, const TrafficState& traffic,
                                   const ForecastOptions& options)
{
    if (options.scale == "micro") {
        return {{Table<StationId, Detail>(traffic.network().infrastructure.stations().size())}, forecastOf(traffic)};
    }
    const MultiScale model(open.loaded.scenario, open.plan);
    return options.scale == "mixed"
               ? model.mixed(traffic, options.budgetPercent / 100.0)
               : model.uniform(traffic, enumNamed<Detail>(ForecastOptions::scaleNames, options.scale));
}

Json scalesOf(const Infrastructure& infrastructure, const Scale& scale)
{
    Json scales = Json::object();
    for (const StationId station : infrastructure.stations().ids()) {
        scales[infrastructure[station].code] =
            ForecastOptions::scaleNames.at(static_cast<std::size_t>(scale.stations[station]));
    }
    return scales;
}

Json toJson(std::optional<LabTime> time)
{
    return time ? Json(secondsSinceMidnight(*time)) : Json();
}

Json callsOf(const Scenario& scenario, const Forecast& forecast)
{
    Json list = Json::array();
    for (const RunId id : forecast.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            const auto& [arrival, departure, track] = forecast.runs[id].calls[call];
            list.push_back({{"train", run.number},
                            {"station", scenario.network->infrastructure[run.calls[call].station].code},
                            {"arrival_s", toJson(arrival)},
                            {"departure_s", toJson(departure)},
                            {"track", track}});
        }
    }
    return list;
}

Json blockingTimesOf(const Scenario& scenario, const Forecast& forecast)
{
    Json list = Json::array();
    for (const VehicleId vehicle : forecast.stairways.ids()) {
        for (const BlockingTime& time : forecast.stairways[vehicle]) {
            list.push_back({{"vehicle", scenario.network->fleet[vehicle].name},
                            {"train", nameOf(scenario, {vehicle, forecast.vehicles[vehicle].runOf(time)})},
                            {"circuit", scenario.network->infrastructure.label(time.circuit)},
                            {"is_overlap", time.isOverlap}});
            for (const auto& [key, instant] : {std::pair("begin_s", time.begin),
                                               {"set_up_s", time.setUp},
                                               {"watching_s", time.watching},
                                               {"approach_s", time.approach},
                                               {"running_s", time.running},
                                               {"clearing_s", time.clearing},
                                               {"end_s", time.end}}) {
                list.back()[key] = raillab::toJson(instant);
            }
        }
    }
    return list;
}

void printTable(const Scenario& scenario, const Forecast& forecast, LabTime now)
{
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    fmt::print("{} at {}\n\n{:<14}{:<30}{}\n", scenario.name, formatClock(now), "Train", "Next call, time and delay",
               "Last call");
    for (const RunId id : forecast.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        const auto& [calls, blockedBy] = forecast.runs[id];
        const auto cell = [&, &calls = calls](std::size_t call) {
            const bool isArrival = calls[call].arrival >= now || !run.calls[call].departure;
            const auto time = isArrival ? calls[call].arrival : calls[call].departure;
            const LabTime planned = isArrival ? run.calls[call].firstTime() : run.calls[call].lastTime();
            const std::string& code = infrastructure[run.calls[call].station].code;
            return time
                       ? fmt::format("{:<7}{} {:>8}", code, formatClock(*time + 500ms), formatDuration(*time - planned))
                       : code;
        };
        std::size_t next = 0;
        while (next < calls.size() && (calls[next].departure ? calls[next].departure : calls[next].arrival) < now &&
               (calls[next].departure || !blockedBy)) {
            ++next;
        }
        if (next < calls.size()) {
            fmt::print("{:<14}{:<30}{}\n", run.number, cell(next),
                       blockedBy ? "no way past " + infrastructure.label(*blockedBy) : cell(calls.size() - 1));
        }
    }
    fmt::print("\nConflicts: {}\n", forecast.conflicts.size());
    for (const Conflict& conflict : forecast.conflicts) {
        fmt::print("{}\n", describe(scenario, conflict));
    }
}

std::string versioned(query::Json document)
{
    document["version"] = query::version;
    return document.dump(2, ' ', false, query::Json::error_handler_t::replace) + '\n';
}

bool writeProblem(const PosedProblem& posed, const ForecastOptions& options)
{
    const auto write = [](const std::filesystem::path& path, const std::string& text) {
        const auto written = path.empty() ? Done{} : writeFile(path, text);
        if (!written) {
            printError(path, written.error().reason);
        }
        return static_cast<bool>(written);
    };
    return write(options.problem, toDisplib(posed.problem())) &&
           write(options.names, versioned(query::namesDocument(posed)));
}

ExitStatus printMeasures(const PosedProblem& posed, const Settings& settings, const ForecastOptions& options)
{
    Diagnostics diagnostics;
    const auto source = InputFiles().read(options.solution, diagnostics);
    const auto solution = source ? readSolution(*source, diagnostics) : std::nullopt;
    const auto decisions = solution ? query::decisionsFor(posed, settings, *solution) : Refusal();
    if (solution && !decisions) {
        diagnostics.error({options.solution}, decisions.error().reason);
    }
    printDiagnostics(diagnostics);
    if (!decisions) {
        return ExitStatus::BadInput;
    }
    if (options.json) {
        fmt::print("{}", versioned(query::decisionsDocument(*decisions)));
        return ExitStatus::Done;
    }
    for (const Decision& decision : *decisions) {
        std::ranges::for_each(decision.measures, [](const Message& each) { fmt::print("{}\n", encode(each)); });
    }
    return ExitStatus::Done;
}

} // namespace

ExitStatus forecastCommand(const ForecastOptions& options)
{
    Diagnostics diagnostics;
    const auto open = openScenario(options.scenario, options.choice, diagnostics);
    std::optional<TrafficState> traffic;
    if (open) {
        tell(traffic.emplace(open->loaded.scenario, open->plan), options, diagnostics);
    }
    printDiagnostics(diagnostics);
    if (diagnostics.errorCount() > 0) {
        return ExitStatus::BadInput;
    }
    const Scenario& scenario = open->loaded.scenario;
    if (!options.problem.empty() || !options.names.empty() || !options.solution.empty()) {
        const PosedProblem posed(scenario, *traffic);
        if (!writeProblem(posed, options)) {
            return ExitStatus::BadInput;
        }
        if (!options.solution.empty()) {
            return printMeasures(posed, scenario.settings, options);
        }
    }
    const auto [scale, forecast] = forecastAtScale(*open, *traffic, options);
    Scenario changed = scenario;
    changed.timetable = traffic->planned();
    if (!options.json) {
        printTable(changed, forecast, traffic->now());
        return ExitStatus::Done;
    }
    Json blocked = Json::object();
    for (const RunId run : forecast.runs.ids()) {
        if (const auto circuit = forecast.runs[run].blockedBy) {
            blocked[changed.timetable.runs[run].number] = scenario.network->infrastructure.label(*circuit);
        }
    }
    printJson({{"time_s", secondsSinceMidnight(traffic->now())},
               {"conflicts", forecast.conflicts.size()},
               {"conflict_list", toJson(changed, forecast.conflicts)},
               {"blocked", blocked},
               {"scales", scalesOf(scenario.network->infrastructure, scale)},
               {"calls", callsOf(changed, forecast)},
               {"blocking_times", blockingTimesOf(changed, forecast)}});
    return ExitStatus::Done;
}

} // namespace raillab
