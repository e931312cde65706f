#include "forecast/day_forecaster.h"

#include <algorithm>

namespace raillab {

Forecast emptyForecast(const TrafficState& traffic)
{
    const std::size_t vehicles = traffic.plan().itineraries().size();
    Table<RunId, RunForecast> runs;
    for (const Run& run : traffic.planned().runs) {
        runs.add({.calls = std::vector<CallResult>(run.isCancelled ? run.calls.size() : 0)});
    }
    return {.runs = std::move(runs),
            .vehicles = Table<VehicleId, VehicleForecast>(vehicles),
            .stairways = Table<VehicleId, Stairway>(vehicles)};
}

void DayForecaster::run(bool withStabling)
{
    do {
        draw(withStabling);
    } while (meetRestriction());
}

bool DayForecaster::isClaimed(const BlockingTime& time) const
{
    return time.begin == -Seconds::unlimited() || keyOf(time.step) < StepKey(m_known.trip, m_known.claimedSteps);
}

void DayForecaster::holdUntil(std::size_t step, LabTime clears)
{
    m_reopenings[keyOf(step)] = std::max(clears, m_reopenings[keyOf(step)]);
    run(false);
}

void DayForecaster::draw(bool withStabling)
{
    const auto& trips = itinerary().trips;
    const bool skipsLast = itinerary().endsWithStabling && !withStabling && m_known.trip + 1 < trips.size();
    const Schedule schedule = m_traffic.scheduleOf(plan());
    VehicleForecast& day = m_forecast.vehicles[m_id] = {};
    const std::size_t first = m_until ? std::max<std::size_t>(m_known.trip, 1) - 1 : 0;
    for (std::size_t index = first; index < trips.size() - (skipsLast ? 1 : 0); ++index) {
        const bool isReached = !m_impasse || m_impasse->first.first >= index;
        const auto arrival = index > first ? std::optional(toLabTime(day.trajectory.back().time)) : std::nullopt;
        if (m_until && index > m_known.trip && schedule.departure(m_id, index, 0, arrival) > *m_until) {
            break;
        }
        const SpeedCurve curve = index < m_known.trip ? m_known.driven[index]
                                 : isReached          ? project(schedule, index, arrival)
                                                      : SpeedCurve();
        if (const auto run = trips[index].run) {
            m_forecast.runs[*run] = runOf(index, curve);
        }
        if (isReached) {
            append(day, index, curve);
        }
    }
    m_forecast.stairways[m_id] =
        stairwayOf(m_network, m_network.fleet[m_id], first == 0 ? itinerary().placement : Placement(), day.steps,
                   day.trajectory, m_traffic.settings().blocking, m_scale);
}

SpeedCurve DayForecaster::project(const Schedule& schedule, std::size_t index, std::optional<LabTime> arrival) const
{
    const bool isCurrent = index == m_known.trip;
    TrajectoryPredictor projector = m_traffic.projectorOf(plan(), schedule, m_id, index, arrival);
    projector.coarsen(m_scale);
    for (const SlowZone& zone : m_slowZones) {
        if (zone.trip == index) {
            projector.restrict(zone.from, zone.to, zone.speed);
        }
    }
    if (isCurrent && m_known.sighting) {
        projector.locate(m_known.sighting->motion, m_known.sighting->time);
    }
    if (!isCurrent && !m_impasse && m_reopenings.empty() && !m_traffic.breakdowns().contains(m_id) &&
        projector.trajectory().front().time >= toSeconds(m_traffic.now())) {
        return projector.finish(); // No message about it is due yet.
    }
    const auto& steps = itinerary().trips[index].steps;
    for (std::size_t step = isCurrent ? m_known.reachedSteps : 0; step < steps.size(); ++step) {
        if (m_impasse && m_impasse->first == StepKey(index, step)) {
            return projector.finishBefore(step);
        }
        if (const auto reopening = m_reopenings.find({index, step}); reopening != m_reopenings.end()) {
            projector.await(step, reopening->second, m_traffic.now());
        } else {
            m_traffic.heed(projector, {m_id, index, step, steps[step].route->start});
        }
    }
    return projector.finish();
}

RunForecast DayForecaster::runOf(std::size_t index, const SpeedCurve& curve) const
{
    const Trip& trip = itinerary().trips[index];
    const auto calls = plan().callsOf(trip);
    RunForecast run;
    for (std::size_t call = 0; call < calls.size(); ++call) {
        CallResult& times = run.calls.emplace_back();
        times.track = trackOf(m_network.infrastructure, trip, call);
        const Length place = placeOfCall(trip, plan().courseOf(m_id, index), calls, call);
        if (calls[call].arrival && !curve.empty() && curve.back().at >= place) {
            times.arrival = toLabTime(timeOfReaching(curve, place));
        }
        if (calls[call].departure && !curve.empty() && curve.back().at > place) {
            times.departure = calls[call].stops() ? toLabTime(pointAt(curve, place).time) : times.arrival;
        }
    }
    if (m_impasse && m_impasse->first.first <= index) {
        run.blockedBy = m_impasse->second;
    }
    return run;
}

void DayForecaster::append(VehicleForecast& day, std::size_t index, const SpeedCurve& curve)
{
    const Trip& trip = itinerary().trips[index];
    const Length origin = day.trajectory.empty() ? Length() : day.trajectory.back().at;
    for (const CurvePoint& point : curve) {
        day.trajectory.push_back({origin + point.at, point.speed, point.time});
    }
    for (std::size_t step = 0; step < trip.steps.size() && (!m_impasse || StepKey(index, step) < m_impasse->first);
         ++step) {
        day.steps.push_back({trip.steps[step], origin + plan().courseOf(m_id, index).startSignals[step]});
        day.runs.push_back(trip.run);
        day.passages.push_back({m_id, index, step, trip.steps[step].route->start});
    }
}

/// Heeds the first restriction that the vehicle meets and has not yet heeded. Returns whether there is one.
bool DayForecaster::meetRestriction()
{
    for (const BlockingTime& time : m_forecast.stairways[m_id]) {
        for (const Restriction& restriction : m_traffic.restrictions()) {
            const Seconds until = restriction.until ? toSeconds(*restriction.until) : Seconds::unlimited();
            const bool meets = restriction.circuit == time.circuit && !time.isOverlap &&
                               time.begin > -Seconds::unlimited() && time.approach < until &&
                               time.clearing > toSeconds(std::max(restriction.from, m_traffic.now())) &&
                               restriction.concerns(*m_forecast.vehicles[m_id].steps[time.step].step.route);
            if (meets && m_heeded.emplace(keyOf(time.step), time.circuit).second) {
                restriction.speed > Speed() ? slowDown(time, restriction) : avoid(keyOf(time.step), restriction);
                return true;
            }
        }
    }
    return false;
}

void DayForecaster::slowDown(const BlockingTime& time, const Restriction& restriction)
{
    const auto [trip, step] = keyOf(time.step);
    const Length origin =
        m_forecast.vehicles[m_id].steps[time.step].startSignal - plan().courseOf(m_id, trip).startSignals[step];
    m_slowZones.push_back({trip, time.from - origin, time.to - origin, restriction.speed});
}

/// By another way if there is one, and else by waiting. A route that is claimed is taken all the same.
void DayForecaster::avoid(StepKey key, const Restriction& closure)
{
    const auto [index, step] = key;
    if (key < StepKey(m_known.trip, m_known.claimedSteps)) {
        return;
    }
    if (!m_detours) {
        m_detours = m_traffic.plan();
    }
    const Trip trip = itinerary().trips[index];
    Avoided avoided = m_avoided[index];
    if (closure.switches.empty()) {
        avoided.circuits.push_back(closure.circuit);
    }
    std::ranges::copy(closure.switches, std::back_inserter(avoided.switches));
    const auto claimed = std::span(trip.steps).first(index == m_known.trip ? m_known.claimedSteps : 0);
    if (trip.run && m_traffic.expectsDetours() &&
        m_detours->deviate(*trip.run, step, {claimed, avoided.circuits, avoided.switches})) {
        m_avoided[index] = std::move(avoided);
        forgetFrom(index);
    } else if (closure.until) {
        m_reopenings[key] = std::max(*closure.until, m_reopenings[key]);
    } else {
        m_impasse = {key, closure.circuit};
    }
}

/// A detour moves the steps and places of its trip and those after it.
void DayForecaster::forgetFrom(std::size_t trip)
{
    std::erase_if(m_slowZones, [&](const SlowZone& zone) { return zone.trip >= trip; });
    std::erase_if(m_reopenings, [&](const auto& each) { return each.first.first >= trip; });
    std::erase_if(m_heeded, [&](const auto& each) { return each.first.first >= trip; });
    std::erase_if(m_avoided, [&](const auto& each) { return each.first > trip; });
    m_impasse.reset();
}

} // namespace raillab
