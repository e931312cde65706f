#include "raillab/core/text.h"
#include "timetable_formats.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

void postpone(std::optional<LabTime>& time, Duration by)
{
    time = time ? std::optional(*time + by) : std::nullopt;
}

/// Completes the times of passes, and carries the run over midnight.
void orderTimes(ListedRun& run, const std::string& file, Faults& faults)
{
    std::optional<LabTime> latest;
    for (ListedCall& listed : run.calls) {
        Call& call = listed.call;
        const auto refuse = [&](const std::string& cause) {
            faults.error({file, call.line}, fmt::format("{} {}", run.number, cause));
            run.isFaulty = true;
        };
        const bool isFirst = &listed == &run.calls.front();
        const bool isLast = &listed == &run.calls.back();
        if (!call.arrival && !call.departure) {
            refuse("has no time at " + listed.station);
            continue;
        }
        if (!isLast && !call.departure) {
            refuse(fmt::format("has no departure from {}, yet goes on in line {}", listed.station,
                               (&listed)[1].call.line));
        }
        call.arrival = call.arrival || isFirst ? call.arrival : call.departure;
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
void joinAtMidnight(ListedTimetable& timetable, Faults& faults)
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
    faults.warn(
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

Result<StationId> resolveStation(const ListedCall& listed, const Infrastructure& infrastructure)
{
    const auto station = infrastructure.findStation(listed.station);
    if (!station) {
        return Refusal{infrastructure.unknownStation(listed.station)};
    }
    const std::string& code = infrastructure[*station].code;
    if (infrastructure[*station].fiddleYard) {
        return Refusal{code +
                       " is the fiddle yard; leave it out, and give the first call an arrival or the last a departure"};
    }
    const std::string& track = listed.call.route.track;
    const auto tracks = infrastructure.tracksOf(*station);
    const auto fits = [&](const std::string& each) { return track.empty() || sameName(each, track); };
    if (!infrastructure.elements().empty() && std::ranges::none_of(tracks, fits)) {
        return Refusal{tracks.empty() ? code + " has no reference point at which to time a train"
                                      : fmt::format("{} has no track {}; its tracks are {}", code, track,
                                                    fmt::join(tracks, ", "))};
    }
    return *station;
}

} // namespace

ListedCall& addCall(ListedRun& run, const CallText& text, const Place& place, Faults& faults)
{
    const auto refuse = [&](const std::string& cause) {
        faults.error(place, cause);
        run.isFaulty = true;
    };
    const auto time = [&](std::string_view event, std::string_view written) {
        const auto value = parseClock(written);
        if (!value && !written.empty()) {
            refuse(fmt::format("the {} is \"{}\", but must be a time such as 06:30 or 06:30:15", event, written));
        }
        return value;
    };
    ListedCall listed{.station = std::string(text.station)};
    listed.call = {
        .arrival = time("arrival", text.arrival), .departure = time("departure", text.departure), .line = place.line};
    if (text.station.empty()) {
        refuse(fmt::format("this call of {} names no station", run.number));
    }
    if (const auto route = parseStationRoute(text.route)) {
        listed.call.route = *route;
        // A data frame with an empty cell in this column writes track 1 as 1.0.
        if (std::string& track = listed.call.route.track; track.ends_with(".0") && parseNumber(track)) {
            track.resize(track.size() - 2);
        }
    } else if (!text.route.empty()) {
        refuse(route.error().reason);
    }
    return run.calls.emplace_back(std::move(listed));
}

ListedTimetable readTimetable(const Source& source, Faults& faults)
{
    ListedTimetable timetable{source.name,
                              source.isXml() ? readRailmlRuns(source, faults) : readCsvRuns(source, faults)};
    for (ListedRun& run : timetable.runs) {
        if (!run.isFaulty) {
            orderTimes(run, timetable.file, faults);
        }
    }
    joinAtMidnight(timetable, faults);
    return timetable;
}

Timetable resolveTimetable(const ListedTimetable& listed, const Infrastructure& infrastructure, const Fleet& fleet,
                           MinimumDwells dwells, Faults& faults)
{
    Timetable timetable{listed.file};
    for (const ListedRun& each : listed.runs) {
        const auto vehicle = vehicleFor(fleet, each.vehicle.empty() ? each.number : each.vehicle);
        if (!vehicle && !fleet.empty()) {
            faults.error({listed.file, each.calls.front().call.line}, vehicle.error().reason);
        }
        const bool isFreight = vehicle && fleet[*vehicle].traffic() == Traffic::Freight;
        Run run{each.number, vehicle ? *vehicle : VehicleId()};
        for (const ListedCall& call : each.calls) {
            if (const auto station = resolveStation(call, infrastructure)) {
                Call& resolved = run.calls.emplace_back(call.call);
                const Duration usual = isFreight ? dwells.freight : dwells.passenger;
                resolved.station = *station;
                resolved.minimumDwell = resolved.stops() ? call.minimumDwell.value_or(usual) : Duration();
            } else if (!infrastructure.stations().empty() && !call.station.empty()) {
                faults.error({listed.file, call.call.line}, station.error().reason);
            }
        }
        if (vehicle && !each.isFaulty && run.calls.size() == each.calls.size()) {
            timetable.runs.add(std::move(run));
        }
    }
    return timetable;
}

} // namespace raillab
