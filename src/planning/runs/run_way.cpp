#include "raillab/planning/run_way.h"

#include "raillab/planning/run_timing.h"
#include "raillab/planning/timetable_edits.h"

namespace raillab {
namespace {

/// A platform is on a train's way if stopping there makes that no longer than this.
constexpr Length longestDetourToPlatform = 1000_m;

bool goesThrough(const Call& call)
{
    return call.arrival && call.departure;
}

Length lengthOfOnlyRun(const RoutedTimetable& routed)
{
    const WorkingPlan& plan = routed.plan();
    return plan.courseOf(routed.timetable().runs[RunId()].vehicle, plan.tripOf(RunId())).waypoints.back().at;
}

/// The driver must change ends where the trip turns on the layout.
Call withTimeToTurn(const RoutedTimetable& routed, const Trip& trip, std::size_t index)
{
    Call call = routed.timetable().runs[RunId()].calls[index];
    if (goesThrough(call) && turnsAt(trip, waypointOf(trip, index))) {
        call.departure =
            *call.arrival + std::max<Duration>(shortestTurnaround, routed.scenario().settings.control.reversing);
    }
    return call;
}

/// The calls of a timetable's only run, with a pass at each other station on its trip.
std::vector<Call> callsWithPassedStations(const RoutedTimetable& routed)
{
    const Infrastructure& infrastructure = routed.scenario().network->infrastructure;
    const Run& run = routed.timetable().runs[RunId()];
    const Trip& trip = routed.plan().itineraries()[run.vehicle].trips[routed.plan().tripOf(RunId())];
    const LabTime time = run.calls.front().firstTime();
    std::size_t next = run.comesFromYard() ? 0 : 1;
    std::vector<Call> calls(run.calls.begin(), run.calls.begin() + static_cast<std::ptrdiff_t>(next));
    for (std::size_t step = 0; step < trip.steps.size(); ++step) {
        for (const PathPoint& point : trip.steps[step].route->path) {
            const Element& element = infrastructure[point.heading.element];
            if (!element.is<ReferencePoint>() || infrastructure[element.station].fiddleYard) {
                continue;
            }
            const bool isAhead = next < run.calls.size();
            if (isAhead && run.calls[next].station == element.station) {
                if (trip.waypoints[waypointOf(trip, next)].step == step) {
                    calls.push_back(withTimeToTurn(routed, trip, next++));
                }
            } else if ((isAhead || run.goesToYard()) && (calls.empty() || calls.back().station != element.station)) {
                calls.push_back({element.station, time, time});
            }
        }
    }
    return calls;
}

class WayFinder {
public:
    WayFinder(const TimetableRouter& router, VehicleId vehicle)
        : m_router(router), m_vehicle(router.network().fleet[vehicle])
    {
    }

    /// It has calls only at the named stations. It stops there as wished, or else as it must to turn, or as it can.
    [[nodiscard]] Result<std::unique_ptr<RoutedTimetable>> routeNamedStations(Run run, const RunWay& way,
                                                                              LabTime time) const
    {
        for (const StationId station : way.stations) {
            if (run.calls.empty() || run.calls.back().station != station) {
                run.calls.push_back({station, time, time, {}, m_router.settings().dwells.of(m_vehicle.traffic())});
            }
        }
        if (run.calls.empty() || (run.calls.size() == 1 && !way.comesFromYard && !way.goesToYard)) {
            return Refusal{"a run needs two different stations"};
        }
        run.calls.front().arrival =
            way.comesFromYard || mustGoOn(run.calls.front()) ? std::optional(time) : std::nullopt;
        run.calls.back().departure = way.goesToYard || mustGoOn(run.calls.back()) ? std::optional(time) : std::nullopt;
        const bool stops = way.stops != RunWay::Stops::Nowhere;
        auto routed = routeWithStops(run, stops);
        if (auto other = routed ? Refusal{} : routeWithStops(run, !stops)) {
            return other;
        }
        if (auto turning = routed ? nullptr : routeWithTurn(run)) {
            return turning;
        }
        return routed;
    }

    /// Each is tried by itself, since a station may have its platforms on another line or for the other direction.
    void stopAtPlatforms(Run& run, Length length) const
    {
        for (Call& call : run.calls) {
            if (call.stops() || !canStopAt(m_router.network().infrastructure, call.station, m_vehicle)) {
                continue;
            }
            setStop(call, true, m_router.settings(), m_vehicle);
            const auto routed = m_router.route(std::array{run});
            if (routed && lengthOfOnlyRun(**routed) < length + longestDetourToPlatform) {
                length = lengthOfOnlyRun(**routed);
            } else {
                setStop(call, false, m_router.settings(), m_vehicle);
            }
        }
    }

private:
    /// A run cannot begin or end where it cannot stop.
    [[nodiscard]] bool mustGoOn(const Call& call) const
    {
        return m_router.hasYard() && !canStopAt(m_router.network().infrastructure, call.station, m_vehicle);
    }

    /// A run turns only at a stop. This is the shortest with one more stop before its last call, or null.
    [[nodiscard]] std::unique_ptr<RoutedTimetable> routeWithTurn(const Run& run) const
    {
        const Infrastructure& infrastructure = m_router.network().infrastructure;
        std::unique_ptr<RoutedTimetable> shortest;
        for (const StationId station : infrastructure.stations().ids()) {
            if (run.calls.size() < 2 || infrastructure[station].fiddleYard ||
                !canStopAt(infrastructure, station, m_vehicle) ||
                std::ranges::count(run.calls, station, &Call::station) > 0) {
                continue;
            }
            Run turning = run;
            Call& turn = *turning.calls.insert(turning.calls.end() - 1, {station, run.calls.front().firstTime()});
            setStop(turn, true, m_router.settings(), m_vehicle);
            auto routed = m_router.route(std::array{turning});
            if (routed && (!shortest || lengthOfOnlyRun(**routed) < lengthOfOnlyRun(*shortest))) {
                shortest = std::move(*routed);
            }
        }
        return shortest;
    }

    [[nodiscard]] Result<std::unique_ptr<RoutedTimetable>> routeWithStops(Run run, bool stops) const
    {
        for (Call& call : run.calls) {
            if (goesThrough(call)) {
                setStop(call, stops && canStopAt(m_router.network().infrastructure, call.station, m_vehicle),
                        m_router.settings(), m_vehicle);
            }
        }
        return m_router.route(std::array{run});
    }

    const TimetableRouter& m_router;
    const Vehicle& m_vehicle;
};

/// The first of the run's calls that the other does not make in the same order.
std::optional<std::size_t> firstCallMissedBy(const Run& other, const Run& run)
{
    auto next = other.calls.begin();
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        next = std::ranges::find(next, other.calls.end(), run.calls[call].station, &Call::station);
        if (next == other.calls.end()) {
            return call;
        }
        ++next;
    }
    return std::nullopt;
}

/// Where both go through a station, the run stops as the old one does, unless the way names a stop there.
Run withStopsOf(const Run& old, Run run, const RunWay& way)
{
    for (Call& call : run.calls) {
        const auto same = std::ranges::find(old.calls, call.station, &Call::station);
        const bool isNamedStop =
            way.stops == RunWay::Stops::AtNamedStations && std::ranges::count(way.stations, call.station) > 0;
        if (same != old.calls.end() && goesThrough(*same) && goesThrough(call) && (same->stops() || !isNamedStop)) {
            call.departure = *call.arrival + (*same->departure - *same->arrival);
            call.minimumDwell = same->minimumDwell;
        }
    }
    return run;
}

Run withTracksOf(const Run& old, Run run)
{
    for (Call& call : run.calls) {
        if (const auto same = std::ranges::find(old.calls, call.station, &Call::station); same != old.calls.end()) {
            call.route.track = same->route.track;
        }
    }
    return run;
}

/// Moves the run so that it leaves the first station that the old one leaves too when that does. Returns that call.
std::size_t alignDepartures(const Run& old, Run& run)
{
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        const auto same = std::ranges::find(old.calls, run.calls[call].station, &Call::station);
        if (same != old.calls.end() && same->departure && run.calls[call].departure) {
            shiftCalls(run.calls, *same->departure - *run.calls[call].departure);
            return call;
        }
    }
    return 0;
}

} // namespace

Result<Run> runAlong(const TimetableRouter& router, const std::string& number, VehicleId vehicle, const RunWay& way,
                     LabTime time)
{
    const WayFinder finder(router, vehicle);
    const auto named = finder.routeNamedStations({number, vehicle}, way, time);
    if (!named) {
        return named.error();
    }
    Run run{number, vehicle, callsWithPassedStations(**named)};
    const auto whole = router.route(std::array{run});
    if (!whole) {
        return (*named)->timetable().runs[RunId()];
    }
    if (way.stops == RunWay::Stops::AtEveryPlatform) {
        finder.stopAtPlatforms(run, lengthOfOnlyRun(**whole));
    }
    return run;
}

RunWay wayOf(const TimetableRouter& router, const Run& run)
{
    RunWay way{{run.calls.front().station, run.calls.back().station},
               run.comesFromYard(),
               run.goesToYard(),
               RunWay::Stops::Nowhere};
    for (std::size_t lastVia = 0;;) {
        const auto shortest = runAlong(router, run.number, run.vehicle, way, LabTime());
        const std::size_t missed = shortest ? firstCallMissedBy(*shortest, run).value_or(0) : lastVia + 1;
        if (missed <= lastVia || missed + 1 >= run.calls.size()) {
            break;
        }
        way.stations.insert(way.stations.end() - 1, run.calls[missed].station);
        lastVia = missed;
    }
    if (router.network().fleet[run.vehicle].traffic() == Traffic::Passenger) {
        way.stops = RunWay::Stops::AtEveryPlatform;
    }
    return way;
}

Result<Run> rerouted(const TimetableRouter& router, const Timetable& others, const Run& run, const RunWay& way,
                     double margin)
{
    auto fresh = runAlong(router, run.number, run.vehicle, way, run.calls.front().firstTime());
    if (!fresh) {
        return fresh;
    }
    const Run stopping = withStopsOf(run, *fresh, way);
    Result<Run> timed = Refusal{};
    for (Run candidate : {withTracksOf(run, stopping), stopping, *fresh}) {
        const std::size_t anchor = alignDepartures(run, candidate);
        timed = retimed(router, others, std::move(candidate), {margin, anchor});
        if (timed) {
            break;
        }
    }
    return timed;
}

} // namespace raillab
