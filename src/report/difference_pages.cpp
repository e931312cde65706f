#include "raillab/report/comparison.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// One of the two scores, by case or, where there is only one, by run.
struct Measured {
    std::string name;
    std::vector<double> VariantTotals::*byCase;
    std::vector<double> VariantTotals::*byRun;
};

struct Difference {
    std::size_t variant;
    std::size_t against;
    Estimate estimate;
    std::ptrdiff_t better;
    std::ptrdiff_t worse;
    std::ptrdiff_t count;
};

std::vector<Measured> scoresOf(const ScenarioTotals& scenario)
{
    std::vector<Measured> scores{{"Final delay", &VariantTotals::finals, &VariantTotals::firstFinals}};
    if (scenario.hasStopDelay) {
        scores.push_back({"Stop delay", &VariantTotals::stopDelays, &VariantTotals::firstStopDelays});
    }
    return scores;
}

std::vector<Difference> differencesOf(const ScenarioTotals& scenario, const Measured& score, std::size_t comparisons)
{
    const auto values = scenario.cases > 1 ? score.byCase : score.byRun;
    std::vector<Difference> all;
    for (std::size_t i = 1; i < scenario.variants.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            std::vector<double> each;
            std::ranges::transform(scenario.variants[i].*values, scenario.variants[j].*values, std::back_inserter(each),
                                   std::minus());
            all.push_back({i, j, meanOf(each, comparisons),
                           std::ranges::count_if(each, [](double by) { return by <= -1; }),
                           std::ranges::count_if(each, [](double by) { return by >= 1; }), std::ssize(each)});
        }
    }
    return all;
}

/// A row for each dispatcher, with an interval for each score.
Figure differenceChart(const ScenarioTotals& scenario, std::size_t comparisons)
{
    const std::vector<Measured> scores = scoresOf(scenario);
    std::vector<std::pair<std::size_t, Difference>> shown;
    std::pair range{0.0, 0.0};
    for (std::size_t score = 0; score < scores.size(); ++score) {
        for (const Difference& each : differencesOf(scenario, scores[score], comparisons)) {
            if (const auto [mean, margin] = each.estimate; each.against == 0) {
                shown.emplace_back(score, each);
                range = {std::min(range.first, (mean - margin.value_or(0)) / 60),
                         std::max(range.second, (mean + margin.value_or(0)) / 60)};
            }
        }
    }
    const auto rows = static_cast<double>(scenario.variants.size());
    const double room = (range.second - range.first) / 20;
    Figure figure(
        fmt::format("{}: mean difference to {}", scenario.name, scenario.variants.front().name),
        Axis::numbers(fmt::format("Weighted minutes for each {}; left is better", scenario.cases > 1 ? "case" : "run"),
                      range.first - room, range.second + room),
        {"", rows - 0.5, 0.4}, {880, 60 + 56 * rows});
    figure.line(std::array{Point{0, 0}, Point{0, rows}}, {"#888888", 1});
    for (std::size_t score = 0; score < scores.size(); ++score) {
        figure.legend(scores[score].name, {colourOf(score + 1), 2.4});
    }
    for (const auto& [score, each] : shown) {
        const Ink ink{colourOf(score + 1), 2.4};
        const auto [mean, margin] = each.estimate;
        const double row = static_cast<double>(each.variant) + 0.25 * static_cast<double>(score);
        figure.line(
            std::array{Point{(mean - margin.value_or(0)) / 60, row}, Point{(mean + margin.value_or(0)) / 60, row}},
            ink);
        figure.dot({mean / 60, row}, ink, scores[score].name + ": " + changeText(seconds(mean)));
        if (score == 0) {
            figure.text({mean / 60, row - 0.1}, scenario.variants[each.variant].name, {"#222222"});
        }
    }
    return figure;
}

TextGrid differenceTable(const ScenarioTotals& scenario, const Measured& score, std::size_t comparisons)
{
    TextGrid grid{{{"Dispatcher", "Against", "Mean difference", "From", "To", "Better", "Equal", "Worse"}}, 2};
    for (const auto& [variant, against, estimate, better, worse, count] : differencesOf(scenario, score, comparisons)) {
        const auto [mean, margin] = estimate;
        grid.rows.push_back({scenario.variants[variant].name, scenario.variants[against].name,
                             changeText(seconds(mean)), margin ? changeText(seconds(mean - *margin)) : "–",
                             margin ? changeText(seconds(mean + *margin)) : "–", std::to_string(better),
                             std::to_string(count - better - worse), std::to_string(worse)});
    }
    return grid;
}

} // namespace

void writeDifferences(Page& page, std::span<const ScenarioTotals> scenarios)
{
    std::size_t comparisons = 0;
    for (const ScenarioTotals& scenario : scenarios) {
        comparisons += scoresOf(scenario).size() * scenario.variants.size() * (scenario.variants.size() - 1) / 2;
    }
    if (comparisons == 0) {
        return;
    }
    for (const ScenarioTotals& scenario : scenarios) {
        page.figure(differenceChart(scenario, comparisons));
    }
    const bool isByRun = std::ranges::any_of(scenarios, [](const ScenarioTotals& each) { return each.cases == 1; });
    page.paragraph(fmt::format(
        "Dispatchers are compared in pairs, on the same cases. The {} intervals hold their true means "
        "all together with 95 % confidence, by Student's t and Bonferroni's rule.{}",
        comparisons,
        isByRun ? " A single case is compared by its runs. They are not independent, so its intervals are only a guide."
                : ""));
    page.folded("Paired differences", [&] {
        for (const ScenarioTotals& scenario : scenarios) {
            for (const Measured& score : scoresOf(scenario)) {
                page.table(differenceTable(scenario, score, comparisons), scenario.name + ": " + score.name);
            }
        }
    });
}

} // namespace raillab
