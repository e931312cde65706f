#include "raillab/report/comparison.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

TextGrid energyTable(const ScenarioTotals& scenario)
{
    TextGrid grid{{{"kWh", "Traction", "Regenerative braking", "Friction braking", "Drawn", "Fed back", "Net"}}};
    for (const VariantTotals& variant : scenario.variants) {
        auto& row = grid.rows.emplace_back(1, variant.name);
        for (const auto& [name, part] : EnergyBalance::parts()) {
            row.push_back(fmt::format("{:.0f}", (variant.energy.*part).kwh()));
        }
        row.push_back(fmt::format("{:.0f}", variant.energy.net().kwh()));
    }
    return grid;
}

TextGrid changeTable(const ScenarioTotals& scenario)
{
    const auto change = [](auto own, auto other) {
        return percentText(other > decltype(other)() ? std::optional(own / other - 1) : std::nullopt, 1);
    };
    TextGrid grid{{{"Change under", "Against", "Net energy", "Unplanned stops", "Weighted final delay"}}, 2};
    for (const VariantTotals& own : scenario.variants) {
        if (const VariantTotals& other = scenario.variants[own.baseline]; &own != &other) {
            grid.rows.push_back({own.name, other.name, change(own.energy.net(), other.energy.net()),
                                 fmt::format("{} to {}", other.unplannedStops, own.unplannedStops),
                                 change(own.weighted.delays.final, other.weighted.delays.final)});
        }
    }
    return grid;
}

TextGrid winTable(const ScenarioTotals& scenario)
{
    TextGrid grid{{{""}}};
    for (const VariantTotals& own : scenario.variants) {
        grid.rows[0].push_back(own.name);
        auto& row = grid.rows.emplace_back(1, own.name);
        for (std::size_t other = 0; other < own.wins.size(); ++other) {
            row.push_back(&scenario.variants[other] == &own ? "–" : std::to_string(own.wins[other]));
        }
    }
    return grid;
}

/// What is drawn stands above the axis, and what is fed back below.
Figure energyChart(const ScenarioTotals& scenario)
{
    std::vector<std::string> names;
    std::pair range{0.0, 1.0};
    for (const VariantTotals& variant : scenario.variants) {
        names.push_back(variant.name);
        range = {std::min(range.first, -variant.energy.fedBack.kwh()),
                 std::max(range.second, variant.energy.drawn.kwh() * 1.1)};
    }
    Figure figure("Electrical energy", Axis::names(names), Axis::numbers("kWh", range.first, range.second));
    figure.legend("Drawn", {colourOf(0), 8});
    figure.legend("Fed back", {colourOf(2), 8});
    for (double x = 0; const VariantTotals& variant : scenario.variants) {
        figure.box({x - 0.25, 0}, {x + 0.25, variant.energy.drawn.kwh()}, {colourOf(0)});
        figure.box({x - 0.25, 0}, {x + 0.25, -variant.energy.fedBack.kwh()}, {colourOf(2)});
        figure.text({x++, variant.energy.drawn.kwh()}, fmt::format("net {:.0f}", variant.energy.net().kwh()),
                    {"#222222"});
    }
    return figure;
}

} // namespace

void writeEnergy(Page& page, const ScenarioTotals& scenario)
{
    page.heading("Energy");
    page.paragraph("Of the full-size trains, over all cases. The first three columns are work at the wheels, and the "
                   "others are electrical.");
    page.table(energyTable(scenario));
    if (scenario.variants.size() > 1) {
        page.table(changeTable(scenario));
        page.figure(energyChart(scenario));
    }
    if (std::ranges::any_of(scenario.variants, &VariantTotals::hasAdvice)) {
        page.heading("Time won by advice");
        page.paragraph(
            fmt::format("The number of runs whose final delay is at least {} s less under the row than under "
                        "the column, after Kaeslin and Gerber's table 5.2.",
                        clearGain.seconds()));
        page.table(winTable(scenario));
    }
}

} // namespace raillab
