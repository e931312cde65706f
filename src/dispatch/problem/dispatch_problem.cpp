#include "problem/dispatch_problem.h"

#include "problem/train_model.h"

#include <algorithm>

namespace raillab {
namespace {

using Presences = std::map<VehicleId, Presence>;

/// The departure by which a step leaves.
Departure departureOf(const Step& step)
{
    const Path& path = step.route->path;
    const Path approach(path.begin(), path.end() - std::ssize(step.route->fromStart()) + 1);
    return {step.route->start, approach.size() > 1 ? approach : Path(), step.turnsFirst, step.runUp};
}

/// The route that the vehicle is to claim next.
const Route* nextRouteOf(const TrafficState& traffic, VehicleId vehicle)
{
    const auto& trips = traffic.plan().itineraries()[vehicle].trips;
    const auto [trip, steps] = traffic[vehicle].progress();
    return steps < trips[trip].steps.size() ? trips[trip].steps[steps].route.get()
           : trip + 1 < trips.size()        ? trips[trip + 1].steps.front().route.get()
                                            : nullptr;
}

/// A train that has not left though nothing held it has a delay of its own. It is taken to leave soon, since a longer
/// guess tempts the search to send slower trains ahead of it, and gains nothing on drawn delays.
void expectLongerStops(const TrafficState& traffic, const ResourceMap& resources, Presences& presences)
{
    constexpr Seconds surelyOverdue = seconds(10);
    constexpr Seconds guess = seconds(30);
    Table<ResourceId, std::map<VehicleId, Seconds>> heldUntil(resources.names().size());
    for (const auto& [vehicle, presence] : presences) {
        for (const Hold& hold : presence.holds) {
            heldUntil[hold.resource][vehicle] = hold.isStoodOn ? Seconds() : hold.until;
        }
    }
    const auto orders = traffic.orders();
    for (auto& [vehicle, presence] : presences) {
        const Route* route = nextRouteOf(traffic, vehicle);
        const auto waits = [id = vehicle](const TrainOrder& order) { return order.second.vehicle == id; };
        if (route == nullptr || !presence.dueOut || std::ranges::any_of(orders, waits)) {
            continue;
        }
        Seconds free = *presence.dueOut;
        for (const RouteSection& section : route->sections) {
            for (const auto& [holder, until] : heldUntil[resources.of(section.circuit)]) {
                free = holder == vehicle ? free : std::max(free, until);
            }
        }
        if (-free > surelyOverdue) {
            presence.notBefore = guess;
        }
    }
}

/// A claim proves that whoever had the track before has left it, whatever the forecast says.
void settleHolds(std::size_t resources, Presences& presences)
{
    Table<ResourceId, const Presence*> holders(resources);
    for (Presence& presence : presences | std::views::values) {
        std::erase_if(presence.holds, [](const Hold& hold) { return !hold.isStoodOn && hold.until <= Seconds(); });
    }
    for (const Presence& presence : presences | std::views::values) {
        for (const Hold& hold : presence.holds) {
            const auto rank = [&](const Presence& each) {
                return std::pair(std::ranges::find(each.holds, hold.resource, &Hold::resource)->isStoodOn,
                                 each.lastClaim);
            };
            const Presence*& holder = holders[hold.resource];
            holder = holder == nullptr || rank(presence) > rank(*holder) ? &presence : holder;
        }
    }
    for (Presence& presence : presences | std::views::values) {
        std::erase_if(presence.holds, [&](const Hold& hold) { return holders[hold.resource] != &presence; });
    }
}

/// As in the lab, a vehicle is stabled only if another has yet to pass where it stands.
bool isToBeStabled(const TrafficState& traffic, VehicleId vehicle, const Placement& place)
{
    const Network& network = traffic.network();
    const auto circuits = axleCounts(network.infrastructure, network.fleet[vehicle], place);
    for (const VehicleId other : network.fleet.ids()) {
        const auto& trips = traffic.plan().itineraries()[other].trips;
        for (auto [trip, step] = traffic[other].progress(); other != vehicle && trip < trips.size(); ++trip, step = 0) {
            for (const Step& each : std::span(trips[trip].steps).subspan(step)) {
                if (std::ranges::any_of(circuits, [&](AxleCount count) { return each.route->uses(count.circuit); })) {
                    return true;
                }
            }
        }
    }
    return false;
}

} // namespace

std::vector<solver::Wish> DispatchProblem::pathOf(std::size_t train, const std::function<int(const Claim&)>& rank) const
{
    const auto rankOf = [&](std::size_t operation) {
        const auto claim = trains[train].claims.find(operation);
        return claim == trains[train].claims.end() ? 0 : rank(claim->second);
    };
    std::vector<solver::Wish> path(1);
    for (const solver::Operations& operations = problem.trains[train]; path.back().operation + 1 < operations.size();) {
        path.push_back({std::ranges::max(operations[path.back().operation].successors, {}, rankOf)});
    }
    return path;
}

std::vector<solver::Wish> DispatchProblem::presentPathOf(std::size_t train) const
{
    return pathOf(train, [](const Claim& claim) { return claim.isChanged ? 0 : 1; });
}

Questioner::Questioner(const PlannedScenario& scenario)
    : m_inputs{*scenario.network, scenario.settings, ResourceMap(*scenario.network)}, m_weights(scenario)
{
}

DispatchProblem Questioner::ask(const TrafficState& traffic, const std::function<bool(VehicleId)>& keepsRoutes)
{
    const Itineraries& itineraries = traffic.plan().itineraries();
    Presences presences;
    for (const VehicleId vehicle : itineraries.ids()) {
        if (!itineraries[vehicle].trips.empty()) {
            presences.try_emplace(vehicle, *this, traffic, vehicle);
        }
    }
    expectLongerStops(traffic, m_inputs.resources, presences);
    for (const auto& [vehicle, breakdown] : traffic.breakdowns()) {
        if (const auto presence = presences.find(vehicle); presence != presences.end()) {
            presence->second.notBefore =
                toSeconds(breakdown.until.value_or(traffic.guessEnd(breakdown.from)) - traffic.now());
        }
    }
    settleHolds(m_inputs.resources.names().size(), presences);

    DispatchProblem question{.now = traffic.now(), .problem = {.resources = m_inputs.resources.names()}};
    const Schedule schedule = traffic.scheduleOf(traffic.plan());
    for (const auto& [vehicle, presence] : presences) {
        const Itinerary& itinerary = itineraries[vehicle];
        const auto [trip, claimed] = traffic[vehicle].progress();
        std::size_t end = trip + (claimed > 0 ? 1 : 0);
        std::size_t trips = itinerary.trips.size();
        if (itinerary.endsWithStabling && end < trips &&
            !isToBeStabled(traffic, vehicle, presentWaysOf(traffic, vehicle, trips - 1).placement())) {
            --trips;
        }
        while (end < trips && schedule.departure(vehicle, end, 0, std::nullopt) <=
                                  traffic.now() + m_inputs.settings.dispatch.horizon) {
            ++end;
        }
        const auto isOwnBlock = [](const Hold& hold) { return hold.isStoodOn || hold.until < seconds(10); };
        Duties duties{
            .vehicle = vehicle,
            .claimed = {presence.stages.begin(), presence.stages.begin() + static_cast<std::ptrdiff_t>(claimed)},
            .nextCall = presence.nextCall,
            .isOnOpenLine = presence.isRunning && std::ranges::all_of(presence.holds, isOwnBlock),
            .staysForGood = end == trips};
        question.problem.trains.push_back(operationsOf(*this, traffic, presence, end, keepsRoutes(vehicle), duties));
        question.trains.push_back(std::move(duties));
    }
    return question;
}

Ways& Questioner::waysOf(const TrafficState& traffic, VehicleId vehicle, std::size_t trip, const Ways::Fork* start)
{
    const Itinerary& itinerary = traffic.plan().itineraries()[vehicle];
    const Trip& model = itinerary.trips[trip];
    const auto calls = model.run ? traffic.planned().runs[*model.run].calls : std::span<const Call>();
    WaysKey key{vehicle, start != nullptr ? std::optional(start->end->at) : std::nullopt, {}};
    auto& pattern = std::get<2>(key);
    for (const Call& call : calls) {
        pattern.insert(pattern.end(), {static_cast<std::int64_t>(call.station.index()), call.minimumDwell.count(),
                                       (call.stops() ? 4 : 0) + (call.arrival ? 2 : 0) + (call.departure ? 1 : 0)});
    }
    if (calls.empty()) {
        pattern.push_back(static_cast<std::int64_t>(trip));
        std::ranges::transform(model.steps, std::back_inserter(pattern),
                               [](const Step& step) { return static_cast<std::int64_t>(step.route->end.index()); });
    }
    const bool mayDetour = std::ranges::any_of(traffic.restrictions(), [&](const Restriction& each) {
        const auto isClosed = [&](const Step& step) { return step.route->uses(each.circuit); };
        return each.isClosure() && (!isLong(model) || std::ranges::any_of(model.steps, isClosed));
    });
    pattern.push_back(mayDetour ? 1 : 0);
    if (const auto known = m_ways.find(key); known != m_ways.end()) {
        return known->second;
    }
    auto departures = start != nullptr ? departuresFrom(m_inputs.network, m_inputs.network.fleet[vehicle], *start->end)
                                       : std::vector{departureOf(model.steps.front())};
    return m_ways
        .try_emplace(std::move(key), m_inputs, vehicle, start != nullptr ? start->placement : itinerary.placement,
                     std::move(departures), model, calls, mayDetour)
        .first->second;
}

Ways& Questioner::presentWaysOf(const TrafficState& traffic, VehicleId vehicle, std::size_t trip)
{
    if (trip == 0) {
        return waysOf(traffic, vehicle, 0, nullptr);
    }
    const Trip& before = traffic.plan().itineraries()[vehicle].trips[trip - 1];
    const Ways::Fork start{.end = before.end, .placement = placementAfter(m_inputs.network, before)};
    return waysOf(traffic, vehicle, trip, &start);
}

} // namespace raillab
