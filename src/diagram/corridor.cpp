#include "raillab/diagram/corridor.h"

#include <algorithm>

namespace raillab {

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
    for (std::size_t step = 0; step < trip.steps.size(); ++step) {
        const Route& route = *trip.steps[step].route;
        const Length shift = course.startSignals[step] - route.fromStart().front().at;
        const auto sections = sectionsOn(infrastructure, route.path);
        for (std::size_t i = 0; i < sections.size(); ++i) {
            const Length to = (i + 1 < sections.size() ? sections[i + 1].from : route.path.back().at) + shift;
            auto& place = m_axis.try_emplace(sections[i].circuit, sections[i].from + shift, to).first->second;
            place.second = place.second + 1_m > sections[i].from + shift ? to : place.second;
        }
    }
}

std::vector<std::optional<Length>> Corridor::placesOf(const Run& run) const
{
    std::vector<std::optional<Length>> places;
    for (auto from = m_posts.begin(); const Call& call : run.calls) {
        // A corridor may come to a station twice.
        auto post = std::ranges::find(from, m_posts.end(), call.station, &Post::station);
        post = post != m_posts.end() ? post : std::ranges::find(m_posts, call.station, &Post::station);
        places.push_back(post != m_posts.end() ? std::optional(post->at) : std::nullopt);
        from = post != m_posts.end() ? std::next(post) : from;
    }
    const auto count = std::ranges::count_if(places, [](const auto& place) { return place.has_value(); });
    return count > 1 || m_posts.size() == 1 ? places : decltype(places)(places.size());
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
