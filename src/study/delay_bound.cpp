#include "raillab/study/delay_bound.h"

#include "raillab/model/trip_search.h"

#include <algorithm>

namespace raillab {
namespace {

/// A train may use a route that was set up to so long before its track was closed.
constexpr Seconds routeLead = seconds(600);
/// A train at its speed levels can beat the calculated time of a leg by up to so much.
constexpr Seconds drivingTolerance = seconds(1);

std::vector<Departure> departuresOutOf(const Infrastructure& infrastructure, StationId station)
{
    std::vector<Departure> departures;
    for (const ElementId id : infrastructure.elementsOf(station)) {
        if (infrastructure[id].is<ReferencePoint>()) {
            std::ranges::move(departuresAt(infrastructure, id), std::back_inserter(departures));
        }
    }
    return departures;
}

/// On any track, and without an operating stop.
Call freed(Call call)
{
    call.route = {};
    call.departure = call.arrival && call.departure && call.minimumDwell == Duration() ? call.arrival : call.departure;
    return call;
}

Seconds soonestAt(const Trip& trip, const Course& course, std::span<const Call> calls, std::size_t call)
{
    return calls[call].arrival ? course.waypoints[waypointOf(trip, call)].soonest : Seconds();
}

} // namespace

DelayBound::DelayBound(std::shared_ptr<const Network> network, const Settings& settings, Run run, const Trip& trip)
    : m_network(std::move(network)), m_run(std::move(run)), m_missed(toSeconds(settings.score.missedCall)),
      m_mostEarly(toSeconds(settings.dispatch.horizon)),
      m_speedError(
          settings.virtualLab.speedErrors.empty() ? 0 : std::max(settings.virtualLab.speedErrors[m_run.vehicle], 0.0))
{
    const Infrastructure& infrastructure = m_network->infrastructure;
    const Vehicle& vehicle = m_network->fleet[m_run.vehicle];
    std::vector<Call> calls;
    for (std::size_t call = 0; call < m_run.calls.size(); ++call) {
        if (call == 0 || m_run.isScoredAt(call)) {
            m_legs.push_back({call});
            calls.push_back(freed(m_run.calls[call]));
        }
    }
    m_plannedApproach = soonestAt(trip, courseOf(*m_network, vehicle, trip, m_run.calls), m_run.calls, 0) +
                        toSeconds(settings.control.routeSetUp);
    measure(trip, m_run.calls, true);

    TripQuery query{.departures = m_run.comesFromYard() ? std::vector<Departure>{{trip.steps.front().route->start}}
                                                        : departuresOutOf(infrastructure, calls.front().station),
                    .calls = calls};
    if (m_run.goesToYard()) {
        query.finalSignals = {trip.end.ahead};
        for (const Departure& each : departuresFrom(*m_network, vehicle, trip.end)) { // A bumper is left backwards.
            query.finalSignals.push_back(each.signal);
        }
    }
    const auto attempt = [&](const TripQuery& variant) {
        if (const auto found = searchTrip(*m_network, vehicle, variant)) {
            measure(*found, calls, false);
        }
    };
    for (const Departure& departure : query.departures) {
        TripQuery variant = query;
        variant.departures = {departure};
        attempt(variant);
    }
    for (std::size_t leg = 0; leg < calls.size(); ++leg) {
        const Call& planned = m_run.calls[m_legs[leg].call];
        for (const std::string& track :
             planned.arrival ? infrastructure.tracksOf(planned.station) : std::vector<std::string>()) {
            // On a slow track, a start from the far end of the platform can beat a pass.
            for (const Call& variant : {planned, freed(planned)}) {
                calls[leg] = variant;
                calls[leg].route = {.track = track};
                attempt(query);
            }
        }
        calls[leg] = freed(planned);
    }
}

/// Each leg keeps its best time, though no one trip may have them all.
void DelayBound::measure(const Trip& trip, std::span<const Call> calls, bool hasAllCalls)
{
    const Course course = courseOf(*m_network, m_network->fleet[m_run.vehicle], trip, calls);
    Seconds before;
    for (std::size_t leg = 0; leg < m_legs.size(); ++leg) {
        const Seconds soonest = soonestAt(trip, course, calls, hasAllCalls ? m_legs[leg].call : leg);
        const Seconds calculated = soonest - std::exchange(before, soonest);
        m_legs[leg].least = std::min(m_legs[leg].least, calculated / (1 + m_speedError) - drivingTolerance);
    }
}

Seconds DelayBound::openingOf(std::size_t leg, Seconds ready, std::span<const Disruption> disruptions) const
{
    std::array calls{freed(m_run.calls[m_legs[leg - 1].call]), freed(m_run.calls[m_legs[leg].call])};
    calls.front().arrival.reset();
    const auto endOf = [](const Disruption& each) { return each.end ? toSeconds(*each.end) : Seconds::unlimited(); };
    Seconds opening = ready;
    for (const Disruption& first : disruptions) {
        std::vector<CircuitId> circuits;
        std::vector<ElementId> elements;
        for (const Disruption& each : disruptions) {
            if (each.kind != Disruption::Kind::Restrict && toSeconds(each.begin) + routeLead <= ready &&
                endOf(each) >= endOf(first) && endOf(first) > opening) {
                std::ranges::copy(each.circuits, std::back_inserter(circuits));
                elements.insert(elements.end(), each.element ? 1 : 0, each.element.value_or(ElementId()));
            }
        }
        if (circuits.empty() && elements.empty()) {
            continue;
        }
        const auto trip = searchTrip(*m_network, m_network->fleet[m_run.vehicle],
                                     {.departures = departuresOutOf(m_network->infrastructure, calls.front().station),
                                      .calls = calls,
                                      .commitment = {{}, circuits, elements}});
        if (!trip && trip.error().call < calls.size()) {
            opening = endOf(first);
        }
    }
    return opening;
}

Seconds DelayBound::under(const RunDelays& delays, std::span<const Disruption> disruptions) const
{
    const bool carriesPassengers = m_network->fleet[m_run.vehicle].traffic() == Traffic::Passenger;
    const Seconds start = toSeconds(m_run.calls.front().firstTime());
    Seconds arrival = delays.entry > Duration()
                          ? start + toSeconds(delays.entry) - m_plannedApproach + m_legs.front().least
                          : start - m_mostEarly;
    for (std::size_t leg = 1; leg < m_legs.size(); ++leg) {
        const std::size_t index = m_legs[leg - 1].call;
        const Call& call = m_run.calls[index];
        const Seconds primary = canBeDelayed(call) ? toSeconds(delays.primary[index]) : Seconds();
        const bool keepsTime = primary > Seconds() || (carriesPassengers && call.stops());
        const Seconds departure = std::max(arrival + toSeconds(call.minimumDwell),
                                           toSeconds(call.lastTime()) - (keepsTime ? Seconds() : m_mostEarly)) +
                                  primary;
        arrival = std::max(departure + m_legs[leg].least, openingOf(leg, departure, disruptions));
    }
    return std::clamp(arrival - toSeconds(m_run.calls.back().firstTime()), Seconds(), m_missed);
}

} // namespace raillab
