#include "runs/run_variant.h"

#include "raillab/planning/run_timing.h"
#include "raillab/planning/timetable_edits.h"

namespace raillab {

bool beginsWhereItEnds(const Run& first, const Run& second)
{
    return !first.goesToYard() && !second.comesFromYard() && first.calls.back().station == second.calls.front().station;
}

VariantRouter::VariantRouter(const Scenario& scenario, Timetable ownRuns, std::vector<Run> wished)
    : m_scenario(scenario), m_ownRuns(std::move(ownRuns)), m_wished(std::move(wished))
{
    m_asWished = routeWithRoughTimes({});
}

std::unique_ptr<RoutedTimetable> VariantRouter::route(const RunVariant& variant) const
{
    auto routed = m_asWished ? routeWithRoughTimes(variant) : nullptr;
    bool hasChanged = false;
    for (std::size_t run = 0; routed && run < m_wished.size(); ++run) {
        const Run timed = timedRun(variant, run, readyFor(run, *routed), routed.get());
        for (std::size_t call = 0; call < timed.calls.size(); ++call) {
            const Call& rough = routed->timetable().runs[idOf(run)].calls[call];
            const Call& exact = timed.calls[call];
            hasChanged = hasChanged || rough.arrival != exact.arrival || rough.departure != exact.departure;
            routed->setTimes(idOf(run), call, exact.arrival, exact.departure);
        }
    }
    if (hasChanged) {
        routed->redraw();
    }
    return routed;
}

std::vector<Run> VariantRouter::newRunsOf(const RoutedTimetable& routed) const
{
    std::vector<Run> runs;
    for (std::size_t index = 0; index < m_wished.size(); ++index) {
        Run& run = runs.emplace_back(routed.timetable().runs[idOf(index)]);
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            run.calls[call].route.track = routed.forecast().runs[idOf(index)].calls[call].track;
        }
    }
    return runs;
}

/// Running times follow from the routes, but the routes need the stops and the order of the runs first.
std::unique_ptr<RoutedTimetable> VariantRouter::routeWithRoughTimes(const RunVariant& variant) const
{
    Timetable timetable = m_ownRuns;
    for (std::size_t run = 0; run < m_wished.size(); ++run) {
        std::optional<LabTime> ready;
        if (run > 0) {
            ready = timetable.runs[idOf(run - 1)].calls.back().lastTime() + turnaroundBefore(run, {});
        }
        timetable.runs.add(timedRun(variant, run, ready, nullptr));
    }
    for (const auto& [place, track] : variant.tracks) {
        timetable.runs[idOf(place.first)].calls[place.second].route = {.track = track};
    }
    joinTracks(timetable);
    Diagnostics noWay;
    return RoutedTimetable::of(m_scenario, std::move(timetable), noWay);
}

/// A new run starts where the vehicle stands, and ends where one of its other runs goes on.
void VariantRouter::joinTracks(Timetable& timetable) const
{
    const std::vector<RunId> work = timetable.circulations(m_scenario.network->fleet.size())[m_wished.front().vehicle];
    for (std::size_t index = 1; index < work.size(); ++index) {
        Run& first = timetable.runs[work[index - 1]];
        Run& second = timetable.runs[work[index]];
        StationRoute& end = first.calls.back().route;
        StationRoute& start = second.calls.front().route;
        if (!beginsWhereItEnds(first, second) || end.track == start.track) {
            continue;
        }
        if (work[index] >= idOf(0)) {
            start = {};
        } else if (work[index - 1] >= idOf(0) && !start.track.empty()) {
            end = {.track = start.track};
        }
    }
}

Duration VariantRouter::turnaroundBefore(std::size_t run, Duration positioning) const
{
    const Call& first = m_wished[run].calls.front();
    const Duration wished = first.firstTime() - m_wished[run - 1].calls.back().lastTime() - positioning;
    return std::max(std::min(wished, shortestTurnaround), first.minimumDwell);
}

/// When the run can begin, after the one that the vehicle works before it.
std::optional<LabTime> VariantRouter::readyFor(std::size_t run, const RoutedTimetable& routed) const
{
    const auto before = runBefore(routed.plan(), idOf(run));
    if (!before) {
        return std::nullopt;
    }
    const Duration positioning = positioningTime(routed.plan(), idOf(run));
    const LabTime there = routed.timetable().runs[*before].calls.back().lastTime() + positioning;
    if (*before >= idOf(0)) {
        return there + turnaroundBefore(run, positioning);
    }
    const Call& first = m_wished[run].calls.front();
    return there + (there + first.minimumDwell <= first.firstTime() ? first.minimumDwell : shortestTurnaround);
}

/// From the call before. It is the wished time, unless a slower track or a new stop would eat up its margin.
Duration VariantRouter::timeTo(std::size_t run, std::size_t call, const RoutedTimetable* routed) const
{
    const std::vector<Call>& calls = m_wished[run].calls;
    const Duration wished = calls[call].firstTime() - calls[call - 1].lastTime();
    if (routed == nullptr) {
        return wished;
    }
    const auto fastestIn = [&](const RoutedTimetable& each) {
        return each.soonestTo(idOf(run), call) - each.soonestTo(idOf(run), call - 1);
    };
    const double factor =
        std::clamp(toSeconds(wished) / std::max(fastestIn(*m_asWished), seconds(1)), 1.0, 1 + usualMargin);
    return std::max<Duration>(wished,
                              std::chrono::round<std::chrono::seconds>(toDuration(fastestIn(*routed) * factor)));
}

/// Times that can stay as wished are not rounded.
Run VariantRouter::timedRun(const RunVariant& variant, std::size_t run, std::optional<LabTime> ready,
                            const RoutedTimetable* routed) const
{
    const auto notBefore = [](LabTime wished, LabTime earliest) {
        return earliest > wished ? nextHalfMinute(earliest) : wished;
    };
    Run timed = m_wished[run];
    const Vehicle& vehicle = m_scenario.network->fleet[timed.vehicle];
    shiftCalls(timed.calls, -variant.advance);
    const LabTime wishedStart = timed.calls.front().firstTime();
    const LabTime start =
        std::max(ready.value_or(wishedStart), variant.starts.contains(run) ? variant.starts.at(run) : wishedStart);
    shiftCalls(timed.calls, notBefore(wishedStart, start) - wishedStart);
    for (std::size_t index = 0; index < timed.calls.size(); ++index) {
        Call& call = timed.calls[index];
        const auto wait = variant.waits.find({run, index});
        if (wait != variant.waits.end() && !call.stops()) {
            setStop(call, true, m_scenario.settings, vehicle);
        }
        if (index > 0) {
            const LabTime earliest = timed.calls[index - 1].lastTime() + timeTo(run, index, routed);
            const Duration dwell = call.lastTime() - call.firstTime();
            const LabTime arrival = call.stops() ? notBefore(*call.arrival, earliest) : earliest;
            call.arrival = arrival;
            call.departure = call.departure ? std::optional(arrival + dwell) : std::nullopt;
        }
        if (wait != variant.waits.end()) {
            call.departure = notBefore(*call.departure, wait->second);
        }
    }
    return timed;
}

} // namespace raillab
