#include "runs/variant_search.h"

#include "raillab/dispatch/impossible_times.h"
#include "raillab/planning/run_timing.h"
#include "raillab/planning/timetable_edits.h"
#include "runs/guard_replay.h"

namespace raillab {
namespace {

// A variant costs the time by which its runs end later, half its waits on the way again, and these.
constexpr Duration costOfOtherTrack = 15s;
constexpr Duration costOfWait = 30s;
constexpr Duration costOfOtherDeparture = 2min; // The user has typed the first one.
constexpr Duration costOfWrongLine = 5min;
constexpr Duration costOfEmptyMove = 10min;
constexpr Duration costOfMovingIdleVehicles = 30min;

/// Makes the search go on with a variant whose first runs are free, before it tries those again.
constexpr Duration guessForRunLeft = 30min;

/// A run that would be later than this is no longer the one that was asked for.
constexpr Duration longestPostponement = 3h;

Duration::rep wrongLinesOn(const Infrastructure& infrastructure, const Trip& trip)
{
    Duration::rep count = 0;
    for (const Step& step : trip.steps) {
        count += std::ranges::count_if(step.route->fromStart(), [&](const PathPoint& point) {
            const auto* joint = infrastructure[point.heading.element].as<Joint>();
            return joint != nullptr && joint->regular && joint->regular != point.heading.direction &&
                   infrastructure.leavesSection(point.heading);
        });
    }
    return count;
}

Duration timeAtStops(const Run& run)
{
    Duration sum{};
    for (const Call& call : run.calls) {
        sum += call.lastTime() - call.firstTime();
    }
    return sum;
}

} // namespace

VariantSearch::VariantSearch(const VariantRouter& router, const RoutedTimetable& otherVehicles, const Timetable& others,
                             Manner manner)
    : m_router(router), m_otherVehicles(otherVehicles), m_others(others), m_manner(manner),
      m_network(*otherVehicles.scenario().network), m_vehicle(router.wished().front().vehicle),
      m_bookings(otherVehicles, m_vehicle), m_guardHoldsOthers(firstHeldByDeadlockGuard(otherVehicles).has_value())
{
}

std::optional<VariantSearch::Outcome> VariantSearch::searchFrom(const std::vector<RunVariant>& beginnings)
{
    const std::size_t runs = m_router.wished().size();
    for (const RunVariant& variant : beginnings) {
        open({variant, variant.advance, runs});
    }
    std::optional<Outcome> farthest;
    while (!m_open.empty() && m_steps < mostSteps()) {
        Candidate candidate = std::move(m_open.extract(m_open.begin()).mapped());
        if (candidate.runs.empty()) {
            route(std::move(candidate));
            continue;
        }
        if (!candidate.hindrance && holdsAmongAll(candidate)) {
            return Outcome{candidate.variant, candidate.runs};
        }
        const std::size_t hindered = candidate.hindrance ? candidate.hindrance->run : 0;
        if (!farthest || hindered > farthest->firstHindered) {
            farthest = Outcome{candidate.variant, candidate.runs, hindered};
        }
        if (candidate.hindrance) {
            branch(candidate);
        }
    }
    return farthest;
}

/// It counts steps, not time, so that it always gives the same result. A step takes longer the longer the runs are.
std::size_t VariantSearch::mostSteps() const
{
    const std::vector<Run>& runs = m_router.wished();
    return (m_manner == Manner::Thorough ? 3000 : 1000) / runs.front().calls.size() + 15 * runs.size();
}

void VariantSearch::open(Candidate candidate)
{
    const Duration perRun = m_manner == Manner::Thorough ? guessForRunLeft : longestPostponement;
    const Duration guess = candidate.cost + perRun * static_cast<Duration::rep>(candidate.runsLeft);
    m_open.emplace(guess, std::move(candidate));
}

/// Routing the vehicle alone and comparing it with the others' bookings is far quicker than routing all.
void VariantSearch::route(Candidate candidate)
{
    const std::size_t runs = m_router.wished().size();
    ++m_steps;
    const auto routed = m_router.route(candidate.variant);
    if (!routed) {
        return;
    }
    candidate.runs = m_router.newRunsOf(*routed);
    candidate.cost = costOf(candidate.variant, *routed);
    if (postponeBehindOwnRun(candidate, *routed)) {
        return;
    }
    candidate.hindrance = m_bookings.firstHindranceOf(*routed, runs, candidate.variant.reliesOnEmptyMoves);
    if (std::optional<PathHindrance>& met = candidate.hindrance; met && met->delay && m_manner == Manner::Hasty) {
        met->delay = std::max(*met->delay, m_bookings.delayToFreePath(*routed, m_router.idOf(met->run)));
    }
    candidate.runsLeft = candidate.hindrance ? runs - candidate.hindrance->run : 0;
    open(std::move(candidate));
}

/// Returns whether a new run would make the vehicle late for one of its other runs.
bool VariantSearch::postponeBehindOwnRun(const Candidate& candidate, const RoutedTimetable& routed)
{
    for (std::size_t run = 0; run < candidate.runs.size(); ++run) {
        const auto after = runAfter(routed.plan(), m_router.idOf(run));
        if (!after || *after >= m_router.idOf(0)) {
            continue;
        }
        const std::vector<Call>& calls = routed.timetable().runs[*after].calls;
        const LabTime there = candidate.runs[run].calls.back().lastTime() + positioningTime(routed.plan(), *after);
        if (there + calls.front().minimumDwell > calls.front().firstTime()) {
            // A way back is no use without the way out just before it.
            const bool isWayBack = run % 2 == 1 && beginsWhereItEnds(candidate.runs[run - 1], candidate.runs[run]);
            proposeStart(candidate, isWayBack ? run - 1 : run, calls.back().lastTime() + shortestTurnaround);
            return true;
        }
    }
    return false;
}

/// Only the whole timetable shows the empty moves by which vehicles make room for each other, and deadlocks.
bool VariantSearch::holdsAmongAll(Candidate& candidate)
{
    m_steps += 10;
    Diagnostics cannotRun;
    const auto all = RoutedTimetable::of(m_otherVehicles.scenario(), withRuns(m_others, candidate.runs), cannotRun);
    if (!all) {
        return false;
    }
    candidate.hindrance = TrackBookings(*all, m_vehicle).firstHindranceOf(*all, candidate.runs.size(), false);
    const auto isOfOthers = [this](const Conflict& each) {
        return each.first.vehicle != m_vehicle && each.second.vehicle != m_vehicle;
    };
    // A vehicle that has had to wait elsewhere may start from another place than it did alone.
    const auto isTooShort = [this](const ImpossibleTime& each) {
        return each.kind == ImpossibleTime::Kind::Running && each.run.index() >= m_others.runs.size();
    };
    if (candidate.hindrance || std::ranges::any_of(impossibleTimesOf(all->plan()), isTooShort) ||
        std::ranges::count_if(all->forecast().conflicts, isOfOthers) >
            std::ssize(m_otherVehicles.forecast().conflicts)) {
        return false;
    }
    // Where trains have conflicts, they will not ask for their routes as forecast anyway.
    const auto held =
        m_guardHoldsOthers || !all->forecast().conflicts.empty() ? std::nullopt : firstHeldByDeadlockGuard(*all);
    if (held) {
        proposeWaysPastGuard(candidate, *held);
    }
    return !held;
}

/// The guard minds where vehicles stand, so it tries other tracks at the ends, and a later start for a run that is
/// held.
void VariantSearch::proposeWaysPastGuard(const Candidate& candidate, Conflict::Party held)
{
    for (std::size_t run = candidate.runs.size(); run-- > 0;) {
        proposeTracks(candidate, {run, candidate.runs[run].calls.size() - 1});
    }
    proposeTracks(candidate, {0, 0});
    if (held.run && held.run->index() >= m_others.runs.size()) {
        const std::size_t run = held.run->index() - m_others.runs.size();
        proposeStart(candidate, run, candidate.runs[run].calls.front().firstTime() + 5min);
    }
}

Duration VariantSearch::costOf(const RunVariant& variant, const RoutedTimetable& routed) const
{
    Duration cost =
        variant.advance + costOfOtherTrack * std::ssize(variant.tracks) + costOfWait * std::ssize(variant.waits);
    cost += variant.starts.contains(0) ? costOfOtherDeparture : Duration();
    cost += variant.reliesOnEmptyMoves ? costOfMovingIdleVehicles : Duration();
    const Itinerary& itinerary = routed.plan().itineraries()[m_vehicle];
    for (std::size_t index = 0; index < m_router.wished().size(); ++index) {
        const Run& wished = m_router.wished()[index];
        const Run& run = routed.timetable().runs[m_router.idOf(index)];
        const std::size_t trip = routed.plan().tripOf(m_router.idOf(index));
        cost += run.calls.back().lastTime() - wished.calls.back().lastTime() + variant.advance;
        cost += (timeAtStops(run) - timeAtStops(wished)) / 2;
        cost += costOfWrongLine * wrongLinesOn(m_network.infrastructure, itinerary.trips[trip]);
        cost += trip > 0 && !itinerary.trips[trip - 1].run ? costOfEmptyMove : Duration();
    }
    return cost;
}

void VariantSearch::branch(const Candidate& candidate)
{
    // Variants that come to the same hindrance at the same time have the same future, and the cheapest came first.
    const PathHindrance& hindrance = *candidate.hindrance;
    const auto roughly = [](Seconds time) { return seconds(std::floor(time.seconds() / 20)); };
    if (!m_met
             .emplace(hindrance.circuit, hindrance.otherBegin, roughly(hindrance.ownBegin), roughly(hindrance.ownEnd),
                      candidate.variant.reliesOnEmptyMoves)
             .second) {
        return;
    }
    const Run& run = candidate.runs[hindrance.run];
    const StationId station = m_network.infrastructure[hindrance.circuit].station;
    if (const auto call = run.callAt(station, [&](std::size_t each) { return each < hindrance.lastLeft; })) {
        proposeTracks(candidate, {hindrance.run, *call});
    }
    if (hindrance.delay && m_manner == Manner::Thorough) {
        proposeWaits(candidate);
    }
    if (hindrance.delay) {
        // It gets there as much later if it starts later, and leaves out the waits on its way.
        const Duration waited = timeAtStops(run) - timeAtStops(m_router.wished()[hindrance.run]);
        proposeStart(candidate, hindrance.run, run.calls.front().firstTime() + waited + *hindrance.delay);
    }
    if (hindrance.isOfIdleVehicle) {
        RunVariant variant = candidate.variant;
        variant.reliesOnEmptyMoves = true;
        propose(candidate, std::move(variant), costOfMovingIdleVehicles);
    }
}

void VariantSearch::propose(const Candidate& parent, RunVariant variant, Duration extraCost)
{
    if (m_proposed.insert(variant).second) {
        const std::size_t runsLeft = parent.hindrance ? parent.runs.size() - parent.hindrance->run : parent.runsLeft;
        open({std::move(variant), parent.cost + extraCost, runsLeft});
    }
}

void VariantSearch::proposeTracks(const Candidate& candidate, RunVariant::RunAndCall place)
{
    const std::size_t run = place.first;
    const Call& call = candidate.runs[run].calls[place.second];
    if (place.second == 0 && run > 0 && beginsWhereItEnds(candidate.runs[run - 1], candidate.runs[run])) {
        place = {run - 1, candidate.runs[run - 1].calls.size() - 1};
    }
    for (const std::string& track : m_network.infrastructure.tracksOf(call.station)) {
        if (track != call.route.track) {
            RunVariant variant = candidate.variant;
            variant.tracks[place] = track;
            propose(candidate, std::move(variant), costOfOtherTrack);
        }
    }
}

/// At the last station where it could stop, and at its last stop if it passes that station.
void VariantSearch::proposeWaits(const Candidate& candidate)
{
    const PathHindrance& hindrance = *candidate.hindrance;
    const std::vector<Call>& calls = candidate.runs[hindrance.run].calls;
    bool hasAddedStop = false;
    for (std::size_t index = hindrance.lastLeft ? *hindrance.lastLeft + 1 : 0; index-- > 0 && calls[index].arrival;) {
        const Call& call = calls[index];
        if (!call.stops() &&
            (hasAddedStop || !canStopAt(m_network.infrastructure, call.station, m_network.fleet[m_vehicle]))) {
            continue;
        }
        RunVariant variant = candidate.variant;
        variant.waits[{hindrance.run, index}] = call.lastTime() + *hindrance.delay;
        if (call.lastTime() + *hindrance.delay - m_router.wished()[hindrance.run].calls[index].lastTime() <
            longestPostponement) {
            propose(candidate, std::move(variant), *hindrance.delay);
        }
        if (call.stops()) {
            return;
        }
        hasAddedStop = true;
    }
}

void VariantSearch::proposeStart(const Candidate& candidate, std::size_t run, LabTime start)
{
    if (start - m_router.wished()[run].calls.front().firstTime() > longestPostponement) {
        return;
    }
    RunVariant variant = candidate.variant;
    variant.starts[run] = nextHalfMinute(start);
    std::erase_if(variant.waits, [&](const auto& wait) { return wait.first.first == run; });
    const bool isTriedAtOnce = !candidate.hindrance || m_manner == Manner::Hasty;
    propose(candidate, std::move(variant), isTriedAtOnce ? Duration() : *candidate.hindrance->delay);
}

} // namespace raillab
