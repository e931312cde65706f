#include "problem/train_model.h"

#include <algorithm>

namespace raillab {
namespace {

using solver::Cost;
using solver::Operation;
using solver::Time;

/// The least time from the end of the trip before to this one's first claim.
Seconds turnaround(const TrafficState& traffic, const Settings& settings, VehicleId vehicle, std::size_t trip)
{
    constexpr LabTime late{240h}; // So that no time of the timetable counts.
    const Duration least = traffic.scheduleOf(traffic.plan()).departure(vehicle, trip, 0, late) - late;
    return toSeconds(least - settings.control.routeSetUp);
}

/// Builds the operations from the last to the first, so that only ways that lead on are kept.
class TrainModel {
public:
    TrainModel(Questioner& questioner, const TrafficState& traffic, const Presence& presence, std::size_t endTrip,
               bool keepsRoutes, Duties& duties)
        : m_questioner(questioner), m_traffic(traffic), m_presence(presence), m_duties(duties),
          m_settings(questioner.inputs().settings), m_vehicle(traffic.network().fleet[duties.vehicle]),
          m_trips(traffic.plan().itineraries()[duties.vehicle].trips), m_known(traffic[duties.vehicle]),
          m_schedule(traffic.scheduleOf(traffic.plan())), m_endTrip(endTrip), m_keepsRoutes(keepsRoutes)
    {
    }

    solver::Operations build()
    {
        const bool movesOn = m_endTrip > m_known.trip + (m_known.claimedSteps == m_presence.stages.size() ? 1 : 0);
        const std::size_t fork = m_known.claimedSteps == 0 ? 0 : m_presence.stages[m_known.claimedSteps - 1]->to;
        m_operations.push_back(exit());
        Operation running{.duration = std::max<Time>(wholeSeconds(m_presence.ready), 0)};
        running.successors = movesOn ? onwardFrom(m_known.trip, *m_presence.ways, fork) : std::vector<std::size_t>{0};
        if (movesOn && (*m_presence.ways)[fork].end) {
            running.duration = std::max<Time>(wholeSeconds(m_presence.ready + turnaroundAfter(m_known.trip)), 0);
        }
        running.duration = std::max(running.duration, wholeSeconds(m_presence.notBefore));
        add({.latest = 0}, std::move(running), m_presence.holds, {});
        if (m_duties.staysForGood) {
            keepLastPlace();
        }
        std::ranges::reverse(m_operations);
        const auto reversed = [&](std::size_t index) { return m_operations.size() - 1 - index; };
        for (Operation& operation : m_operations) {
            std::ranges::transform(operation.successors, operation.successors.begin(), reversed);
        }
        for (const auto& [index, claim] : m_claims) {
            m_duties.claims[reversed(index)] = claim;
        }
        return std::move(m_operations);
    }

private:
    [[nodiscard]] Time fromNow(LabTime time) const { return wholeSeconds(toSeconds(time - m_traffic.now())); }
    [[nodiscard]] Cost rateFor(double share) const { return std::llround(m_vehicle.weight * share * costOfSecond); }
    [[nodiscard]] Seconds turnaroundAfter(std::size_t trip) const
    {
        return trip + 1 < m_endTrip ? turnaround(m_traffic, m_settings, m_duties.vehicle, trip + 1) : Seconds();
    }

    /// The vehicle stays until its next trip, to which it hands on what that cannot make up.
    [[nodiscard]] Operation exit() const
    {
        const std::size_t next = m_endTrip;
        Operation exit;
        if (next < m_trips.size() && !m_duties.staysForGood) {
            exit.earliest = std::max<Time>(fromNow(m_schedule.departure(m_duties.vehicle, next, 0, std::nullopt)), 0);
        }
        if (const auto run = next < m_trips.size() ? m_trips[next].run : std::nullopt) {
            const auto& calls = m_traffic.planned().runs[*run].calls;
            const std::size_t last =
                std::min(waypointOf(m_trips[next], calls.size() - 1), m_trips[next].waypoints.size() - 1);
            Seconds needed = m_traffic.plan().courseOf(m_duties.vehicle, next).waypoints[last].soonest;
            for (const Call& call : std::span(calls).first(calls.size() - 1)) {
                needed += call.stops() ? toSeconds(call.minimumDwell) : Seconds();
            }
            exit.costs = {{std::max(fromNow(calls.back().firstTime()) - wholeSeconds(needed), exit.earliest),
                           rateFor(m_questioner.weights().sumOf(*run, m_traffic.planned().runs[*run]))}};
        }
        return exit;
    }

    void keepLastPlace()
    {
        const auto leadsOut = [](const Operation& each) { return each.successors == std::vector<std::size_t>{0}; };
        m_operations.front().uses = std::ranges::find_if(m_operations, leadsOut)->uses;
    }

    /// The operations that can come next.
    std::vector<std::size_t> onwardFrom(std::size_t trip, Ways& ways, std::size_t index)
    {
        const auto key = std::tuple(trip, &ways, index);
        if (const auto known = m_onward.find(key); known != m_onward.end()) {
            return known->second;
        }
        const Ways::Fork& fork = ways[index];
        std::vector<std::size_t> onward;
        if (fork.end && (fork.end == m_trips[trip].end || mayEndElsewhere(trip))) {
            onward =
                trip + 1 == m_endTrip ? std::vector<std::size_t>{0} : onwardFrom(trip + 1, waysFrom(trip + 1, fork), 0);
        }
        for (const WayStage* stage : fork.stages) {
            const Claim claim = claimOf({m_duties.vehicle, trip, fork.steps.size(), stage->step.route->start}, *stage);
            if (auto next = isAllowed(claim) ? onwardFrom(trip, ways, stage->to) : std::vector<std::size_t>();
                !next.empty()) {
                onward.push_back(add(claim, std::move(next), ways[stage->to].end.has_value()));
            }
        }
        return m_onward[key] = onward;
    }

    Ways& waysFrom(std::size_t trip, const Ways::Fork& start)
    {
        Ways& ways = m_questioner.waysOf(m_traffic, m_duties.vehicle, trip, &start);
        if (start.end == m_trips[trip - 1].end) {
            ways.follow(m_trips[trip], m_traffic.plan().callsOf(m_trips[trip]));
        }
        return ways;
    }

    /// Where a run ends and the next begins, the two can move to another track together.
    [[nodiscard]] bool mayEndElsewhere(std::size_t trip) const
    {
        const auto& runs = m_traffic.planned().runs;
        return trip + 1 < m_endTrip && m_trips[trip].run && m_trips[trip + 1].run &&
               !runs[*m_trips[trip].run].goesToYard() && !runs[*m_trips[trip + 1].run].comesFromYard();
    }

    [[nodiscard]] const Call& plannedCall(std::size_t trip, std::size_t call) const
    {
        return m_traffic.planned().runs[*m_trips[trip].run].calls[call];
    }

    /// An added stop is a way to wait, and is decided anew each time.
    [[nodiscard]] bool isToStop(std::size_t trip, std::size_t call) const
    {
        return plannedCall(trip, call).stops() && m_traffic.plan().callsOf(m_trips[trip])[call].stops();
    }

    [[nodiscard]] Claim claimOf(const Passage& passage, const WayStage& stage) const
    {
        const auto& steps = m_trips[passage.trip].steps;
        Claim claim{passage, &stage,
                    passage.step >= steps.size() || !sameWay(*steps[passage.step].route, *stage.step.route)};
        for (const WayStage::Visit& visit : stage.visits) {
            claim.isChanged = claim.isChanged || visit.stops != isToStop(passage.trip, visit.call);
        }
        if (const auto anchor = stage.anchor) {
            const Call& call = plannedCall(passage.trip, anchor->call);
            claim.due = fromNow(anchor->isDeparture ? call.lastTime() : call.firstTime()) - wholeSeconds(anchor->after);
        }
        return claim;
    }

    [[nodiscard]] bool isAllowed(const Claim& claim) const
    {
        const auto stopsUnasked = [&](const WayStage::Visit& visit) {
            return visit.stops && !isToStop(claim.passage.trip, visit.call);
        };
        return (!claim.isChanged || (!m_keepsRoutes && m_trips[claim.passage.trip].run)) &&
               std::ranges::none_of(claim.stage->visits, stopsUnasked);
    }

    [[nodiscard]] Time earliestOf(const Claim& claim) const
    {
        const auto [vehicle, trip, step, signal] = claim.passage;
        const auto anchor = claim.stage->anchor;
        if (step == 0 && !(anchor && anchor->isDeparture)) {
            return fromNow(m_schedule.departure(vehicle, trip, 0, std::nullopt) - m_settings.control.routeSetUp);
        }
        const bool isBound = !m_settings.dispatch.runsEarly ||
                             (anchor && anchor->isDeparture && plannedCall(trip, anchor->call).stops() &&
                              (step == 0 || m_vehicle.traffic() == Traffic::Passenger));
        return isBound ? claim.due.value_or(0) : 0;
    }

    /// A blocked track is taken to open again some time, so that there always is a plan.
    void mindRestrictions(const WayStage& stage, Operation& claiming, Seconds& lag) const
    {
        const Route& route = *stage.step.route;
        for (const Restriction& restriction : m_traffic.restrictions()) {
            const auto section = std::ranges::find(route.sections, restriction.circuit, &RouteSection::circuit);
            const LabTime until = restriction.until.value_or(
                std::max(m_traffic.now() + m_settings.dispatch.horizon, m_traffic.guessEnd(restriction.from)));
            if (section < route.sections.begin() + static_cast<std::ptrdiff_t>(route.approachSections) ||
                section == route.sections.end() || until <= m_traffic.now() || restriction.from > m_traffic.now() ||
                !restriction.concerns(route)) {
                continue;
            }
            if (restriction.speed == Speed()) {
                claiming.earliest = std::max(claiming.earliest, fromNow(until));
                continue;
            }
            const Length end =
                std::next(section) == route.sections.end() ? route.path.back().at : std::next(section)->from;
            const Length way = end - section->from + m_vehicle.length;
            lag += std::max(way / restriction.speed - stage.duration * (way / route.length()), Seconds());
        }
    }

    std::size_t add(const Claim& claim, std::vector<std::size_t> successors, bool endsTrip)
    {
        const WayStage& stage = *claim.stage;
        const std::size_t trip = claim.passage.trip;
        const bool isNext = trip == m_known.trip && claim.passage.step == m_known.claimedSteps;
        Seconds lag = isNext ? m_presence.lag : Seconds();
        Operation claiming{.earliest = std::max<Time>(earliestOf(claim), 0),
                           .restart = std::max<Time>(wholeSeconds(stage.restart - lag), 0)};
        mindRestrictions(stage, claiming, lag);
        if (const auto run = m_trips[trip].run; run && claim.passage.step == 0 && m_questioner.holds.contains(*run)) {
            claiming.earliest = std::max(claiming.earliest, fromNow(m_questioner.holds.at(*run)));
        }
        for (const WayStage::Visit& visit : stage.decided) {
            const Call& call = plannedCall(trip, visit.call);
            const RunId run = *m_trips[trip].run;
            const double share = m_questioner.weights().shareOf(run, m_traffic.planned().runs[run], visit.call);
            if (share > 0) {
                claiming.costs.push_back(
                    {fromNow(call.firstTime()) - wholeSeconds(visit.arrival + lag), rateFor(share)});
            }
        }
        if (claim.isChanged) {
            const double gain = toSeconds(m_settings.dispatch.leastGain).seconds() * (1 + stage.wrongLines);
            claiming.costs.push_back({.increment = std::max<Cost>(std::llround(gain * costOfSecond), 1)});
        }
        const Seconds duration = stage.duration + lag + (endsTrip ? turnaroundAfter(trip) : Seconds());
        m_claims[m_operations.size() + 1] = claim;
        return add(std::move(claiming),
                   {.duration = std::max<Time>(wholeSeconds(duration), 0), .successors = std::move(successors)},
                   stage.holds, lag);
    }

    /// What the train clears in any case is released a fixed time after the claim. The rest it keeps while it runs.
    std::size_t add(Operation claiming, Operation running, std::span<const Hold> holds, Seconds lag)
    {
        for (const Hold& hold : holds) {
            claiming.uses.push_back(
                {hold.resource, hold.until > Seconds() ? std::max<Time>(wholeSeconds(hold.until + lag), 0) : 0});
            if (hold.isStoodOn) {
                running.uses.push_back({hold.resource});
            }
        }
        // DISPLIB has no negative times. What is late already becomes an increment.
        for (solver::DelayCost& cost : claiming.costs) {
            cost = cost.threshold < 0 ? solver::DelayCost{0, cost.rate, cost.at(0)} : cost;
        }
        claiming.successors = {m_operations.size()};
        m_operations.push_back(std::move(running));
        m_operations.push_back(std::move(claiming));
        return m_operations.size() - 1;
    }

    Questioner& m_questioner;
    const TrafficState& m_traffic;
    const Presence& m_presence;
    Duties& m_duties;
    const Settings& m_settings;
    const Vehicle& m_vehicle;
    const std::vector<Trip>& m_trips;
    const Whereabouts& m_known;
    Schedule m_schedule;
    std::size_t m_endTrip;
    bool m_keepsRoutes;

    solver::Operations m_operations;
    std::map<std::size_t, Claim> m_claims;
    std::map<std::tuple<std::size_t, const Ways*, std::size_t>, std::vector<std::size_t>> m_onward;
};

} // namespace

Presence::Presence(Questioner& questioner, const TrafficState& traffic, VehicleId vehicle)
    : ways(&questioner.presentWaysOf(traffic, vehicle, traffic[vehicle].trip))
{
    constexpr Seconds ofLate = seconds(1800);
    constexpr Seconds tooSoon = seconds(15);
    const auto [index, claimed] = traffic[vehicle].progress();
    const auto& trips = traffic.plan().itineraries()[vehicle].trips;
    const Trip& trip = trips[index];
    const auto calls = traffic.plan().callsOf(trip);
    const Course& course = traffic.plan().courseOf(vehicle, index);
    const Seconds now = toSeconds(traffic.now());
    const SpeedCurve past = upTo(traffic.presentTripOf(vehicle), now);
    const FastRun run(questioner.inputs(), vehicle, ways->placement(), trip, calls, course, past);

    stages = ways->follow(trip, calls);
    holds = run.holdsOf(claimed, now - ofLate);
    std::ranges::for_each(holds, [&](Hold& hold) { hold.until -= now; });
    lastClaim = claimed > 0 ? toSeconds(traffic[vehicle].claimedAt) - now : -Seconds::unlimited();
    ready = run.claimOf(claimed) - now;
    if (claimed < stages.size()) {
        lag = std::max(run.claimOf(claimed + 1) - now - std::max(ready, Seconds()) - stages[claimed]->duration,
                       -stages[claimed]->duration / 2);
    }
    isRunning = past.back().speed > Speed();
    const Schedule schedule = traffic.scheduleOf(traffic.plan());
    if (claimed == 0) {
        dueOut = toSeconds(schedule.departure(vehicle, index, 0, std::nullopt)) - now;
    }
    for (std::size_t each = 0; each < trip.waypoints.size(); ++each) {
        const Waypoint& waypoint = trip.waypoints[each];
        const Seconds arrival = run.arrivalAt(each);
        nextCall = waypoint.call && arrival < now + tooSoon ? *waypoint.call + 1 : nextCall;
        const bool isLast = each + 1 == trip.waypoints.size();
        if (waypoint.step + 1 == claimed && stopsAt(waypoint, calls) && arrival <= now &&
            index + (isLast ? 1 : 0) < trips.size()) {
            dueOut = toSeconds(schedule.departure(vehicle, index + (isLast ? 1 : 0), isLast ? 0 : each + 1,
                                                  toLabTime(arrival))) -
                     now;
        }
    }
}

solver::Operations operationsOf(Questioner& questioner, const TrafficState& traffic, const Presence& presence,
                                std::size_t endTrip, bool keepsRoutes, Duties& duties)
{
    return TrainModel(questioner, traffic, presence, endTrip, keepsRoutes, duties).build();
}

} // namespace raillab
