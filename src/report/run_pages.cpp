#include "raillab/report/run_pages.h"

#include "raillab/diagram/corridor.h"
#include "raillab/dynamics/energy.h"
#include "raillab/evaluation/summary.h"
#include "raillab/report/comparison.h"
#include "timing_pages.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// They keep the file small enough for a browser.
constexpr std::size_t mostGraphs = 8;
constexpr std::size_t mostTrainsPlotted = 150;
constexpr double longestGraphSeconds = 6 * 3600;

Point onFigure(GraphPoint point)
{
    return {point.at.metres(), point.time.seconds()};
}

Ink inkOf(const Scenario& scenario, RunId run)
{
    return {
        colourOf(static_cast<std::size_t>(scenario.network->fleet[scenario.timetable.runs[run].vehicle].trainClass))};
}

/// On a corridor of one station.
std::vector<std::vector<Point>> drivenPathThrough(const History& history, const WorkingPlan& plan,
                                                  const Corridor& corridor, RunId run)
{
    const auto places = corridor.placesOf(plan.timetable().runs[run]);
    std::vector<std::vector<Point>> lines;
    for (std::size_t call = 0; call < places.size(); ++call) {
        const auto& [arrival, departure, track] = history.results()[run].calls[call];
        if (!places[call] || (!arrival && !departure)) {
            continue;
        }
        const Length origin = history.positionAt(run, arrival ? *arrival : *departure);
        std::vector<GraphPoint> way;
        for (const History::Moment& moment : history.moments(run)) {
            way.push_back({moment.at - origin, moment.time});
        }
        std::vector<Point> line;
        for (const PathPart& part : corridor.pathThrough(plan, run, call, way)) {
            std::ranges::transform(part.points, std::back_inserter(line), onFigure);
        }
        if (!line.empty()) {
            lines.push_back(std::move(line));
        }
    }
    return lines;
}

/// From call to call, the odometer is stretched to fit the corridor. Parts end where the run leaves it.
std::vector<std::vector<Point>> drivenPath(const History& history, const Corridor& corridor, RunId run)
{
    const auto places = corridor.placesOf(history.results().scenario().timetable.runs[run]);
    const auto& calls = history.results()[run].calls;
    std::vector<std::vector<Point>> parts(1);
    for (std::size_t i = 1; i < calls.size(); ++i) {
        const auto from = calls[i - 1].departure;
        const auto to = calls[i].arrival;
        if (!places[i - 1] || !places[i] || !from || !to) {
            parts.emplace_back();
            continue;
        }
        const Length origin = corridor.startOf(*places[i - 1], *places[i]);
        if (origin != places[i - 1]) {
            parts.emplace_back();
        }
        const Length start = history.positionAt(run, *from);
        const Length length = std::max(history.positionAt(run, *to) - start, 1_m);
        const auto add = [&](Length at, Seconds time) {
            parts.back().push_back(
                {std::lerp(origin.metres(), places[i]->metres(), (at - start) / length), time.seconds()});
        };
        add(start, toSeconds(calls[i - 1].arrival.value_or(*from)));
        add(start, toSeconds(*from));
        for (const History::Moment& moment : history.moments(run)) {
            if (moment.time > toSeconds(*from) && moment.time < toSeconds(*to)) {
                add(moment.at, moment.time);
            }
        }
        add(start + length, toSeconds(*to));
    }
    std::erase_if(parts, [](const auto& part) { return part.empty(); });
    return parts;
}

void drawRun(Figure& figure, const History& history, const WorkingPlan& plan, const Corridor& corridor, RunId run,
             const Axis& times)
{
    const Scenario& scenario = history.results().scenario();
    const std::string& number = scenario.timetable.runs[run].number;
    const Ink ink = inkOf(scenario, run);
    for (const History::Blocking& step : history.blockings(run)) {
        if (const auto place = corridor.axis().find(step.circuit);
            place != corridor.axis().end() && step.begin.seconds() < times.from && step.end < Seconds::unlimited()) {
            figure.box({place->second.first.metres(), step.begin.seconds()},
                       {place->second.second.metres(), step.end.seconds()}, {.colour = ink.colour, .opacity = 0.16});
        }
    }
    for (const PathPart& part : corridor.plannedPath(scenario.timetable, run)) {
        std::vector<Point> points(part.points.size());
        std::ranges::transform(part.points, points.begin(), onFigure);
        if (points.front().y < times.from) {
            figure.line(points, {ink.colour, 0.8, true, 0.8});
        }
    }
    for (const auto& part : corridor.posts().size() == 1 ? drivenPathThrough(history, plan, corridor, run)
                                                         : drivenPath(history, corridor, run)) {
        if (part.front().y < times.from) {
            figure.line(part, ink, number);
            figure.text(part[part.size() / 3], number, {"#222222"});
        }
    }
}

void plotTrain(Page& page, const History& history, RunId run)
{
    const Scenario& scenario = history.results().scenario();
    const Vehicle& vehicle = scenario.network->fleet[scenario.timetable.runs[run].vehicle];
    const auto& moments = history.moments(run);
    std::array<std::vector<Point>, 3> series{{{{}}, {}, {{}}}};
    const auto km = [&](const History::Moment& moment) { return (moment.at - moments.front().at) / 1000_m; };
    for (std::size_t i = 1; i < moments.size(); ++i) {
        const History::Moment& from = moments[i - 1];
        const History::Moment& to = moments[i];
        const Stretch stretch{from.speed, to.speed, to.at - from.at, to.height - from.height};
        series[0].insert(series[0].end(), {{km(to), from.speed.kmh()}, {km(to), to.speed.kmh()}});
        series[2].push_back({km(to), series[2].back().y + energyOver(vehicle, stretch).net().kwh()});
        // A model changes speed in steps, so over a few metres a force means nothing.
        if (stretch.length > 5_m) {
            const Acceleration gain = (to.speed * to.speed - from.speed * from.speed) / (2 * stretch.length);
            const Force force =
                vehicle.mass * (std::clamp(gain, -2 * vehicle.braking, 2 * vehicle.acceleration.front().acceleration) *
                                    vehicle.massFactor +
                                vehicle.resistance.at(from.speed) + gravity * (stretch.rise / stretch.length));
            series[1].insert(series[1].end(), {{km(from), force / kilonewtons(1)}, {km(to), force / kilonewtons(1)}});
        }
    }
    constexpr std::array titles{std::pair("Speed", "km/h"), std::pair("Force at the wheels", "kN"),
                                std::pair("Energy drawn", "kWh")};
    for (std::size_t i = 0; i < series.size() && !series[1].empty(); ++i) {
        const auto [low, high] = std::ranges::minmax(series[i], {}, &Point::y);
        Figure figure(titles[i].first, Axis::numbers("km from its start", 0, series[0].back().x),
                      Axis::numbers(titles[i].second, std::min(low.y, 0.0), high.y), {880, 230});
        figure.line(series[i], inkOf(scenario, run));
        page.figure(figure);
    }
}

void writeTrains(Page& page, const History& history)
{
    const Results& results = history.results();
    page.heading("Speed, force and energy of each train");
    for (const RunId run : results.scenario().timetable.runs.ids() | std::views::take(mostTrainsPlotted)) {
        const Trial::Train train = trainOf(results, run);
        page.folded(fmt::format("{}: starting delay {}, final delay {}, unplanned stops {}, {:.0f} kWh", train.number,
                                timeText(train.startingDelay), train.finalDelay ? timeText(*train.finalDelay) : "–",
                                train.unplannedStops, train.energy.net().kwh()),
                    [&] { plotTrain(page, history, run); });
    }
    if (results.scenario().timetable.runs.size() > mostTrainsPlotted) {
        page.paragraph(fmt::format("These are the first {} runs.", mostTrainsPlotted));
    }
}

} // namespace

void writeGraphs(Page& page, const History& history, const WorkingPlan& plan)
{
    const Scenario& scenario = history.results().scenario();
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const auto firstTime = [](const Run& run) { return run.calls.front().firstTime(); };
    const double begin =
        secondsSinceMidnight(firstTime(std::ranges::min(scenario.timetable.runs, {}, firstTime))) - 120;
    const double end =
        std::clamp(secondsSinceMidnight(history.results().time()), begin + 600, begin + longestGraphSeconds);
    page.heading("Time-distance graphs");
    page.paragraph("Solid lines are as driven, and dashed ones as planned. The steps are the blocking times on the "
                   "tracks of the run "
                   "that the title names, from the locking of the route until the rear has left. A graph shows six "
                   "hours at most.");
    const std::vector<RunId> lines = linesOf(scenario.timetable);
    for (const RunId line : lines | std::views::take(mostGraphs)) {
        const Corridor corridor(infrastructure, plan, line);
        const auto& posts = corridor.posts();
        Axis stations{"", corridor.extent().first.metres() - 300, corridor.extent().second.metres() + 300};
        for (const auto [station, at] : posts) {
            stations.ticks.push_back({at.metres(), infrastructure[station].code});
        }
        const Axis times = Axis::clock(end, begin);
        Figure figure(fmt::format("{} – {}, as {}", stations.ticks.front().label, stations.ticks.back().label,
                                  scenario.timetable.runs[line].number),
                      stations, times, {880, std::clamp((end - begin) / 11, 480.0, 1700.0)});
        std::map<TrainClass, Ink> inks;
        for (const RunId run : scenario.timetable.runs.ids()) {
            drawRun(figure, history, plan, corridor, run, times);
            inks.emplace(scenario.network->fleet[scenario.timetable.runs[run].vehicle].trainClass,
                         inkOf(scenario, run));
        }
        for (const auto& [trainClass, ink] : inks) {
            figure.legend(defaultsOf(trainClass).label, ink);
        }
        const auto draw = [&] { page.figure(figure); };
        line == lines.front() ? draw()
                              : page.folded(stations.ticks.front().label + " – " + stations.ticks.back().label +
                                                ", as " + scenario.timetable.runs[line].number,
                                            draw);
    }
}

void writeRun(Page& page, const History& history, const WorkingPlan& plan)
{
    const Results& results = history.results();
    const Scenario& scenario = results.scenario();
    for (const JournalEntry& incident : results.incidents()) {
        page.warning(describeIncident(scenario.network->fleet, incident));
    }
    if (scenario.timetable.runs.empty()) {
        return;
    }
    writeGraphs(page, history, plan);
    writeRegularity(page, results);
    writeEnvelopes(page, results);
    if (!results.decisions().empty()) {
        TextGrid grid{{{"Time", "Measure", "Conflict", "Forecast saving"}}, 3};
        for (const JournalEntry& entry : results.decisions()) {
            const auto& [measure, conflict, saving] = std::get<event::Decided>(entry.event);
            grid.rows.push_back({formatClock(entry.time), measure, conflict, timeText(saving)});
        }
        constexpr std::size_t mostUnfolded = 100;
        page.heading("Decisions");
        grid.rows.size() > mostUnfolded
            ? page.folded(fmt::format("All {}", results.decisions().size()), [&] { page.table(grid); })
            : page.table(grid);
    }
    std::vector<std::pair<std::string, Capacity>> sections;
    for (const LineSection& section : lineSectionsOf(scenario.timetable)) {
        sections.emplace_back(nameOf(scenario.network->infrastructure, section),
                              capacityOf(transitsOf(history, section)));
    }
    page.heading("Capacity of each line section");
    page.table(capacityTable("Section", sections));
    writeTrains(page, history);
}

TextGrid reactionTable(std::span<const ConflictEpisode> episodes)
{
    TextGrid grid{{{"Train", "Held up by", "Where", "Outcome", "First forecast", "Due", "Reaction time"}}, 4};
    for (const auto& [first, second, place, seen, begin, reacted, isResolved] : episodes) {
        grid.rows.push_back({second, first, place,
                             !isResolved ? "happened"
                             : reacted   ? "resolved"
                                         : "went away",
                             formatClock(seen), formatClock(begin),
                             reacted ? timeText(toSeconds(*reacted - seen)) : "–"});
    }
    return grid;
}

} // namespace raillab
