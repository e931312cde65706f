#include "problem/ways.h"

#include <algorithm>

namespace raillab {
namespace {

/// Approaches that differ by less count as the same.
constexpr Speed speedBand = 25_kmh;

/// The stations in the order in which the trip comes to them, and where it turns.
std::vector<std::optional<StationId>> stationsOf(const Infrastructure& infrastructure, const Trip& trip)
{
    std::vector<std::optional<StationId>> stations;
    for (const Step& step : trip.steps) {
        if (step.turnsFirst && !stations.empty()) {
            stations.emplace_back();
        }
        for (const PathPoint& point : step.route->fromStart()) {
            if (const StationId station = infrastructure[point.heading.element].station;
                stations.empty() || stations.back() != station) {
                stations.emplace_back(station);
            }
        }
    }
    return stations;
}

int wrongLinesOn(const Infrastructure& infrastructure, const Route& route)
{
    return static_cast<int>(std::ranges::count_if(route.fromStart(), [&](const PathPoint& point) {
        const auto* joint = infrastructure[point.heading.element].as<Joint>();
        return joint != nullptr && joint->regular && joint->regular != point.heading.direction &&
               infrastructure.leavesSection(point.heading);
    }));
}

bool isStageOf(const WayStage& stage, const Trip& trip, std::span<const Call> calls, std::size_t step)
{
    return sameWay(*stage.step.route, *trip.steps[step].route) &&
           std::ranges::all_of(stage.visits, [&](const auto& each) { return each.stops == calls[each.call].stops(); });
}

std::optional<WayStage::Anchor> anchorOf(const FastRun& run, const Course& course, const Trip& trip,
                                         std::span<const Call> calls, std::size_t step)
{
    if (step == 0 && !calls.empty() && !calls.front().arrival) {
        return WayStage::Anchor{0, true, run.trajectory().front().time - run.claimOf(0)};
    }
    std::optional<WayStage::Anchor> nearest;
    for (std::size_t index = 0; index < trip.waypoints.size(); ++index) {
        const auto& [own, call, reference, stop] = trip.waypoints[index];
        if (call && calls[*call].stops() && own + 1 == step) {
            return WayStage::Anchor{*call, true,
                                    pointAt(run.trajectory(), course.waypoints[index].at).time - run.claimOf(step)};
        }
        const Length signal = course.startSignals[step];
        const auto distanceOf = [&](std::size_t of) { return abs(course.waypoints[waypointOf(trip, of)].at - signal); };
        if (call && (own == step || own + 1 == step) && (!nearest || distanceOf(*call) < distanceOf(nearest->call))) {
            nearest = {*call, false, run.arrivalAt(index) - run.claimOf(step)};
        }
    }
    return nearest;
}

WayStage stageOf(const Infrastructure& infrastructure, const FastRun& run, const Course& course, const Trip& trip,
                 std::span<const Call> calls, std::size_t step)
{
    const Seconds claim = run.claimOf(step);
    WayStage stage{.step = trip.steps[step],
                   .anchor = anchorOf(run, course, trip, calls, step),
                   .holds = run.holdsFor(step),
                   .approach = timeOfReaching(run.trajectory(), course.startSignals[step]) - claim,
                   .duration = std::max(run.claimOf(step + 1) - claim, Seconds()),
                   .restart = run.restartLoss(step)};
    for (Hold& hold : stage.holds) {
        hold.until = std::max(hold.until - claim, Seconds());
    }
    for (std::size_t index = 0; index < trip.waypoints.size(); ++index) {
        if (const Waypoint& waypoint = trip.waypoints[index]; waypoint.call) {
            const bool stops = calls[*waypoint.call].stops();
            const WayStage::Visit visit{*waypoint.call, run.arrivalAt(index) - claim, stops, waypoint.stop.has_value()};
            if (waypoint.step == step) {
                stage.visits.push_back(visit);
            }
            if (std::min(waypoint.step + (stops ? 0 : 1), trip.steps.size() - 1) == step) {
                stage.decided.push_back(visit);
            }
        }
    }
    stage.wrongLines = wrongLinesOn(infrastructure, *stage.step.route);
    return stage;
}

} // namespace

Placement placementAfter(const Network& network, const Trip& trip)
{
    const std::size_t last = trip.steps.size() - 1;
    const bool goesOn = last > 0 && !trip.steps[last].turnsFirst;
    Path path = trip.steps[last - (goesOn ? 1 : 0)].route->path;
    if (goesOn) {
        append(path, trip.steps[last].route->fromStart());
    }
    const auto stop = std::ranges::find(path.rbegin(), path.rend(), trip.end.at, &PathPoint::heading);
    const Length head = network.rules.stoppingPoint(network.infrastructure, path, *stop);
    return {std::move(path), head};
}

Ways::Ways(const ModelInputs& inputs, VehicleId vehicle, Placement placement, std::vector<Departure> departures,
           const Trip& model, std::span<const Call> calls, bool mayDetour)
    : m_inputs(inputs), m_vehicle(vehicle), m_placement(std::move(placement)), m_departures(std::move(departures)),
      m_model(model), m_mayDetour(mayDetour), m_forks(1)
{
    for (Call call : calls) {
        call.route = {};
        m_forks.front().calls.push_back(std::move(call));
    }
    explore();
}

std::vector<const WayStage*> Ways::follow(const Trip& trip, std::span<const Call> calls)
{
    auto stages = add(trip, calls);
    explore();
    return stages;
}

std::vector<const WayStage*> Ways::add(const Trip& trip, std::span<const Call> calls)
{
    std::vector<const WayStage*> stages;
    std::optional<Course> course;
    std::optional<FastRun> run;
    for (std::size_t step = 0; step < trip.steps.size(); ++step) {
        auto& known = m_forks[stages.empty() ? 0 : stages.back()->to].stages;
        auto found =
            std::ranges::find_if(known, [&](const WayStage* each) { return isStageOf(*each, trip, calls, step); });
        if (found == known.end()) {
            if (!run) {
                course = courseOf(m_inputs.network, m_inputs.network.fleet[m_vehicle], trip, calls);
                run.emplace(m_inputs, m_vehicle, m_placement, trip, calls, *course, SpeedCurve(1));
            }
            WayStage& stage =
                m_stages.emplace_back(stageOf(m_inputs.network.infrastructure, *run, *course, trip, calls, step));
            stage.to = forkAfter(stage, *run, trip, calls, step + 1);
            found = known.insert(known.end(), &stage);
        }
        stages.push_back(*found);
    }
    return stages;
}

std::size_t Ways::forkAfter(const WayStage& stage, const FastRun& run, const Trip& trip, std::span<const Call> calls,
                            std::size_t steps)
{
    const bool isEnd = steps == trip.steps.size();
    ForkKey key{0, trip.end.at, {}, {}};
    if (!isEnd) {
        auto& [depth, signal, stoodOn, state] = key;
        depth = steps;
        signal = trip.steps[steps].route->fromStart().front().heading;
        for (const Hold& hold : stage.holds | std::views::filter(&Hold::isStoodOn)) {
            stoodOn.push_back(hold.resource);
        }
        const Seconds clears = run.claimOf(steps) + toSeconds(m_inputs.settings.forecast.blocking.setUp);
        state.push_back(static_cast<std::size_t>(std::lround(upTo(run.trajectory(), clears).back().speed / speedBand)));
        for (const WayStage::Visit& visit : stage.visits) {
            state.push_back(2 * visit.call + (visit.stops ? 1 : 0));
        }
    }
    const auto [known, isNew] = m_known.try_emplace(std::move(key), m_forks.size());
    if (isNew && isEnd) {
        m_forks.push_back({.end = trip.end, .placement = placementAfter(m_inputs.network, trip)});
    } else if (isNew) {
        Fork& fork =
            m_forks.emplace_back(Fork{.calls = m_forks.front().calls, .signal = trip.steps[steps].route->start});
        fork.steps.assign(trip.steps.begin(), trip.steps.begin() + static_cast<std::ptrdiff_t>(steps));
        for (const Waypoint& waypoint : trip.waypoints) {
            if (waypoint.call && waypoint.step < steps) {
                fork.calls[*waypoint.call].arrival = calls[*waypoint.call].arrival;
                fork.calls[*waypoint.call].departure = calls[*waypoint.call].departure;
            }
        }
    }
    return known->second;
}

/// From each fork it tries the straightest route to each signal, which is the one that a route change can name.
void Ways::explore()
{
    for (; m_explored < m_forks.size() && m_model.run; ++m_explored) {
        const Fork& fork = m_forks[m_explored];
        std::vector<ElementId> signals(m_explored > 0 && !fork.end ? 1 : 0, fork.signal);
        for (const Departure& departure : m_explored == 0 ? m_departures : std::span<const Departure>()) {
            signals.push_back(departure.signal);
        }
        for (const ElementId signal : signals) {
            const auto& routes = m_inputs.network.routes.from(signal);
            for (const RoutePtr& route : routes) {
                if (*std::ranges::find(routes, route->end, &Route::end) == route) {
                    tryRoute(m_explored, route, fork.calls);
                }
            }
        }
    }
}

/// With the stops as they are, and with each operating stop on it dropped.
void Ways::tryRoute(std::size_t fork, const RoutePtr& route, std::span<const Call> calls)
{
    const Infrastructure& infrastructure = m_inputs.network.infrastructure;
    const auto endsAlike = [&](const Step& step) { return step.route->end == route->end; };
    if ((infrastructure.isInYard(route->start) || infrastructure.isInYard(route->end)) &&
        std::ranges::none_of(m_model.steps, endsAlike)) {
        return;
    }
    std::vector<Step> steps = m_forks[fork].steps;
    steps.push_back({route});
    const auto attempt = [&](std::span<const Call> variant) {
        const auto isKnown = [&](const WayStage* stage) { return isStageOf(*stage, {.steps = {{route}}}, variant, 0); };
        if (std::ranges::any_of(m_forks[fork].stages, isKnown)) {
            return;
        }
        TripQuery query{.departures = m_departures, .calls = variant, .commitment = {steps}};
        if (variant.back().departure) {
            query.finalSignals = {m_model.end.ahead};
            for (const Departure& each :
                 departuresFrom(m_inputs.network, m_inputs.network.fleet[m_vehicle], m_model.end)) {
                query.finalSignals.push_back(each.signal);
            }
        }
        if (const auto trip = searchTrip(m_inputs.network, m_inputs.network.fleet[m_vehicle], query);
            trip && isLikeModel(*trip)) {
            add(*trip, variant);
        }
    };
    attempt(calls);
    for (std::size_t index = 0; index < calls.size(); ++index) {
        const Call& call = calls[index];
        const auto isThere = [&](const PathPoint& point) {
            const Element& element = infrastructure[point.heading.element];
            return element.station == call.station && element.as<ReferencePoint>() != nullptr;
        };
        if (call.arrival && call.departure && call.stops() && call.minimumDwell == Duration() &&
            std::ranges::any_of(route->path, isThere)) {
            std::vector<Call> passing(calls.begin(), calls.end());
            passing[index].departure = call.arrival;
            attempt(passing);
        }
    }
}

bool Ways::isLikeModel(const Trip& trip) const
{
    const auto wrongLinesOf = [&](const Trip& of) {
        int count = 0;
        std::ranges::for_each(
            of.steps, [&](const Step& step) { count += wrongLinesOn(m_inputs.network.infrastructure, *step.route); });
        return count;
    };
    if (isLong(m_model) && !m_mayDetour && wrongLinesOf(trip) > wrongLinesOf(m_model)) {
        return false;
    }
    const auto own = stationsOf(m_inputs.network.infrastructure, trip);
    const auto usual = stationsOf(m_inputs.network.infrastructure, m_model);
    const auto isAsOften = [&](std::optional<StationId> station) {
        const auto times = std::ranges::count(usual, station);
        return std::ranges::count(own, station) <= (station ? std::max(times, std::ptrdiff_t{1}) : times);
    };
    return own == usual || (m_mayDetour && std::ranges::all_of(own, isAsOften));
}

} // namespace raillab
