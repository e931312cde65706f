#include "raillab/planning/run_timing.h"

#include "raillab/planning/timetable_edits.h"

namespace raillab {
namespace {

using HalfMinutes = std::chrono::duration<Duration::rep, std::ratio<30>>;

/// The lab sends an empty move off so that it is there two minutes early, and each of its starts takes a little.
constexpr Duration emptyMoveReserve = 150s;

/// The run as the last of a timetable, after its vehicle's run before if that leaves it a way.
Result<std::unique_ptr<RoutedTimetable>> routedAfterItsRunBefore(const TimetableRouter& router, const Timetable& others,
                                                                 const Run& run)
{
    const Run* before = nullptr;
    for (const Run& other : others.runs) {
        const LabTime begin = other.calls.front().firstTime();
        if (other.vehicle == run.vehicle && begin < run.calls.front().firstTime() &&
            (before == nullptr || begin > before->calls.front().firstTime())) {
            before = &other;
        }
    }
    if (before != nullptr) {
        if (auto routed = router.route(std::array{*before, run})) {
            return routed;
        }
    }
    return router.route(std::array{run});
}

/// The first call, the stops and the last call. With `around`, only those next to that call, and itself.
std::vector<std::size_t> timedCallsOf(const Run& run, std::optional<std::size_t> around)
{
    std::vector<std::size_t> calls;
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        if (call != 0 && call + 1 != run.calls.size() && !run.calls[call].stops()) {
            continue;
        }
        if (around && call < *around) {
            calls.clear();
        }
        calls.push_back(call);
        if (around && call > *around) {
            break;
        }
    }
    return calls;
}

} // namespace

LabTime nextHalfMinute(LabTime time)
{
    return std::chrono::ceil<HalfMinutes>(time);
}

Duration usualDwell(const Settings& settings, const Vehicle& vehicle)
{
    return std::max(std::chrono::ceil<HalfMinutes>(settings.dwells.of(vehicle.traffic())), HalfMinutes(1));
}

bool canStopAt(const Infrastructure& infrastructure, StationId station, const Vehicle& vehicle)
{
    return std::ranges::any_of(infrastructure.elementsOf(station), [&](ElementId id) {
        const auto* position = infrastructure[id].as<StoppingPosition>();
        return position != nullptr &&
               (position->traffic == Traffic::Passenger || vehicle.traffic() == Traffic::Freight);
    });
}

std::optional<RunId> runBefore(const WorkingPlan& plan, RunId run)
{
    const auto& trips = plan.itineraries()[plan.timetable().runs[run].vehicle].trips;
    std::optional<RunId> found;
    for (std::size_t trip = plan.tripOf(run); trip > 0 && !found; --trip) {
        found = trips[trip - 1].run;
    }
    return found;
}

std::optional<RunId> runAfter(const WorkingPlan& plan, RunId run)
{
    const auto& trips = plan.itineraries()[plan.timetable().runs[run].vehicle].trips;
    std::optional<RunId> found;
    for (std::size_t trip = plan.tripOf(run) + 1; trip < trips.size() && !found; ++trip) {
        found = trips[trip].run;
    }
    return found;
}

Duration positioningTime(const WorkingPlan& plan, RunId run)
{
    const auto before = runBefore(plan, run);
    if (!before) {
        return {};
    }
    const VehicleId vehicle = plan.timetable().runs[run].vehicle;
    const auto soonestAt = [&](RunId id, std::size_t call) {
        const std::size_t trip = plan.tripOf(id);
        return plan.timetable().runs[id].calls[call].arrival
                   ? plan.courseOf(vehicle, trip)
                         .waypoints[waypointOf(plan.itineraries()[vehicle].trips[trip], call)]
                         .soonest
                   : Seconds();
    };
    Seconds ways = soonestAt(run, 0) - soonestAt(*before, plan.timetable().runs[*before].calls.size() - 1);
    for (std::size_t trip = plan.tripOf(*before); trip < plan.tripOf(run); ++trip) {
        ways += plan.courseOf(vehicle, trip).waypoints.back().soonest;
    }
    const bool movesEmpty = plan.tripOf(*before) + 1 < plan.tripOf(run);
    return toDuration(ways * (1 + usualMargin)) + (movesEmpty ? emptyMoveReserve : Duration());
}

Result<Run> retimed(const TimetableRouter& router, const Timetable& others, Run run, const TimingRequest& timing)
{
    const auto routed = routedAfterItsRunBefore(router, others, run);
    if (!routed) {
        return routed.error();
    }
    RoutedTimetable& timed = **routed;
    const RunId id(timed.timetable().runs.size() - 1);
    const LabTime anchor = run.calls[timing.anchor].lastTime();
    const std::vector<std::size_t> ends = timedCallsOf(run, timing.around);
    for (std::size_t hop = 1; hop < ends.size(); ++hop) {
        const auto [from, to] = std::pair(ends[hop - 1], ends[hop]);
        const Seconds fastest = timed.soonestTo(id, to) - timed.soonestTo(id, from);
        const LabTime arrival = nextHalfMinute(run.calls[from].lastTime() + toDuration(fastest * (1 + timing.margin)));
        shiftCalls(std::span(run.calls).subspan(to), arrival - run.calls[to].firstTime());
        for (const std::size_t call : {from, to}) {
            timed.setTimes(id, call, run.calls[call].arrival, run.calls[call].departure);
        }
        timePasses(timed, id, from, to);
        for (std::size_t pass = from + 1; pass < to; ++pass) {
            run.calls[pass] = timed.timetable().runs[id].calls[pass];
        }
    }
    shiftCalls(run.calls, anchor - run.calls[timing.anchor].lastTime());
    return run;
}

void setStop(Call& call, bool stops, const Settings& settings, const Vehicle& vehicle)
{
    call.departure = call.firstTime() + (stops ? usualDwell(settings, vehicle) : Duration());
    call.minimumDwell = stops ? settings.dwells.of(vehicle.traffic()) : Duration();
}

} // namespace raillab
