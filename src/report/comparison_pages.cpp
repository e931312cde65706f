#include "raillab/report/comparison.h"

#include <fmt/format.h>

#include <algorithm>

// The part of Comparison that writes a scenario's chapter.

namespace raillab {
namespace {

std::string labelOf(TrainClass trainClass)
{
    return std::string(defaultsOf(trainClass).label);
}

/// A row for each class and one for all, with these columns for each dispatcher. Two dispatchers fill the page's width.
void writeByClass(Page& page, const ScenarioTotals& scenario, const std::vector<std::string>& columns,
                  const std::string& total, const std::function<std::vector<std::string>(const ClassTotals&)>& cells)
{
    const auto classes = scenario.variants.front().byClass | std::views::keys;
    for (std::size_t first = 0; first < scenario.variants.size(); first += 2) {
        TextGrid grid{{{"Class"}}, 1, true};
        for (const TrainClass trainClass : classes) {
            grid.rows.push_back({labelOf(trainClass)});
        }
        grid.rows.push_back({total});
        for (std::size_t i = first; i < std::min(first + 2, scenario.variants.size()); ++i) {
            const VariantTotals& variant = scenario.variants[i];
            auto row = grid.rows.begin();
            for (const std::string& column : columns) {
                row->push_back(scenario.variants.size() > 1 ? fmt::format("{}: {}", variant.name, column) : column);
            }
            for (const TrainClass trainClass : classes) {
                std::ranges::copy(
                    cells(variant.byClass.contains(trainClass) ? variant.byClass.at(trainClass) : ClassTotals()),
                    std::back_inserter(*++row));
            }
            std::ranges::copy(cells(variant.weighted), std::back_inserter(*++row));
        }
        page.table(grid);
    }
}

void writeChangesByCase(Page& page, const ScenarioTotals& scenario)
{
    page.heading("Delay increase or reduction, by case");
    page.paragraph("The final delay less the first dispatcher's starting delay, over all runs, as in the thesis's "
                   "tables 22, 23, 25, 26, 28 and 29." +
                   (scenario.cases > scenario.firstCases.size()
                        ? fmt::format(" These are the first {} cases.", scenario.firstCases.size())
                        : ""));
    for (const VariantTotals& variant : scenario.variants) {
        TextGrid grid{{{"Case"}}};
        for (const TrainClass trainClass : variant.byClass | std::views::keys) {
            grid.rows[0].push_back(labelOf(trainClass));
        }
        grid.rows[0].emplace_back("Weighted");
        for (std::size_t i = 0; i < variant.changes.size(); ++i) {
            auto changes = variant.changes[i];
            auto& row = grid.rows.emplace_back(1, scenario.firstCases[i]);
            for (const TrainClass trainClass : variant.byClass | std::views::keys) {
                row.push_back(changeText(changes[trainClass]));
            }
            row.push_back(changeText(changes[std::nullopt]));
        }
        page.table(grid, variant.name);
    }
}

Figure changeChart(const ScenarioTotals& scenario)
{
    std::vector<std::string> names;
    std::vector<std::vector<std::optional<double>>> changes(scenario.variants.size());
    std::pair range{0.0, 0.0};
    std::ranges::transform(scenario.variants.front().byClass | std::views::keys, std::back_inserter(names), labelOf);
    names.emplace_back("Weighted");
    for (std::size_t i = 0; i < changes.size(); ++i) {
        for (const ClassTotals& totals : scenario.variants[i].byClass | std::views::values) {
            changes[i].push_back(totals.relativeChange());
        }
        changes[i].push_back(scenario.variants[i].weighted.relativeChange());
        for (const auto change : changes[i]) {
            range = {std::min(range.first, change.value_or(0) * 110), std::max(range.second, change.value_or(0) * 110)};
        }
    }
    Figure figure("Final against starting delay", Axis::names(names),
                  Axis::numbers("Change in %", range.first, range.second));
    const double width = 0.8 / static_cast<double>(changes.size());
    for (std::size_t i = 0; i < changes.size(); ++i) {
        figure.legend(scenario.variants[i].name, {colourOf(i), 8});
        for (std::size_t column = 0; column < std::min(changes[i].size(), names.size()); ++column) {
            const double left = static_cast<double>(column) - 0.4 + width * static_cast<double>(i);
            if (const auto change = changes[i][column]) {
                figure.box({left, 0}, {left + 0.92 * width, *change * 100}, {colourOf(i)},
                           scenario.variants[i].name + ": " + percentText(change, 1));
                figure.text({left + width / 2, std::max(*change, 0.0) * 100}, fmt::format("{:+.0f}", *change * 100),
                            {"#222222"});
            }
        }
    }
    return figure;
}

void writeTotals(Page& page, const ScenarioTotals& scenario)
{
    page.heading("Total starting and final delays");
    page.paragraph("As in the thesis's tables 24, 27 and 30, and its figures 79 to 81. The change is that of the sums. "
                   "A dispatcher has a hand in the starting delay too, so each change is against that of the first.");
    writeByClass(page, scenario, {"starting", "final", "change", "at stops"}, "Weighted",
                 [hasStops = scenario.hasStopDelay](const ClassTotals& each) {
                     return std::vector{timeText(each.delays.starting), timeText(each.delays.final),
                                        percentText(each.relativeChange(), 1),
                                        hasStops ? timeText(each.stopDelay) : "–"};
                 });
    page.figure(changeChart(scenario));

    page.heading("Punctuality");
    page.paragraph("The share of runs that end less than so many minutes late.");
    writeByClass(page, scenario, {"3 min", "5 min"}, "All", [](const ClassTotals& each) {
        const auto share = [&](int count) {
            return percentText(each.runs > 0 ? std::optional(1.0 * count / each.runs) : std::nullopt, 1);
        };
        return std::vector{share(each.punctual[0]), share(each.punctual[1])};
    });

    if (scenario.hasFloor) {
        page.heading("Primary against knock-on delay");
        page.paragraph("Primary delay is given to a run. The least that any dispatcher could leave of it is the floor, "
                       "and the rest of the final delay is knock-on.");
        writeByClass(page, scenario, {"primary", "floor", "knock-on"}, "Weighted", [](const ClassTotals& each) {
            return std::vector{timeText(each.primary), timeText(each.floor),
                               changeText(each.delays.final - each.floor)};
        });
    }
}

void writeWaits(Page& page, const ScenarioTotals& scenario)
{
    constexpr std::size_t most = 10;
    page.heading("Who delayed whom");
    page.paragraph("The longest waits for a route, summed over the cases. A train that a dispatcher has slowed or held "
                   "in good time does not wait.");
    for (const VariantTotals& variant : scenario.variants) {
        std::vector<std::pair<std::pair<std::string, std::string>, Seconds>> waits(variant.waits.begin(),
                                                                                   variant.waits.end());
        std::ranges::stable_sort(waits, std::greater(), [](const auto& each) { return each.second; });
        TextGrid grid{{{"Train", "Held up by", "Waiting"}}, 2, true};
        Seconds sum;
        for (const auto& [parties, time] : waits) {
            sum += time;
            if (grid.rows.size() <= most && time >= seconds(1)) {
                grid.rows.push_back({parties.first, parties.second, timeText(time)});
            }
        }
        grid.rows.push_back({"All", "", timeText(sum)});
        page.table(grid, variant.name);
    }
}

void writeCapacity(Page& page, const ScenarioTotals& scenario)
{
    std::vector<std::pair<std::string, Capacity>> rows;
    for (const VariantTotals& variant : scenario.variants) {
        const auto mean = [&](std::size_t i) {
            const auto [sum, cases] = variant.capacity[i];
            return cases > 0 ? std::optional(sum / cases) : std::nullopt;
        };
        rows.emplace_back(variant.name, Capacity{mean(0).value_or(0), kmh(mean(1).value_or(0)), mean(2), mean(3)});
    }
    page.heading("Capacity");
    page.paragraph("On the line section with the most traffic, after Kaeslin and Gerber. Stability is the share of the "
                   "time that is left "
                   "when the blocking times are pushed together. Heterogeneity is 0 for equal headways.");
    page.table(capacityTable("Dispatcher", rows));
    page.figure(capacityChart(scenario.section, rows));
}

void writeAnswerTimes(Page& page, const ScenarioTotals& scenario)
{
    TextGrid grid{{{"Dispatcher", "Answers", "Median", "99 %", "Slowest"}}};
    const auto text = [](Seconds time) { return fmt::format("{:.3f} s", time.seconds()); };
    for (const VariantTotals& variant : scenario.variants) {
        if (const auto& [count, median, nearlyAll, slowest] = variant.answerTimes; count > 0) {
            grid.rows.push_back({variant.name, std::to_string(count), text(median), text(nearlyAll), text(slowest)});
        }
    }
    if (grid.rows.size() > 1) {
        page.heading("Solver times");
        page.paragraph("Wall time, in the worst case for each column. It depends on the machine and on the jobs that "
                       "ran side by side.");
        page.table(grid);
    }
}

} // namespace

void writeScenario(Page& page, const ScenarioTotals& scenario)
{
    page.chapter(scenario.name);
    page.paragraph(
        fmt::format("Cases: {}. Runs in each: {}.", scenario.cases, scenario.variants.front().firstFinals.size()));
    page.folded("Delays by class, and punctuality", [&] { writeTotals(page, scenario); });
    page.folded("Delays by case", [&] { writeChangesByCase(page, scenario); });
    page.folded("Waits", [&] { writeWaits(page, scenario); });
    page.folded("Energy, capacity and computing time", [&] {
        writeEnergy(page, scenario);
        if (!scenario.section.empty()) {
            writeCapacity(page, scenario);
        }
        writeAnswerTimes(page, scenario);
    });
}

TextGrid capacityTable(const std::string& subject, const std::vector<std::pair<std::string, Capacity>>& rows)
{
    const auto text = [](std::optional<double> value) { return value ? fmt::format("{:.3f}", *value) : "–"; };
    TextGrid grid{{{subject, "Trains per hour", "Mean speed km/h", "Stability", "Heterogeneity"}}};
    for (const auto& [name, each] : rows) {
        grid.rows.push_back({name, fmt::format("{:.1f}", each.trainsPerHour),
                             fmt::format("{:.1f}", each.meanSpeed.kmh()), text(each.stability),
                             text(each.heterogeneity)});
    }
    return grid;
}

Figure capacityChart(const std::string& section, const std::vector<std::pair<std::string, Capacity>>& variants)
{
    const auto diamond = [](std::array<double, 4> shares) {
        std::ranges::for_each(shares, [](double& share) { share = std::clamp(share, 0.0, 1.0); });
        return std::array{Point{0, shares[0]}, Point{shares[2], 0}, Point{0, -shares[3]}, Point{-shares[1], 0},
                          Point{0, shares[0]}};
    };
    Figure figure(section, {"", -1.7, 1.7}, {"", -1.2, 1.2}, {600, 450});
    for (const double share : {0.25, 0.5, 0.75, 1.0}) {
        figure.line(diamond({share, share, share, share}), {"#cccccc", 1});
    }
    figure.line(std::array{Point{-1, 0}, Point{1, 0}, Point{0, 0}, Point{0, 1}, Point{0, -1}}, {"#888888", 1});
    for (const auto& [at, name] : {std::pair(Point{0, 1.02}, "30 trains per hour"),
                                   {{1.25, -0.05}, "Stability 1"},
                                   {{0, -1.13}, "Heterogeneity 1"},
                                   {{-1.42, -0.05}, "Mean speed 250 km/h"}}) {
        figure.text(at, name, {"#222222"});
    }
    for (std::size_t i = 0; const auto& [name, each] : variants) {
        const Ink ink{colourOf(i), 2, i % 2 == 1};
        figure.line(diamond({each.trainsPerHour / 30, each.meanSpeed / 250_kmh, each.stability.value_or(0),
                             each.heterogeneity.value_or(0)}),
                    ink, name);
        figure.legend(name, ink);
        ++i;
    }
    return figure;
}

} // namespace raillab
