#include "raillab/report/comparison.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace raillab {
namespace {

constexpr std::size_t mostCasesListed = 20;

void count(ClassTotals& totals, const Trial::Train& train, double weight)
{
    const Seconds finalDelay = train.finalDelay.value_or(Seconds());
    ++totals.runs;
    totals.punctual[0] += train.finalDelay && finalDelay < seconds(180) ? 1 : 0;
    totals.punctual[1] += train.finalDelay && finalDelay < seconds(300) ? 1 : 0;
    totals.primary += train.primaryDelay * weight;
    totals.floor += train.floor.value_or(Seconds()) * weight;
    totals.delays += {train.startingDelay * weight, finalDelay * weight};
}

void count(VariantTotals& totals, const Trial& trial)
{
    std::map<std::optional<TrainClass>, Seconds> changes;
    for (const Trial::Train& train : trial.trains) {
        const Seconds finalDelay = train.finalDelay.value_or(Seconds());
        count(totals.byClass[train.trainClass], train, 1);
        count(totals.weighted, train, train.weight);
        changes[train.trainClass] += finalDelay - train.startingDelay;
        changes[std::nullopt] += (finalDelay - train.startingDelay) * train.weight;
        totals.unplannedStops += train.unplannedStops;
        totals.energy += train.energy;
        if (totals.finals.empty()) {
            totals.firstFinals.push_back(finalDelay.seconds() * train.weight);
        }
    }
    if (totals.changes.size() < mostCasesListed) {
        totals.changes.push_back(std::move(changes));
    }
    totals.finals.push_back(trial.weightedFinalDelay().seconds());
    totals.decisions += trial.decisions;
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
            const auto own = trial.trains[run].finalDelay;
            totals.wins[other] += own && all[other].trains[run].finalDelay >= *own + clearGain ? 1 : 0;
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
        count(scenario.variants[i], trials[i]);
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
                {"energy_kwh", rounded(variant.energy.net().kwh())}});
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
        page.table(overview());
        page.paragraph(
            "Times are h:mm:ss, summed over all cases. A run's final delay is its lateness at its last call, and is "
            "weighted by its vehicle. The floor is that delay with every vehicle alone on the network, and knock-on "
            "delay "
            "is what lies above it. The share removed is that of the first row's.");
    }
}

void Comparison::writeScenarios(Page& page) const
{
    for (const ScenarioTotals& scenario : m_scenarios) {
        writeScenario(page, scenario);
    }
}

} // namespace raillab
