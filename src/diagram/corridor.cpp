#include "raillab/diagram/corridor.h"

#include "shortest_way.h"
#include "station_chains.h"

#include <algorithm>

namespace raillab {
namespace {

/// The part of the line that lies between the two places, which it passes in rising order.
std::vector<GraphPoint> clipped(std::span<const GraphPoint> line, Length from, Length to)
{
    std::vector<GraphPoint> kept;
    for (std::size_t i = 1; i < line.size(); ++i) {
        const GraphPoint a = line[i - 1];
        const GraphPoint b = line[i];
        const auto pointAt = [&](Length at) {
            return GraphPoint{at, a.time + (b.time - a.time) * ((at - a.at) / (b.at - a.at))};
        };
        if (b.at > from && a.at < to) {
            if (kept.empty()) {
                kept.push_back(a.at < from ? pointAt(from) : a);
            }
            kept.push_back(b.at > to ? pointAt(to) : b);
        }
    }
    return kept;
}

/// The forecast of the run's trip, on an odometer that reads zero at the call.
std::vector<GraphPoint> wayAround(const DelayForecast& outlook, RunId run, std::size_t call)
{
    const WorkingPlan& plan = outlook.picture.plan();
    const VehicleId vehicle = plan.timetable().runs[run].vehicle;
    const VehicleForecast& day = outlook.forecast.vehicles[vehicle];
    const auto first = std::ranges::find(day.runs, run);
    if (first == day.runs.end()) {
        return {};
    }
    const Trip& trip = plan.itineraries()[vehicle].trips[plan.tripOf(run)];
    const Course& course = plan.courseOf(vehicle, plan.tripOf(run));
    const Length place = placeOfCall(trip, course, plan.callsOf(trip), call);
    const Length origin =
        day.steps[static_cast<std::size_t>(first - day.runs.begin())].startSignal - course.startSignals.front();
    std::vector<GraphPoint> way(day.trajectory.size());
    std::ranges::transform(day.trajectory, way.begin(), [&](const CurvePoint& point) {
        return GraphPoint{point.at - origin - place, point.time};
    });
    return clipped(way, 1_m - place, course.waypoints.back().at - place - 1_m);
}

/// As in the schematic, which takes far longer to arrange.
Table<ElementId, Direction> rightwardOf(const Infrastructure& infrastructure)
{
    const Drawing drawing = drawingOf(infrastructure);
    Table<ElementId, Direction> rightward(infrastructure.elements().size());
    for (const SectionRow& row : drawing.empty() && isAllOnMap(infrastructure)
                                     ? chainStations(infrastructure).sections
                                     : orientedSections(infrastructure, drawing)) {
        for (const ElementId id : row) {
            rightward[id] = row.front() < row.back() ? Direction::Up : Direction::Down;
        }
    }
    return rightward;
}

/// On the odometer of the course.
CircuitAxis circuitsAlong(const Infrastructure& infrastructure, const Trip& trip, const Course& course)
{
    CircuitAxis axis;
    for (std::size_t step = 0; step < trip.steps.size(); ++step) {
        const Route& route = *trip.steps[step].route;
        const Length shift = course.startSignals[step] - route.fromStart().front().at;
        const auto sections = sectionsOn(infrastructure, route.path);
        for (std::size_t i = 0; i < sections.size(); ++i) {
            const Length to = (i + 1 < sections.size() ? sections[i + 1].from : route.path.back().at) + shift;
            auto& place = axis.try_emplace(sections[i].circuit, sections[i].from + shift, to).first->second;
            place.second = place.second + 1_m > sections[i].from + shift ? to : place.second;
        }
    }
    return axis;
}

} // namespace

std::vector<BlockingArea> blockingAreasOf(const DelayForecast& outlook, const CircuitAxis& axis, Seconds begin,
                                          Seconds end)
{
    const Forecast& forecast = outlook.forecast;
    std::vector<BlockingArea> blocks;
    const auto add = [&](VehicleId vehicle, const BlockingTime& time, Seconds until, bool isConflict) {
        if (const auto place = time.begin < end && until > begin ? axis.find(time.circuit) : axis.end();
            place != axis.end()) {
            blocks.push_back({place->second.first,
                              place->second.second,
                              std::max(time.begin, begin),
                              std::min(until, end),
                              {vehicle, forecast.vehicles[vehicle].runOf(time)},
                              isConflict});
        }
    };
    for (const VehicleId vehicle : forecast.stairways.ids()) {
        for (const BlockingTime& time : forecast.stairways[vehicle]) {
            add(vehicle, time, time.end, false);
        }
    }
    for (const auto& [first, second] : outlook.clashes) {
        const BlockingTime& later = forecast.timeOf(second);
        const Seconds until = std::min(later.end, forecast.timeOf(first).end);
        if (until > toSeconds(outlook.picture.now())) {
            add(second.vehicle, later, until, true);
        }
    }
    return blocks;
}

CircuitAxis axisOfTracks(const Infrastructure& infrastructure, StationId station)
{
    const auto tracks = infrastructure.tracksOf(station);
    CircuitAxis axis;
    for (const ElementId id : infrastructure.elementsOf(station)) {
        if (const auto* reference = infrastructure[id].as<ReferencePoint>()) {
            const Length row =
                metres(static_cast<double>(std::ranges::find(tracks, reference->track) - tracks.begin()));
            axis[infrastructure.circuitAhead({id, Direction::Up})] = {row, row + 1_m};
        }
    }
    return axis;
}

Corridor::Corridor(const Infrastructure& infrastructure, const WorkingPlan& plan, RunId run)
{
    const VehicleId vehicle = plan.timetable().runs[run].vehicle;
    const Trip& trip = plan.itineraries()[vehicle].trips[plan.tripOf(run)];
    const Course& course = plan.courseOf(vehicle, plan.tripOf(run));
    const auto calls = plan.callsOf(trip);
    for (std::size_t call = 0; call < calls.size(); ++call) {
        m_posts.push_back({calls[call].station, placeOfCall(trip, course, calls, call)});
    }
    m_axis = circuitsAlong(infrastructure, trip, course);
    m_extent = {m_posts.front().at, m_posts.back().at};
    if (m_posts.size() == 1) {
        for (const auto& [circuit, stretch] : m_axis) {
            if (infrastructure[circuit].station == m_posts.front().station) {
                m_extent = {std::min(m_extent.first, stretch.first), std::max(m_extent.second, stretch.second)};
            }
        }
        m_rightward = rightwardOf(infrastructure);
        m_goesRight = goesRight(plan, run, 0, !calls.front().arrival);
    }
}

std::optional<Corridor> Corridor::through(const Infrastructure& infrastructure, const WorkingPlan& plan,
                                          std::span<const StationId> stations)
{
    Corridor corridor;
    corridor.m_posts = postsOnShortestWay(infrastructure, plan.timetable(), stations);
    if (corridor.m_posts.size() < 2) {
        return std::nullopt;
    }
    corridor.m_isOfRun = false;
    corridor.m_extent = {corridor.m_posts.front().at, corridor.m_posts.back().at};
    for (const RunId run : plan.timetable().runs.ids()) {
        if (!plan.timetable().runs[run].isCancelled) {
            corridor.addCircuitsOf(infrastructure, plan, run);
        }
    }
    return corridor;
}

/// Wherever the run goes from one post on to a later one. They are stretched to fit, as its path is.
void Corridor::addCircuitsOf(const Infrastructure& infrastructure, const WorkingPlan& plan, RunId run)
{
    const Run& own = plan.timetable().runs[run];
    const Trip& trip = plan.itineraries()[own.vehicle].trips[plan.tripOf(run)];
    const Course& course = plan.courseOf(own.vehicle, plan.tripOf(run));
    const auto places = placesOf(own);
    std::map<Length, Length> posts; // By the run's odometer.
    std::vector<std::pair<Length, Length>> legs;
    for (std::size_t call = 1; call < places.size(); ++call) {
        if (places[call - 1] && places[call] > places[call - 1]) {
            const auto [from, to] = legs.emplace_back(placeOfCall(trip, course, own.calls, call - 1),
                                                      placeOfCall(trip, course, own.calls, call));
            posts.insert({{from, *places[call - 1]}, {to, *places[call]}});
        }
    }
    if (posts.size() < 2) {
        return;
    }
    const auto placeAt = [&](Length at) {
        const auto next = std::find_if(std::next(posts.begin()), std::prev(posts.end()),
                                       [&](const auto& post) { return post.first >= at; });
        const auto [from, start] = *std::prev(next);
        return start + (next->second - start) * ((at - from) / (next->first - from));
    };
    for (const auto& [circuit, stretch] : circuitsAlong(infrastructure, trip, course)) {
        const auto [begin, end] = stretch;
        if (std::ranges::any_of(
                legs, [begin = begin, end = end](auto leg) { return begin <= leg.second && end >= leg.first; })) {
            m_axis.try_emplace(circuit, placeAt(begin), placeAt(end));
        }
    }
}

bool Corridor::goesRight(const WorkingPlan& plan, RunId run, std::size_t call, bool isLeaving) const
{
    const Trip& trip = plan.itineraries()[plan.timetable().runs[run].vehicle].trips[plan.tripOf(run)];
    const bool arrives = plan.callsOf(trip)[call].arrival.has_value();
    const std::size_t step = arrives ? trip.waypoints[waypointOf(trip, call)].step + (isLeaving ? 1 : 0) : 0;
    const Route& route = *trip.steps[std::min(step, trip.steps.size() - 1)].route;
    const Heading heading = (isLeaving ? route.fromStart().front() : route.path.back()).heading;
    return m_rightward[heading.element] == heading.direction;
}

std::vector<PathPart> Corridor::pathThrough(const WorkingPlan& plan, RunId run, std::size_t call,
                                            std::span<const GraphPoint> way) const
{
    const Length post = m_posts.front().at;
    std::vector<PathPart> parts;
    for (const bool isOnward : {false, true}) {
        const double sign = goesRight(plan, run, call, isOnward) == m_goesRight ? 1 : -1;
        const Length room = (sign > 0) == isOnward ? m_extent.second - post : post - m_extent.first;
        // A metre short of the call, so that the dwell is no part of either.
        PathPart part{call, false, isOnward ? clipped(way, 1_m, room) : clipped(way, -room, -1_m), isOnward};
        for (GraphPoint& point : part.points) {
            point.at = post + point.at * sign;
        }
        if (!part.points.empty()) {
            parts.push_back(std::move(part));
        }
    }
    return parts;
}

std::vector<std::optional<Length>> Corridor::placesOf(const Run& run) const
{
    // A corridor may come to a station twice, so the run is laid along it the way round in which it jumps back least.
    const auto layAlong = [&](const auto& calls) {
        std::pair<int, std::vector<std::optional<Length>>> laid;
        for (auto from = m_posts.begin(); const Call& call : calls) {
            auto post = std::ranges::find(from, m_posts.end(), call.station, &Post::station);
            post = post != m_posts.end() ? post : std::ranges::find(m_posts, call.station, &Post::station);
            laid.first += post < from ? 1 : 0;
            laid.second.push_back(post != m_posts.end() ? std::optional(post->at) : std::nullopt);
            from = post != m_posts.end() ? std::next(post) : from;
        }
        return laid;
    };
    auto [jumps, places] = layAlong(run.calls);
    if (const auto [jumpsBack, back] = layAlong(run.calls | std::views::reverse); jumps > 0 && jumpsBack == 0) {
        places.assign(back.rbegin(), back.rend());
    }
    const auto count = std::ranges::count_if(places, [](const auto& place) { return place.has_value(); });
    return count > 1 || m_posts.size() == 1 || !m_isOfRun ? places : std::vector<std::optional<Length>>(places.size());
}

Length Corridor::startOf(Length from, Length to) const
{
    const auto [first, last] = std::pair(m_posts.front(), m_posts.back());
    return first.station == last.station && from == last.at && to - first.at < last.at - to ? first.at : from;
}

std::optional<Length> Corridor::placeOf(const WorkingPlan& plan, const Passage& passage) const
{
    const Trip& trip = plan.itineraries()[passage.vehicle].trips[passage.trip];
    if (!trip.run) {
        return std::nullopt;
    }
    const Run& run = plan.timetable().runs[*trip.run];
    const Course& course = plan.courseOf(passage.vehicle, passage.trip);
    const Length signal = course.startSignals[passage.step];
    const auto places = placesOf(run);
    for (std::size_t call = 1; call < places.size(); ++call) {
        const Length from = placeOfCall(trip, course, run.calls, call - 1);
        const Length to = placeOfCall(trip, course, run.calls, call);
        if (places[call - 1] && places[call] && from <= signal && signal < to) {
            const Length start = startOf(*places[call - 1], *places[call]);
            return start + (*places[call] - start) * ((signal - from) / (to - from));
        }
    }
    return std::nullopt;
}

std::vector<PathPart> Corridor::plannedPath(const Timetable& timetable, RunId run) const
{
    const auto& calls = timetable.runs[run].calls;
    const auto places = placesOf(timetable.runs[run]);
    std::vector<PathPart> parts;
    for (std::size_t call = 0; call < calls.size(); ++call) {
        if (!places[call]) {
            continue;
        }
        const GraphPoint arrival{*places[call], toSeconds(calls[call].firstTime())};
        if (call > 0 && places[call - 1]) {
            parts.push_back(
                {call,
                 false,
                 {{startOf(*places[call - 1], *places[call]), toSeconds(calls[call - 1].lastTime())}, arrival}});
        }
        parts.push_back({call, true, {arrival, {arrival.at, toSeconds(calls[call].lastTime())}}});
    }
    return parts;
}

std::vector<PathPart> Corridor::path(const DelayForecast& outlook, RunId run) const
{
    const Run& current = outlook.picture.plan().timetable().runs[run];
    const auto& calls = outlook.forecast.runs[run].calls;
    const SpeedCurve& trajectory = outlook.forecast.vehicles[current.vehicle].trajectory;
    const auto places = placesOf(current);
    std::vector<PathPart> parts;
    for (std::size_t call = 0; call < calls.size(); ++call) {
        const auto [arrival, departure, track] = calls[call];
        if (call > 0 && places[call] && places[call - 1] && arrival && calls[call - 1].departure) {
            const Seconds left = toSeconds(*calls[call - 1].departure);
            const auto first = std::ranges::lower_bound(trajectory, left - seconds(1e-3), {}, &CurvePoint::time);
            const auto end =
                std::ranges::upper_bound(trajectory, toSeconds(*arrival) + seconds(1e-3), {}, &CurvePoint::time);
            const Length start = startOf(*places[call - 1], *places[call]);
            PathPart part{call, false, {{start, left}}};
            for (auto point = first; point < end && std::prev(end)->at > first->at; ++point) {
                const double share = (point->at - first->at) / (std::prev(end)->at - first->at);
                part.points.push_back({start + (*places[call] - start) * share, point->time});
            }
            part.points.push_back({*places[call], toSeconds(*arrival)});
            parts.push_back(std::move(part));
        }
        if (places[call] && m_posts.size() == 1) {
            std::ranges::move(pathThrough(outlook.picture.plan(), run, call, wayAround(outlook, run, call)),
                              std::back_inserter(parts));
        }
        if (places[call] && departure && current.calls[call].stops()) {
            const Seconds begin = toSeconds(arrival.value_or(std::min(*departure, current.calls[call].lastTime())));
            parts.push_back({call, true, {{*places[call], begin}, {*places[call], toSeconds(*departure)}}});
        }
    }
    return parts;
}

std::vector<RunId> linesOf(const Timetable& timetable)
{
    const auto isPartOf = [&](RunId part, RunId whole) {
        return !std::ranges::search(timetable.runs[whole].calls, timetable.runs[part].calls, {}, &Call::station,
                                    &Call::station)
                    .empty();
    };
    std::vector<RunId> runs;
    std::ranges::copy(timetable.runs.ids(), std::back_inserter(runs));
    std::ranges::stable_sort(runs, std::greater(), [&](RunId run) { return timetable.runs[run].calls.size(); });
    std::vector<RunId> lines;
    for (const RunId run : runs) {
        if (std::ranges::none_of(lines, [&](RunId line) { return isPartOf(run, line); })) {
            lines.push_back(run);
        }
    }
    return lines;
}

} // namespace raillab
