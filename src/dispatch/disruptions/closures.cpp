#include "disruptions/closures.h"

#include "raillab/model/trip_search.h"

#include <algorithm>

namespace raillab {
namespace {

/// A closure for which nobody has ever named an end is taken to last so much longer.
constexpr Duration untilFurtherNotice = 2h;

} // namespace

void Closures::update(const TrafficState& traffic)
{
    std::vector<Restriction> closures;
    for (Restriction each : traffic.restrictions()) {
        if (each.isClosure() && each.from <= traffic.now() + 1min) {
            if (each.until) {
                m_announced.emplace(each.circuit, each.from);
            }
            const bool isOverdue = m_announced.contains({each.circuit, each.from});
            const LabTime guess =
                std::max(traffic.guessEnd(each.from), traffic.now() + (isOverdue ? 0s : untilFurtherNotice));
            each.until = std::max(each.until.value_or(guess), traffic.now());
            closures.push_back(std::move(each));
        }
    }
    const auto placeOf = [](const Restriction& each) { return std::tie(each.circuit, each.switches); };
    std::ranges::sort(closures, {}, [](const Restriction& each) { return std::pair(each.until, each.circuit); });
    if (!std::ranges::equal(closures, m_closures, {}, placeOf, placeOf)) {
        m_reaches.clear();
    }
    m_closures = std::move(closures);
}

Commitment Closures::avoidedAt(LabTime time, std::span<const Step> claimed)
{
    m_circuits.clear();
    m_elements.clear();
    for (const Restriction& each : m_closures) {
        if (each.until >= time) {
            m_circuits.insert(m_circuits.end(), each.switches.empty() ? 1 : 0, each.circuit);
            std::ranges::copy(each.switches, std::back_inserter(m_elements));
        }
    }
    return {claimed, m_circuits, m_elements};
}

const Restriction* Closures::metBy(const Route& route) const
{
    const auto met = std::ranges::find_if(m_closures | std::views::reverse, [&](const Restriction& each) {
        return each.switches.empty() ? std::ranges::count(route.sections | std::views::drop(route.approachSections),
                                                          each.circuit, &RouteSection::circuit) > 0
                                     : each.concerns(route);
    });
    return met == m_closures.rend() ? nullptr : &*met;
}

Closures::Reach Closures::reachOf(const TrafficState& traffic, RunId run, std::size_t first, const Trip* present)
{
    const Network& network = traffic.network();
    const Run& planned = traffic.original().runs[run];
    const VehicleId vehicle = traffic.planned().runs[run].vehicle;
    std::vector<Call> calls(planned.calls.begin() + static_cast<std::ptrdiff_t>(first), planned.calls.end());
    std::ranges::for_each(calls, [](Call& call) { call.route = {}; });
    calls.front().arrival = first == 0 ? calls.front().arrival : std::nullopt;
    TripQuery query{.calls = calls};
    for (const ElementId home : traffic.plan().itineraries()[vehicle].home) {
        query.departures.insert(query.departures.end(), calls.front().arrival && present == nullptr ? 1 : 0, {home});
        query.finalSignals.insert(query.finalSignals.end(), planned.goesToYard() ? 1 : 0, home);
    }
    if (present != nullptr) {
        query.departures = {{present->steps.front().route->start}};
    }
    for (const ElementId id : network.infrastructure.elementsOf(calls.front().station)) {
        if (present == nullptr && !calls.front().arrival && network.infrastructure[id].is<ReferencePoint>()) {
            std::ranges::move(departuresAt(network.infrastructure, id), std::back_inserter(query.departures));
        }
    }
    Reach reach;
    for (const Restriction& closure : m_closures) {
        if (&closure != m_closures.data() &&
            (std::prev(&closure)->until == closure.until || reach.back() > planned.calls.size())) {
            reach.push_back(reach.back());
            continue;
        }
        query.commitment = avoidedAt(*closure.until,
                                     present != nullptr ? std::span(present->steps).first(traffic[vehicle].claimedSteps)
                                                        : std::span<const Step>());
        const auto trip = searchTrip(network, network.fleet[vehicle], query);
        reach.push_back(trip ? SIZE_MAX : first + trip.error().call);
    }
    return reach;
}

Closures::Impasse Closures::impasseIn(const Reach& reach, const TrafficState& traffic, RunId run) const
{
    if (reach.empty() || reach.front() == SIZE_MAX) {
        return {};
    }
    const auto last = std::ranges::find(reach, SIZE_MAX) - reach.begin() - 1;
    Impasse impasse{reach.front(), *m_closures[static_cast<std::size_t>(last)].until,
                    m_closures[static_cast<std::size_t>(last)].circuit};
    const WorkingPlan& whole = traffic.planOfAllRuns();
    for (const Step& step : whole.itineraries()[whole.timetable().runs[run].vehicle].trips[whole.tripOf(run)].steps |
                                std::views::reverse) {
        const Restriction* met = metBy(*step.route);
        impasse.circuit = met != nullptr ? met->circuit : impasse.circuit;
    }
    return impasse;
}

Closures::Impasse Closures::impasseOf(const TrafficState& traffic, RunId run, std::size_t first)
{
    if (empty()) {
        return {};
    }
    const auto [known, isNew] = m_reaches.try_emplace({run, first});
    if (isNew) {
        known->second = reachOf(traffic, run, first, nullptr);
    }
    return impasseIn(known->second, traffic, run);
}

Closures::Impasse Closures::impasseAhead(const TrafficState& traffic, RunId run, std::size_t first)
{
    const Trip& present =
        traffic.plan().itineraries()[traffic.planned().runs[run].vehicle].trips[traffic.plan().tripOf(run)];
    return impasseIn(reachOf(traffic, run, first, &present), traffic, run);
}

Phrase Closures::describe(const TrafficState& traffic, CircuitId circuit)
{
    const Infrastructure& infrastructure = traffic.network().infrastructure;
    const Restriction& closure = *std::ranges::find(traffic.restrictions(), circuit, &Restriction::circuit);
    const std::string name =
        closure.switches.empty() ? infrastructure.label(circuit) : infrastructure.label(closure.switches.front());
    return closure.until ? phrase("%1 is out of use until %2", name, formatClock(*closure.until))
                         : phrase("%1 is out of use, and the end is not known", name);
}

} // namespace raillab
