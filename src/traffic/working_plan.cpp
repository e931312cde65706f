#include "raillab/traffic/working_plan.h"

#include "circulation.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

std::string describe(const Network& network, const Deadlock& deadlock)
{
    std::vector<std::string> names;
    for (const Progress each : deadlock) {
        names.push_back(network.fleet[each.vehicle].name);
    }
    return names.empty() ? "no order of the trains was found that avoids a deadlock"
                         : fmt::format("the vehicles {} would block each other for good", fmt::join(names, ", "));
}

/// The first line of the first run of a vehicle in the deadlock.
int lineOf(const Timetable& timetable, const Deadlock& deadlock)
{
    const auto run = std::ranges::find_if(timetable.runs, [&](const Run& each) {
        return std::ranges::count(deadlock, each.vehicle, &Progress::vehicle) > 0;
    });
    return run == timetable.runs.end() ? 0 : run->calls.front().line;
}

/// The run of that trip, or the one that an empty move serves or follows.
std::optional<RunId> runAround(const Itinerary& itinerary, std::size_t trip)
{
    std::optional<RunId> found;
    for (std::size_t index = 0; index < itinerary.trips.size() && (index <= trip + 1 || !found); ++index) {
        found = itinerary.trips[index].run && !itinerary.trips[trip].run ? itinerary.trips[index].run : found;
        found = index == trip && itinerary.trips[trip].run ? itinerary.trips[trip].run : found;
    }
    return found;
}

std::string describe(const Network& network, const Timetable& timetable, VehicleId vehicle, const Itinerary& itinerary,
                     const SelfObstruction& obstruction)
{
    const auto run = runAround(itinerary, obstruction.trip);
    return fmt::format("the vehicle of {} is {:.0f} m long, so it would wait at signal {} for circuit {}, on which its "
                       "own rear stands",
                       run ? timetable.runs[*run].number : network.fleet[vehicle].name,
                       network.fleet[vehicle].length.metres(), network.infrastructure.label(obstruction.signal),
                       network.infrastructure.label(obstruction.circuit));
}

void dropStabling(Itinerary& itinerary, Journey& journey)
{
    journey.moves.resize(journey.moves.size() - itinerary.trips.back().steps.size());
    itinerary.trips.pop_back();
    itinerary.endsWithStabling = false;
}

/// Stabling is no duty. If the vehicles cannot all finish, those among them that would be stabled stay where they are,
/// one more at a time, until an order is found or the `attempts` are used up.
// NOLINTNEXTLINE(misc-no-recursion): the attempts bound it.
Result<DeadlockGuard, Deadlock> guardFor(Itineraries& itineraries, const Table<VehicleId, Journey>& journeys,
                                         int& attempts)
{
    auto guard = DeadlockGuard::create(journeys);
    for (const Progress stuck : guard ? Deadlock() : guard.error()) {
        if (itineraries[stuck.vehicle].endsWithStabling && attempts-- > 0) {
            const Itinerary whole = itineraries[stuck.vehicle];
            auto shorter = journeys;
            dropStabling(itineraries[stuck.vehicle], shorter[stuck.vehicle]);
            if (auto other = guardFor(itineraries, shorter, attempts)) {
                return other;
            }
            itineraries[stuck.vehicle] = whole;
        }
    }
    return guard;
}

std::vector<std::optional<RunId>> runsOf(const Itinerary& itinerary)
{
    std::vector<std::optional<RunId>> runs(itinerary.trips.size());
    std::ranges::transform(itinerary.trips, runs.begin(), &Trip::run);
    runs.resize(runs.size() - (itinerary.endsWithStabling ? 1 : 0));
    return runs;
}

} // namespace

std::optional<WorkingPlan> WorkingPlan::create(const Network& network, const Timetable& timetable,
                                               Diagnostics& diagnostics)
{
    return create(network, timetable, diagnostics, &Diagnostics::error);
}

std::optional<WorkingPlan> WorkingPlan::createForStoredRun(const Network& network, const Timetable& timetable,
                                                           Diagnostics& diagnostics)
{
    return create(network, timetable, diagnostics, &Diagnostics::warn);
}

std::optional<WorkingPlan> WorkingPlan::create(const Network& network, const Timetable& timetable,
                                               Diagnostics& diagnostics, Complaint ofStandstill)
{
    const std::size_t errors = diagnostics.errorCount();
    Itineraries itineraries = planItineraries(network, timetable, diagnostics);
    if (diagnostics.errorCount() > errors) {
        return std::nullopt;
    }
    Table<VehicleId, Journey> journeys;
    for (const VehicleId vehicle : itineraries.ids()) {
        Itinerary& itinerary = itineraries[vehicle];
        Journey& journey = journeys[journeys.add(journeyOf(network, timetable, vehicle, itinerary))];
        const auto obstruction = firstSelfObstruction(itinerary, journey);
        if (obstruction && itinerary.endsWithStabling && obstruction->trip + 1 == itinerary.trips.size()) {
            dropStabling(itinerary, journey);
        } else if (obstruction) {
            const Run& run = timetable.runs[runAround(itinerary, obstruction->trip).value()];
            (diagnostics.*ofStandstill)({timetable.file, run.calls.front().line},
                                        describe(network, timetable, vehicle, itinerary, *obstruction));
        }
    }
    if (diagnostics.errorCount() > errors) {
        return std::nullopt;
    }
    int attempts = 64;
    auto guard = guardFor(itineraries, journeys, attempts);
    if (!guard) {
        diagnostics.error({timetable.file, lineOf(timetable, guard.error())},
                          describe(network, guard.error()) + "; give them different tracks where they meet");
        return std::nullopt;
    }
    Timetable working = timetable;
    std::ranges::for_each(working.runs, markAsPlanned);
    return WorkingPlan(network, std::move(working), std::move(itineraries), std::move(*guard));
}

WorkingPlan WorkingPlan::unguarded() const
{
    WorkingPlan copy(*m_network, m_timetable, m_itineraries, std::nullopt);
    copy.m_promised = m_promised;
    copy.m_closed = m_closed;
    return copy;
}

WorkingPlan::WorkingPlan(const Network& network, Timetable timetable, Itineraries itineraries,
                         std::optional<DeadlockGuard> guard)
    : m_network(&network), m_timetable(std::move(timetable)), m_itineraries(std::move(itineraries)),
      m_guard(std::move(guard)), m_courses(m_itineraries.size()), m_tripOf(m_timetable.runs.size())
{
    for (const VehicleId vehicle : m_itineraries.ids()) {
        layOutCourses(vehicle, {0, m_itineraries[vehicle].trips.size()});
    }
}

std::span<const Call> WorkingPlan::callsOf(const Trip& trip) const
{
    return trip.run ? std::span(m_timetable.runs[*trip.run].calls) : std::span<const Call>();
}

std::size_t WorkingPlan::tripOf(RunId run) const
{
    return m_tripOf[run];
}

bool WorkingPlan::hasStoppingPosition(RunId run, std::size_t call) const
{
    const Trip& trip = m_itineraries[m_timetable.runs[run].vehicle].trips[tripOf(run)];
    const std::size_t waypoint = waypointOf(trip, call);
    return waypoint == trip.waypoints.size() || trip.waypoints[waypoint].stop;
}

Result<Done, Deadlock> WorkingPlan::admit(VehicleId vehicle)
{
    // No train is held for the sake of a stabling move that has not begun and is not needed.
    const auto givesWay = [this](Progress other) {
        return m_guard->movesLeft(other.vehicle) > m_itineraries[other.vehicle].trips.back().steps.size() &&
               dropNeedlessStabling(other.vehicle);
    };
    auto admitted = m_guard->advance(vehicle);
    while (!admitted && std::ranges::any_of(admitted.error(), givesWay)) {
        admitted = m_guard->advance(vehicle);
    }
    return admitted;
}

bool WorkingPlan::dropNeedlessStabling(VehicleId vehicle)
{
    Itinerary& itinerary = m_itineraries[vehicle];
    if (!itinerary.endsWithStabling || !m_guard->shorten(vehicle, itinerary.trips.back().steps.size())) {
        return false;
    }
    itinerary.trips.pop_back();
    itinerary.endsWithStabling = false;
    return true;
}

void WorkingPlan::setTimes(RunId run, std::size_t call, std::optional<LabTime> arrival,
                           std::optional<LabTime> departure)
{
    Call& changed = m_timetable.runs[run].calls[call];
    const bool stopped = changed.stops();
    changed.arrival = arrival;
    changed.departure = departure;
    if (changed.stops() != stopped) {
        layOutCourses(m_timetable.runs[run].vehicle, {tripOf(run), tripOf(run) + 1});
    }
}

Result<> WorkingPlan::changeRoutes(std::span<const RouteChange> changes,
                                   const std::function<TripProgress(VehicleId)>& progressOf)
{
    return revise(changes, [&](VehicleId vehicle) {
        const auto [trip, lockedSteps] = progressOf(vehicle);
        return Bounds{trip, {std::span(m_itineraries[vehicle].trips[trip].steps).first(lockedSteps)}};
    });
}

Result<std::set<VehicleId>> WorkingPlan::changeRuns(const Timetable& planned, const RunChanges& changes,
                                                    const std::function<TripProgress(VehicleId)>& progressOf,
                                                    std::vector<CircuitId> closed)
{
    auto promise = std::make_shared<Timetable>(promised(planned));
    if (!m_promised) {
        std::ranges::for_each(promise->runs, markAsPlanned);
    }
    Timetable working = m_timetable;
    std::set<VehicleId> vehicles;
    for (const auto& [id, run] : changes) {
        vehicles.insert(run.vehicle);
        if (id.index() == working.runs.size()) {
            working.runs.add(run);
            promise->runs.add(run);
            continue;
        }
        const VehicleId before = m_timetable.runs[id].vehicle;
        if (const auto possible = Circulation(*this, before, progressOf(before), closed).check(id, run); !possible) {
            return possible.error();
        }
        vehicles.insert(before);
        working.runs[id] = withChangesKept(run, std::exchange(promise->runs[id], run), m_timetable.runs[id]);
    }
    std::map<VehicleId, Itinerary> itineraries;
    for (const VehicleId vehicle : vehicles) {
        auto itinerary = Circulation(*this, vehicle, progressOf(vehicle), closed).plan(working, *promise, changes);
        if (!itinerary) {
            return itinerary.error();
        }
        itineraries.emplace(vehicle, std::move(*itinerary));
    }
    if (const auto safe = m_guard ? guard(working, itineraries) : Done{}; !safe) {
        return safe.error();
    }
    m_timetable = std::move(working);
    m_promised = std::move(promise);
    m_closed = std::move(closed);
    while (m_tripOf.size() < m_timetable.runs.size()) {
        m_tripOf.add(0);
    }
    for (auto& [vehicle, itinerary] : itineraries) {
        m_itineraries[vehicle] = std::move(itinerary);
        for (const Trip& trip : m_itineraries[vehicle].trips) {
            for (std::size_t call = 0; trip.run && call < m_timetable.runs[*trip.run].calls.size(); ++call) {
                StationRoute& route = m_timetable.runs[*trip.run].calls[call].route;
                if (route.track.empty() &&
                    (changes.contains(*trip.run) || route != m_promised->runs[*trip.run].calls[call].route)) {
                    route.track = trackOf(m_network->infrastructure, trip, call);
                }
            }
        }
        layOutCourses(vehicle, {0, m_itineraries[vehicle].trips.size()});
    }
    return vehicles;
}

/// Stabling is no duty, so it is left out if the vehicles could not all finish with it.
Result<> WorkingPlan::guard(const Timetable& timetable, std::map<VehicleId, Itinerary>& itineraries)
{
    std::map<VehicleId, Journey> journeys;
    for (auto& [vehicle, itinerary] : itineraries) {
        journeys[vehicle] = journeyOf(*m_network, timetable, vehicle, itinerary);
        const auto obstruction = firstSelfObstruction(itinerary, journeys[vehicle]);
        if (obstruction && itinerary.endsWithStabling && obstruction->trip + 1 == itinerary.trips.size()) {
            dropStabling(itinerary, journeys[vehicle]);
        } else if (obstruction) {
            return Refusal{describe(*m_network, timetable, vehicle, itinerary, *obstruction)};
        }
    }
    auto safe = m_guard->replace(journeys);
    if (!safe && std::ranges::any_of(itineraries | std::views::values, &Itinerary::endsWithStabling)) {
        for (auto& [vehicle, itinerary] : itineraries) {
            if (itinerary.endsWithStabling) {
                dropStabling(itinerary, journeys[vehicle]);
            }
        }
        safe = m_guard->replace(std::move(journeys));
    }
    return safe ? Result<>(Done{}) : Refusal{describe(*m_network, safe.error())};
}

Result<> WorkingPlan::deviate(RunId run, std::size_t step, const Commitment& commitment)
{
    const std::size_t trip = tripOf(run);
    const std::size_t calls = m_timetable.runs[run].calls.size();
    std::size_t centre = 0;
    for (const Waypoint& waypoint : m_itineraries[m_timetable.runs[run].vehicle].trips[trip].waypoints) {
        centre = waypoint.step <= step ? waypoint.call.value_or(centre) : centre;
    }
    Result<> deviated = Refusal{};
    for (std::size_t reach = 0; !deviated && reach < calls; ++reach) {
        std::vector<RouteChange> leftOpen;
        for (std::size_t call = centre - std::min(centre, reach); call < std::min(calls, centre + reach + 1); ++call) {
            leftOpen.push_back({run, call, {}});
        }
        deviated = revise(leftOpen, [&](VehicleId /*vehicle*/) { return Bounds{trip, commitment}; });
    }
    Run& changed = m_timetable.runs[run];
    for (std::size_t call = 0; deviated && call < calls; ++call) {
        if (std::string& track = changed.calls[call].route.track; track.empty()) {
            track = trackOf(m_network->infrastructure, m_itineraries[changed.vehicle].trips[trip], call);
        }
    }
    return deviated;
}

Result<> WorkingPlan::revise(std::span<const RouteChange> changes, const std::function<Bounds(VehicleId)>& boundsOf)
{
    std::map<VehicleId, TripRange> affected;
    std::vector<std::pair<Call*, StationRoute>> originals;
    for (const auto& [run, index, route] : changes) {
        const VehicleId vehicle = m_timetable.runs[run].vehicle;
        const auto& trips = m_itineraries[vehicle].trips;
        const auto runOf = [&](std::size_t trip) {
            const auto id = trip < trips.size() ? trips[trip].run : std::nullopt;
            return id ? &m_timetable.runs[*id] : nullptr;
        };
        const auto change = [&](std::size_t trip, Call& call, StationRoute to) {
            originals.emplace_back(&call, std::exchange(call.route, std::move(to)));
            TripRange& range = affected.try_emplace(vehicle, TripRange{trip, trip}).first->second;
            range = {std::min(range.first, trip), std::max(range.end, trip + 1)};
        };
        const std::size_t trip = tripOf(run);
        Call& call = m_timetable.runs[run].calls[index];
        if (Run* next = runOf(trip + 1); !call.departure && next != nullptr) {
            change(trip + 1, next->calls.front(), {.track = route.track, .to = next->calls.front().route.to});
        }
        if (Run* before = runOf(trip - 1); !call.arrival && before != nullptr && trip > boundsOf(vehicle).trip) {
            change(trip - 1, before->calls.back(), {.from = before->calls.back().route.from, .track = route.track});
        }
        change(trip, call, route);
    }
    auto rerouted = reroute(affected, boundsOf);
    for (; !rerouted && !originals.empty(); originals.pop_back()) {
        originals.back().first->route = originals.back().second;
    }
    return rerouted;
}

Result<> WorkingPlan::reroute(const std::map<VehicleId, TripRange>& affected,
                              const std::function<Bounds(VehicleId)>& boundsOf)
{
    std::map<VehicleId, Replanned> changes;
    for (const auto& [vehicle, trips] : affected) {
        auto replanned = replan(vehicle, trips, boundsOf(vehicle));
        if (!replanned) {
            return replanned.error();
        }
        changes.emplace(vehicle, std::move(*replanned));
    }
    if (m_guard) {
        std::map<VehicleId, Journey> journeys;
        for (const auto& [vehicle, change] : changes) {
            journeys[vehicle] = journeyOf(*m_network, m_timetable, vehicle, change.itinerary);
            if (const auto obstruction = firstSelfObstruction(change.itinerary, journeys[vehicle])) {
                return Refusal{describe(*m_network, m_timetable, vehicle, change.itinerary, *obstruction)};
            }
        }
        if (const auto safe = m_guard->replace(std::move(journeys)); !safe) {
            return Refusal{describe(*m_network, safe.error())};
        }
    }
    for (auto& [vehicle, change] : changes) {
        m_itineraries[vehicle] = std::move(change.itinerary);
        layOutCourses(vehicle, change.changed);
    }
    return Done{};
}

Result<Replanned> WorkingPlan::replan(VehicleId vehicle, TripRange trips, const Bounds& bounds) const
{
    const Itinerary& old = m_itineraries[vehicle];
    if (trips.first > bounds.trip + 1 && !old.trips[trips.first - 1].run) {
        --trips.first; // The empty move to the run's first track has not begun, and can follow.
    }
    auto replanned = replanItineraryAround(m_closed, *m_network, m_timetable, vehicle, old, trips,
                                           trips.first == bounds.trip ? bounds.commitment : Commitment());
    if (replanned && runsOf(replanned->itinerary) != runsOf(old)) {
        return Refusal{
            fmt::format("vehicle {} would not be on the track where a run begins", m_network->fleet[vehicle].name)};
    }
    return replanned;
}

void WorkingPlan::layOutCourses(VehicleId vehicle, TripRange trips)
{
    m_courses[vehicle].resize(m_itineraries[vehicle].trips.size());
    for (std::size_t index = trips.first; index < trips.end; ++index) {
        const Trip& trip = m_itineraries[vehicle].trips[index];
        const Vehicle& data = m_network->fleet[vehicle];
        // Only a run that starts at a call is timed from where it stands.
        const bool startsAtCall = trip.run && !m_timetable.runs[*trip.run].comesFromYard();
        const Path under = startsAtCall ? trackUnder(m_itineraries[vehicle], index, data.length) : Path();
        m_courses[vehicle][index] = courseAfter(under, *m_network, data, trip, callsOf(trip));
        if (trip.run) {
            m_tripOf[*trip.run] = index;
        }
    }
}

} // namespace raillab
