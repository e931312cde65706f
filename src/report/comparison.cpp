#include "raillab/report/comparison.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace raillab {
namespace {

constexpr std::size_t mostCasesListed = 20;

void count(ClassTotals& totals, const Trial::Train& train, double weight, Seconds commonStarting)
{
    const Seconds finalDelay = train.delay();
    ++totals.runs;
    totals.punctual[0] += train.finalDelay && finalDelay < seconds(180) ? 1 : 0;
    totals.punctual[1] += train.finalDelay && finalDelay < seconds(300) ? 1 : 0;
    totals.primary += train.primaryDelay * weight;
    totals.floor += train.floor.value_or(Seconds()) * weight;
    totals.delays += {train.startingDelay * weight, finalDelay * weight};
    totals.stopDelay += train.stopDelay.value_or(Seconds()) * weight;
    totals.commonStarting += commonStarting * weight;
}

void count(VariantTotals& totals, const Trial& trial, const Trial& first)
{
    std::map<std::optional<TrainClass>, Seconds> changes;
    for (std::size_t run = 0; const Trial::Train& train : trial.trains) {
        const Seconds starting = (run < first.trains.size() ? first.trains[run++] : train).startingDelay;
        const Seconds finalDelay = train.delay();
        count(totals.byClass[train.trainClass], train, 1, starting);
        count(totals.weighted, train, train.weight, starting);
        changes[train.trainClass] += finalDelay - starting;
        changes[std::nullopt] += (finalDelay - starting) * train.weight;
        totals.unplannedStops += train.unplannedStops;
        totals.energy += train.energy;
        if (totals.finals.empty()) {
            totals.firstFinals.push_back(finalDelay.seconds() * train.weight);
            totals.firstStopDelays.push_back(train.stopDelay.value_or(Seconds()).seconds() * train.weight);
        }
    }
    if (totals.changes.size() < mostCasesListed) {
        totals.changes.push_back(std::move(changes));
    }
    totals.finals.push_back(trial.weightedFinalDelay().seconds());
    totals.stopDelays.push_back(trial.weightedStopDelay().value_or(Seconds()).seconds());
    totals.decisions += trial.decisions;
    totals.runsCancelled += trial.runsCancelled;
    totals.runsShortened += trial.runsShortened;
    totals.runsStranded += trial.runsStranded;
    totals.connections += trial.connections;
    totals.connectionsMissed += trial.connectionsMissed;
    if (trial.passengerDelay) {
        totals.passengerDelay = totals.passengerDelay.value_or(Seconds()) + *trial.passengerDelay;
    }
    for (const auto& [train, holder, time] : trial.waits) {
        totals.waits[{train, holder}] += time;
    }
    const Capacity& capacity = trial.capacity;
    const std::array<std::optional<double>, 4> figures{capacity.trainsPerHour, capacity.meanSpeed.kmh(),
                                                       capacity.stability, capacity.heterogeneity};
    for (std::size_t i = 0; i < figures.size(); ++i) {
        totals.capacity[i] = {totals.capacity[i].first + figures[i].value_or(0),
                              totals.capacity[i].second + (figures[i] ? 1 : 0)};
    }
    Trial::AnswerTimes& worst = totals.answerTimes;
    const Trial::AnswerTimes& own = trial.answerTimes;
    worst = {worst.count + own.count, std::max(worst.median, own.median), std::max(worst.nearlyAll, own.nearlyAll),
             std::max(worst.slowest, own.slowest)};
}

void countAgainstOthers(VariantTotals& totals, const Trial& trial, std::span<const Trial> all)
{
    const auto baseline = std::ranges::find_if(
        all, [&](const Trial& other) { return other.dispatcher == trial.dispatcher && other.advice == "none"; });
    totals.baseline =
        baseline == all.end() || &*baseline == &trial ? 0 : static_cast<std::size_t>(baseline - all.begin());
    totals.hasAdvice = trial.advice != "none";
    totals.wins.resize(all.size());
    for (std::size_t other = 0; other < all.size(); ++other) {
        for (std::size_t run = 0; run < std::min(trial.trains.size(), all[other].trains.size()); ++run) {
            totals.wins[other] += all[other].trains[run].delay() >= trial.trains[run].delay() + clearGain ? 1 : 0;
        }
    }
}

/// A figure for each dispatcher, summed over the scenarios. It is left out if it is zero for all.
void addColumn(TextGrid& grid, std::span<const ScenarioTotals> scenarios, const std::string& title, bool isTime,
               const std::function<double(const VariantTotals&)>& figureOf)
{
    std::vector<double> sums(scenarios.front().variants.size());
    for (const ScenarioTotals& scenario : scenarios) {
        std::ranges::transform(sums, scenario.variants, sums.begin(), std::plus(), {}, figureOf);
    }
    if (std::ranges::max(sums) > 0) {
        grid.rows[0].push_back(title);
        for (std::size_t row = 0; row < sums.size(); ++row) {
            grid.rows[row + 1].push_back(isTime ? timeText(seconds(sums[row])) : fmt::to_string(sums[row]));
        }
    }
}

} // namespace

void Comparison::add(std::span<const Trial> trials)
{
    constexpr std::size_t mostFailuresListed = 50;
    const std::size_t before = m_failures;
    for (const Trial& trial : trials) {
        if (!trial.failure.empty() && ++m_failures <= mostFailuresListed) {
            m_failed.rows.push_back({trial.scenario, trial.delays, trial.variant(), trial.failure});
        }
    }
    if (trials.empty() || m_failures > before) {
        return;
    }
    if (m_scenarios.empty() || m_scenarios.back().name != trials.front().scenario) {
        m_scenarios.push_back({.name = trials.front().scenario,
                               .section = trials.front().section,
                               .variants = std::vector<VariantTotals>(trials.size())});
    }
    ScenarioTotals& scenario = m_scenarios.back();
    if (++scenario.cases <= mostCasesListed) {
        scenario.firstCases.push_back(trials.front().delays);
    }
    for (std::size_t i = 0; i < trials.size(); ++i) {
        scenario.variants.at(i).name = trials[i].variant();
        scenario.hasFloor = scenario.hasFloor && std::ranges::all_of(trials[i].trains, [](const Trial::Train& each) {
                                return each.floor.has_value();
                            });
        scenario.hasStopDelay = scenario.hasStopDelay && trials[i].weightedStopDelay();
        count(scenario.variants[i], trials[i], trials.front());
        countAgainstOthers(scenario.variants[i], trials[i], trials);
    }
}

TextGrid Comparison::overview() const
{
    TextGrid grid{{{"Weighted final delay"}}};
    if (m_scenarios.empty()) {
        return grid;
    }
    const bool hasFloor = std::ranges::all_of(m_scenarios, &ScenarioTotals::hasFloor);
    std::vector<std::string> floors{"Floor"};
    for (const ScenarioTotals& scenario : m_scenarios) {
        grid.rows[0].push_back(scenario.name);
        floors.push_back(scenario.hasFloor ? timeText(scenario.variants.front().weighted.floor) : "–");
    }
    grid.rows[0].insert(grid.rows[0].end(), {"Knock-on removed", "Unplanned stops", "Decisions", "Energy MWh"});
    Seconds firstKnockOn;
    for (std::size_t i = 0; i < m_scenarios.front().variants.size(); ++i) {
        std::vector<std::string>& row = grid.rows.emplace_back(1, m_scenarios.front().variants[i].name);
        VariantTotals sum;
        Seconds knockOn;
        for (const ScenarioTotals& scenario : m_scenarios) {
            const VariantTotals& own = scenario.variants.at(i);
            row.push_back(timeText(own.weighted.delays.final));
            knockOn += own.knockOn();
            sum.unplannedStops += own.unplannedStops;
            sum.decisions += own.decisions;
            sum.energy += own.energy;
        }
        firstKnockOn = i == 0 ? knockOn : firstKnockOn;
        const bool compares = i > 0 && hasFloor && firstKnockOn >= seconds(1);
        row.insert(row.end(), {percentText(compares ? std::optional(1 - knockOn / firstKnockOn) : std::nullopt),
                               std::to_string(sum.unplannedStops), std::to_string(sum.decisions),
                               fmt::format("{:.1f}", sum.energy.net().kwh() / 1000)});
    }
    addColumn(grid, m_scenarios, "Stop delay", true,
              [](const VariantTotals& each) { return each.weighted.stopDelay.seconds(); });
    addColumn(grid, m_scenarios, "Passenger delay", true,
              [](const VariantTotals& each) { return each.passengerDelay.value_or(Seconds()).seconds(); });
    addColumn(grid, m_scenarios, "Cancelled", false, &VariantTotals::runsCancelled);
    addColumn(grid, m_scenarios, "Shortened", false, &VariantTotals::runsShortened);
    addColumn(grid, m_scenarios, "Stranded", false, &VariantTotals::runsStranded);
    addColumn(grid, m_scenarios, "Connections missed", false,
              [](const VariantTotals& each) { return static_cast<double>(each.connectionsMissed); });
    grid.rows.push_back(floors);
    return grid;
}

std::string Comparison::json() const
{
    const auto rounded = [](double value) { return std::round(value * 1000) / 1000; };
    nlohmann::ordered_json results = nlohmann::ordered_json::array();
    for (const ScenarioTotals& scenario : m_scenarios) {
        for (const VariantTotals& variant : scenario.variants) {
            auto& row = results.emplace_back(nlohmann::ordered_json{
                {"scenario", scenario.name},
                {"dispatcher", variant.name},
                {"cases", scenario.cases},
                {"weighted_starting_delay_s", rounded(variant.weighted.delays.starting.seconds())},
                {"weighted_final_delay_s", rounded(variant.weighted.delays.final.seconds())},
                {"unplanned_stops", variant.unplannedStops},
                {"energy_kwh", rounded(variant.energy.net().kwh())},
                {"runs_cancelled", variant.runsCancelled},
                {"runs_shortened", variant.runsShortened},
                {"runs_stranded", variant.runsStranded},
                {"connections", variant.connections},
                {"connections_missed", variant.connectionsMissed},
                {"decisions", variant.decisions}});
            if (scenario.hasStopDelay) {
                row["weighted_stop_delay_s"] = rounded(variant.weighted.stopDelay.seconds());
            }
            if (variant.passengerDelay) {
                row["passenger_delay_s"] = rounded(variant.passengerDelay->seconds());
            }
            if (scenario.hasFloor) {
                row["weighted_floor_s"] = rounded(variant.weighted.floor.seconds());
            }
        }
    }
    const nlohmann::ordered_json json{{"version", 1}, {"failures", m_failures}, {"results", results}};
    return json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + '\n';
}

void Comparison::writeOverview(Page& page) const
{
    page.chapter("Overview");
    if (m_failures > 0) {
        page.warning(fmt::format(
            "Runs that failed: {}. Their cases are left out of every sum, for all dispatchers alike.", m_failures));
        page.table(m_failed);
    }
    if (!m_scenarios.empty()) {
        writeDifferences(page, m_scenarios);
        page.table(overview());
        page.paragraph(
            "Times are h:mm:ss, summed over all cases and weighted by the vehicle. A run's final delay is its lateness "
            "at its last call, and its stop delay the sum of that at each stop. A call that is cancelled or never made "
            "counts as a delay too. No dispatcher can get below the floor, and knock-on delay is what lies above it. "
            "The share removed is that of the first row's.");
    }
}

void Comparison::writeScenarios(Page& page) const
{
    for (const ScenarioTotals& scenario : m_scenarios) {
        writeScenario(page, scenario);
    }
}

} // namespace raillab
