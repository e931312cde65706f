#include "raillab/evaluation/summary.h"

#include "raillab/core/text.h"
#include "raillab/evaluation/run_score.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>

namespace raillab {
namespace {

using Json = nlohmann::ordered_json;

void add(Score& score, const Results& results, RunId run, double weight)
{
    using enum RunScore::Status;
    const RunScore own(results, run);
    const Seconds atStart = toSeconds(results.startingDelay(run));
    const Seconds atEnd = toSeconds(own.finalDelay());
    ++score.runsPlanned;
    score.runsCompleted += own.status() == Made ? 1 : 0;
    score.runsCancelled += own.status() == Cancelled ? 1 : 0;
    score.runsStranded += own.status() == Stranded ? 1 : 0;
    score.runsShortened += own.isShortened() ? 1 : 0;
    score.runsPunctual += own.status() == Made && own.finalDelay() < punctualityLimit ? 1 : 0;
    score.stopDelay += toSeconds(own.stopDelay());
    score.weightedStopDelay += toSeconds(own.stopDelay()) * weight;
    score.unplannedStops += results[run].unplannedStops;
    score.startingDelay += atStart;
    score.finalDelay += atEnd;
    score.weightedStartingDelay += atStart * weight;
    score.weightedFinalDelay += atEnd * weight;
    score.energy += results[run].energy;
}

double rounded(double value)
{
    return std::round(value * 1000) / 1000;
}

Json toJson(const Score& score)
{
    Json json{{"runs_planned", score.runsPlanned},
              {"runs_completed", score.runsCompleted},
              {"runs_punctual", score.runsPunctual},
              {"starting_delay_s", rounded(score.startingDelay.seconds())},
              {"final_delay_s", rounded(score.finalDelay.seconds())},
              {"weighted_starting_delay_s", rounded(score.weightedStartingDelay.seconds())},
              {"weighted_final_delay_s", rounded(score.weightedFinalDelay.seconds())},
              {"unplanned_stops", score.unplannedStops},
              {"energy_kwh", rounded(score.energy.net().kwh())}};
    for (const auto& [name, part] : EnergyBalance::parts()) {
        json[name] = rounded((score.energy.*part).kwh());
    }
    json.update({{"runs_cancelled", score.runsCancelled},
                 {"runs_shortened", score.runsShortened},
                 {"runs_stranded", score.runsStranded},
                 {"stop_delay_s", rounded(score.stopDelay.seconds())},
                 {"weighted_stop_delay_s", rounded(score.weightedStopDelay.seconds())}});
    return json;
}

template <typename... Cells>
std::string tableRow(const Cells&... cells)
{
    std::string row = fmt::format("{:<9}{:>6}{:>10}{:>16} {:>12} {:>10}{:>17}{:>12} {:>11}", cells...);
    return row.erase(row.find_last_not_of(' ') + 1) + '\n';
}

std::string change(Seconds from, Seconds to)
{
    const auto difference = std::chrono::round<std::chrono::seconds>(toDuration(to - from));
    return (difference > 0s ? "+" : "") + formatDuration(difference);
}

std::string scoreRow(std::string_view label, const Score& score)
{
    return tableRow(label, score.runsPlanned,
                    score.runsPlanned == 0 ? ""
                                           : fmt::format("{:.0f} %", 100.0 * score.runsPunctual / score.runsPlanned),
                    formatDuration(toDuration(score.startingDelay)), formatDuration(toDuration(score.finalDelay)),
                    change(score.startingDelay, score.finalDelay), score.unplannedStops,
                    std::llround(score.energy.net().kwh()), formatDuration(toDuration(score.stopDelay)));
}

} // namespace

Summary summarise(const Results& results, Counted counted)
{
    const Scenario& scenario = results.scenario();
    Summary summary{.scenario = scenario.name,
                    .messagesRejected = results.messagesRejected(),
                    .alarms = results.alarms(),
                    .decisions = results.decisions().size()};
    if (scenario.settings.advice.kind == AdviceSettings::Kind::Envelope) {
        summary.ato = atoCountsOf(results);
    }
    if (const auto& gaps = results.gaps(); !gaps.empty()) {
        summary.gaps = {std::reduce(gaps.begin(), gaps.end()) / static_cast<double>(gaps.size()),
                        std::ranges::max(gaps)};
    }
    for (const RunId run : scenario.timetable.runs.ids()) {
        const Vehicle& vehicle = scenario.network->fleet[scenario.timetable.runs[run].vehicle];
        for (Score* score : {&summary.total, &summary.byClass[vehicle.trainClass]}) {
            if (counted == Counted::All || RunScore(results, run).status() != RunScore::Status::Open) {
                add(*score, results, run, vehicle.weight);
            } else {
                ++score->runsPlanned;
            }
        }
    }
    summary.passengerDelay = passengerDelayOf(results);
    for (const Connection& connection : scenario.connections) {
        const auto arrival = results[connection.feeder].calls[connection.feederCall].arrival;
        const auto departure = results[connection.run].calls[connection.call].departure;
        ++summary.connections;
        const bool isMissed = departure ? !arrival || *departure < *arrival + connection.transfer : results.isOver();
        summary.connectionsMissed += isMissed ? 1U : 0U;
    }
    for (const JournalEntry& incident : results.incidents()) {
        ++(std::holds_alternative<Violation>(incident.event) ? summary.safetyViolations : summary.emergencyStops);
    }
    return summary;
}

std::string toJson(const Summary& summary)
{
    Json json{{"version", 1}, {"scenario", summary.scenario}};
    json.update(toJson(summary.total));
    json["safety_violations"] = summary.safetyViolations;
    json["emergency_stops"] = summary.emergencyStops;
    json["messages_rejected"] = summary.messagesRejected;
    json["alarms"] = summary.alarms;
    json["decisions"] = summary.decisions;
    if (summary.passengerDelay) {
        json["passenger_delay_s"] = rounded(summary.passengerDelay->seconds());
    }
    if (summary.connections > 0) {
        json["connections"] = summary.connections;
        json["connections_missed"] = summary.connectionsMissed;
    }
    if (summary.gaps) {
        json["mean_gap_percent"] = rounded(100 * summary.gaps->mean);
        json["largest_gap_percent"] = rounded(100 * summary.gaps->largest);
    }
    if (const auto& ato = summary.ato) {
        json["timing_points"] = ato->timingPoints;
        for (std::size_t tier = 0; tier < tierNames.size(); ++tier) {
            json["escalations"][std::string(tierNames.at(tier))] = ato->escalations.at(tier);
        }
        json["retimed_calls"] = ato->retimedCalls;
    }
    for (const auto& [trainClass, score] : summary.byClass) {
        json["classes"][std::string(defaultsOf(trainClass).label)] = toJson(score);
    }
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string toTable(const Summary& summary)
{
    const Score& total = summary.total;
    std::string text = printable(summary.scenario) + "\n\n";
    text += tableRow("Class", "Runs", "Punctual", "Starting delay", "Final delay", "Change", "Unplanned stops",
                     "Energy kWh", "Stop delay");
    for (const auto& [trainClass, score] : summary.byClass) {
        text += scoreRow(defaultsOf(trainClass).label, score);
    }
    text += scoreRow("All", total);
    text += tableRow("Weighted", "", "", formatDuration(toDuration(total.weightedStartingDelay)),
                     formatDuration(toDuration(total.weightedFinalDelay)),
                     change(total.weightedStartingDelay, total.weightedFinalDelay), "", "",
                     formatDuration(toDuration(total.weightedStopDelay)));
    text += fmt::format(
        "\nPunctual: less than {} minutes late at the last call.\n"
        "Work at the wheels: {:.0f} kWh in traction, {:.0f} in regenerative and {:.0f} in friction braking.\n"
        "Runs completed: {} of {}. Safety violations: {}. Emergency stops: {}.\n",
        punctualityLimit / 1min, total.energy.traction.kwh(), total.energy.regenerative.kwh(),
        total.energy.friction.kwh(), total.runsCompleted, total.runsPlanned, summary.safetyViolations,
        summary.emergencyStops);
    if (total.runsCancelled + total.runsShortened + total.runsStranded > 0) {
        text += fmt::format(
            "Runs cancelled: {}. Shortened or diverted: {}. Stranded: {}. Their missed calls count as delay.\n",
            total.runsCancelled, total.runsShortened, total.runsStranded);
    }
    if (summary.passengerDelay) {
        text += fmt::format("Delay of passengers: {:.0f} minutes in all.\n", summary.passengerDelay->seconds() / 60);
    }
    if (summary.connections > 0) {
        text += fmt::format("Connections missed: {} of {}.\n", summary.connectionsMissed, summary.connections);
    }
    if (const auto& ato = summary.ato) {
        text += fmt::format("Timing points added: {}. Calls put off: {}. Escalations: {} on board, {} to the "
                            "trackside, {} to management.\n",
                            ato->timingPoints, ato->retimedCalls, ato->escalations[0], ato->escalations[1],
                            ato->escalations[2]);
    }
    if (summary.alarms > 0) {
        text += fmt::format("Alarms: {}.\n", summary.alarms);
    }
    if (summary.decisions > 0) {
        text +=
            fmt::format("Decisions of the dispatcher: {}. A run's decisions.csv explains them.\n", summary.decisions);
    }
    if (summary.gaps) {
        text += fmt::format("Gap of its plans to the best possible: {:.1f} % on average, {:.1f} % at most.\n",
                            100 * summary.gaps->mean, 100 * summary.gaps->largest);
    }
    return summary.messagesRejected == 0
               ? text
               : text + fmt::format("Messages rejected: {}. A run's messages.log has the reasons.\n",
                                    summary.messagesRejected);
}

std::string describeIncident(const Fleet& fleet, const JournalEntry& incident)
{
    if (const auto* violation = std::get_if<Violation>(&incident.event)) {
        return fmt::format("{} {}: {} {}", formatClock(incident.time), fleet[violation->vehicle].name,
                           nameOf(violation->kind), violation->detail);
    }
    const auto& stop = std::get<event::EmergencyStop>(incident.event);
    return fmt::format("{} {}: emergency stop: {}", formatClock(incident.time), fleet[stop.vehicle].name, stop.cause);
}

} // namespace raillab
