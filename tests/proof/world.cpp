#include "proof/world.h"

#include <boost/container_hash/hash.hpp>

#include <utility>

namespace raillab::proof {
namespace {

using Cleared = safety::Situation::Cleared;
using enum Irregularity::Kind;

template <typename Value>
void setMember(std::vector<Value>& sorted, const Value& value, bool isMember)
{
    std::erase(sorted, value);
    if (isMember) {
        sorted.insert(std::ranges::lower_bound(sorted, value), value);
    }
}

} // namespace

World::World(const Network& network, const std::vector<ElementId>& starts, Bounds bounds)
    : m_infrastructure(&network.infrastructure), m_bounds(bounds),
      m_interlocking(network.infrastructure, starts.size()), m_situation(network.infrastructure)
{
    const Infrastructure& infrastructure = network.infrastructure;
    for (const ElementId signal : starts) {
        const VehicleId vehicle = m_drivers.add({});
        m_situation.trains.push_back({vehicle, berthBefore(infrastructure, signal).value()});
        m_situation.circuits[infrastructure.circuitAhead(pathOf(vehicle).front().heading)].train = vehicle;
    }
    for (const CircuitId id : infrastructure.circuits().ids()) {
        reportCircuit(id);
    }
    for (const ElementId id : infrastructure.elements().ids()) {
        if (infrastructure[id].is<Switch>()) {
            reportSwitch(id);
        } else if (infrastructure[id].is<Signal>()) {
            reportSignal(id);
        }
    }
    m_outputs.clear();
}

bool World::allows(const Move& move) const
{
    return std::visit([this](const auto& each) { return isPossible(each); }, move);
}

safety::Breach World::make(const Move& move)
{
    std::visit([this](const auto& each) { happen(each); }, move);
    for (std::size_t next = 0; next < m_outputs.size(); ++next) { // NOLINT(modernize-loop-convert): it grows.
        obey(interlocking::Output(m_outputs[next]));
    }
    for (const ElementId signal : m_justCleared) {
        if (!m_breach && m_situation.elements[signal].cleared != Cleared::No) {
            m_breach = safety::breachByClearing(*m_infrastructure, m_situation, signal);
        }
    }
    m_outputs.clear();
    m_justCleared.clear();
    // To forget this can only let more trains pass, and it spares the search most of its states.
    std::erase_if(m_withheld, [&](ElementId signal) {
        return m_situation.elements[signal].cleared == Cleared::No &&
               std::ranges::count(m_interlocking.locks().on(signal), RouteClaim::State::Proceed,
                                  &LockTable::ElementLock::state) == 0;
    });
    for (const VehicleId vehicle : m_drivers.ids()) {
        followSignals(vehicle);
    }
    return std::exchange(m_breach, std::nullopt);
}

bool World::isWithinBounds() const
{
    return interventions() <= m_bounds.interventions && irregularities() <= m_bounds.irregularities;
}

std::size_t World::hash() const
{
    std::size_t hash = hashOf(m_interlocking);
    const auto mix = [&](auto... values) { (boost::hash_combine(hash, values), ...); };
    // The rest of the situation follows from these and the irregularities.
    for (const auto& circuit : m_situation.circuits) {
        mix(circuit.train ? circuit.train->index() + 1 : 0);
    }
    for (const ElementId id : m_situation.elements.ids()) {
        const auto& element = m_situation.elements[id];
        if (element.commanded != SwitchPosition::Straight || element.isMoving || element.cleared != Cleared::No) {
            mix(id.index(), element.commanded, element.isMoving, element.cleared);
        }
    }
    for (const auto& [vehicle, path, needsOverlap] : m_situation.trains) {
        const auto& [head, isMoving, isShunting, hasOverrun] = m_drivers[vehicle];
        mix(path.size(), needsOverlap, head, isMoving, isShunting, hasOverrun);
        for (const PathPoint& point : path) {
            mix(point.heading.element.index());
        }
    }
    for (const auto* elements : {&m_withheld, &m_thrownByHand}) {
        mix(elements->size());
        std::ranges::for_each(*elements, [&](ElementId id) { mix(id.index()); });
    }
    for (const auto& [kind, place] : m_irregularities) {
        mix(kind, place.index(), std::visit([](auto id) { return id.index(); }, place));
    }
    return hash;
}

// What can happen. Where the interlocking relies on others, it is said here.

bool World::isPossible(const interlocking::Input& input) const
{
    using namespace interlocking;
    const bool isAsked =
        std::visit(Overloaded{
                       [&](const SetRoute& command) { return isPossible(command); },
                       [&](const EndShunting& command) {
                           return m_drivers[command.vehicle].isShunting && standsOnPlainTrack(command.vehicle);
                       },
                       // A time lock may run out at any moment. An overlap's time suffices for the train to stop.
                       [&](const TimeOut& timeOut) {
                           const auto* train = std::get_if<VehicleId>(&timeOut.holder);
                           return m_interlocking.routes().contains(timeOut.holder) &&
                                  (train == nullptr || !m_drivers[*train].isMoving);
                       },
                       [](const auto& /*other*/) { return true; },
                   },
                   input);
    return isAsked && !m_interlocking.check(input);
}

/// A train asks for a route from the next signal that stops it, or from the one behind it if it is to turn. It takes a
/// shunting route only if that is set by hand, and then takes no other kind until its shunting is ended.
bool World::isPossible(const interlocking::SetRoute& command) const
{
    const Route& route = *command.route;
    const Driver& driver = m_drivers[command.vehicle];
    const Path& path = pathOf(command.vehicle);
    if (driver.hasOverrun || (driver.isShunting && !route.isShunting)) {
        return false;
    }
    const auto standsWithItsBackToIt = [&] {
        return driver.head == 0 && m_situation.circuits[route.sections.front().circuit].train == command.vehicle &&
               std::ranges::count(path, m_infrastructure->facing(route.start).reversed(), &PathPoint::heading) > 0;
    };
    if (route.approachSections > 0 ? !standsWithItsBackToIt()
                                   : path[limitOf(command.vehicle)].heading.element != route.start) {
        return false;
    }
    const RoutePtr byHand = m_interlocking.setByHandFrom(route.start);
    return !route.isShunting ||
           (byHand && byHand->isShunting && sameWay(*byHand, route) && (driver.isShunting || !driver.isMoving));
}

bool World::isPossible(const TrainMove& move) const
{
    const Driver& driver = m_drivers[move.vehicle];
    const Path& path = pathOf(move.vehicle);
    switch (move.kind) {
    case TrainMove::Kind::Start:
        return !driver.isMoving && !driver.hasOverrun;
    case TrainMove::Kind::Halt:
        return driver.isMoving;
    case TrainMove::Kind::LeaveCircuit:
        return driver.isMoving && driver.head > 0 &&
               !isActive(TrainUndetected, m_infrastructure->circuitAhead(path[driver.head].heading));
    case TrainMove::Kind::EnterCircuit:
        break;
    }
    // No interlocking can save a train from a lever that is pulled before it. Train control stops it.
    const auto isMovedByLever = [&](const PathPoint& point) {
        return isActive(SwitchMovedByLever, point.heading.element);
    };
    return driver.isMoving && driver.head == 0 && nextCounterOf(move.vehicle) < path.size() &&
           std::ranges::none_of(path, isMovedByLever);
}

bool World::isPossible(const SwitchArrives& move) const
{
    return m_situation.elements[move.toe].isMoving && !isActive(SwitchUndetected, move.toe);
}

bool World::isPossible(const Irregularity& irregularity) const
{
    const auto& [kind, place] = irregularity;
    if (!isActive(kind, place) && irregularities() >= m_bounds.irregularities) {
        return false;
    }
    if (kind == SwitchMovedByLever) {
        const ElementId toe = std::get<ElementId>(place);
        return !m_situation.elements[toe].isMoving &&
               !m_situation.circuits[m_infrastructure->circuitAhead({toe, Direction::Up})].train;
    }
    if (kind == TrainUndetected && !isActive(kind, place)) {
        const CircuitId circuit = std::get<CircuitId>(place);
        const auto train = m_situation.circuits[circuit].train;
        return train && !m_drivers[*train].hasOverrun && m_drivers[*train].head > 0 &&
               m_infrastructure->circuitAhead(pathOf(*train)[m_drivers[*train].head].heading) == circuit;
    }
    return true;
}

std::size_t World::irregularities() const
{
    return m_irregularities.size() + static_cast<std::size_t>(std::ranges::count(m_drivers, true, &Driver::hasOverrun));
}

std::size_t World::interventions() const
{
    const auto routes = std::ranges::count_if(
        m_interlocking.routes(), [](const auto& each) { return std::holds_alternative<ElementId>(each.first); });
    return m_thrownByHand.size() +
           static_cast<std::size_t>(routes + std::ranges::count(m_drivers, true, &Driver::isShunting));
}

bool World::isActive(Irregularity::Kind kind, TrackPlace place) const
{
    return std::ranges::count(m_irregularities, Irregularity{kind, place}) > 0;
}

bool World::mayPass(ElementId signal) const
{
    return m_situation.elements[signal].cleared != Cleared::No && !std::ranges::binary_search(m_withheld, signal);
}

std::size_t World::limitOf(VehicleId vehicle) const
{
    const Path& path = pathOf(vehicle);
    std::size_t limit = m_drivers[vehicle].head;
    while (limit + 1 < path.size() &&
           (m_infrastructure->signalAt(path[limit].heading) == nullptr || mayPass(path[limit].heading.element))) {
        ++limit;
    }
    return limit;
}

std::size_t World::nextCounterOf(VehicleId vehicle) const
{
    const Path& path = pathOf(vehicle);
    std::size_t next = m_drivers[vehicle].head + 1;
    while (next < path.size() && !m_infrastructure->delimitsCircuits(path[next].heading.element)) {
        ++next;
    }
    return next;
}

/// In one circuit without a switch, which it cannot leave without passing a signal.
bool World::standsOnPlainTrack(VehicleId vehicle) const
{
    const Path& path = pathOf(vehicle);
    const PathView circuit = PathView(path).first(std::min(nextCounterOf(vehicle), path.size()));
    const auto isSignal = [&](const PathPoint& point) { return m_infrastructure->signalAt(point.heading) != nullptr; };
    return m_drivers[vehicle].head == 0 && !m_drivers[vehicle].hasOverrun &&
           switchesOn(*m_infrastructure, circuit).empty() &&
           (circuit.size() == path.size() || std::ranges::any_of(circuit, isSignal));
}

// What then happens.

void World::happen(const interlocking::Input& input)
{
    if (const auto* command = std::get_if<interlocking::SetRoute>(&input)) {
        const Route& route = *command->route;
        m_drivers[command->vehicle].isShunting = route.isShunting;
        if (route.approachSections > 0) {
            m_situation.trains[command->vehicle.index()].path = berthBefore(*m_infrastructure, route.start).value();
        }
    } else if (const auto* end = std::get_if<interlocking::EndShunting>(&input)) {
        m_drivers[end->vehicle].isShunting = false;
    } else if (const auto* byHand = std::get_if<interlocking::ThrowByHand>(&input);
               byHand != nullptr && m_situation.elements[byHand->toe].detected) {
        setMember(m_thrownByHand, byHand->toe, true);
    }
    tell(input);
}

void World::happen(const TrainMove& move)
{
    Driver& driver = m_drivers[move.vehicle];
    Path& path = m_situation.trains[move.vehicle.index()].path;
    if (move.kind == TrainMove::Kind::Start || move.kind == TrainMove::Kind::Halt) {
        driver.isMoving = move.kind == TrainMove::Kind::Start;
        tell(interlocking::TrainReport{move.vehicle, !driver.isMoving});
    } else if (move.kind == TrainMove::Kind::EnterCircuit) {
        const std::size_t counter = nextCounterOf(move.vehicle);
        driver.hasOverrun = driver.hasOverrun || limitOf(move.vehicle) < counter;
        driver.head = counter;
        const CircuitId circuit = m_infrastructure->circuitAhead(path[counter].heading);
        m_situation.circuits[circuit].train = move.vehicle;
        reportCircuit(circuit);
    } else {
        const CircuitId circuit = m_infrastructure->circuitAhead(path.front().heading);
        path.erase(path.begin(), path.begin() + static_cast<std::ptrdiff_t>(std::exchange(driver.head, 0)));
        m_situation.circuits[circuit].train.reset();
        reportCircuit(circuit);
    }
}

void World::happen(const SwitchArrives& move)
{
    m_situation.elements[move.toe].isMoving = false;
    setMember(m_thrownByHand, move.toe, false);
    reportSwitch(move.toe);
}

void World::happen(const Irregularity& irregularity)
{
    const auto& [kind, place] = irregularity;
    const bool begins = !isActive(kind, place);
    setMember(m_irregularities, irregularity, begins);
    const auto* element = std::get_if<ElementId>(&place);
    if (kind == Blocked || kind == LockedByHand) {
        if (element != nullptr) {
            m_situation.elements[*element].isSecured = isActive(Blocked, place) || isActive(LockedByHand, place);
        }
        kind == Blocked ? tell(interlocking::Block{place, begins}) : tell(interlocking::LockByHand{*element, begins});
    } else if (element == nullptr) {
        reportCircuit(std::get<CircuitId>(place));
    } else {
        kind == SignalClearedByLever ? reportSignal(*element) : reportSwitch(*element);
    }
}

void World::tell(const interlocking::Input& input)
{
    std::ignore = m_interlocking.step(input, m_outputs); // Nothing is told that it refuses.
}

void World::obey(const interlocking::Output& output)
{
    using namespace interlocking;
    std::visit(Overloaded{
                   [&](const ThrowSwitch& command) { throwSwitch(command.setting); },
                   [&](const ShowAspect& command) {
                       const auto state = m_interlocking.routeAt(command.signal);
                       const Cleared cleared = command.kind == ShowAspect::Kind::Stop ? Cleared::No
                                               : state && state->route->isShunting    ? Cleared::ForShunting
                                                                                      : Cleared::ForTrain;
                       if (std::exchange(m_situation.elements[command.signal].cleared, cleared) == Cleared::No) {
                           m_justCleared.push_back(command.signal);
                       }
                       reportSignal(command.signal);
                   },
                   [&](const Withhold& command) { setMember(m_withheld, command.signal, command.on); },
                   [](const auto& /*other*/) {},
               },
               output);
}

void World::throwSwitch(SwitchSetting setting)
{
    auto& state = m_situation.elements[setting.toe];
    const bool moves = state.detected != setting.position && (!state.isMoving || state.commanded != setting.position);
    if (moves && !m_breach) {
        m_breach = safety::breachByThrowing(*m_infrastructure, m_situation, setting.toe);
    }
    state.commanded = setting.position;
    state.isMoving = state.isMoving || moves;
    setMember(m_irregularities, {SwitchMovedByLever, setting.toe}, false);
    if (moves) {
        state.detected.reset(); // It reports nothing until it arrives.
    }
}

void World::reportCircuit(CircuitId circuit)
{
    auto& state = m_situation.circuits[circuit];
    const auto train = isActive(TrainUndetected, circuit) ? std::nullopt : state.train;
    state.isOccupied = train || isActive(FalseOccupation, circuit);
    tell(interlocking::CircuitReport{circuit, state.isOccupied, train});
}

void World::reportSwitch(ElementId toe)
{
    auto& state = m_situation.elements[toe];
    const bool isUndetected = isActive(SwitchUndetected, toe);
    state.detected = isActive(SwitchMovedByLever, toe) ? opposite(state.commanded) : state.commanded;
    if (isUndetected || state.isMoving) {
        state.detected.reset();
    }
    tell(interlocking::SwitchReport{toe, state.detected, isUndetected});
}

void World::reportSignal(ElementId signal)
{
    auto& state = m_situation.elements[signal];
    state.showsProceed = state.cleared != Cleared::No || isActive(SignalClearedByLever, signal);
    tell(interlocking::SignalReport{signal, !state.showsProceed});
}

/// Brings the end of the train's path into line with the signals.
void World::followSignals(VehicleId vehicle)
{
    const Driver& driver = m_drivers[vehicle];
    auto& [id, path, needsOverlap] = m_situation.trains[vehicle.index()];
    if (driver.hasOverrun) {
        if (!driver.isMoving) {
            path.clear();
            m_drivers[vehicle].head = 0;
            needsOverlap = false;
        }
        return;
    }
    const auto positions = [&](ElementId toe) { return m_situation.elements[toe].commanded; };
    while (limitOf(vehicle) + 1 == path.size() && m_infrastructure->signalAt(path.back().heading) != nullptr &&
           mayPass(path.back().heading.element)) {
        const ElementId signal = path.back().heading.element;
        needsOverlap = m_situation.elements[signal].cleared == Cleared::ForTrain;
        append(path, safety::pathFrom(*m_infrastructure, signal, true, positions));
    }
    if (!driver.isMoving) {
        path.resize(limitOf(vehicle) + 1);
        needsOverlap = needsOverlap && nextCounterOf(vehicle) < path.size();
    }
}

} // namespace raillab::proof
