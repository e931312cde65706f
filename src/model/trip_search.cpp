#include "raillab/model/trip_search.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <queue>
#include <set>
#include <utility>

namespace raillab {
namespace {

constexpr Length divergingDetour = 500_m;
constexpr Length turningDetour = 5000_m;
constexpr Length wrongLineDetour = 10000_m;

/// The last stopping position in the station that suits the traffic. Freight trains may use a platform's.
const PathPoint* stoppingPositionOn(const Infrastructure& infrastructure, PathView path, Traffic traffic,
                                    StationId station)
{
    const PathPoint* own = nullptr;
    const PathPoint* other = nullptr;
    for (const PathPoint& point : path) {
        const Element& element = infrastructure[point.heading.element];
        const auto* position = element.as<StoppingPosition>();
        if (position != nullptr && position->facing == point.heading.direction && element.station == station) {
            (position->traffic == traffic ? own : other) = &point;
        }
    }
    return own != nullptr || traffic == Traffic::Passenger ? own : other;
}

/// A fiddle yard's lines may be named with a suffix, as in `YARD_WEST`.
bool isLine(const Infrastructure& infrastructure, const LineTrack& line, StationId neighbour, const Joint& border)
{
    const Station& station = infrastructure[neighbour];
    const bool named = infrastructure.findStation(line.station) == neighbour ||
                       (station.fiddleYard && folded(line.station).starts_with(folded(station.code) + '_'));
    return named && sameName(line.track, border.lineTrack);
}

/// Dijkstra's algorithm over main signals and the number of calls made.
class Search {
public:
    Search(const Network& network, const Vehicle& vehicle, const TripQuery& query)
        : m_network(network), m_infrastructure(network.infrastructure), m_vehicle(vehicle), m_query(query)
    {
    }

    Result<Trip, Unreachable> run()
    {
        const std::size_t firstCall = m_query.calls.empty() || m_query.calls.front().arrival ? 0 : 1;
        m_farthestCall = firstCall;
        for (const Departure& departure : m_query.departures) {
            open({.nextCall = firstCall, .onward = departure});
        }
        while (!m_open.empty()) {
            const std::size_t index = m_open.top().second;
            m_open.pop();
            const Node& node = m_nodes[index];
            if (!node.onward) {
                return tripTo(node);
            }
            const auto key = std::tuple(node.onward->signal, node.nextCall, node.listedSwitches, node.owesCall,
                                        std::min(node.depth, m_query.commitment.steps.size()));
            if (m_closed.insert(key).second) {
                expand(node, *node.onward);
            }
        }
        return Unreachable{m_farthestCall};
    }

private:
    /// A trip so far. Its last step is `step`; it is complete if nothing leads `onward`.
    struct Node {
        const Node* parent = nullptr;
        Step step;
        std::vector<Waypoint> waypoints; ///< Of that step.
        std::size_t depth = 0;
        Length cost;
        std::size_t nextCall = 0;
        std::size_t listedSwitches = 0; ///< How many that the call demands were taken in this station.
        bool owesCall = false;          ///< It has passed a track of the next call's station without making the call.
        Standing end;
        std::optional<Departure> onward;
    };

    [[nodiscard]] bool leadsToCall(ElementId signal, std::size_t call) const
    {
        return call >= m_query.calls.size() || m_network.reachability.leadsTo(signal, m_query.calls[call].station);
    }

    void open(Node node)
    {
        // On its way to the signal, a train that has turned may pass a halt.
        if (node.onward && !leadsToCall(node.onward->signal, node.nextCall) &&
            std::ranges::none_of(node.onward->approach, [&](const PathPoint& point) {
                return m_infrastructure[point.heading.element].station == m_query.calls[node.nextCall].station;
            })) {
            return;
        }
        if (node.onward && node.onward->turns) {
            node.cost += turningDetour;
        }
        m_open.emplace(node.cost, m_nodes.size());
        m_nodes.push_back(std::move(node));
    }

    [[nodiscard]] bool isAvoided(const Route& route) const
    {
        const Commitment& commitment = m_query.commitment;
        return std::ranges::any_of(commitment.avoided, [&](CircuitId circuit) { return route.uses(circuit); }) ||
               std::ranges::any_of(commitment.avoidedSwitches, [&](ElementId id) { return route.dependsOn(id); });
    }

    void expand(const Node& node, const Departure& departure)
    {
        const auto fixed = m_query.commitment.steps;
        for (const RoutePtr& route : m_network.routes.from(departure.signal)) {
            if (node.depth < fixed.size() ? !sameWay(*route, *fixed[node.depth].route) : isAvoided(*route)) {
                continue;
            }
            const RoutePtr taken =
                departure.approach.empty() ? route : withApproach(m_infrastructure, *route, departure.approach);
            const Length cost =
                m_query.costOf ? m_query.costOf(*route) : route->length() + divergingDetour * route->divergingSwitches;
            if (cost == Length::unlimited()) {
                continue;
            }
            follow({.parent = &node,
                    .step = {taken, departure.turns, departure.runUp},
                    .depth = node.depth + 1,
                    .cost = node.cost + cost,
                    .nextCall = node.nextCall,
                    .listedSwitches = node.listedSwitches,
                    .owesCall = node.owesCall});
        }
    }

    /// Runs along the node's step, and opens each way to go on from it.
    void follow(Node node)
    {
        const Route& route = *node.step.route;
        const PathPoint* start = route.fromStart().data();
        const StationId origin = m_infrastructure[route.path.front().heading.element].station;
        for (const PathPoint& point : route.path) {
            const Element& element = m_infrastructure[point.heading.element];
            const bool stillAtOrigin = &point < start && element.station == origin;
            if (!stillAtOrigin && !pass(node, element, point)) {
                return;
            }
        }
        if (node.nextCall == m_query.calls.size()) {
            rest(node);
        }
        node.onward = Departure{route.end};
        open(std::move(node));
    }

    /// Returns false if the trip may not go beyond the element.
    bool pass(Node& node, const Element& element, const PathPoint& point)
    {
        if (const auto* joint = element.as<Joint>()) {
            return !m_infrastructure.leavesSection(point.heading) || cross(node, element, *joint, point.heading);
        }
        if (const auto* leg = element.as<SwitchLeg>()) {
            const Call* call = callIn(node, element.station);
            if (call != nullptr &&
                std::ranges::count(call->route.divergingSwitches, m_infrastructure[leg->setting.toe].name) > 0) {
                ++node.listedSwitches;
                return leg->setting.position == SwitchPosition::Diverging;
            }
        }
        const auto* reference = element.as<ReferencePoint>();
        if (reference == nullptr) {
            return true;
        }
        if (node.nextCall < m_query.calls.size() && m_query.calls[node.nextCall].station == element.station) {
            return makeCall(node, element, *reference, point);
        }
        if (!m_infrastructure[element.station].fiddleYard) {
            return true;
        }
        if (m_query.calls.empty()) {
            return std::ranges::any_of(m_query.ownSignals, [&](ElementId signal) {
                return m_infrastructure[signal].station == element.station &&
                       trackBefore(m_infrastructure, signal) == reference->track;
            });
        }
        if (node.nextCall == m_query.calls.size()) {
            rest(node);
        }
        return false;
    }

    /// The call last made or next to make, if it is in this station.
    [[nodiscard]] const Call* callIn(const Node& node, StationId station) const
    {
        for (const std::size_t index : {node.nextCall - 1, node.nextCall}) {
            if (index < m_query.calls.size() && m_query.calls[index].station == station) {
                return &m_query.calls[index];
            }
        }
        return nullptr;
    }

    bool cross(Node& node, const Element& element, const Joint& joint, Heading heading) const
    {
        if (joint.regular && joint.regular != heading.direction) {
            node.cost += wrongLineDetour;
        }
        const Element& beyond = m_infrastructure[joint.partner];
        if (beyond.station == element.station) {
            return true;
        }
        if (node.owesCall) {
            return false;
        }
        const std::size_t taken = std::exchange(node.listedSwitches, 0);
        if (const Call* left = callIn(node, element.station)) {
            const bool ranThrough = left->arrival.has_value();
            if ((left->route.to && !isLine(m_infrastructure, *left->route.to, beyond.station, joint)) ||
                (ranThrough && taken < left->route.divergingSwitches.size())) {
                return false;
            }
        }
        const Call* entered = callIn(node, beyond.station);
        return entered == nullptr || !entered->route.from ||
               isLine(m_infrastructure, *entered->route.from, element.station, *beyond.as<Joint>());
    }

    bool makeCall(Node& node, const Element& element, const ReferencePoint& reference, const PathPoint& point)
    {
        const Call& call = m_query.calls[node.nextCall];
        const Route& route = *node.step.route;
        const PathPoint* stop = stoppingPositionOn(m_infrastructure, route.path, m_vehicle.traffic(), element.station);
        node.owesCall = (!call.route.track.empty() && !sameName(call.route.track, reference.track)) ||
                        (call.stops() && stop == nullptr);
        if (node.owesCall) {
            return true; // Another track may follow in the same station.
        }
        node.waypoints.push_back({node.depth - 1, node.nextCall, point.heading.element,
                                  stop != nullptr ? std::optional(stop->heading.element) : std::nullopt});
        m_farthestCall = std::max(m_farthestCall, ++node.nextCall);
        if (!call.stops()) {
            return true;
        }
        node.end = {stop->heading, route.end};
        if (node.nextCall == m_query.calls.size() && m_query.finalSignals.empty()) {
            finish(node);
            return false;
        }
        turn(node);
        return true;
    }

    /// Stops at the end of the step, to finish there or, on an empty move, to turn.
    void rest(Node node)
    {
        const Route& route = *node.step.route;
        const Heading stop = restingPoint(m_infrastructure, route.path, m_vehicle.traffic()).heading;
        node.waypoints.push_back({.step = node.depth - 1, .reference = stop.element, .stop = stop.element});
        node.end = {stop, route.end};
        for (const Departure& departure : departuresFrom(m_network, m_vehicle, node.end)) {
            if (std::ranges::count(m_query.finalSignals, departure.signal) > 0) {
                finish(node);
            }
        }
        if (m_query.calls.empty()) {
            turn(node);
        }
    }

    void turn(Node node)
    {
        for (Departure& departure : departuresFrom(m_network, m_vehicle, node.end)) {
            if (departure.turns) {
                node.onward = std::move(departure);
                open(node);
            }
        }
    }

    void finish(const Node& node)
    {
        if (node.depth >= m_query.commitment.steps.size()) {
            open(node);
        }
    }

    [[nodiscard]] static Trip tripTo(const Node& last)
    {
        Trip trip{.end = last.end};
        for (const Node* node = &last; node->parent != nullptr; node = node->parent) {
            trip.steps.push_back(node->step);
            trip.waypoints.insert(trip.waypoints.begin(), node->waypoints.begin(), node->waypoints.end());
        }
        std::ranges::reverse(trip.steps);
        return trip;
    }

    using Candidate = std::pair<Length, std::size_t>;

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const Vehicle& m_vehicle;
    const TripQuery& m_query;
    std::deque<Node> m_nodes;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> m_open;
    std::set<std::tuple<ElementId, std::size_t, std::size_t, bool, std::size_t>> m_closed;
    std::size_t m_farthestCall = 0;
};

} // namespace

std::vector<Departure> departuresFrom(const Network& network, const Vehicle& vehicle, Standing standing)
{
    const Infrastructure& infrastructure = network.infrastructure;
    std::vector<Departure> departures;
    if (!network.routes.from(standing.ahead).empty()) {
        const Path ahead = wayToSignal(infrastructure, standing.at).value_or(Path{{standing.at, {}}});
        const Length runUp = ahead.back().at + network.rules.marginAt(infrastructure[standing.at.element]);
        departures.push_back({.signal = standing.ahead, .runUp = runUp});
    }
    if (auto back = wayToSignal(infrastructure, standing.at.reversed())) {
        const Path arrival = reversed(*back, {});
        const Length head = network.rules.stoppingPoint(infrastructure, arrival, arrival.back());
        const Length rear = head - vehicle.length - network.rules.drift(infrastructure, arrival, head);
        if (rear > arrival.front().at) {
            const ElementId signal = back->back().heading.element;
            departures.push_back({signal, std::move(*back), true, head - vehicle.length - arrival.front().at});
        }
    }
    return departures;
}

std::vector<Departure> departuresAt(const Infrastructure& infrastructure, ElementId reference)
{
    std::vector<Departure> departures;
    for (const Direction direction : {Direction::Up, Direction::Down}) {
        if (auto way = wayToSignal(infrastructure, {reference, direction})) {
            const ElementId signal = way->back().heading.element;
            departures.push_back({signal, std::move(*way)});
        }
    }
    return departures;
}

const PathPoint& restingPoint(const Infrastructure& infrastructure, PathView path, Traffic traffic)
{
    const auto lastSwitch = std::find_if(path.rbegin(), path.rend(), [&](const PathPoint& point) {
        return infrastructure.isSwitch(point.heading.element);
    });
    const StationId station = infrastructure[path.back().heading.element].station;
    const PathPoint* stop = stoppingPositionOn(infrastructure, {lastSwitch.base(), path.end()}, traffic, station);
    return stop != nullptr ? *stop : path.back();
}

Result<> checkNames(const Infrastructure& infrastructure, StationId station, const StationRoute& route)
{
    const auto tracks = infrastructure.tracksOf(station);
    if (std::ranges::none_of(tracks, [&](const std::string& track) { return sameName(track, route.track); })) {
        return Refusal{fmt::format("there is no track \"{}\", only {}", route.track, fmt::join(tracks, ", "))};
    }
    for (const auto& line : {route.from, route.to}) {
        const auto beginsLine = [&](ElementId id) {
            const auto* joint = infrastructure[id].as<Joint>();
            return joint != nullptr && isLine(infrastructure, *line, infrastructure[joint->partner].station, *joint);
        };
        if (line && std::ranges::none_of(infrastructure.elementsOf(station), beginsLine)) {
            return Refusal{fmt::format("no line with a track {} leads to \"{}\"", line->track, line->station)};
        }
    }
    for (const std::string& name : route.divergingSwitches) {
        if (!infrastructure.find<Switch>(station, name)) {
            return Refusal{fmt::format("there is no switch \"{}\"", name)};
        }
    }
    return Done{};
}

Result<Trip, Unreachable> searchTrip(const Network& network, const Vehicle& vehicle, const TripQuery& query)
{
    return Search(network, vehicle, query).run();
}

} // namespace raillab
