#include "timetable/sample_timetable.h"

#include "raillab/traffic/planned_times.h"
#include "raillab/traffic/working_plan.h"

#include <set>

namespace raillab {
namespace {

/// The stations that are linked to the first, by how many borders lie between.
std::vector<StationId> stationsFrom(const Infrastructure& infrastructure, StationId first)
{
    std::vector stations{first};
    std::set seen{first};
    for (std::size_t i = 0; i < stations.size(); ++i) {
        for (const ElementId id : infrastructure.elementsOf(stations[i])) {
            const auto* joint = infrastructure[id].as<Joint>();
            if (joint != nullptr && !infrastructure.isInYard(joint->partner) &&
                seen.insert(infrastructure[joint->partner].station).second) {
                stations.push_back(infrastructure[joint->partner].station);
            }
        }
    }
    return stations;
}

Run runBetween(StationId from, StationId to, LabTime time, bool passes)
{
    Run run{.calls = {{from, passes ? std::optional(time) : std::nullopt, time}}};
    if (to != from || !passes) {
        run.calls.push_back({to, time, passes ? std::optional(time) : std::nullopt});
    }
    return run;
}

/// For its one vehicle, with a margin of a tenth. Between two runs it has ten minutes more than it needs.
Timetable timedByItsWays(const WorkingPlan& plan)
{
    using std::chrono::ceil;
    Timetable timetable = plan.timetable();
    const auto& trips = plan.itineraries()[VehicleId()].trips;
    std::optional<LabTime> last;
    Seconds needed; // Since then.
    const auto timeNext = [&](Call& call, bool isFirst) {
        const LabTime soonest = last.value_or(LabTime(7h)) + toDuration(needed * 1.1);
        last = !last     ? LabTime(7h)
               : isFirst ? LabTime(ceil<std::chrono::minutes>(soonest + 10min))
                         : LabTime(ceil<std::chrono::seconds>(soonest));
        needed = {};
        call.arrival = call.arrival ? last : std::nullopt;
        call.departure = call.departure ? last : std::nullopt;
    };
    for (std::size_t index = 0; index < trips.size(); ++index) {
        const Trip& trip = trips[index];
        const auto calls = trip.run ? std::span(timetable.runs[*trip.run].calls) : std::span<Call>();
        if (!calls.empty() && !calls.front().arrival) {
            timeNext(calls.front(), true);
        }
        Seconds before;
        for (std::size_t waypoint = 0; waypoint < trip.waypoints.size(); ++waypoint) {
            const Seconds soonest = plan.courseOf(VehicleId(), index).waypoints[waypoint].soonest;
            needed += soonest - std::exchange(before, soonest);
            if (const auto call = trip.waypoints[waypoint].call) {
                timeNext(calls[*call], *call == 0);
            }
        }
    }
    return timetable;
}

} // namespace

Timetable sampleTimetable(const Infrastructure& infrastructure, const Fleet& fleet, const NetworkFor& networkFor)
{
    constexpr std::size_t mostTries = 6;
    const StationId start = stationsFrom(infrastructure, infrastructure[ElementId()].station).back();
    const std::vector<StationId> goals = stationsFrom(infrastructure, start);
    Timetable timetable{infrastructure.layout().file};
    const auto add = [&](StationId from, StationId to, bool passes) {
        const LabTime last =
            timetable.runs.empty() ? LabTime(7h) : timetable.runs[RunId()].calls.back().lastTime() + 10min;
        Timetable longer = timetable;
        Run& run =
            longer.runs[longer.runs.add(runBetween(from, to, std::chrono::ceil<std::chrono::minutes>(last), passes))];
        run.number = fleet[VehicleId()].name + '/' + std::to_string(longer.runs.size());
        const auto network = networkFor(longer);
        const auto whole = withAllCalls(*network, run);
        run = whole.value_or(run);
        Diagnostics ignored;
        if (const auto plan = whole ? WorkingPlan::create(*network, longer, ignored) : std::nullopt) {
            timetable = timedByItsWays(*plan);
        }
    };
    for (const StationId goal : goals | std::views::reverse | std::views::take(mostTries)) {
        for (const bool passes : {true, false}) {
            add(start, goal, passes);
            add(goal, start, passes);
            if (!timetable.runs.empty()) {
                return timetable;
            }
        }
    }
    return timetable;
}

} // namespace raillab
