#include "raillab/dynamics/blocking_time.h"

#include <algorithm>

#include "raillab/model/brakes.h"

namespace raillab {
namespace {

constexpr Seconds never = Seconds::unlimited();

/// Draws a stairway step by step. A circuit's blocking time stays open until the circuit after it is known.
class Draughtsman {
public:
    Draughtsman(const Network& network, const Vehicle& vehicle, const SpeedCurve& trajectory,
                const BlockingRules& rules, const Scale* scale)
        : m_network(network), m_vehicle(vehicle), m_trajectory(trajectory), m_rules(rules), m_scale(scale)
    {
    }

    void place(const Placement& placement)
    {
        const BlockingTime standing{.begin = -never, .setUp = -never, .watching = -never, .approach = -never};
        const auto sections = sectionsOn(m_network.infrastructure, placement.path);
        for (std::size_t i = 0; i < sections.size() && sections[i].from <= placement.head; ++i) {
            if (i + 1 == sections.size() || sections[i + 1].from > placement.head - m_vehicle.length) {
                add(standing, sections[i], -placement.head);
            }
        }
    }

    void take(std::size_t index, const PlacedStep& placed)
    {
        const Route& route = *placed.step.route;
        const BlockingTime lead = leadTo(index, placed);
        if (placed.step.turnsFirst) {
            releaseAllBy(lead.watching);
        }
        // The train's next route takes the place of its overlap.
        for (auto time = m_times.rbegin(); time != m_times.rend() && time->isOverlap; ++time) {
            endBy(*time, std::max(lead.begin, time->approach));
        }
        const Length shift = placed.startSignal - route.fromStart().front().at;
        for (const RouteSection& section : route.sections) {
            add(lead, section, shift);
        }
        m_routeEnd = route.path.back().at + shift;
        m_lastSignal = placed.startSignal;

        const Seconds timedOut = reaches(route.sections.back().from + shift) + toSeconds(route.overlapTime());
        for (const RouteSection& section : route.overlap) {
            if (isCoarse(section)) {
                continue;
            }
            BlockingTime& time = m_times.emplace_back(lead);
            time.circuit = section.circuit;
            time.isOverlap = true;
            time.from = time.to = m_routeEnd;
            time.running = time.clearing = time.end = timedOut;
        }
    }

    Stairway finish()
    {
        std::erase_if(m_times, [this](const BlockingTime& time) {
            return m_scale != nullptr && m_scale->units[time.circuit].throughput == Scale::Unit::anyNumber;
        });
        return std::move(m_times);
    }

private:
    [[nodiscard]] Seconds reaches(Length place) const { return timeOfReaching(m_trajectory, place); }

    [[nodiscard]] bool isCoarse(const RouteSection& section) const
    {
        return m_scale != nullptr && m_scale->units[section.circuit].detail != Detail::Microscopic;
    }

    /// Where the signal must have cleared.
    [[nodiscard]] CurvePoint approachTo(const PlacedStep& placed) const
    {
        if (const auto& sections = placed.step.route->sections;
            isCoarse(sections.front()) && isCoarse(sections.back())) {
            return pointAt(m_trajectory, placed.startSignal);
        }
        const CurvePoint start = approachPointOf(placed, m_network, m_vehicle, m_trajectory);
        if (m_rules.approach == BlockingRules::Approach::PreviousBlock && m_lastSignal && start.speed > Speed()) {
            const auto departure = lastDeparture(m_trajectory, *m_lastSignal, placed.startSignal);
            return departure ? m_trajectory[*departure] : pointAt(m_trajectory, *m_lastSignal);
        }
        return start;
    }

    /// The components that all circuits of a route share.
    [[nodiscard]] BlockingTime leadTo(std::size_t index, const PlacedStep& placed) const
    {
        const CurvePoint start = approachTo(placed);
        const Seconds sight = start.speed > Speed() ? m_rules.sight / start.speed : Seconds();
        const Seconds clears = start.time - sight - toSeconds(m_rules.reaction);
        Duration setUp = m_rules.setUp + m_rules.switchThrow;
        for (const RouteSection& section : placed.step.route->sections) {
            setUp += m_rules.switchThrow * std::ssize(section.switches);
        }
        return {.step = index,
                .begin = clears - toSeconds(setUp),
                .setUp = clears,
                .watching = start.time,
                .approach = reaches(placed.startSignal)};
    }

    void add(BlockingTime time, const RouteSection& section, Length shift)
    {
        time.circuit = isCoarse(section) ? m_scale->units[section.circuit].first : section.circuit;
        if (isCoarse(section) && m_open && m_times[*m_open].circuit == time.circuit) {
            return;
        }
        time.from = section.from + shift;
        time.to = Length::unlimited();
        time.running = time.clearing = time.end = never;
        if (m_open) {
            BlockingTime& last = m_times[*m_open];
            last.to = time.from;
            const bool endsRoute = last.step != time.step;
            last.running = std::max(last.approach, reaches(endsRoute ? std::min(last.to, m_routeEnd) : last.to));
            last.clearing = std::max(last.running, reaches(last.to + m_vehicle.length));
            last.end = last.clearing + toSeconds(m_rules.release);
        }
        m_open = m_times.size();
        m_times.push_back(time);
    }

    /// The route by which a train turns holds the track under it, and replaces all that it held.
    void releaseAllBy(Seconds departure)
    {
        for (BlockingTime& time : std::span(m_times).subspan(m_sinceTurn)) {
            time.to = time.to < Length::unlimited() ? time.to : std::max(m_routeEnd, time.from);
            endBy(time, departure);
        }
        m_sinceTurn = m_times.size();
        m_open.reset();
    }

    static void endBy(BlockingTime& time, Seconds end)
    {
        for (Seconds* instant : {&time.running, &time.clearing, &time.end}) {
            *instant = std::min(*instant, end);
        }
    }

    const Network& m_network;
    const Vehicle& m_vehicle;
    const SpeedCurve& m_trajectory;
    BlockingRules m_rules;
    const Scale* m_scale;
    Stairway m_times;
    std::optional<std::size_t> m_open;
    std::size_t m_sinceTurn = 0;
    std::optional<Length> m_lastSignal;
    Length m_routeEnd;
};

CurvePoint approachPointAt(Acceleration braking, const DrivingRules& rules, const SpeedCurve& trajectory, Length signal)
{
    const Length stop = signal - rules.signalMargin;
    if (const auto departure = lastDeparture(trajectory, stop - shortestApproach, signal)) {
        return trajectory[*departure];
    }
    // What is left beyond the braking distance is linear in the place, between two points.
    const auto spare = [&](const CurvePoint& point) {
        constexpr Length rounding = metres(0.01);
        return stop - point.at - brakingDistance(point.speed, {}, braking) + rounding;
    };
    CurvePoint later = pointAt(trajectory, stop);
    auto point = std::ranges::upper_bound(trajectory, stop, {}, &CurvePoint::at);
    while (point != trajectory.begin() && spare(later) < Length()) {
        const CurvePoint& earlier = *--point;
        if (spare(earlier) >= Length()) {
            const double share = spare(earlier) / (spare(earlier) - spare(later));
            return pointAt(trajectory, earlier.at + (later.at - earlier.at) * share);
        }
        later = earlier;
    }
    return later;
}

} // namespace

CurvePoint approachPoint(const DrivingRules& rules, const Vehicle& vehicle, const SpeedCurve& trajectory, Length signal)
{
    return approachPointAt(vehicle.braking, rules, trajectory, signal);
}

CurvePoint approachPointOf(const PlacedStep& placed, const Network& network, const Vehicle& vehicle,
                           const SpeedCurve& trajectory)
{
    const Acceleration braking = brakingOn(vehicle, network.routes.fallBefore(placed.step.route->start));
    return approachPointAt(braking, network.rules, trajectory, placed.startSignal);
}

Stairway stairwayOf(const Network& network, const Vehicle& vehicle, const Placement& placement,
                    std::span<const PlacedStep> steps, const SpeedCurve& trajectory, const BlockingRules& rules,
                    const Scale* scale)
{
    Draughtsman draughtsman(network, vehicle, trajectory, rules, scale);
    if (!placement.path.empty()) {
        draughtsman.place(placement);
    }
    for (std::size_t index = 0; index < steps.size(); ++index) {
        draughtsman.take(index, steps[index]);
    }
    return draughtsman.finish();
}

std::optional<Headway> minimumHeadway(std::span<const BlockingTime> leader, std::span<const BlockingTime> follower)
{
    std::optional<Headway> headway;
    for (const BlockingTime& ahead : leader) {
        for (const BlockingTime& behind : follower) {
            if (ahead.circuit == behind.circuit && (!headway || ahead.end - behind.begin > headway->least)) {
                headway = {ahead.end - behind.begin, ahead.circuit};
            }
        }
    }
    return headway;
}

std::vector<Clash> clashesOf(const Table<VehicleId, Stairway>& stairways)
{
    struct Holding {
        Seconds begin;
        Seconds end;
        Clash::Party party;
    };
    std::vector<std::vector<Holding>> byCircuit;
    for (const VehicleId vehicle : stairways.ids()) {
        for (std::size_t index = 0; const BlockingTime& time : stairways[vehicle]) {
            byCircuit.resize(std::max(byCircuit.size(), time.circuit.index() + 1));
            byCircuit[time.circuit.index()].push_back({time.begin, time.end, {vehicle, index++}});
        }
    }
    const auto rankOf = [](Seconds begin, Clash::Party party) { return std::tuple(begin, party.vehicle, party.index); };
    std::vector<Clash> clashes;
    std::vector<Holding> holders;
    for (std::vector<Holding>& holdings : byCircuit) {
        std::ranges::sort(holdings, {}, [&](const Holding& each) { return rankOf(each.begin, each.party); });
        holders.clear();
        for (const Holding& next : holdings) {
            std::erase_if(holders, [&](const Holding& each) { return each.end <= next.begin; });
            for (const Holding& holder : holders) {
                if (holder.party.vehicle != next.party.vehicle) {
                    clashes.push_back({holder.party, next.party});
                }
            }
            holders.push_back(next);
        }
    }
    std::ranges::stable_sort(clashes, {}, [&](const Clash& each) {
        return rankOf(stairways[each.second.vehicle][each.second.index].begin, each.second);
    });
    return clashes;
}

} // namespace raillab
