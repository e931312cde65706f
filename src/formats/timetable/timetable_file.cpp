#include "raillab/core/text.h"
#include "timetable/timetable_formats.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

void postpone(std::optional<LabTime>& time, Duration by)
{
    time = time ? std::optional(*time + by) : std::nullopt;
}

/// An export is read as far as it can be: a run begins and ends where it has times, and one time stands for both.
void completeTimes(ListedRun& run, const std::string& file, Diagnostics& diagnostics)
{
    auto& calls = run.calls;
    const auto isTimed = [](const ListedCall& each) { return each.call.arrival || each.call.departure; };
    const auto leaveOut = [&](auto first, auto last) {
        for (const ListedCall& each : std::ranges::subrange(first, last)) {
            diagnostics.warn({file, each.call.line},
                             fmt::format("{} has no time at {}, so that call is left out", run.number, each.station));
        }
        calls.erase(first, last);
    };
    const bool losesFirst = !calls.empty() && !isTimed(calls.front());
    const bool losesLast = !calls.empty() && !isTimed(calls.back());
    leaveOut(calls.begin(), std::ranges::find_if(calls, isTimed));
    leaveOut(std::find_if(calls.rbegin(), calls.rend(), isTimed).base(), calls.end());
    // With both its times, a run's first or last stop would need a fiddle yard.
    const auto hasBothTimes = [&](const Call& call) {
        return calls.size() > 1 && call.arrival && call.departure && call.stops();
    };
    if (losesFirst && !calls.empty() && hasBothTimes(calls.front().call)) {
        calls.front().call.arrival.reset();
    }
    if (losesLast && !calls.empty() && hasBothTimes(calls.back().call)) {
        calls.back().call.departure.reset();
    }
    for (ListedCall& each : calls) {
        if (!isTimed(each) && each.isStop) {
            diagnostics.warn(
                {file, each.call.line},
                fmt::format("{} has no time for its stop at {}, so it passes there", run.number, each.station));
        } else if (each.call.arrival && !each.call.departure && &each != &calls.back()) {
            each.call.departure = each.call.arrival;
            diagnostics.warn(
                {file, each.call.line},
                fmt::format("{} has no departure from {}, so its arrival is taken for that", run.number, each.station));
        }
    }
}

/// Completes the times of passes, and carries the run over midnight.
void orderTimes(ListedRun& run, const std::string& file, Diagnostics& diagnostics)
{
    std::optional<LabTime> latest;
    for (ListedCall& listed : run.calls) {
        Call& call = listed.call;
        const auto refuse = [&](const std::string& cause) {
            diagnostics.error({file, call.line}, fmt::format("{} {}", run.number, cause));
            run.isFaulty = true;
        };
        const bool isFirst = &listed == &run.calls.front();
        const bool isLast = &listed == &run.calls.back();
        if (listed.isUntimed && !isFirst && !isLast) {
            continue;
        }
        if (!call.arrival && !call.departure) {
            refuse("has no time at " + listed.station);
            continue;
        }
        if (!isLast && !call.departure) {
            refuse(fmt::format("has no departure from {}, yet goes on in line {}", listed.station,
                               (&listed)[1].call.line));
        }
        call.arrival = call.arrival || isFirst ? call.arrival : call.departure;
        if (listed.isStop && !call.stops()) {
            call.arrival = *call.departure - 1s; // Equal times mean a pass here.
        }
        for (auto* time : {&call.arrival, &call.departure}) {
            while (*time && latest && *latest - **time > 12h) {
                postpone(*time, 24h);
            }
            if (*time && latest && **time < *latest) {
                refuse(fmt::format("{} {} at {}, which is before its previous time, {}",
                                   time == &call.arrival ? "reaches" : "leaves", listed.station, formatClock(**time),
                                   formatClock(*latest)));
            }
            latest = *time ? *time : latest;
        }
    }
}

/// Runs at 00:10 and at 23:50 are meant to be twenty minutes apart, not a day.
void joinAtMidnight(ListedTimetable& timetable, Diagnostics& diagnostics)
{
    constexpr Duration longestLull = 18h;
    std::vector<ListedRun*> runs;
    for (ListedRun& run : timetable.runs) {
        if (!run.isFaulty) {
            runs.push_back(&run);
        }
    }
    const auto start = [](const ListedRun* run) { return run->calls.front().call.firstTime(); };
    std::ranges::stable_sort(runs, {}, start);
    const auto lull =
        std::ranges::adjacent_find(runs, [&](auto* a, auto* b) { return start(b) - start(a) > longestLull; });
    if (lull == runs.end() || start(runs.back()) >= LabTime(24h)) {
        return;
    }
    diagnostics.warn(
        {timetable.file, runs.front()->calls.front().call.line},
        fmt::format("the runs that start up to {} are taken to follow midnight; write hours from 24 on to say so",
                    formatClock(start(*lull))));
    for (ListedRun* run : std::span(runs.begin(), lull + 1)) {
        for (ListedCall& each : run->calls) {
            postpone(each.call.arrival, 24h);
            postpone(each.call.departure, 24h);
        }
    }
}

/// Spreadsheets in English show the afternoon as `1:05:00 PM`.
std::optional<LabTime> parseTimeCell(std::string_view text)
{
    const std::string half = folded(text.substr(text.size() - std::min<std::size_t>(text.size(), 2)));
    if (half != "am" && half != "pm") {
        return parseClock(text);
    }
    const auto time = parseClock(text.substr(0, text.size() - 2));
    if (!time || *time < LabTime(1h) || *time >= LabTime(13h)) {
        return std::nullopt;
    }
    return LabTime(time->time_since_epoch() % 12h + (half == "pm" ? 12h : 0h));
}

Result<StationRoute> parseWay(std::string_view text)
{
    auto route = text.empty() ? StationRoute() : parseStationRoute(text);
    // A data frame with an empty cell in this column writes track 1 as 1.0.
    if (route && route->track.ends_with(".0") && parseNumber(route->track)) {
        route->track.resize(route->track.size() - 2);
    }
    return route;
}

Result<StationRoute> resolveWay(const std::string& way, const Station& station, const std::vector<std::string>& tracks)
{
    const auto path = station.paths.find(way);
    auto route = path != station.paths.end() ? path->second : parseWay(way);
    if (!route || route->track.empty() ||
        std::ranges::any_of(tracks, [&](const std::string& each) { return sameName(each, route->track); })) {
        return route;
    }
    const auto paths = station.paths | std::views::keys;
    return Refusal{fmt::format("{} has no track {}; its tracks are {}{}", station.code, route->track,
                               fmt::join(tracks, ", "), suggestion(way, {paths.begin(), paths.end()}))};
}

Result<Call> resolveCall(const ListedCall& listed, const Infrastructure& infrastructure, bool isExport,
                         const Place& place, Diagnostics& diagnostics)
{
    const auto id = infrastructure.findStation(listed.station);
    if (!id) {
        return Refusal{infrastructure.unknownStation(listed.station)};
    }
    const Station& station = infrastructure[*id];
    if (station.fiddleYard) {
        return Refusal{station.code +
                       " is the fiddle yard; leave it out, and give the first call an arrival or the last a departure"};
    }
    Call call = listed.call;
    call.station = *id;
    if (infrastructure.elements().empty()) {
        return call;
    }
    const auto tracks = infrastructure.tracksOf(*id);
    if (tracks.empty()) {
        return Refusal{station.code + " has no reference point at which to time a train"};
    }
    if (const auto route = resolveWay(listed.way, station, tracks)) {
        call.route = *route;
    } else if (const auto other = resolveWay(listed.otherWay, station, tracks); other && !listed.otherWay.empty()) {
        call.route = *other;
    } else if (isExport) {
        diagnostics.warn(place, route.error().reason + "; the route search chooses one");
    } else {
        return route.error();
    }
    // A path names both lines, also where a run starts or ends.
    call.route.from = call.arrival || listed.isUntimed ? call.route.from : std::nullopt;
    call.route.to = call.departure || listed.isUntimed ? call.route.to : std::nullopt;
    return call;
}

std::vector<ListedRun> readXmlRuns(const Source& source, std::optional<Day> day, ListedTimetable& timetable,
                                   Diagnostics& diagnostics)
{
    const XmlFile file(source, diagnostics);
    const auto root = file.root();
    if (!root) {
        return {};
    }
    const bool isKss = !root->all("constructionTrain").empty() || root->is("KSS");
    timetable.isExport = !isKss || root->is("KSS");
    return isKss ? readKssRuns(file, day, diagnostics) : readRailmlRuns(file, day, timetable.stock, diagnostics);
}

} // namespace

ListedCall& addCall(ListedRun& run, const CallText& text, const Place& place, Diagnostics& diagnostics)
{
    const auto refuse = [&](const std::string& cause) {
        diagnostics.error(place, cause);
        run.isFaulty = true;
    };
    const auto time = [&](std::string_view event, std::string_view written) {
        const auto value = parseTimeCell(written);
        if (!value && !written.empty()) {
            refuse(fmt::format("the {} is \"{}\", but must be a time such as 06:30 or 06:30:15", event, written));
        }
        return value;
    };
    ListedCall listed{.station = std::string(text.station), .way = std::string(text.route)};
    listed.call = {
        .arrival = time("arrival", text.arrival), .departure = time("departure", text.departure), .line = place.line};
    if (text.station.empty()) {
        refuse(fmt::format("this call of {} names no station", run.number));
    }
    if (const auto route = parseWay(text.route); !route) {
        refuse(route.error().reason);
        listed.way.clear();
    }
    return run.calls.emplace_back(std::move(listed));
}

ListedTimetable readTimetable(const Source& source, Diagnostics& diagnostics, std::optional<Day> day)
{
    ListedTimetable timetable{source.name};
    timetable.runs =
        source.isXml() ? readXmlRuns(source, day, timetable, diagnostics) : readCsvRuns(source, diagnostics);
    for (ListedRun& run : timetable.runs) {
        if (!run.isFaulty && timetable.isExport) {
            completeTimes(run, timetable.file, diagnostics);
        }
        if (!run.isFaulty) {
            orderTimes(run, timetable.file, diagnostics);
        }
    }
    if (std::erase_if(timetable.runs, [](const ListedRun& run) { return run.calls.empty(); }) > 0 &&
        timetable.runs.empty()) {
        diagnostics.error({timetable.file}, "no train has any times");
    }
    joinAtMidnight(timetable, diagnostics);
    return timetable;
}

Timetable resolveTimetable(const ListedTimetable& listed, const Infrastructure& infrastructure, const Fleet& fleet,
                           MinimumDwells dwells, Diagnostics& diagnostics)
{
    Timetable timetable{listed.file};
    for (const ListedRun& each : listed.runs) {
        if (diagnostics.isFull()) {
            break;
        }
        const auto vehicle = vehicleFor(fleet, each.vehicle.empty() ? each.number : each.vehicle);
        if (!vehicle && !fleet.empty()) {
            diagnostics.error({listed.file, each.calls.front().call.line}, vehicle.error().reason);
        }
        const Duration usual = dwells.of(vehicle ? fleet[*vehicle].traffic() : Traffic::Passenger);
        Run run{each.number, vehicle ? *vehicle : VehicleId()};
        for (const ListedCall& call : each.calls) {
            const Place place{listed.file, call.call.line};
            if (auto resolved = resolveCall(call, infrastructure, listed.isExport, place, diagnostics)) {
                resolved->minimumDwell = resolved->stops() ? call.minimumDwell.value_or(usual) : Duration();
                run.calls.push_back(std::move(*resolved));
            } else if (!infrastructure.stations().empty() && !call.station.empty()) {
                diagnostics.error(place, resolved.error().reason);
            }
        }
        if (vehicle && !each.isFaulty && run.calls.size() == each.calls.size()) {
            timetable.runs.add(std::move(run));
        }
    }
    return timetable;
}

} // namespace raillab
