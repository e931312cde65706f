#include "raillab/report/plan_pages.h"

#include "raillab/formats/csv.h"

#include <fmt/format.h>

namespace raillab {
namespace {

constexpr std::size_t closestShown = 20;

std::string bufferText(Seconds buffer)
{
    return abs(buffer) < Seconds::unlimited() ? fmt::format("{:.0f} s", buffer.seconds()) : "–";
}

} // namespace

TextGrid overviewOf(const Scenario& scenario, const Analysis& analysis)
{
    const auto [primary, knockOn] = analysis.robustness;
    return {
        {{"Quality", std::string(qualityNames.at(static_cast<std::size_t>(analysis.quality)))},
         {"Runs", std::to_string(scenario.timetable.runs.size())},
         {"Mean journey", timeText(analysis.meanJourney)},
         {"Highest occupation",
          percentText(analysis.sections.empty() ? std::nullopt : std::optional(analysis.sections.front().occupation))},
         {"Conflicts", std::to_string(analysis.conflicts.size())},
         {"Impossible times", std::to_string(analysis.impossibleTimes.size())},
         {"Least buffer",
          bufferText(analysis.successions.empty() ? Seconds::unlimited() : analysis.successions.front().buffer)},
         {"Knock-on of everyday delays",
          percentText(primary > Seconds() ? std::optional(knockOn / primary) : std::nullopt)}}};
}

TextGrid sectionTable(const Scenario& scenario, const Analysis& analysis)
{
    TextGrid grid{{{"Line section", "Trains", "Occupation", "Least buffer"}}};
    for (const auto& [stations, trains, occupation, buffer] : analysis.sections) {
        grid.rows.push_back({nameOf(scenario.network->infrastructure, stations), std::to_string(trains),
                             percentText(occupation), bufferText(buffer)});
    }
    return grid;
}

void writeAnalysis(Page& page, const Scenario& scenario, const Analysis& analysis)
{
    page.chapter("Analysis");
    page.table(overviewOf(scenario, analysis));
    page.paragraph(fmt::format("A timetable is stable if no line section is occupied for more than {}; feasible if it "
                               "also has no conflict and no "
                               "impossible time; and robust if drawn delays of up to five minutes also cause knock-on "
                               "delay of no more than {} of "
                               "themselves, while every train keeps its place.",
                               percentText(mostOccupation), percentText(mostKnockOn)));
    page.heading("Bottlenecks");
    page.table(sectionTable(scenario, analysis));
    page.paragraph("Occupation is the share of the time that is needed when the blocking "
                   "times are pushed together, as in UIC 406.");
    TextGrid closest{{{"First", "Second", "Critical circuit", "Time", "Minimum headway", "Buffer"}}, 3};
    for (const auto& [first, second, circuit, time, headway, buffer] :
         analysis.successions | std::views::take(closestShown)) {
        closest.rows.push_back({nameOf(scenario, first), nameOf(scenario, second),
                                scenario.network->infrastructure.label(circuit), formatClock(time), bufferText(headway),
                                bufferText(buffer)});
    }
    page.heading("The closest trains");
    page.table(closest);
    page.paragraph("headways.csv has all that follow each other, and bandwidths.csv how far each time could move.");
}

void writeConstruction(Page& page, const Construction& construction, const LineRequests& wishes)
{
    page.chapter("Construction");
    page.paragraph(fmt::format("Of {} candidates with the seed {}, {} were free of conflicts. This one meets the most "
                               "wishes, and has the least journey time and knock-on delay of those.{}",
                               wishes.candidates, wishes.seed, construction.candidates,
                               construction.unmet.empty() ? " It meets every wish." : ""));
    for (const UnmetWish& wish : construction.unmet) {
        page.warning(wish.cause);
    }
    if (const auto& [moved, before, after] = construction.tuning; before.energy > 0) {
        const auto rowOf = [](const char* name, const TuningCorridor::Criteria& each) {
            return std::vector<std::string>{name, fmt::format("{:.1f} kWh", each.energy),
                                            fmt::format("{:.0f} s", each.finalDelay),
                                            fmt::format("{:.0f} s", each.delayOnTheWay)};
        };
        page.heading("Fine-tuning of stopping trains");
        page.table({{{"Expected", "Energy", "Delay at main stations", "Delay on the way"},
                     rowOf("Before", before),
                     rowOf("After", after)}},
                   fmt::format("Stops moved: {}.", moved));
    }
}

std::string headwayTable(const Scenario& scenario, const Analysis& analysis)
{
    std::string text = "first,second,critical_circuit,time,minimum_headway_s,buffer_s\n";
    for (const auto& [first, second, circuit, time, headway, buffer] : analysis.successions) {
        text += fmt::format("{},{},{},{},{:.1f},{:.1f}\n", csvCell(nameOf(scenario, first)),
                            csvCell(nameOf(scenario, second)), csvCell(scenario.network->infrastructure.label(circuit)),
                            formatClockExactly(time), headway.seconds(), buffer.seconds());
    }
    return text;
}

std::string bandwidthTable(const Scenario& scenario, const Analysis& analysis)
{
    const auto cell = [](std::optional<LabTime> time, Seconds by) {
        return time && abs(by) < Seconds::unlimited() ? formatClockExactly(*time + toDuration(by)) : "";
    };
    std::string text = "train,station,earliest_arrival,arrival,departure,latest_departure\n";
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        for (std::size_t index = 0; const Call& call : run.calls) {
            const auto [earlier, later] = analysis.bandwidths[id][index++];
            text +=
                fmt::format("{},{},{},{},{},{}\n", csvCell(run.number),
                            csvCell(scenario.network->infrastructure[call.station].code), cell(call.arrival, -earlier),
                            cell(call.arrival, {}), cell(call.departure, {}), cell(call.departure, later));
        }
    }
    return text;
}

} // namespace raillab
