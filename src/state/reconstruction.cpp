#include "raillab/state/reconstruction.h"

#include "journalled_routes.h"
#include "raillab/state/odometer_log.h"

#include <algorithm>

namespace raillab {
namespace {

/// Follows a journal, with a case for each event and command that changes the state.
class Reconstruction {
public:
    Reconstruction(const Scenario& scenario, const Itineraries& itineraries, LabTime start,
                   std::span<const JournalEntry> entries)
        : m_network(*scenario.network), m_infrastructure(m_network.infrastructure), m_timetable(scenario.timetable),
          m_itineraries(itineraries), m_ahead(entries), m_odometers(itineraries, entries), m_changes(m_network, start),
          m_routes(m_changes), m_circulations(m_timetable.circulations(itineraries.size())),
          m_occupied(itineraries.size()), m_hasOccupation(std::ranges::any_of(entries, [](const JournalEntry& each) {
              return holds_alternative<event::Occupation>(each.event);
          }))
    {
    }

    [[nodiscard]] std::vector<StateChange> run()
    {
        placeVehicles();
        LabTime nextLook = state().now;
        while (!m_ahead.empty()) {
            const JournalEntry& entry = m_ahead.front();
            m_ahead = m_ahead.subspan(1);
            m_routes.advanceTo(entry.time);
            m_changes.advanceTo(entry.time);
            std::visit([this](const auto& each) { take(each); }, entry.event);
            if (!m_hasOccupation && entry.time >= nextLook) {
                nextLook = entry.time + 1s;
                std::ranges::for_each(state().vehicles(), [this](VehicleId each) { occupyByOdometer(each); });
            }
        }
        return m_changes.take();
    }

private:
    using RouteList = published::Update<VehicleId, Path>;

    [[nodiscard]] const LabState& state() const { return m_changes.state(); }
    [[nodiscard]] Length headOf(VehicleId vehicle) const { return m_odometers.at(vehicle, state().now).position; }

    void placeVehicles()
    {
        for (const ElementId id : m_infrastructure.elements().ids()) {
            if (m_infrastructure[id].is<Switch>()) {
                m_changes.set(id, &published::Switch::position, SwitchPosition::Straight);
            }
        }
        for (const VehicleId vehicle : m_itineraries.ids()) {
            if (const Placement& placement = m_itineraries[vehicle].placement; !placement.path.empty()) {
                m_changes.add(RouteList{vehicle, placement.path});
                for (const auto [toe, position] :
                     switchesUnder(m_infrastructure, m_network.fleet[vehicle], placement)) {
                    m_changes.set(toe, &published::Switch::position, position);
                }
                showTrip(vehicle, m_itineraries[vehicle].trips.front().run);
                m_changes.set(vehicle, &published::Train::hasWork, true);
            }
        }
    }

    void showTrip(VehicleId vehicle, std::optional<RunId> run)
    {
        m_changes.set(vehicle, &published::Train::run, run);
        m_changes.set(vehicle, &published::Train::number,
                      run ? m_timetable.runs[*run].number : m_network.fleet[vehicle].name);
    }

    /// The vehicle's next event of one of the kinds, or null.
    template <typename... Kinds>
    [[nodiscard]] const Event* nextOf(VehicleId vehicle) const
    {
        const auto found = std::ranges::find_if(m_ahead, [&](const JournalEntry& each) {
            return ((holds_alternative<Kinds>(each.event) && std::get<Kinds>(each.event).vehicle == vehicle) || ...);
        });
        return found == m_ahead.end() ? nullptr : &found->event;
    }

    void take(const auto& /*other*/) {}
    void take(const event::EmergencyStop& stop) { m_changes.set(stop.vehicle, &published::Train::isInEmergency, true); }
    void take(const event::RouteLocked& locked) { lock(routeOf(locked), locked.vehicle); }
    void take(const event::Occupation& each) { occupy(each.circuit, each.vehicle, each.begins); }

    void take(const event::TripBegan& began)
    {
        showTrip(began.vehicle, began.run);
        m_changes.set(began.vehicle, &published::Train::hasWork, true);
        std::erase(m_circulations[began.vehicle], began.run);
    }

    void take(const event::LevelChanged& change)
    {
        if (change.speed > Speed()) {
            m_changes.set(change.vehicle, &published::Train::isInEmergency, false);
            takeShuntingRoute(change.vehicle);
            return;
        }
        // The journal does not tell when a trip ends. It has if the vehicle does not move again before the next.
        const Event* next = nextOf<event::LevelChanged, event::TripBegan>(change.vehicle);
        const bool isStoppedShort = nextOf<event::Halted, event::EmergencyStop>(change.vehicle) != nullptr;
        if (const auto* began = std::get_if<event::TripBegan>(next)) {
            showTrip(change.vehicle, began->run);
        } else if (next == nullptr && !isStoppedShort && m_circulations[change.vehicle].empty()) {
            m_changes.set(change.vehicle, &published::Train::hasWork, false);
        }
    }

    /// A vehicle takes its next run's number on arrival, even if the record ends before that run begins.
    void take(const event::CallReached& reached)
    {
        const Run& run = m_timetable.runs[reached.run];
        if (reached.call + 1 == run.calls.size() && !m_circulations[run.vehicle].empty() &&
            nextOf<event::LevelChanged, event::TripBegan>(run.vehicle) == nullptr) {
            showTrip(run.vehicle, m_circulations[run.vehicle].front());
        }
    }

    void take(const event::Finished& /*finished*/)
    {
        for (const VehicleId vehicle : state().vehicles()) {
            m_changes.set(vehicle, &published::Train::hasWork, false);
        }
    }

    void take(const event::Alarmed& alarm)
    {
        if (alarm.kind == "all_stopped") {
            take(command::StopAll{alarm.begins});
        }
    }

    void take(const event::LeverWorked& lever)
    {
        lever.isSet ? take(command::SetRoute{lever.start, lever.end}) : cancel(lever.start);
    }

    void take(const event::Commanded& commanded)
    {
        if (!commanded.refusal) {
            std::visit([this](const auto& each) { take(each); }, commanded.command);
        }
    }

    void take(const command::ReleaseRoute& release) { cancel(release.signal); }
    void take(const command::LockSwitch& each) { m_changes.set(each.toe, &published::Switch::isLockedByHand, each.on); }
    void take(const command::Restrict& each)
    {
        m_changes.set(each.circuit, &published::Circuit::restriction, each.speed);
    }
    void take(const command::SetThrottle& each)
    {
        m_changes.set(each.vehicle, &published::Train::throttle, each.speed);
    }
    void take(const command::CancelRoute& each) { cancel(each.signal); }

    void take(const command::SetRoute& wanted)
    {
        const auto routesFrom = [&](ElementId start) {
            return wanted.isShunting && m_infrastructure[start].is<Signal>()
                       ? searchShuntingRoutes(m_infrastructure, start)
                       : m_network.routes.from(start);
        };
        const auto arrives = [&](const Route& route) {
            return locate(PathView(route.path).subspan(1), wanted.to).has_value();
        };
        for (const RoutePtr& route : routesOnward(wanted.from, routesFrom, arrives)) {
            m_routes.lock(route, std::nullopt);
        }
    }

    void take(const command::ThrowSwitch& thrown)
    {
        const auto position = state().switches[thrown.toe].position.value_or(SwitchPosition::Straight);
        m_changes.set(thrown.toe, &published::Switch::position, opposite(position));
    }

    void take(const command::Block& block)
    {
        std::visit(Overloaded{
                       [&](CircuitId id) { m_changes.set(id, &published::Circuit::isBlocked, block.on); },
                       [&](ElementId id) {
                           m_infrastructure.isSwitch(id) ? m_changes.set(id, &published::Switch::isBlocked, block.on)
                                                         : m_changes.set(id, &published::Signal::isBlocked, block.on);
                       },
                   },
                   block.place);
    }

    void take(const command::Fail& fail)
    {
        m_infrastructure.isSwitch(fail.element)
            ? m_changes.set(fail.element, &published::Switch::isMadeToFail, fail.on)
            : m_changes.set(fail.element, &published::Signal::isMadeToFail, fail.on);
    }

    void take(const command::SetAutomatic& set)
    {
        std::visit(Overloaded{
                       [&](VehicleId id) { m_changes.set(id, &published::Train::isAutomatic, set.on); },
                       [&](StationId id) { m_changes.set(id, &published::Station::isAutomatic, set.on); },
                   },
                   set.scope);
    }

    void take(const command::SetShunting& shunting)
    {
        m_changes.set(shunting.vehicle, &published::Train::isShunting, shunting.on);
        m_changes.set(shunting.vehicle, &published::Train::throttle,
                      shunting.on ? std::optional(Speed()) : std::nullopt);
    }

    void take(const command::StopAll& stop)
    {
        m_changes.add(published::AllStopped{stop.on});
        for (const VehicleId vehicle : state().vehicles()) {
            m_changes.set(vehicle, &published::Train::isInEmergency, stop.on);
        }
    }

    /// The journal does not tell the ways between two signals apart, but the circuits that the train then enters do.
    [[nodiscard]] RoutePtr routeOf(const event::RouteLocked& locked) const
    {
        if (RoutePtr route = m_routes.setByHandFrom(locked.start); route && route->end == locked.end) {
            return route;
        }
        std::vector<RoutePtr> routes = m_network.routes.from(locked.start);
        std::erase_if(routes, [&](const RoutePtr& each) { return each->end != locked.end; });
        std::optional<CircuitId> last; // On the route.
        for (auto entry = m_ahead.begin(); entry != m_ahead.end() && routes.size() > 1; ++entry) {
            const auto* occupation = std::get_if<event::Occupation>(&entry->event);
            if (occupation == nullptr || occupation->vehicle != locked.vehicle || !occupation->begins) {
                continue;
            }
            const auto misses = [&](const RoutePtr& each) {
                const auto section = std::ranges::find(each->sections, occupation->circuit, &RouteSection::circuit);
                return section == each->sections.end() ||
                       (last && (section == each->sections.begin() || std::prev(section)->circuit != last));
            };
            if (!std::ranges::all_of(routes, misses)) {
                std::erase_if(routes, misses);
                last = occupation->circuit;
            } else if (last) {
                break;
            }
        }
        return routes.empty() ? nullptr : routes.front();
    }

    /// A train turns for a route that begins behind it.
    void lock(const RoutePtr& route, VehicleId vehicle)
    {
        Path path = state().routeLists[vehicle];
        if (!route || path.empty()) {
            return;
        }
        const Length head = headOf(vehicle);
        const Heading start = route->path.front().heading;
        if (path.back().heading != start) {
            m_routes.releaseAllOf(vehicle);
            path = reversed(path, 2 * head - m_network.fleet[vehicle].length);
            const auto signal = std::ranges::find(path, start, &PathPoint::heading);
            path = signal == path.end() ? Path{{start, head}} : Path(path.begin(), std::next(signal));
        }
        append(path, route->path);
        // A train that turns finds its signal within this.
        const Length kept = head - m_network.fleet[vehicle].length - 3000_m;
        const auto first = std::ranges::lower_bound(path.begin() + 1, path.end() - 1, kept, {}, &PathPoint::at);
        m_changes.add(RouteList{vehicle, Path(std::prev(first), path.end())});
        m_routes.lock(route, vehicle);
    }

    /// The journal does not tell when a shunting vehicle takes a route. It has once it moves.
    void takeShuntingRoute(VehicleId vehicle)
    {
        const Path& path = state().routeLists[vehicle];
        if (!state().trains[vehicle].isShunting || path.empty()) {
            return;
        }
        RoutePtr route = m_routes.setByHandFrom(path.back().heading.element);
        const bool setsOff = m_odometers.at(vehicle, state().now - 1ms).speed == Speed();
        for (auto point = path.rbegin(); point != path.rend() && !route && setsOff; ++point) {
            if (point->at < headOf(vehicle) && m_infrastructure.signalAt(point->heading.reversed()) != nullptr) {
                route = m_routes.setByHandFrom(point->heading.element);
            }
        }
        lock(route && route->isShunting ? route : nullptr, vehicle);
    }

    void cancel(ElementId signal)
    {
        if (const auto vehicle = m_routes.cancel(signal)) {
            const Path& path = state().routeLists[*vehicle];
            const auto end =
                std::ranges::find(path.rbegin(), path.rend() - 1, m_infrastructure.facing(signal), &PathPoint::heading);
            if (end != path.rend() - 1) {
                m_changes.add(RouteList{*vehicle, Path(path.begin(), end.base())});
            }
        }
    }

    void occupy(CircuitId circuit, VehicleId vehicle, bool begins)
    {
        using enum published::Circuit::Occupancy;
        begins ? void(m_occupied[vehicle].insert(circuit)) : void(m_occupied[vehicle].erase(circuit));
        begins ? m_routes.enter(circuit, vehicle) : m_routes.leave(circuit, vehicle);
        std::optional<VehicleId> occupant;
        for (const VehicleId each : m_occupied.ids()) {
            occupant = m_occupied[each].contains(circuit) ? each : occupant;
        }
        m_changes.set(circuit, &published::Circuit::occupancy, occupant ? Occupied : Vacant);
        m_changes.set(circuit, &published::Circuit::occupant, occupant);
    }

    /// Only the virtual lab tells which circuits a vehicle is in.
    void occupyByOdometer(VehicleId vehicle)
    {
        const Path& path = state().routeLists[vehicle];
        const Length head = headOf(vehicle);
        std::set<CircuitId> left = m_occupied[vehicle];
        for (std::size_t index = 0; index + 1 < path.size() && path[index].at < head; ++index) {
            const CircuitId circuit = m_infrastructure.circuitAhead(path[index].heading);
            if (path[index + 1].at > head - m_network.fleet[vehicle].length) {
                left.erase(circuit);
                if (!m_occupied[vehicle].contains(circuit)) {
                    occupy(circuit, vehicle, true);
                }
            }
        }
        std::ranges::for_each(left, [&](CircuitId circuit) { occupy(circuit, vehicle, false); });
    }

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const Timetable& m_timetable;
    const Itineraries& m_itineraries;
    std::span<const JournalEntry> m_ahead; ///< The entries after the one that is being taken.
    OdometerLog m_odometers;
    ChangeList m_changes;
    JournalledRoutes m_routes;
    Table<VehicleId, std::vector<RunId>> m_circulations; ///< The runs that have yet to begin.
    Table<VehicleId, std::set<CircuitId>> m_occupied;
    bool m_hasOccupation;
};

} // namespace

std::vector<StateChange> reconstructChanges(const Scenario& scenario, const Itineraries& itineraries, LabTime start,
                                            std::span<const JournalEntry> entries)
{
    return Reconstruction(scenario, itineraries, start, entries).run();
}

} // namespace raillab
