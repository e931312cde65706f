#include "raillab/core/text.h"
#include "raillab/formats/timetable_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// A vehicle that waits longer for its next run would block the track for others.
constexpr Duration longestLayover = 2h;

/// Whether the second run begins where the first ends, soon after it, and as the same kind of train.
bool goesOnAs(const ListedRun& first, const ListedRun& second)
{
    const auto kind = [](const Formation& each) {
        return std::tie(each.units, each.trainClass, each.length, each.mass, each.topSpeed);
    };
    const ListedCall& end = first.calls.back();
    const ListedCall& start = second.calls.front();
    return !end.call.departure && !start.call.arrival && end.station == start.station &&
           end.call.arrival <= start.call.departure && start.call.firstTime() - end.call.lastTime() <= longestLayover &&
           first.formation.has_value() == second.formation.has_value() &&
           (!first.formation || kind(*first.formation) == kind(*second.formation));
}

} // namespace

void trimToLayout(ListedTimetable& listed, const Infrastructure& infrastructure, Diagnostics& diagnostics)
{
    if (!listed.isExport || listed.runs.empty() || infrastructure.elements().empty()) {
        return;
    }
    std::set<std::string> reported;
    const auto isBeyond = [&](const ListedCall& call) {
        const auto station = infrastructure.findStation(call.station);
        if (!station && reported.insert(call.station).second && reported.size() <= 1000) {
            diagnostics.warn({listed.file, call.call.line},
                             "left out of every run: " + infrastructure.unknownStation(call.station));
        }
        return !station || infrastructure[*station].fiddleYard;
    };
    const auto isTimed = [](const ListedCall& call) { return !call.isUntimed; };
    for (ListedRun& run : listed.runs) {
        auto& calls = run.calls;
        for (ListedCall& call : calls) {
            if (!infrastructure.findStation(call.station) && infrastructure.findStation(call.stationName)) {
                call.station = call.stationName;
            }
        }
        std::erase_if(calls, isBeyond);
        calls.erase(calls.begin(), std::ranges::find_if(calls, isTimed));
        calls.erase(std::find_if(calls.rbegin(), calls.rend(), isTimed).base(), calls.end());
    }
    const auto isEmpty = [](const ListedRun& run) { return run.calls.empty(); };
    if (const auto gone = std::erase_if(listed.runs, isEmpty); listed.runs.empty()) {
        diagnostics.error({listed.file}, "no train calls at a station of the infrastructure");
    } else if (gone > 0) {
        diagnostics.note({listed.file},
                         fmt::format("trains left out, since they call at no station of the infrastructure: {}", gone));
    }
}

void stopWhereDwellIsGiven(ListedTimetable& listed, const Infrastructure& infrastructure, Diagnostics& diagnostics)
{
    const auto isStop = [&](ElementId id) { return infrastructure[id].is<StoppingPosition>(); };
    for (ListedRun& run : listed.runs) {
        for (ListedCall& each : run.calls) {
            if (each.call.stops() || !each.call.departure || !(each.minimumDwell > Duration())) {
                continue;
            }
            const auto station = infrastructure.findStation(each.station);
            if (station && std::ranges::any_of(infrastructure.elementsOf(*station), isStop)) {
                *each.call.departure += 1ms;
            } else if (station) {
                diagnostics.warn(
                    {listed.file, each.call.line},
                    fmt::format("{} has a minimum dwell at {}, but passes it: there is no stopping position",
                                run.number, each.station));
            }
        }
    }
}

void addVehicles(ListedTimetable& listed, const RollingStock& stock, Fleet& fleet, Diagnostics& diagnostics)
{
    const Fleet given = fleet;
    std::uint32_t address = given.empty() ? 0 : std::ranges::max(given, {}, &Vehicle::address).address;
    std::vector<ListedRun*> runs;
    std::ranges::transform(listed.runs, std::back_inserter(runs), [](ListedRun& run) { return &run; });
    std::ranges::stable_sort(runs, {}, [](const ListedRun* run) { return run->calls.front().call.firstTime(); });
    std::map<std::string, std::vector<const ListedRun*>> ended; // The last run of each new vehicle, by its station.
    for (ListedRun* each : runs) {
        ListedRun& run = *each;
        auto& waiting = ended[run.calls.front().station];
        const auto before = std::ranges::find_if(waiting, [&](const ListedRun* last) { return goesOnAs(*last, run); });
        const std::string named = run.formation ? run.formation->vehicle : run.vehicle;
        if (!named.empty() && std::ranges::count(run.formation ? given : fleet, named, &Vehicle::name) > 0) {
            run.vehicle = named;
        } else if (const auto own = vehicleFor(given, run.number); own && run.formation) {
            run.vehicle = given[*own].name;
        } else if (run.vehicle.empty() && before != waiting.end()) {
            run.vehicle = (*before)->vehicle;
            waiting.erase(before);
            ended[run.calls.back().station].push_back(&run);
        } else if (run.formation || given.empty()) {
            run.vehicle = run.vehicle.empty() ? run.number : run.vehicle;
            const Formation formation =
                run.formation.value_or(Formation{.name = run.vehicle,
                                                 .place = {listed.file, run.calls.front().call.line},
                                                 .trainClass = classNamed(run.vehicle)});
            Vehicle vehicle = stock.vehicleOf(formation, diagnostics);
            vehicle.address = ++address;
            fleet.add(std::move(vehicle));
            ended[run.calls.back().station].push_back(&run);
        }
    }
}

} // namespace raillab
