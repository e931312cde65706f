#include "timing_pages.h"

#include "raillab/evaluation/ato_log.h"
#include "raillab/evaluation/regularity.h"

#include <fmt/format.h>

namespace raillab {

void writeRegularity(Page& page, const Results& results)
{
    const Timetable& timetable = results.scenario().timetable;
    const auto [departures, mean, largest, deviation] = regularityOf(results);
    if (departures < 2) {
        return;
    }
    Table<RunId, std::vector<Point>> lines(timetable.runs.size());
    std::vector<Point> all;
    for (const RunId run : timetable.runs.ids()) {
        for (std::size_t index = 0; const Call& call : timetable.runs[run].calls) {
            if (const auto left = results[run].calls[index++].departure; left && call.departure) {
                all.push_back(lines[run].emplace_back(
                    Point{secondsSinceMidnight(*left), toSeconds(*left - *call.departure).seconds()}));
            }
        }
    }
    const auto [first, last] = std::ranges::minmax(all, {}, &Point::x);
    const auto [low, high] = std::ranges::minmax(all, {}, &Point::y);
    Figure figure("Delay at each departure", Axis::clock(first.x, last.x + 1),
                  Axis::numbers("s", std::min(std::round(low.y), 0.0), std::max(high.y, 10.0)), {880, 280});
    for (const RunId run : timetable.runs.ids()) {
        figure.line(lines[run], {colourOf(timetable.runs[run].vehicle.index())}, timetable.runs[run].number);
    }
    page.heading("Delays and headways");
    page.figure(figure);
    page.table({{{"Departures from stops", "Mean delay", "Largest delay", "Deviation of headways"},
                 {std::to_string(departures), fmt::format("{:.1f} s", mean.seconds()),
                  fmt::format("{:.1f} s", largest.seconds()), fmt::format("{:.1f} s", deviation.seconds())}},
                0});
    page.paragraph("The last is a root mean square, between trains that leave one track the same way.");
}

void writeEnvelopes(Page& page, const Results& results)
{
    const Scenario& scenario = results.scenario();
    const AtoSettings& ato = scenario.settings.ato;
    if (scenario.settings.advice.kind != AdviceSettings::Kind::Envelope) {
        return;
    }
    std::array<int, 3> runs{};
    for (const Run& run : scenario.timetable.runs) {
        ++runs.at(static_cast<std::size_t>(ato.equipmentOf(run.vehicle)));
    }
    const AtoCounts counts = atoCountsOf(results);
    page.heading("Train path envelopes");
    page.paragraph(fmt::format("Architecture: {}. Runs under ATO: {}, advised: {}, unequipped: {}.",
                               architectureNames.at(static_cast<std::size_t>(ato.architecture)), runs[0], runs[1],
                               runs[2]));
    page.table({{{"Timing points added", "Calls put off", "Escalations on board", "To the trackside", "To management"},
                 {std::to_string(counts.timingPoints), std::to_string(counts.retimedCalls),
                  std::to_string(counts.escalations[0]), std::to_string(counts.escalations[1]),
                  std::to_string(counts.escalations[2])}},
                0});
    TextGrid log{{{"Time", "What happened"}}, 2};
    for (const JournalEntry& entry : results.atoEvents()) {
        log.rows.push_back({formatClock(entry.time), toString(describeAtoEvent(scenario, entry.event))});
    }
    if (log.rows.size() > 1) {
        page.folded("Each of them", [&] { page.table(log); });
    }
}

} // namespace raillab
