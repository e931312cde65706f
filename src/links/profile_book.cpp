#include "raillab/links/profile_book.h"

namespace raillab {
namespace {

LabTime wholeSecond(Seconds time)
{
    return std::chrono::round<std::chrono::seconds>(toLabTime(time));
}

std::optional<ato::JourneyProfile::Window> windowOf(const EnvelopeLeg& leg)
{
    if (!leg.departure) {
        return std::nullopt;
    }
    return {{wholeSecond(leg.departure->earliest), wholeSecond(leg.departure->latest)}};
}

std::int64_t idOf(ElementId element)
{
    return static_cast<std::int64_t>(element.index());
}

} // namespace

std::optional<ato::JourneyProfile> ProfileBook::journeyOf(VehicleId vehicle)
{
    const EnvelopeLeg* first = m_lab.autopilot().legOf(vehicle);
    if (first == nullptr) {
        return std::nullopt;
    }
    const Trip& trip = m_lab.timetable().tripOf(vehicle);
    const auto calls = m_lab.plan().callsOf(trip);
    const Length origin =
        m_lab.plan().courseOf(vehicle, m_lab.timetable().duty(vehicle).progress.trip).startSignals.front();
    ato::JourneyProfile journey{
        headerOf(vehicle), m_lab.trains()[vehicle].number(), m_lab.planVersion(), {}, windowOf(*first)};
    for (const Step& step : trip.steps) {
        journey.segments.push_back({segmentOf(step.route, m_network.fleet[vehicle])});
    }
    const Envelope& envelope = *m_lab.autopilot().envelopeOf(vehicle);
    for (auto leg = envelope.begin() + (first - envelope.data());
         leg != envelope.end() && leg->waypoint < trip.waypoints.size(); ++leg) {
        for (const auto& [step, gate, latest, leader] : leg->added) {
            const ElementId signal = trip.steps.at(step).route->start;
            journey.timingPoints.push_back({static_cast<std::int64_t>(step), idOf(signal),
                                            m_network.infrastructure.label(signal), false, true, wholeSecond(latest),
                                            toSeconds(wholeSecond(latest) - wholeSecond(gate.earliest))});
        }
        if (const Waypoint& waypoint = trip.waypoints[leg->waypoint]; waypoint.call) {
            const bool stops = stopsAt(waypoint, calls);
            journey.timingPoints.push_back(
                {static_cast<std::int64_t>(waypoint.step),
                 idOf(stops ? waypoint.stop.value_or(waypoint.reference) : waypoint.reference),
                 m_network.infrastructure[calls[*waypoint.call].station].code,
                 stops,
                 false,
                 wholeSecond(leg->arrival),
                 {},
                 leg + 1 != envelope.end() ? windowOf(leg[1]) : std::nullopt});
        }
        for (const CurvePoint& point : leg->trajectory.curve) {
            (journey.trajectory ? *journey.trajectory : journey.trajectory.emplace())
                .push_back({point.at - origin, point.speed, toLabTime(point.time)});
        }
    }
    return journey;
}

std::optional<ato::StatusReport> ProfileBook::statusOf(VehicleId vehicle)
{
    const auto status = m_lab.autopilot().statusOf(vehicle);
    if (!status) {
        return std::nullopt;
    }
    const Duty& duty = m_lab.timetable().duty(vehicle);
    const Trip& trip = m_lab.timetable().tripOf(vehicle);
    const std::vector<Length>& signalPlaces = m_lab.plan().courseOf(vehicle, duty.progress.trip).startSignals;
    const auto step = static_cast<std::size_t>(
        std::upper_bound(signalPlaces.begin() + 1, signalPlaces.end(), status->motion.at) - signalPlaces.begin() - 1);
    ato::StatusReport report{
        headerOf(vehicle),
        m_lab.trains()[vehicle].number(),
        std::string(equipmentNames.at(static_cast<std::size_t>(m_lab.scenario().settings.ato.equipmentOf(vehicle)))),
        segmentOf(trip.steps[step].route, m_network.fleet[vehicle]),
        status->motion.at - signalPlaces[step],
        status->motion.speed,
        m_network.fleet[vehicle].length,
        status->deviation,
        status->hasAsked};
    if (const auto call = trip.waypoints[duty.waypoint].call) {
        report.estimates.push_back(
            {m_network.infrastructure[m_lab.plan().callsOf(trip)[*call].station].code,
             wholeSecond(std::max(toSeconds(status->soonest), m_lab.autopilot().legOf(vehicle)->arrival))});
    }
    return report;
}

std::int64_t ProfileBook::segmentOf(const RoutePtr& route, const Vehicle& vehicle)
{
    const Infrastructure& infrastructure = m_network.infrastructure;
    const PathView path = route->fromStart();
    std::vector<ElementId> elements;
    std::ranges::transform(path, std::back_inserter(elements),
                           [](const PathPoint& point) { return point.heading.element; });
    const auto [found, isNew] = m_ids.try_emplace({elements, vehicle.protection}, std::ssize(m_segments));
    if (!isNew) {
        return found->second;
    }
    const Length start = path.front().at;
    ato::SegmentProfile& segment =
        m_segments.emplace_back(ato::SegmentProfile{.id = found->second, .length = path.back().at - start});
    const SpeedProfile profile = trackProfile(
        m_network, vehicle, path, conditionsAt(infrastructure, path.front().heading, vehicle.protection), path.back());
    for (const SpeedLimit& limit : profile.limits) {
        if (limit.speed > Speed()) {
            segment.limits.push_back({std::max(limit.from - start, Length()), std::min(limit.speed, 1000_kmh)});
        }
    }
    for (const Slope& slope : profile.slopes) {
        segment.gradients.push_back({std::max(slope.from - start, Length()), slope.gradient * 1000});
    }
    for (const PathPoint& point : path) {
        const Element& element = infrastructure[point.heading.element];
        if (&point == &path.front() || &point == &path.back() || element.is<ReferencePoint>() ||
            element.is<StoppingPosition>()) {
            segment.timingPoints.push_back(
                {idOf(point.heading.element), infrastructure.label(point.heading.element), point.at - start});
        }
    }
    return segment.id;
}

ato::Header ProfileBook::headerOf(VehicleId vehicle)
{
    const std::chrono::sys_days day = std::max(m_lab.scenario().day.value_or(ato::Stamp::epoch), ato::Stamp::epoch);
    return {m_network.fleet[vehicle].address, ++m_counters[vehicle],
            ato::Stamp::of(
                day + std::chrono::floor<std::chrono::seconds>(std::max(m_lab.now().time_since_epoch(), Duration())))};
}

} // namespace raillab
