#include "gtfs/way_finder.h"

#include "gtfs/way_calls.h"
#include "raillab/core/text.h"
#include "raillab/model/outside.h"

namespace raillab {
namespace {

/// The search counts lengths, so a time is given to it as the way that a train covers at this speed.
constexpr Speed exchangeRate = 100_kmh;

Layout withOneOutsideTrack(const Layout& layout)
{
    if (!needsOutside(layout)) {
        return layout;
    }
    Fleet fleet;
    fleet.add({.length = 400_m});
    Timetable everywhere;
    std::ranges::for_each(layout.stations.ids(), [&](StationId id) { everywhere.runs.add({.calls = {{id}}}); });
    return withOutside(Infrastructure(layout), everywhere, fleet);
}

std::vector<Departure> departuresIn(const Infrastructure& infrastructure, StationId station)
{
    std::vector<Departure> departures;
    for (const ElementId id : infrastructure.elementsOf(station)) {
        if (infrastructure[id].is<ReferencePoint>()) {
            std::ranges::move(departuresAt(infrastructure, id), std::back_inserter(departures));
        }
    }
    return departures;
}

bool hasPlatformAt(const Infrastructure& infrastructure, ElementId reference)
{
    const Section& section = infrastructure.layout().sections[infrastructure[reference].section];
    return std::ranges::any_of(std::views::iota(section.first.index(), section.last.index()), [&](std::size_t index) {
        const auto* stop = infrastructure[ElementId(index)].as<StoppingPosition>();
        return stop != nullptr && stop->traffic == Traffic::Passenger;
    });
}

} // namespace

WayFinder::WayFinder(const Layout& layout) : m_network(withOneOutsideTrack(layout), {})
{
    for (const StationId id : infrastructure().stations().ids()) {
        if (infrastructure()[id].fiddleYard) {
            std::ranges::move(departuresIn(infrastructure(), id), std::back_inserter(m_yard));
        }
    }
}

Result<FoundWay, Unreachable> WayFinder::find(const PublishedRun& run, const Vehicle& vehicle,
                                              std::optional<Standing> standing, Layover layover)
{
    constexpr int mostTries = 8;
    // When a train is at a station is known only once it has a way. So each try makes the tracks dearer that it has
    // found taken, until the search has no better idea.
    Surcharges surcharges;
    auto way = search(run, vehicle, standing, surcharges);
    for (int tries = 1; way && tries < mostTries; ++tries) {
        const std::size_t known = surcharges.size();
        for (std::size_t i = 0; i < way->calls.size(); ++i) {
            const auto [begin, end] = periodOf(way->calls[i], layover);
            Duration wait{};
            bool isStoodOn = false;
            for (const auto& [period, stops] : m_bookings[way->references[i]]) {
                const Duration overlap = std::max(std::min(period.second - begin, end - period.first), Duration());
                wait += overlap;
                isStoodOn = isStoodOn || (stops && overlap > Duration());
            }
            // Two trains that pass a station together are as close on the line, so another track would not help.
            if (wait > Duration() && (way->calls[i].stops() || isStoodOn)) {
                surcharges.try_emplace(way->references[i], 2 * toSeconds(wait));
            }
        }
        // The next run should leave on the right line. That is not worth coming in on the wrong one.
        if (layover.next != nullptr && !run.after) {
            if (const auto onward = search(*layover.next, vehicle, way->end, {}); !onward || onward->wrongLines > 0) {
                surcharges.try_emplace(way->references.back(), seconds(240));
            }
        }
        if (surcharges.size() == known) {
            break;
        }
        way = search(run, vehicle, standing, surcharges);
    }
    return way;
}

bool WayFinder::canShunt(const Vehicle& vehicle, Standing from, ElementId signal) const
{
    constexpr Length farthest = 6000_m;
    const auto trip = searchTrip(m_network, vehicle,
                                 {.departures = departuresFrom(m_network, vehicle, from), .finalSignals = {signal}});
    Length way;
    for (const Step& step : trip ? std::span(trip->steps) : std::span<const Step>()) {
        way += step.route->length();
    }
    return trip && way <= farthest;
}

void WayFinder::book(const FoundWay& way, Layover layover)
{
    for (std::size_t i = 0; i < way.calls.size(); ++i) {
        m_bookings[way.references[i]].push_back({periodOf(way.calls[i], layover), way.calls[i].stops()});
    }
}

WayFinder::Period WayFinder::periodOf(const Call& call, Layover layover)
{
    // From when the route is set until the train has cleared the track.
    return {call.firstTime() - (call.stops() ? 150s : 60s),
            call.departure ? *call.departure + 45s : *call.arrival + layover.time};
}

const WayFinder::RouteFacts& WayFinder::factsOf(const Route& route)
{
    const auto [entry, isNew] = m_facts.try_emplace(&route);
    RouteFacts& facts = entry->second;
    if (!isNew) {
        return facts;
    }
    constexpr ProtectionSystem best = ProtectionSystem::EtcsLevel2;
    SignReader signs(conditionsAt(infrastructure(), route.path.front().heading, best), best);
    facts.hindrance = seconds(15) * route.divergingSwitches;
    facts.stretches = {{{}, signs.conditions().lineSpeed}};
    Length last = route.path.front().at;
    for (const PathPoint& point : route.path) {
        const Element& element = infrastructure()[point.heading.element];
        facts.stretches.back().first += point.at - std::exchange(last, point.at);
        if (signs.pass(element, point)) {
            facts.stretches.emplace_back(Length(), signs.conditions().lineSpeed);
        }
        // An open border has no regular direction, but on the wrong track most signals face the other way.
        facts.hindrance += seconds(infrastructure().isMainSignal(point.heading.reversed()) ? 5 : 0);
        const auto* joint = element.as<Joint>();
        if (element.is<ReferencePoint>()) {
            facts.references.push_back(point.heading.element);
        } else if (joint != nullptr && infrastructure().isInYard(joint->partner) &&
                   !infrastructure().isInYard(point.heading.element)) {
            facts.border = point.heading;
        }
    }
    return facts;
}

Seconds WayFinder::timeOver(const Route& route, const PublishedRun& run, const Vehicle& vehicle,
                            const Surcharges& surcharges)
{
    const RouteFacts& facts = factsOf(route);
    // Of a large map's borders, few lead to the first call.
    const StationId first = run.calls.front().station;
    if (facts.border && !infrastructure().leavesSection(*facts.border) &&
        !m_network.reachability.leadsTo(route.end, first) &&
        std::ranges::none_of(facts.references, [&](ElementId id) { return infrastructure()[id].station == first; })) {
        return Seconds::unlimited();
    }
    Seconds time = facts.hindrance + (facts.border ? timeBeyond(*facts.border, run) : Seconds());
    for (const auto& [length, speed] : facts.stretches) {
        time += length / std::min(speed, vehicle.topSpeed);
    }
    // Where the run starts, the route begins beyond the reference point.
    std::vector<ElementId> references = facts.references;
    if (!run.before && infrastructure()[route.start].station == first) {
        for (const PathPoint& point :
             wayToSignal(infrastructure(), infrastructure().facing(route.start).reversed()).value_or(Path())) {
            if (infrastructure()[point.heading.element].is<ReferencePoint>()) {
                references.push_back(point.heading.element);
            }
        }
    }
    for (const ElementId id : references) {
        const Element& reference = infrastructure()[id];
        const auto call = std::ranges::find(run.calls, reference.station, &Call::station);
        const bool isOtherPlatform = call != run.calls.end() && !call->route.track.empty() &&
                                     !sameName(call->route.track, reference.as<ReferencePoint>()->track);
        time += (surcharges.contains(id) ? surcharges.at(id) : Seconds()) + seconds(isOtherPlatform ? 120 : 0);
    }
    return time;
}

Seconds WayFinder::timeBeyond(Heading border, const PublishedRun& run) const
{
    constexpr Speed asTheCrowFlies = 80_kmh;
    constexpr Seconds turningBack = seconds(600);
    const bool isLeaving = infrastructure().leavesSection(border);
    const auto& beyond = isLeaving ? run.after : run.before;
    const Element& element = infrastructure()[border.element];
    const Shape& shape = infrastructure().layout().sections[element.section].shape;
    if (!beyond || !beyond->location || shape.empty()) {
        return {};
    }
    const Location here = *locationAt(shape, element.offset);
    const Location inward = *locationAt(shape, element.offset > Length() ? element.offset - 300_m : 300_m);
    const Displacement onward = displacement(here, *beyond->location);
    const double turn = std::abs(turnBetween(displacement(inward, here), onward)) / 180;
    return onward.length() / asTheCrowFlies + turningBack * turn * turn;
}

Result<FoundWay, Unreachable> WayFinder::search(const PublishedRun& run, const Vehicle& vehicle,
                                                std::optional<Standing> standing, const Surcharges& surcharges)
{
    std::vector<Call> calls = run.calls;
    std::ranges::for_each(calls, [](Call& call) { call.route = {}; });
    calls.front().arrival = run.before ? calls.front().arrival : std::nullopt;
    calls.back().departure = run.after ? calls.back().departure : std::nullopt;
    TripQuery query{.departures = run.before ? m_yard
                                  : standing ? departuresFrom(m_network, vehicle, *standing)
                                             : departuresIn(infrastructure(), calls.front().station),
                    .calls = calls};
    if (!run.before && !standing) {
        std::erase_if(query.departures, [&](const Departure& each) {
            return !hasPlatformAt(infrastructure(), each.approach.front().heading.element);
        });
    }
    if (run.after) {
        std::ranges::transform(m_yard, std::back_inserter(query.finalSignals), &Departure::signal);
    }
    query.costOf = [&](const Route& route) { return timeOver(route, run, vehicle, surcharges) * exchangeRate; };
    const auto trip = searchTrip(m_network, vehicle, query);
    return trip ? Result<FoundWay, Unreachable>(wayOf(m_network, vehicle, run, calls, *trip)) : trip.error();
}

} // namespace raillab
