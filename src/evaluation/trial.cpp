#include "raillab/evaluation/trial.h"

#include "raillab/evaluation/run_score.h"
#include "raillab/evaluation/summary.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace raillab {
namespace {

using Row = nlohmann::json;

Row figure(std::optional<double> value)
{
    return value ? Row(std::round(*value * 1000) / 1000 + 0.0) : Row();
}

Row figure(std::optional<Seconds> time)
{
    return time ? figure(time->seconds()) : Row();
}

std::optional<double> figureIn(const Row& row, const char* key)
{
    return row.value(key, Row()).is_null() ? std::nullopt : std::optional(row.at(key).get<double>());
}

std::optional<Seconds> secondsIn(const Row& row, const char* key)
{
    const auto value = figureIn(row, key);
    return value ? std::optional(seconds(*value)) : std::nullopt;
}

Row runRow(const Trial& trial)
{
    Seconds starting;
    Energy energy;
    int stops = 0;
    for (const Trial::Train& train : trial.trains) {
        starting += train.startingDelay * train.weight;
        energy += train.energy.net();
        stops += train.unplannedStops;
    }
    const Capacity& capacity = trial.capacity;
    const bool hasSection = !trial.section.empty();
    return {{"scenario", trial.scenario},
            {"delays", trial.delays},
            {"dispatcher", trial.dispatcher},
            {"advice", trial.advice},
            {"failure", trial.failure},
            {"runs_planned", trial.trains.size()},
            {"runs_completed",
             std::ranges::count_if(trial.trains, [](const Trial::Train& each) { return each.finalDelay.has_value(); })},
            {"safety_violations", trial.safetyViolations},
            {"emergency_stops", trial.emergencyStops},
            {"messages_rejected", trial.messagesRejected},
            {"decisions", trial.decisions},
            {"unplanned_stops", stops},
            {"weighted_starting_delay_s", figure(starting)},
            {"weighted_final_delay_s", trial.failure.empty() ? figure(trial.weightedFinalDelay()) : Row()},
            {"energy_kwh", figure(energy.kwh())},
            {"section", trial.section},
            {"trains_per_hour", hasSection ? figure(capacity.trainsPerHour) : Row()},
            {"mean_speed_kmh", hasSection ? figure(capacity.meanSpeed.kmh()) : Row()},
            {"stability", figure(capacity.stability)},
            {"heterogeneity", figure(capacity.heterogeneity)},
            {"weighted_stop_delay_s", trial.failure.empty() ? figure(trial.weightedStopDelay()) : Row()},
            {"runs_cancelled", trial.runsCancelled},
            {"runs_shortened", trial.runsShortened},
            {"runs_stranded", trial.runsStranded},
            {"connections", trial.connections},
            {"connections_missed", trial.connectionsMissed},
            {"passenger_delay_s", figure(trial.passengerDelay)}};
}

Trial::Train trainIn(const Row& row)
{
    const auto* defaults = std::ranges::find(trainClasses(), row.at("class").get<std::string>(), &ClassDefaults::label);
    const auto finalDelay = secondsIn(row, "final_delay_s");
    EnergyBalance energy;
    for (const auto& [name, part] : EnergyBalance::parts()) {
        energy.*part = kilowatts(row.at(name)) * seconds(3600);
    }
    return {row.at("train"),
            trainClasses().at(static_cast<std::size_t>(defaults - trainClasses().begin())).trainClass,
            row.at("weight"),
            seconds(row.at("primary_delay_s")),
            seconds(row.at("starting_delay_s")),
            finalDelay,
            row.at("unplanned_stops"),
            energy,
            std::nullopt,
            secondsIn(row, "counted_final_delay_s").value_or(finalDelay.value_or(Seconds())),
            secondsIn(row, "stop_delay_s")};
}

} // namespace

Seconds Trial::weightedFinalDelay() const
{
    Seconds sum;
    for (const Train& train : trains) {
        sum += train.delay() * train.weight;
    }
    return sum;
}

std::optional<Seconds> Trial::weightedStopDelay() const
{
    Seconds sum;
    for (const Train& train : trains) {
        if (!train.stopDelay) {
            return std::nullopt;
        }
        sum += *train.stopDelay * train.weight;
    }
    return sum;
}

void Trial::takeFloorFrom(const Trial& alone)
{
    for (std::size_t i = 0; i < trains.size() && alone.trains.size() == trains.size(); ++i) {
        trains[i].floor = alone.trains[i].finalDelay;
    }
}

Trial::Train trainOf(const Results& results, RunId run)
{
    const Run& planned = results.scenario().timetable.runs[run];
    const Vehicle& vehicle = results.scenario().network->fleet[planned.vehicle];
    const auto finalDelay = results.finalDelay(run);
    return {planned.number,
            vehicle.trainClass,
            vehicle.weight,
            toSeconds(results.primaryDelay(run)),
            toSeconds(results.startingDelay(run)),
            finalDelay ? std::optional(toSeconds(*finalDelay)) : std::nullopt,
            results[run].unplannedStops,
            results[run].energy,
            std::nullopt,
            toSeconds(RunScore(results, run).finalDelay()),
            toSeconds(RunScore(results, run).stopDelay())};
}

Trial trialOf(const History& history)
{
    const Results& results = history.results();
    const Scenario& scenario = results.scenario();
    const Summary summary = summarise(results);
    Trial trial{.safetyViolations = summary.safetyViolations,
                .emergencyStops = summary.emergencyStops,
                .messagesRejected = summary.messagesRejected,
                .decisions = summary.decisions,
                .runsCancelled = summary.total.runsCancelled,
                .runsShortened = summary.total.runsShortened,
                .runsStranded = summary.total.runsStranded,
                .connections = summary.connections,
                .connectionsMissed = summary.connectionsMissed,
                .passengerDelay = summary.passengerDelay};
    // To strand runs in a disruption is a result, and is scored. On an ordinary day it is a fault.
    const int unfinished = summary.total.runsPlanned - summary.total.runsCompleted - trial.runsCancelled -
                           (scenario.disruptions.empty() ? 0 : trial.runsStranded);
    if (summary.safetyViolations > 0) {
        trial.failure = fmt::format("safety violations: {}", summary.safetyViolations);
    } else if (unfinished > 0) {
        trial.failure =
            fmt::format("only {} of {} runs were completed", summary.total.runsCompleted, summary.total.runsPlanned);
    }
    for (const RunId run : scenario.timetable.runs.ids()) {
        trial.trains.push_back(trainOf(results, run));
    }
    for (const auto& [parties, time] : history.waits()) {
        trial.waits.push_back({scenario.timetable.runs[parties.first].number, parties.second, time});
    }
    if (const auto sections = lineSectionsOf(scenario.timetable); !sections.empty()) {
        trial.section = nameOf(scenario.network->infrastructure, sections.front());
        trial.capacity = capacityOf(transitsOf(history, sections.front()));
    }
    return trial;
}

Trial::AnswerTimes answerTimesOf(std::vector<Seconds> times)
{
    std::ranges::sort(times);
    return times.empty() ? Trial::AnswerTimes()
                         : Trial::AnswerTimes{times.size(), times[times.size() / 2], times[times.size() * 99 / 100],
                                              times.back()};
}

std::string toJson(const Trial& trial)
{
    Row json{{"runs", Row::array({runRow(trial)})},
             {"trains", Row::array()},
             {"waits", Row::array()},
             {"answer_times", Row::array()}};
    for (const Trial::Train& train : trial.trains) {
        json["trains"].push_back({{"train", train.number},
                                  {"class", defaultsOf(train.trainClass).label},
                                  {"weight", train.weight},
                                  {"primary_delay_s", figure(train.primaryDelay)},
                                  {"starting_delay_s", figure(train.startingDelay)},
                                  {"final_delay_s", figure(train.finalDelay)},
                                  {"unplanned_stops", train.unplannedStops},
                                  {"energy_kwh", figure(train.energy.net().kwh())},
                                  {"counted_final_delay_s", figure(train.delay())},
                                  {"stop_delay_s", figure(train.stopDelay)}});
        for (const auto& [name, part] : EnergyBalance::parts()) {
            json["trains"].back()[name] = figure((train.energy.*part).kwh());
        }
    }
    for (const auto& [train, holder, time] : trial.waits) {
        json["waits"].push_back({{"train", train}, {"held_by", holder}, {"waiting_s", figure(time)}});
    }
    if (const auto& [count, median, nearlyAll, slowest] = trial.answerTimes; count > 0) {
        json["answer_times"].push_back({{"answers", count},
                                        {"median_s", figure(median)},
                                        {"p99_s", figure(nearlyAll)},
                                        {"slowest_s", figure(slowest)}});
    }
    return json.dump(-1, ' ', false, Row::error_handler_t::replace);
}

Trial trialFromJson(std::string_view text)
{
    const Row json = Row::parse(text);
    const Row& run = json.at("runs").at(0);
    Trial trial{run.at("scenario"),
                run.at("delays"),
                run.at("dispatcher"),
                run.at("advice"),
                run.at("failure"),
                {},
                {},
                run.at("safety_violations"),
                run.at("emergency_stops"),
                run.at("messages_rejected"),
                run.at("decisions"),
                run.at("section"),
                {figureIn(run, "trains_per_hour").value_or(0), kmh(figureIn(run, "mean_speed_kmh").value_or(0)),
                 figureIn(run, "stability"), figureIn(run, "heterogeneity")}};
    const auto count = [&](const char* key) { return static_cast<int>(figureIn(run, key).value_or(0)); };
    trial.runsCancelled = count("runs_cancelled");
    trial.runsShortened = count("runs_shortened");
    trial.runsStranded = count("runs_stranded");
    trial.connections = static_cast<std::size_t>(count("connections"));
    trial.connectionsMissed = static_cast<std::size_t>(count("connections_missed"));
    trial.passengerDelay = secondsIn(run, "passenger_delay_s");
    std::ranges::transform(json.at("trains"), std::back_inserter(trial.trains), trainIn);
    for (const Row& row : json.at("waits")) {
        trial.waits.push_back({row.at("train"), row.at("held_by"), seconds(row.at("waiting_s"))});
    }
    for (const Row& row : json.at("answer_times")) {
        trial.answerTimes = {row.at("answers"), seconds(row.at("median_s")), seconds(row.at("p99_s")),
                             seconds(row.at("slowest_s"))};
    }
    return trial;
}

} // namespace raillab
