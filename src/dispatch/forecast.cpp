#include "raillab/dispatch/forecast.h"

#include "conflicts.h"

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// Forecasts one vehicle. Whether a restriction concerns it depends on when it comes there, so it is drawn without
/// any, and again for each that it then meets.
class DayForecaster {
public:
    DayForecaster(const Picture& picture, VehicleId vehicle, Forecast& forecast)
        : m_picture(picture), m_network(picture.network()), m_id(vehicle), m_known(picture[vehicle]),
          m_forecast(forecast)
    {
    }

    void run(bool withStabling)
    {
        do {
            draw(withStabling);
        } while (meetRestriction());
    }

    /// Whether the route of one of the day's steps is beyond recall.
    [[nodiscard]] bool isClaimed(const BlockingTime& time) const
    {
        return time.begin == -Seconds::unlimited() || m_keys[time.step] < StepKey(m_known.trip, m_known.claimedSteps);
    }

    /// Draws the day again, with the signal of one of its steps at stop until then.
    void holdUntil(std::size_t step, LabTime clears)
    {
        m_reopenings[m_keys[step]] = std::max(clears, m_reopenings[m_keys[step]]);
        run(false);
    }

private:
    using StepKey = std::pair<std::size_t, std::size_t>; ///< Trip and step.

    struct SlowZone {
        std::size_t trip;
        Length from;
        Length to;
        Speed speed;
    };

    [[nodiscard]] const WorkingPlan& plan() const { return m_detours ? *m_detours : m_picture.plan(); }
    [[nodiscard]] const Itinerary& itinerary() const { return plan().itineraries()[m_id]; }

    void draw(bool withStabling)
    {
        const auto& trips = itinerary().trips;
        const bool skipsLast = itinerary().endsWithStabling && !withStabling && m_known.trip + 1 < trips.size();
        const Schedule schedule = m_picture.scheduleOf(plan());
        VehicleForecast& day = m_forecast.vehicles[m_id] = {};
        m_keys.clear();
        for (std::size_t index = 0; index < trips.size() - (skipsLast ? 1 : 0); ++index) {
            const bool isReached = !m_impasse || m_impasse->first.first >= index;
            const auto arrival = index > 0 ? std::optional(toLabTime(day.trajectory.back().time)) : std::nullopt;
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
        m_forecast.stairways[m_id] = stairwayOf(m_network, m_network.fleet[m_id], itinerary().placement, day.steps,
                                                day.trajectory, m_picture.settings().blocking);
    }

    [[nodiscard]] SpeedCurve project(const Schedule& schedule, std::size_t index, std::optional<LabTime> arrival) const
    {
        const bool isCurrent = index == m_known.trip;
        Projector projector = m_picture.projectorOf(plan(), schedule, m_id, index, arrival);
        for (const SlowZone& zone : m_slowZones) {
            if (zone.trip == index) {
                projector.restrict(zone.from, zone.to, zone.speed);
            }
        }
        if (isCurrent && m_known.sighting) {
            projector.locate(m_known.sighting->motion, m_known.sighting->time);
        }
        const auto& steps = itinerary().trips[index].steps;
        for (std::size_t step = isCurrent ? m_known.reachedSteps : 0; step < steps.size(); ++step) {
            if (m_impasse && m_impasse->first == StepKey(index, step)) {
                return projector.finishBefore(step);
            }
            if (const auto reopening = m_reopenings.find({index, step}); reopening != m_reopenings.end()) {
                projector.await(step, reopening->second, m_picture.now());
            } else {
                m_picture.heed(projector, {m_id, index, step, steps[step].route->start});
            }
        }
        return projector.finish();
    }

    [[nodiscard]] RunForecast runOf(std::size_t index, const SpeedCurve& curve) const
    {
        const Trip& trip = itinerary().trips[index];
        const auto calls = plan().callsOf(trip);
        RunForecast run;
        for (std::size_t call = 0; call < calls.size(); ++call) {
            CallResult& times = run.calls.emplace_back();
            times.track = trackOf(m_network.infrastructure, trip, call);
            const Length place =
                calls[call].arrival ? plan().courseOf(m_id, index).waypoints[waypointOf(trip, call)].at : Length();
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

    void append(VehicleForecast& day, std::size_t index, const SpeedCurve& curve)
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
            m_keys.emplace_back(index, step);
        }
    }

    /// Heeds the first restriction that the vehicle meets and has not yet heeded. Returns whether there is one.
    bool meetRestriction()
    {
        for (const BlockingTime& time : m_forecast.stairways[m_id]) {
            for (const Restriction& restriction : m_picture.restrictions()) {
                const Seconds until = restriction.until ? toSeconds(*restriction.until) : Seconds::unlimited();
                const bool meets = restriction.circuit == time.circuit && !time.isOverlap &&
                                   time.begin > -Seconds::unlimited() && time.approach < until &&
                                   time.clearing > toSeconds(std::max(restriction.from, m_picture.now()));
                if (meets && m_heeded.emplace(m_keys[time.step], time.circuit).second) {
                    restriction.speed > Speed() ? slowDown(time, restriction) : avoid(m_keys[time.step], restriction);
                    return true;
                }
            }
        }
        return false;
    }

    void slowDown(const BlockingTime& time, const Restriction& restriction)
    {
        const auto [trip, step] = m_keys[time.step];
        const Length origin =
            m_forecast.vehicles[m_id].steps[time.step].startSignal - plan().courseOf(m_id, trip).startSignals[step];
        m_slowZones.push_back({trip, time.from - origin, time.to - origin, restriction.speed});
    }

    /// By another way if there is one, and else by waiting. A route that is claimed is taken all the same.
    void avoid(StepKey key, const Restriction& closure)
    {
        const auto [index, step] = key;
        if (key < StepKey(m_known.trip, m_known.claimedSteps)) {
            return;
        }
        if (!m_detours) {
            m_detours = m_picture.plan();
        }
        const Trip trip = itinerary().trips[index];
        std::vector<CircuitId> avoided = m_avoided[index];
        avoided.push_back(closure.circuit);
        const auto claimed = std::span(trip.steps).first(index == m_known.trip ? m_known.claimedSteps : 0);
        if (trip.run && m_picture.expectsDetours() && m_detours->deviate(*trip.run, step, {claimed, avoided})) {
            m_avoided[index] = std::move(avoided);
            forgetFrom(index);
        } else if (closure.until) {
            m_reopenings[key] = std::max(*closure.until, m_reopenings[key]);
        } else {
            m_impasse = {key, closure.circuit};
        }
    }

    /// A detour moves the steps and places of its trip and those after it.
    void forgetFrom(std::size_t trip)
    {
        std::erase_if(m_slowZones, [&](const SlowZone& zone) { return zone.trip >= trip; });
        std::erase_if(m_reopenings, [&](const auto& each) { return each.first.first >= trip; });
        std::erase_if(m_heeded, [&](const auto& each) { return each.first.first >= trip; });
        std::erase_if(m_avoided, [&](const auto& each) { return each.first > trip; });
        m_impasse.reset();
    }

    const Picture& m_picture;
    const Network& m_network;
    VehicleId m_id;
    const Whereabouts& m_known;
    Forecast& m_forecast;
    std::vector<StepKey> m_keys; ///< Of the day's steps.

    std::set<std::pair<StepKey, CircuitId>> m_heeded;
    std::vector<SlowZone> m_slowZones;
    std::optional<WorkingPlan> m_detours;
    std::map<std::size_t, std::vector<CircuitId>> m_avoided; ///< By trip.
    std::map<StepKey, LabTime> m_reopenings;
    std::optional<std::pair<StepKey, CircuitId>> m_impasse;
};

} // namespace

Forecast forecastOf(const Picture& picture)
{
    const Itineraries& itineraries = picture.plan().itineraries();
    Forecast forecast{.runs = Table<RunId, RunForecast>(picture.planned().runs.size()),
                      .vehicles = Table<VehicleId, VehicleForecast>(itineraries.size()),
                      .stairways = Table<VehicleId, Stairway>(itineraries.size())};
    for (const VehicleId vehicle : itineraries.ids()) {
        if (!itineraries[vehicle].trips.empty()) {
            DayForecaster(picture, vehicle, forecast).run(false);
        }
    }
    // As in the lab, a vehicle is stabled only if it would be in the way for good.
    std::set<VehicleId> stabled;
    const auto mustBeStabled = [&](const Clash& clash) {
        const auto [vehicle, index] = clash.first;
        return forecast.stairways[vehicle][index].end == Seconds::unlimited() &&
               itineraries[vehicle].endsWithStabling && !stabled.contains(vehicle);
    };
    std::vector<Clash> clashes = clashesOf(forecast.stairways);
    for (auto clash = clashes.begin(); (clash = std::ranges::find_if(clashes, mustBeStabled)) != clashes.end();) {
        stabled.insert(clash->first.vehicle);
        DayForecaster(picture, clash->first.vehicle, forecast).run(true);
        clashes = clashesOf(forecast.stairways);
    }
    forecast.conflicts = conflictsOf(forecast, clashes, picture);
    return forecast;
}

Table<RunId, RunForecast> withKnockOnDelays(const Picture& picture, Forecast forecast)
{
    constexpr std::size_t mostWaits = 120;
    struct Wait {
        VehicleId waiter;
        VehicleId other;
        Seconds until;
    };
    std::vector<DayForecaster> days;
    for (const VehicleId vehicle : forecast.vehicles.ids()) {
        days.emplace_back(picture, vehicle, forecast);
        if (!picture.plan().itineraries()[vehicle].trips.empty()) {
            days.back().run(false);
        }
    }
    std::vector<Wait> waits;
    const auto letWait = [&](Clash::Party waiter, Clash::Party other) {
        const BlockingTime own = forecast.stairways[waiter.vehicle][waiter.index];
        const BlockingTime held = forecast.stairways[other.vehicle][other.index];
        const auto isOver = [&](const Wait& wait) {
            const bool isMutual = wait.waiter == other.vehicle && wait.other == waiter.vehicle &&
                                  wait.until > held.begin && wait.until < held.end;
            return isMutual || (wait.waiter == waiter.vehicle && wait.other == other.vehicle &&
                                abs(wait.until - held.end) < seconds(1));
        };
        if (held.end == Seconds::unlimited() || held.end < std::max(own.setUp, toSeconds(picture.now())) + seconds(1) ||
            days[waiter.vehicle.index()].isClaimed(own) || std::ranges::any_of(waits, isOver)) {
            return false;
        }
        waits.push_back({waiter.vehicle, other.vehicle, held.end});
        days[waiter.vehicle.index()].holdUntil(own.step, toLabTime(held.end));
        return true;
    };
    const auto resolve = [&](const Clash& clash) {
        const bool isTaken =
            days[clash.second.vehicle.index()].isClaimed(forecast.stairways[clash.second.vehicle][clash.second.index]);
        return isTaken ? letWait(clash.first, clash.second) : letWait(clash.second, clash.first);
    };
    while (waits.size() < mostWaits && std::ranges::any_of(clashesOf(forecast.stairways), resolve)) {
    }
    return std::move(forecast.runs);
}

std::string nameOf(const Scenario& scenario, Conflict::Party party)
{
    return party.run ? scenario.timetable.runs[*party.run].number : scenario.network->fleet[party.vehicle].name;
}

} // namespace raillab
