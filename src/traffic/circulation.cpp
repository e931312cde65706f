#include "circulation.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

bool isSameCall(const Call& one, const Call& other)
{
    return one.plannedIndex == other.plannedIndex && one.station == other.station;
}

std::ptrdiff_t emptyMovesIn(const Itinerary& itinerary)
{
    return std::ranges::count(itinerary.trips, std::optional<RunId>(), &Trip::run) -
           (itinerary.endsWithStabling ? 1 : 0);
}

/// At so many calls from each end of the run.
void giveUpTracks(Run& run, std::size_t fromStart, std::size_t fromEnd)
{
    for (std::size_t index = 0; index < run.calls.size(); ++index) {
        if (index < fromStart || index + fromEnd >= run.calls.size()) {
            run.calls[index].route = {};
        } else if (index == fromStart && index > 0) {
            run.calls[index].route.from.reset();
        } else if (index + fromEnd + 1 == run.calls.size() && fromEnd > 0) {
            run.calls[index].route.to.reset();
        }
    }
}

} // namespace

Run withChangesKept(Run promised, const Run& wasPromised, const Run& working)
{
    for (Call& call : promised.calls) {
        const auto before =
            std::ranges::find_if(wasPromised.calls, [&](const Call& each) { return isSameCall(each, call); });
        if (before != wasPromised.calls.end()) {
            const Call& changed = working.calls[static_cast<std::size_t>(before - wasPromised.calls.begin())];
            const bool hadSameEnds = before->arrival.has_value() == call.arrival.has_value() &&
                                     before->departure.has_value() == call.departure.has_value();
            if (hadSameEnds) {
                call.arrival = changed.arrival;
                call.departure = changed.departure;
            }
            call.route = hadSameEnds && before->route == call.route ? changed.route
                         : call.arrival && before->arrival && !call.route.track.empty()
                             ? StationRoute{changed.route.from, changed.route.track}
                             : call.route;
        }
    }
    return promised;
}

Circulation::Circulation(const WorkingPlan& old, VehicleId vehicle, TripProgress progress,
                         std::span<const CircuitId> closed)
    : m_old(old), m_itinerary(old.itineraries()[vehicle]), m_vehicle(vehicle), m_progress(progress),
      m_begun(progress.trip + (progress.lockedSteps > 0 ? 1 : 0)), m_closed(closed)
{
}

bool Circulation::isPresent(RunId run) const
{
    return m_progress.lockedSteps > 0 && m_itinerary.trips[m_progress.trip].run == run;
}

Result<> Circulation::check(RunId run, const Run& changed) const
{
    const Run& old = m_old.timetable().runs[run];
    if (old.isCancelled || m_old.tripOf(run) >= m_begun) {
        return Done{};
    }
    if (!isPresent(run)) {
        return Refusal{old.number + " has ended"};
    }
    if (changed.isCancelled || changed.vehicle != m_vehicle || !isSameCall(changed.calls.front(), old.calls.front()) ||
        changed.calls.front().arrival.has_value() != old.comesFromYard()) {
        return Refusal{old.number + " has its first route already; it can still end early"};
    }
    for (const Waypoint& waypoint : m_itinerary.trips[m_progress.trip].waypoints) {
        if (waypoint.call && waypoint.step < m_progress.lockedSteps &&
            (*waypoint.call >= changed.calls.size() ||
             !isSameCall(changed.calls[*waypoint.call], old.calls[*waypoint.call]))) {
            return Refusal{fmt::format("{} has claimed its route to {} already", old.number,
                                       m_old.network().infrastructure[old.calls[*waypoint.call].station].code)};
        }
    }
    return Done{};
}

Result<Itinerary> Circulation::plan(Timetable& timetable, const Timetable& promised, const RunChanges& changes) const
{
    const Network& network = m_old.network();
    if (m_itinerary.placement.path.empty()) {
        return Refusal{network.fleet[m_vehicle].name + " has no planned run, and so is not on the railway"};
    }
    const auto begun = std::span(m_itinerary.trips).first(m_begun);
    std::vector<RunId> runs;
    const bool changesPresent = m_progress.lockedSteps > 0 && begun.back().run && changes.contains(*begun.back().run);
    for (const RunId id : timetable.runs.ids()) {
        if (timetable.runs[id].vehicle == m_vehicle && !timetable.runs[id].isCancelled &&
            std::ranges::count(begun, id, &Trip::run) == 0) {
            runs.push_back(id);
        }
    }
    std::ranges::stable_sort(runs, {}, [&](RunId id) { return promised.runs[id].calls.front().firstTime(); });
    Commitment commitment;
    if (changesPresent) {
        runs.insert(runs.begin(), *begun.back().run);
        commitment.steps = std::span(begun.back().steps).first(m_progress.lockedSteps);
    }
    const std::size_t kept = m_begun - (changesPresent ? 1 : 0);
    const auto attempt = [&](const Timetable& variant) {
        return continueItinerary(m_closed, network, variant, m_vehicle, m_itinerary, kept, runs, commitment);
    };
    auto best = attempt(timetable);
    const auto isGood = [&] { return best && emptyMovesIn(*best) <= emptyMovesIn(m_itinerary); };
    const Timetable asGiven = isGood() ? Timetable() : timetable;
    for (std::size_t reach = 1; reach <= 3 && !isGood(); ++reach) {
        Timetable variant = asGiven;
        for (auto run = runs.begin(); run != runs.end(); ++run) {
            const bool isChanged = changes.contains(*run);
            const bool followsChange = run == runs.begin() || changes.contains(*std::prev(run));
            giveUpTracks(variant.runs[*run], (isChanged || followsChange) && !isPresent(*run) ? reach : 0,
                         isChanged ? reach - 1 : 0);
        }
        if (auto other = attempt(variant); other && (!best || emptyMovesIn(*other) < emptyMovesIn(*best))) {
            best = std::move(other);
            timetable = std::move(variant);
        }
    }
    return best;
}

} // namespace raillab
