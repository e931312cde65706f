#include "disruptions/closures.h"
#include "measures/measures.h"
#include "raillab/dispatch/run_edits.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// The way that a trip's steps take through the station of each call.
std::vector<StationRoute> stationRoutesOf(const Infrastructure& infrastructure, std::span<const Step> steps,
                                          std::span<const Call> calls)
{
    std::vector<StationRoute> routes(calls.size());
    std::size_t next = calls.front().arrival ? 0 : 1;
    if (next == 1) {
        routes.front().track = trackBefore(infrastructure, steps.front().route->start);
    }
    std::optional<LineTrack> entry;
    bool isAtCall = next == 1;
    for (const Step& step : steps) {
        for (const auto& [heading, at] : step.route->fromStart()) {
            const Element& element = infrastructure[heading.element];
            const auto* reference = element.as<ReferencePoint>();
            const auto* joint = element.as<Joint>();
            if (reference != nullptr && next < calls.size() && calls[next].station == element.station) {
                routes[next++] = {entry, reference->track};
                isAtCall = true;
            } else if (joint != nullptr && infrastructure.leavesSection(heading) &&
                       infrastructure[joint->partner].station != element.station) {
                const Element& beyond = infrastructure[joint->partner];
                const auto lineTo = [&](StationId station, const Joint& border) {
                    return border.lineTrack.empty()
                               ? std::nullopt
                               : std::optional(LineTrack{infrastructure[station].code, border.lineTrack});
                };
                if (std::exchange(isAtCall, false)) {
                    routes[next - 1].to = lineTo(beyond.station, *joint);
                }
                entry = lineTo(element.station, *beyond.as<Joint>());
            }
        }
    }
    return routes;
}

bool isRerouted(const TrafficState& traffic, const PlannedClaim& claim)
{
    const auto& steps = traffic.plan().itineraries()[claim.passage.vehicle].trips[claim.passage.trip].steps;
    return claim.passage.step >= steps.size() || !sameWay(*steps[claim.passage.step].route, *claim.stage->step.route);
}

/// Those of the train's deviations that begin by this time, each until it is back on its way.
std::vector<RouteChange> changesOf(const DispatchSolution& verdict, std::size_t train, solver::Time by)
{
    const TrafficState& traffic = verdict.traffic;
    const VehicleId vehicle = verdict.question.trains[train].vehicle;
    const auto& trips = traffic.plan().itineraries()[vehicle].trips;
    std::map<std::size_t, std::vector<Step>> changed;
    bool deviates = false;
    for (const PlannedClaim& claim : verdict.plan[train]) {
        deviates = isRerouted(traffic, claim) && (deviates || claim.ready <= by);
        if (deviates) {
            auto& steps = changed.try_emplace(claim.passage.trip, trips[claim.passage.trip].steps).first->second;
            steps.resize(std::max(steps.size(), claim.passage.step + 1));
            steps[claim.passage.step] = claim.stage->step;
        }
    }
    std::vector<RouteChange> changes;
    for (const auto& [trip, steps] : changed) {
        const auto calls = traffic.plan().callsOf(trips[trip]);
        const auto old = stationRoutesOf(traffic.network().infrastructure, trips[trip].steps, calls);
        const auto routes = stationRoutesOf(traffic.network().infrastructure, steps, calls);
        for (std::size_t call = 0; call < calls.size(); ++call) {
            if (routes[call] != old[call]) {
                changes.push_back({*trips[trip].run, call, routes[call]});
            }
        }
    }
    return changes;
}

bool wouldBeTaken(const TrafficState& traffic, std::span<const RouteChange> changes)
{
    WorkingPlan plan = traffic.plan();
    if (!plan.changeRoutes(changes, [&](VehicleId id) { return traffic[id].progress(); })) {
        return false;
    }
    return canBeCompleted(traffic, plan);
}

/// The first wait that the train would have or cause on its old way, from where the new one leaves it.
Phrase conflictAvoided(const DispatchSolution& verdict, std::size_t train,
                       const std::optional<solver::Solution>& before)
{
    if (!before) {
        return phrase("the old way would end in a deadlock");
    }
    const DispatchSolution old{
        verdict.settings, verdict.traffic, verdict.question, *before, planOf(verdict.question, *before), 0};
    const auto fork = std::ranges::find_if(
        verdict.plan[train], [&](const PlannedClaim& claim) { return isRerouted(verdict.traffic, claim); });
    const auto forkIndex = static_cast<std::size_t>(fork - verdict.plan[train].begin());
    Phrase conflict = phrase("the new way is faster");
    solver::Time first = solver::never;
    for (std::size_t each = 0; each < old.plan.size(); ++each) {
        for (std::size_t index = 0; index < old.plan[each].size(); ++index) {
            const PlannedClaim& claim = old.plan[each][index];
            const auto* other = claim.hindrance();
            if (other == nullptr || other->vacant <= claim.ready || claim.ready >= first) {
                continue;
            }
            if (each == train ? index >= forkIndex : other->train == train && other->claim >= forkIndex) {
                first = claim.ready;
                conflict = old.conflictWith(each == train ? *other
                                                          : PlannedClaim::Predecessor{each, index, other->resource, 0});
            }
        }
    }
    return conflict;
}

Decision decisionOf(const DispatchSolution& verdict, std::size_t train, std::span<const RouteChange> changes)
{
    const TrafficState& traffic = verdict.traffic;
    const auto before = verdict.without(train, verdict.question.presentPathOf(train));
    Decision decision{.vehicle = verdict.question.trains[train].vehicle,
                      .why = conflictAvoided(verdict, train, before),
                      .saving = verdict.savingOfRoutes(train, before)};
    const Trip& trip = traffic.plan().itineraries()[decision.vehicle].trips[traffic.plan().tripOf(changes.front().run)];
    Closures closures;
    closures.update(traffic);
    for (const Step& step : trip.steps) {
        const Restriction* met = closures.metBy(*step.route);
        decision.why = met != nullptr ? Closures::describe(traffic, met->circuit) : decision.why;
    }
    std::vector<std::string> ways;
    for (const auto& [run, call, route] : changes) {
        const Run& planned = traffic.planned().runs[run];
        const std::string& code = traffic.network().infrastructure[planned.calls[call].station].code;
        decision.measures.emplace_back(message::RouteChange{planned.number, code, route});
        ways.push_back(fmt::format("{} {}", code, route.track));
    }
    ways.erase(std::unique(ways.begin(), ways.end()), ways.end());
    decision.what = phrase("%1 runs by way of %2", traffic.planned().runs[changes.front().run].number,
                           fmt::format("{}", fmt::join(ways, ", ")));
    return decision;
}

Decision allOrNothing(std::span<const Decision> parts)
{
    Decision whole{.vehicle = parts.front().vehicle, .why = parts.front().why};
    std::vector<std::string> ways;
    for (const Decision& part : parts) {
        whole.measures.insert(whole.measures.end(), part.measures.begin(), part.measures.end());
        whole.saving = std::max(whole.saving, part.saving);
        ways.push_back(fmt::format("{} ({})", part.what.arguments[0], part.what.arguments[1]));
    }
    whole.what = phrase("%1 change their ways together", fmt::format("{}", fmt::join(ways, ", ")));
    return whole;
}

} // namespace

/// A route is changed only when its time is near, since the plan may change again. Where that alone could end in a
/// deadlock, the later changes go with it.
std::optional<std::vector<Decision>> routeDecisions(const DispatchSolution& verdict)
{
    constexpr solver::Time routeNotice = 300;
    for (const solver::Time by : {verdict.notice + routeNotice, solver::never}) {
        std::vector<std::vector<RouteChange>> changes;
        std::vector<RouteChange> all;
        for (std::size_t train = 0; train < verdict.plan.size(); ++train) {
            std::ranges::copy(changes.emplace_back(changesOf(verdict, train, by)), std::back_inserter(all));
        }
        if (all.empty()) {
            return std::vector<Decision>();
        }
        if (!wouldBeTaken(verdict.traffic, all)) {
            continue;
        }
        std::vector<Decision> decisions;
        bool standAlone = true;
        for (std::size_t train = 0; train < changes.size(); ++train) {
            if (!changes[train].empty()) {
                decisions.push_back(decisionOf(verdict, train, changes[train]));
                standAlone = standAlone && (!verdict.isProposal || wouldBeTaken(verdict.traffic, changes[train]));
            }
        }
        return standAlone ? decisions : std::vector{allOrNothing(decisions)};
    }
    return std::nullopt;
}

} // namespace raillab
