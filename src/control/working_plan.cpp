#include "raillab/control/working_plan.h"

#include "raillab/dynamics/running_time.h"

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

std::vector<std::optional<RunId>> runsOf(const Itinerary& itinerary)
{
    std::vector<std::optional<RunId>> runs(itinerary.trips.size());
    std::ranges::transform(itinerary.trips, runs.begin(), &Trip::run);
    runs.resize(runs.size() - (itinerary.endsWithStabling ? 1 : 0));
    return runs;
}

} // namespace

std::optional<WorkingPlan> WorkingPlan::create(const Network& network, const Timetable& timetable, Faults& faults)
{
    const std::size_t errors = faults.errorCount();
    Itineraries itineraries = planItineraries(network, timetable, faults);
    if (faults.errorCount() > errors) {
        return std::nullopt;
    }
    Table<VehicleId, Journey> journeys;
    for (const VehicleId vehicle : itineraries.ids()) {
        journeys.add(journeyOf(network, timetable, vehicle, itineraries[vehicle]));
    }
    auto guard = DeadlockGuard::create(std::move(journeys));
    if (!guard) {
        faults.error({timetable.file, lineOf(timetable, guard.error())},
                     describe(network, guard.error()) + "; give them different tracks where they meet");
        return std::nullopt;
    }
    return WorkingPlan(network, timetable, std::move(itineraries), std::move(*guard));
}

WorkingPlan::WorkingPlan(const Network& network, Timetable timetable, Itineraries itineraries, DeadlockGuard guard)
    : m_network(&network), m_timetable(std::move(timetable)), m_itineraries(std::move(itineraries)),
      m_guard(std::move(guard)), m_minimumTimes(m_itineraries.size())
{
    for (const VehicleId vehicle : m_itineraries.ids()) {
        computeMinimumTimes(vehicle, 0);
    }
}

std::span<const Call> WorkingPlan::callsOf(const Trip& trip) const
{
    return trip.run ? std::span(m_timetable.runs[*trip.run].calls) : std::span<const Call>();
}

std::size_t WorkingPlan::tripOf(RunId run) const
{
    const auto& trips = m_itineraries[m_timetable.runs[run].vehicle].trips;
    return static_cast<std::size_t>(std::ranges::find(trips, run, &Trip::run) - trips.begin());
}

Result<Done, Deadlock> WorkingPlan::admit(VehicleId vehicle)
{
    // No train is held for the sake of a stabling move that has not begun and is not needed.
    const auto givesWay = [this](Progress other) {
        return m_guard.movesLeft(other.vehicle) > m_itineraries[other.vehicle].trips.back().steps.size() &&
               dropNeedlessStabling(other.vehicle);
    };
    auto admitted = m_guard.advance(vehicle);
    while (!admitted && std::ranges::any_of(admitted.error(), givesWay)) {
        admitted = m_guard.advance(vehicle);
    }
    return admitted;
}

bool WorkingPlan::dropNeedlessStabling(VehicleId vehicle)
{
    Itinerary& itinerary = m_itineraries[vehicle];
    if (!itinerary.endsWithStabling || !m_guard.shorten(vehicle, itinerary.trips.back().steps.size())) {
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
        const VehicleId vehicle = m_timetable.runs[run].vehicle;
        const Trip& trip = m_itineraries[vehicle].trips[tripOf(run)];
        m_minimumTimes[vehicle][tripOf(run)] = minimumTimes(*m_network, m_network->fleet[vehicle], trip, callsOf(trip));
    }
}

Result<> WorkingPlan::changeRoutes(RunId run, const std::vector<RouteChange>& changes, Headway headway)
{
    const VehicleId vehicle = m_timetable.runs[run].vehicle;
    const auto& trips = m_itineraries[vehicle].trips;
    const std::size_t trip = tripOf(run);
    std::size_t firstTrip = trip;
    std::vector<std::pair<Call*, StationRoute>> originals;
    const auto change = [&](Call& call, StationRoute route) {
        originals.emplace_back(&call, std::exchange(call.route, std::move(route)));
    };
    const auto neighbour = [&](std::size_t index) {
        const auto id = index < trips.size() ? trips[index].run : std::nullopt;
        return id ? &m_timetable.runs[*id] : nullptr;
    };

    for (const auto& [station, route] : changes) {
        auto& calls = m_timetable.runs[run].calls;
        Call& call = *std::ranges::find(calls, station, &Call::station);
        if (Run* next = neighbour(trip + 1); !call.departure && next != nullptr) {
            change(next->calls.front(), {.track = route.track, .to = next->calls.front().route.to});
        }
        if (Run* before = neighbour(trip - 1); !call.arrival && before != nullptr && trip > headway.trip) {
            change(before->calls.back(), {.from = before->calls.back().route.from, .track = route.track});
            firstTrip = trip - 1;
        }
        change(call, route);
    }
    auto rerouted = reroute(vehicle, firstTrip, headway);
    for (; !rerouted && !originals.empty(); originals.pop_back()) {
        originals.back().first->route = originals.back().second;
    }
    return rerouted;
}

Result<> WorkingPlan::reroute(VehicleId vehicle, std::size_t firstTrip, Headway headway)
{
    const Itinerary& old = m_itineraries[vehicle];
    if (firstTrip > headway.trip + 1 && !old.trips[firstTrip - 1].run) {
        --firstTrip; // The empty move to the run's first track has not begun, and can follow.
    }
    auto itinerary = replanItinerary(*m_network, m_timetable, vehicle, old, firstTrip,
                                     firstTrip == headway.trip ? headway.lockedSteps : 0);
    if (!itinerary) {
        return itinerary.error();
    }
    if (runsOf(*itinerary) != runsOf(old)) {
        return Refusal{
            fmt::format("vehicle {} would not be on the track where a run begins", m_network->fleet[vehicle].name)};
    }
    if (const auto safe = m_guard.replace(vehicle, journeyOf(*m_network, m_timetable, vehicle, *itinerary)); !safe) {
        return Refusal{describe(*m_network, safe.error())};
    }
    m_itineraries[vehicle] = std::move(*itinerary);
    computeMinimumTimes(vehicle, firstTrip);
    return Done{};
}

void WorkingPlan::computeMinimumTimes(VehicleId vehicle, std::size_t firstTrip)
{
    m_minimumTimes[vehicle].resize(firstTrip);
    for (const Trip& trip : std::span(m_itineraries[vehicle].trips).subspan(firstTrip)) {
        m_minimumTimes[vehicle].push_back(minimumTimes(*m_network, m_network->fleet[vehicle], trip, callsOf(trip)));
    }
}

} // namespace raillab
