#include "raillab/model/itinerary.h"

#include "no_route.h"
#include "raillab/core/text.h"
#include "raillab/model/trip_search.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

using Circuits = std::set<CircuitId>;

struct Problem {
    int line;
    std::string cause;
};

std::vector<ElementId> signalsOf(const std::vector<Departure>& departures)
{
    std::vector<ElementId> signals(departures.size());
    std::ranges::transform(departures, signals.begin(), &Departure::signal);
    return signals;
}

/// Of the station's tracks with this number; of all its tracks if the number is empty.
std::vector<Departure> departuresOn(const Infrastructure& infrastructure, StationId station, std::string_view track)
{
    std::vector<Departure> departures;
    for (const ElementId id : infrastructure.elementsOf(station)) {
        const auto* reference = infrastructure[id].as<ReferencePoint>();
        if (reference != nullptr && (track.empty() || sameName(reference->track, track))) {
            std::ranges::move(departuresAt(infrastructure, id), std::back_inserter(departures));
        }
    }
    return departures;
}

CircuitId circuitBefore(const Infrastructure& infrastructure, ElementId signal)
{
    return infrastructure.circuitAhead(infrastructure.facing(signal).reversed());
}

bool endSameTrack(const Infrastructure& infrastructure, ElementId signal, ElementId other)
{
    return infrastructure[signal].station == infrastructure[other].station &&
           trackBefore(infrastructure, signal) == trackBefore(infrastructure, other);
}

std::string describe(const Infrastructure& infrastructure, const Call& call)
{
    const std::string& code = infrastructure[call.station].code;
    if (call.route.from || call.route.to || !call.route.divergingSwitches.empty()) {
        return fmt::format("{} by \"{}\"", code, toString(call.route));
    }
    return call.route.track.empty() ? code : fmt::format("{} track {}", code, call.route.track);
}

/// Adds trips to one vehicle's itinerary.
class Planner {
public:
    /// `refuges` are the tracks from which the vehicle's home is chosen when it first needs one.
    Planner(const Network& network, VehicleId vehicle, Itinerary& itinerary, std::vector<Departure> refuges)
        : m_network(network), m_infrastructure(network.infrastructure), m_vehicle(network.fleet[vehicle]),
          m_itinerary(itinerary), m_refuges(std::move(refuges))
    {
    }

    /// For a vehicle that has its home, if it is to have one. Its empty moves keep clear of `closed` if they can.
    Planner(const Network& network, VehicleId vehicle, Itinerary& itinerary, std::span<const CircuitId> closed)
        : Planner(network, vehicle, itinerary, std::vector<Departure>())
    {
        std::ranges::transform(itinerary.home, std::back_inserter(m_refuges),
                               [](ElementId signal) { return Departure{signal}; });
        m_closed = closed;
    }

    /// Adds the run, after an empty move if the vehicle is not where the run begins.
    Result<Done, Problem> addRun(RunId id, const Run& run, const Commitment& commitment = {})
    {
        const Call& first = run.calls.front();
        const std::vector<ElementId> yard = yardSignals();
        if (yard.empty() && (run.comesFromYard() || run.goesToYard())) {
            return noYard(run);
        }
        const auto origins =
            run.comesFromYard() ? m_refuges : departuresOn(m_infrastructure, first.station, first.route.track);
        TripQuery query{.departures = departuresAmong(signalsOf(origins)),
                        .calls = run.calls,
                        .finalSignals = run.goesToYard() ? yard : std::vector<ElementId>(),
                        .commitment = commitment};
        auto trip = searchTrip(m_network, m_vehicle, query);
        if (!trip && commitment.steps.empty()) {
            query.departures = origins;
            trip = searchTrip(m_network, m_vehicle, query);
            if (trip) {
                const ElementId signal = trip->steps.front().route->start;
                if (auto reached = reach(signal, run); !reached) {
                    return reached;
                }
                query.departures = departuresAmong({signal});
                query.finalSignals = run.goesToYard() ? yardSignals() : std::vector<ElementId>();
                trip = searchTrip(m_network, m_vehicle, query);
            }
        }
        if (!trip) {
            query.departures = commitment.steps.empty() ? origins : query.departures;
            return explain(run, trip.error().call, query, origins.empty());
        }
        trip->run = id;
        add(std::move(*trip));
        return Done{};
    }

    /// Puts the vehicle down at home, on a track from which it can get to the signal.
    bool placeAtHome(ElementId signal)
    {
        const auto trip = searchEmptyMove(m_refuges, {signal});
        return trip && place(trip->steps.front().route->start);
    }

    void addStabling()
    {
        const bool atHome = !departuresAmong(signalsOf(m_refuges)).empty();
        m_itinerary.endsWithStabling = !atHome && !m_refuges.empty() && addEmptyMove(signalsOf(m_refuges));
    }

private:
    [[nodiscard]] bool isPlaced() const { return !m_itinerary.placement.path.empty(); }

    [[nodiscard]] std::vector<Departure> departures() const
    {
        if (!isPlaced()) {
            return {};
        }
        const auto& trips = m_itinerary.trips;
        auto result = departuresFrom(m_network, m_vehicle, trips.empty() ? m_itinerary.start : trips.back().end);
        if (trips.empty() && !result.empty() && !result.front().turns) {
            // No route has brought the vehicle here, so its first must also clear the way to the signal.
            const auto& [path, head] = m_itinerary.placement;
            result.front().runUp = path.back().at - head;
            result.front().approach.assign(std::prev(std::ranges::upper_bound(path, head, {}, &PathPoint::at)),
                                           path.end());
        }
        return result;
    }

    [[nodiscard]] std::vector<Departure> departuresAmong(const std::vector<ElementId>& signals) const
    {
        auto result = departures();
        std::erase_if(result, [&](const Departure& each) { return std::ranges::count(signals, each.signal) == 0; });
        return result;
    }

    [[nodiscard]] std::vector<ElementId> yardSignals() const
    {
        auto signals = signalsOf(m_refuges);
        std::erase_if(signals, [&](ElementId id) { return !m_infrastructure.isInYard(id); });
        return signals;
    }

    Result<Done, Problem> reach(ElementId signal, const Run& run)
    {
        if (isPlaced() ? addEmptyMove({signal}) : place(signal)) {
            return Done{};
        }
        const auto& trips = m_itinerary.trips;
        const std::string cause =
            isPlaced()
                ? "cannot get there from where it stands; it " +
                      whyTooLongToTurn(m_network, m_vehicle, trips.empty() ? m_itinerary.start : trips.back().end)
                          .value_or("may be too long to turn")
                : "is longer than the track there";
        return Problem{run.calls.front().line,
                       fmt::format("{} begins at signal {}, but its vehicle ({:.0f} m) {}", run.number,
                                   m_infrastructure.label(signal), m_vehicle.length.metres(), cause)};
    }

    bool place(ElementId signal)
    {
        // Back to the next signal or switch at least, so that the path holds the stop and a signal to turn by.
        Path back{{m_infrastructure.facing(signal).reversed(), {}}};
        const auto bounds = [&](Heading at) {
            return m_infrastructure.isSwitch(at.element) || m_infrastructure.isMainSignal(at) ||
                   m_infrastructure.isMainSignal(at.reversed());
        };
        while (extend(m_infrastructure, back) && !bounds(back.back().heading)) {
        }
        const Path berth = reversed(back, {});
        const PathPoint& stop = restingPoint(m_infrastructure, berth, m_vehicle.traffic());
        const Length head = m_network.rules.stoppingPoint(m_infrastructure, berth, stop);
        while (-back.back().at >= head - m_vehicle.length) {
            if (!extend(m_infrastructure, back)) {
                return false;
            }
        }
        m_itinerary.placement = {reversed(back, {}), head};
        m_itinerary.start = {stop.heading, signal};
        settle(signal);
        return true;
    }

    [[nodiscard]] Result<Trip, Unreachable> searchEmptyMove(std::vector<Departure> from,
                                                            std::vector<ElementId> to) const
    {
        TripQuery query{.departures = std::move(from),
                        .finalSignals = std::move(to),
                        .ownSignals = yardSignals(),
                        .commitment = {.avoided = m_closed}};
        auto trip = searchTrip(m_network, m_vehicle, query);
        query.commitment = {};
        return trip || m_closed.empty() ? trip : searchTrip(m_network, m_vehicle, query);
    }

    bool addEmptyMove(std::vector<ElementId> signals)
    {
        auto trip = searchEmptyMove(departures(), std::move(signals));
        if (trip) {
            add(std::move(*trip));
        }
        return static_cast<bool>(trip);
    }

    void add(Trip trip)
    {
        for (const Step& step : trip.steps) {
            if (m_infrastructure.isInYard(step.route->start)) {
                settle(step.route->start);
            }
        }
        m_itinerary.trips.push_back(std::move(trip));
        for (const Departure& departure : departures()) {
            settle(departure.signal);
        }
    }

    /// The first refuge that the vehicle uses becomes its home.
    void settle(ElementId signal)
    {
        if (std::ranges::count(m_refuges, signal, &Departure::signal) > 0) {
            std::erase_if(m_refuges, [&](const Departure& other) {
                return !endSameTrack(m_infrastructure, other.signal, signal);
            });
            m_itinerary.home = signalsOf(m_refuges);
        }
    }

    [[nodiscard]] static Problem noYard(const Run& run)
    {
        const bool comes = run.comesFromYard();
        return {(comes ? run.calls.front() : run.calls.back()).line,
                fmt::format("{} has {}, so it {} a fiddle yard, but the layout has no yard track left for it",
                            run.number, comes ? "a first arrival" : "a last departure",
                            comes ? "comes from" : "goes to")};
    }

    [[nodiscard]] Problem explain(const Run& run, std::size_t index, const TripQuery& query, bool hasNoWayOut) const
    {
        const auto name = [&](std::size_t call) {
            return call < run.calls.size() ? describe(m_infrastructure, run.calls[call]) : "the fiddle yard";
        };
        if (hasNoWayOut) {
            return {run.calls.front().line,
                    fmt::format("{} cannot start at {}: no main signal leads out", run.number, name(0))};
        }
        const Call& call = run.calls[std::min(index, run.calls.size() - 1)];
        return {call.line, fmt::format("{} finds no route from {} to {}{}", run.number, name(index - 1), name(index),
                                       whyNoRoute(m_network, m_vehicle, query, index))};
    }

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const Vehicle& m_vehicle;
    Itinerary& m_itinerary;
    std::vector<Departure> m_refuges;
    std::span<const CircuitId> m_closed;
};

/// Plans all vehicles, and shares out the tracks on which they can be kept out of the way.
class FleetPlanner {
public:
    FleetPlanner(const Network& network, const Timetable& timetable, Diagnostics& diagnostics)
        : m_network(network), m_infrastructure(network.infrastructure), m_timetable(timetable),
          m_diagnostics(diagnostics), m_circulations(timetable.circulations(network.fleet.size())),
          m_itineraries(network.fleet.size())
    {
        for (const StationId station : m_infrastructure.stations().ids()) {
            auto& tracks = m_infrastructure[station].fiddleYard ? m_yardTracks : m_stationTracks;
            std::ranges::move(departuresOn(m_infrastructure, station, ""), std::back_inserter(tracks));
        }
    }

    Itineraries plan()
    {
        const std::vector<VehicleId> vehicles = vehiclesByFirstRun();
        const std::size_t errors = m_diagnostics.errorCount();
        for (const VehicleId vehicle : vehicles) {
            adoptInitialSignal(vehicle);
        }
        for (const VehicleId vehicle : vehicles) {
            addRuns(vehicle);
        }
        if (m_diagnostics.errorCount() > errors) {
            return {};
        }
        Circuits occupied;
        for (const VehicleId vehicle : vehicles) {
            avoidSharedStart(vehicle, occupied);
        }
        for (const VehicleId vehicle : vehicles) {
            planner(vehicle).addStabling();
            reserve(vehicle);
        }
        return std::move(m_itineraries);
    }

private:
    [[nodiscard]] std::vector<VehicleId> vehiclesByFirstRun() const
    {
        std::vector<VehicleId> vehicles;
        std::ranges::copy_if(m_network.fleet.ids(), std::back_inserter(vehicles),
                             [&](VehicleId id) { return !m_circulations[id].empty(); });
        std::ranges::stable_sort(vehicles, {}, [&](VehicleId id) { return firstRun(id).calls.front().firstTime(); });
        return vehicles;
    }

    [[nodiscard]] const Run& firstRun(VehicleId id) const { return m_timetable.runs[m_circulations[id].front()]; }

    /// A vehicle whose initial signal is in the yard has its home there.
    void adoptInitialSignal(VehicleId vehicle)
    {
        const auto signal = m_network.fleet[vehicle].initialSignal;
        for (const Departure& track : m_yardTracks) {
            const CircuitId circuit = circuitBefore(m_infrastructure, track.signal);
            if (signal && endSameTrack(m_infrastructure, track.signal, *signal) && !m_taken.contains(circuit)) {
                m_itineraries[vehicle].home.push_back(track.signal);
            }
        }
        reserve(vehicle);
    }

    /// Its home; or the free yard tracks; or, once all runs are planned, the station tracks that no run uses.
    Planner planner(VehicleId vehicle, bool anywhere = true)
    {
        const auto& home = m_itineraries[vehicle].home;
        const auto isOffered = [&](const Departure& track) {
            return home.empty() ? !m_taken.contains(circuitBefore(m_infrastructure, track.signal))
                                : std::ranges::count(home, track.signal) > 0;
        };
        std::vector<Departure> refuges;
        std::ranges::copy_if(m_yardTracks, std::back_inserter(refuges), isOffered);
        if (refuges.empty() && anywhere) {
            std::ranges::copy_if(m_stationTracks, std::back_inserter(refuges), isOffered);
        }
        return {m_network, vehicle, m_itineraries[vehicle], std::move(refuges)};
    }

    void reserve(VehicleId vehicle)
    {
        const Itinerary& itinerary = m_itineraries[vehicle];
        for (const ElementId signal : itinerary.home) {
            m_taken.insert(circuitBefore(m_infrastructure, signal));
        }
        std::optional<LabTime> end; // An empty move is over when the run that it serves begins.
        for (const Trip& trip : itinerary.trips | std::views::reverse) {
            end = trip.run ? m_timetable.runs[*trip.run].calls.back().lastTime() : end;
            for (const Step& step : trip.steps) {
                for (const RouteSection& section : step.route->sections) {
                    m_taken.insert(section.circuit);
                    if (end) {
                        LabTime& first = m_firstUse.try_emplace(section.circuit, *end).first->second;
                        first = std::min(first, *end);
                    }
                }
            }
            end = trip.run ? m_timetable.runs[*trip.run].calls.front().firstTime() : end;
        }
    }

    void addRuns(VehicleId vehicle)
    {
        for (const RunId run : m_circulations[vehicle]) {
            if (const auto added = planner(vehicle, false).addRun(run, m_timetable.runs[run]); !added) {
                m_diagnostics.error({m_timetable.file, added.error().line}, added.error().cause);
                m_itineraries[vehicle] = {.home = m_itineraries[vehicle].home}; // Checks the next run by itself.
            }
        }
        reserve(vehicle);
    }

    /// Whether the vehicle stands where a run is to pass that is over before its own begins.
    [[nodiscard]] bool isInEarlierRunsWay(VehicleId vehicle) const
    {
        const auto under = axleCounts(m_infrastructure, m_network.fleet[vehicle], m_itineraries[vehicle].placement);
        return std::ranges::any_of(under, [&](AxleCount each) {
            const auto use = m_firstUse.find(each.circuit);
            return use != m_firstUse.end() && use->second < firstRun(vehicle).calls.front().firstTime();
        });
    }

    /// Of two vehicles that begin on one track, the later one comes there empty when the other has left. So does one
    /// that has a home, and would stand in the way until its time.
    void avoidSharedStart(VehicleId vehicle, Circuits& occupied)
    {
        Itinerary& itinerary = m_itineraries[vehicle];
        const auto circuits = [&] {
            return axleCounts(m_infrastructure, m_network.fleet[vehicle], itinerary.placement);
        };
        const auto clashes = [&] {
            return std::ranges::any_of(circuits(), [&](AxleCount each) { return occupied.contains(each.circuit); });
        };
        if (!clashes() && !itinerary.home.empty() && isInEarlierRunsWay(vehicle)) {
            const Itinerary direct = std::exchange(itinerary, {.home = itinerary.home});
            if (planner(vehicle).placeAtHome(direct.start.ahead)) {
                addRuns(vehicle);
            } else {
                itinerary = direct;
            }
        }
        if (clashes()) {
            const ElementId signal = itinerary.start.ahead;
            itinerary = {.home = itinerary.home};
            if (!planner(vehicle).placeAtHome(signal) || clashes()) {
                m_diagnostics.error({m_timetable.file, firstRun(vehicle).calls.front().line},
                                    fmt::format("{} begins at signal {}, where another vehicle stands, and no track is "
                                                "free on which it could wait",
                                                firstRun(vehicle).number, m_infrastructure.label(signal)));
                return;
            }
            addRuns(vehicle);
        }
        if (!itinerary.placement.path.empty()) {
            std::ranges::transform(circuits(), std::inserter(occupied, occupied.end()), &AxleCount::circuit);
        }
    }

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const Timetable& m_timetable;
    Diagnostics& m_diagnostics;
    Table<VehicleId, std::vector<RunId>> m_circulations;
    Itineraries m_itineraries;
    std::vector<Departure> m_yardTracks;
    std::vector<Departure> m_stationTracks;
    Circuits m_taken;                        ///< Somebody's home, or on somebody's way.
    std::map<CircuitId, LabTime> m_firstUse; ///< When the first run over it ends.
};

} // namespace

std::vector<AxleCount> axleCounts(const Infrastructure& infrastructure, const Vehicle& vehicle,
                                  const Placement& placement)
{
    std::vector<AxleCount> counts;
    int beyond = 0;
    const auto sections = sectionsOn(infrastructure, placement.path);
    for (const RouteSection& section : sections | std::views::reverse) {
        const int past = vehicle.axlesPast(placement.head - section.from);
        if (past > 0 && beyond < vehicle.axles) {
            counts.push_back({section.circuit, past - beyond});
        }
        beyond = past;
    }
    return counts;
}

std::vector<SwitchSetting> switchesUnder(const Infrastructure& infrastructure, const Vehicle& vehicle,
                                         const Placement& placement)
{
    auto settings = switchesOn(infrastructure, placement.path);
    std::erase_if(settings, [&](SwitchSetting each) {
        return !locate(placement.path, each.toe, placement.head - vehicle.length);
    });
    return settings;
}

Path trackUnder(const Itinerary& itinerary, std::size_t trip, Length vehicleLength)
{
    std::vector<PathView> pieces; // From the last back.
    Length behindLast;
    bool isWhole = false;
    for (; trip > 0 && !isWhole; --trip) {
        const auto& steps = itinerary.trips[trip - 1].steps;
        for (auto step = steps.rbegin(); step != steps.rend() && !isWhole; ++step) {
            // The head may be anywhere on the last route, so the length counts from its beginning.
            behindLast += pieces.empty() ? Length() : step->route->length();
            pieces.push_back(step->turnsFirst ? PathView(step->route->path) : step->route->fromStart());
            isWhole = step->turnsFirst || behindLast > vehicleLength;
        }
    }
    if (!isWhole) {
        pieces.emplace_back(itinerary.placement.path);
    }
    Path path(pieces.back().begin(), pieces.back().end());
    for (const PathView piece : pieces | std::views::reverse | std::views::drop(1)) {
        append(path, piece);
    }
    return path;
}

Itineraries planItineraries(const Network& network, const Timetable& timetable, Diagnostics& diagnostics)
{
    return FleetPlanner(network, timetable, diagnostics).plan();
}

Result<Replanned> replanItinerary(const Network& network, const Timetable& timetable, VehicleId vehicle,
                                  const Itinerary& old, TripRange trips, const Commitment& commitment)
{
    return replanItineraryAround({}, network, timetable, vehicle, old, trips, commitment);
}

Result<Itinerary> continueItinerary(std::span<const CircuitId> closed, const Network& network,
                                    const Timetable& timetable, VehicleId vehicle, const Itinerary& old,
                                    std::size_t kept, std::span<const RunId> runs, const Commitment& commitment)
{
    Itinerary itinerary = old;
    itinerary.trips.resize(kept);
    Planner planner(network, vehicle, itinerary, closed);
    for (const RunId run : runs) {
        const Commitment fixed = run == runs.front() ? commitment : Commitment();
        if (const auto added = planner.addRun(run, timetable.runs[run], fixed); !added) {
            return Refusal{added.error().cause + (fixed.steps.empty() ? "" : ", given the routes that it has claimed")};
        }
    }
    planner.addStabling();
    return itinerary;
}

Result<Replanned> replanItineraryAround(std::span<const CircuitId> closed, const Network& network,
                                        const Timetable& timetable, VehicleId vehicle, const Itinerary& old,
                                        TripRange trips, const Commitment& commitment)
{
    Itinerary itinerary = old;
    itinerary.trips.resize(trips.first);
    Planner planner(network, vehicle, itinerary, closed);
    for (std::size_t index = trips.first; index < old.trips.size(); ++index) {
        const Trip& trip = old.trips[index];
        if (!trip.run) {
            continue;
        }
        const Commitment fixed = index == trips.first ? commitment : Commitment();
        if (const auto added = planner.addRun(*trip.run, timetable.runs[*trip.run], fixed); !added) {
            return Refusal{added.error().cause + (fixed.steps.empty() ? "" : ", given the routes that it has claimed")};
        }
        if (const std::size_t end = itinerary.trips.size();
            index + 1 >= trips.end && itinerary.trips.back().end == trip.end) {
            std::ranges::copy(std::span(old.trips).subspan(index + 1), std::back_inserter(itinerary.trips));
            return Replanned{std::move(itinerary), {trips.first, end}};
        }
    }
    planner.addStabling();
    const std::size_t end = itinerary.trips.size();
    return Replanned{std::move(itinerary), {trips.first, end}};
}

} // namespace raillab
