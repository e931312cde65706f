#include "raillab/control/field/tracker.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

Tracker::Tracker(const Network& network, Scheduler& scheduler, FieldLevel& field, TrainControl& trains,
                 FaultAlarms& alarms)
    : m_network(network), m_infrastructure(network.infrastructure), m_scheduler(scheduler), m_setup(field.setup()),
      m_detection(field.detection()), m_trains(trains), m_alarms(alarms), m_followed(network.fleet.size()),
      m_counters(m_infrastructure.circuits().size())
{
    for (const ElementId id : m_infrastructure.elements().ids()) {
        for (const Direction direction : {Direction::Up, Direction::Down}) {
            if (m_infrastructure.delimitsCircuits(id)) {
                m_counters[m_infrastructure.circuitAhead({id, direction})].push_back(id);
            }
        }
    }
    for (const VehicleId vehicle : trains.vehicles()) {
        const Train& train = trains[vehicle];
        Odometer odometer(network.rules.speedTolerance, field.setup().lateness);
        odometer.reset(train.position(), scheduler.now());
        m_followed[vehicle] = Followed{.odometer = odometer, .seenAt = scheduler.now()};
        for (const AxleCount count :
             axleCounts(m_infrastructure, network.fleet[vehicle], {train.routeList().path(), train.position()}) |
                 std::views::reverse) {
            enter(vehicle, count.circuit);
        }
    }
}

void Tracker::circuitChanged(CircuitId circuit)
{
    m_doubtful.erase(circuit);
    if (m_detection.isKnown(circuit) && m_detection.isOccupied(circuit) && !m_detection.isEntered(circuit)) {
        m_doubtful[circuit] = m_scheduler.now();
    }
}

/// A vehicle that moves is followed by the detectors, whose reports may come after this.
void Tracker::seenElsewhere(VehicleId vehicle, CircuitId circuit)
{
    if (m_followed[vehicle] && m_trains[vehicle].isStanding() && m_scheduler.now() >= m_followed[vehicle]->steadyFrom &&
        !m_trains[vehicle].isUnder(Restraint::Astray)) {
        goAstray(vehicle, FaultAlarm::Kind::Misplaced, m_infrastructure.label(circuit));
    }
}

/// One that is not on the railway is none of ours.
void Tracker::takenAway(VehicleId vehicle)
{
    if (m_followed[vehicle]) {
        goAstray(vehicle, FaultAlarm::Kind::Handheld);
    }
}

void Tracker::levelChanged(VehicleId vehicle, Speed speed)
{
    Followed& followed = *m_followed[vehicle];
    followed.odometer.setSpeed(speed, m_scheduler.now());
    followed.steadyFrom = m_scheduler.now() + 2 * m_setup.lateness;
    if (speed == Speed() && !followed.emptiedEarly.empty()) { // No further axle will settle them.
        m_scheduler.at(m_scheduler.now(), [this, vehicle] { leaveBehind(vehicle); });
    }
}

void Tracker::pulse()
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        leaveBehind(vehicle);
        supervise(vehicle);
    }
    reviewCircuits();
}

void Tracker::blur(bool isKnown)
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        m_followed[vehicle]->odometer.blur(m_setup.linkTimeout + 2 * m_setup.lateness);
        if (!isKnown && !m_trains[vehicle].isStanding()) {
            goAstray(vehicle, FaultAlarm::Kind::Unlocated);
        }
    }
}

Outcome Tracker::execute(const command::ResetCircuit& command)
{
    const CircuitId circuit = command.circuit;
    const std::string name = m_infrastructure.label(circuit);
    if (const auto vehicle = m_detection.trainIn(circuit)) {
        return phrase("%1 may be in circuit %2", m_trains[*vehicle].number(), name);
    }
    if (!m_doubtful.contains(circuit) || !m_detection.isKnown(circuit)) {
        return phrase("circuit %1 has no fault that a reset could mend", name);
    }
    if (!m_detection.reset(circuit)) {
        return phrase("the detector of %1 says that it is occupied", name);
    }
    reviewCircuits();
    return Done{};
}

Outcome Tracker::execute(const command::PlaceVehicle& command)
{
    const VehicleId vehicle = command.vehicle;
    Train& train = m_trains[vehicle];
    if (!train.isStanding() || !m_followed[vehicle]->odometer.hasStopped(m_scheduler.now())) {
        return phrase("%1 must first stand", train.number());
    }
    train.relocate();
    Followed& followed = *m_followed[vehicle];
    followed.odometer.reset(train.position(), m_scheduler.now());
    followed.doubt = {};
    const auto counts = axleCounts(m_infrastructure, m_network.fleet[vehicle], train.berth());
    const auto before = std::exchange(followed.circuits, {});
    for (const AxleCount count : counts | std::views::reverse) {
        enter(vehicle, count.circuit);
        if (!m_setup.canAskDetectors) { // Its report may have been lost.
            m_detection.assume(count.circuit, true);
        }
    }
    for (const CircuitId circuit : before) {
        m_detection.setPresent(circuit, std::ranges::count(followed.circuits, circuit) > 0);
    }
    using enum FaultAlarm::Kind;
    for (const FaultAlarm::Kind kind : {Runaway, Overdue, Unlocated, Undetected, Handheld, Misplaced}) {
        m_alarms.set({kind, vehicle}, false);
    }
    train.resume(Restraint::Astray);
    return Done{};
}

Outcome Tracker::execute(const command::ConfirmTrack& /*command*/)
{
    if (const auto lost = m_alarms.open().find({FaultAlarm::Kind::BusLost}); lost != m_alarms.open().end()) {
        return lost->second.what;
    }
    if (m_setup.canAskDetectors || m_detection.unheard().empty()) {
        return phrase("no detector waits for that");
    }
    for (const Device::Part detector : std::set(m_detection.unheard())) {
        m_detection.assume(detector, holds_alternative<CircuitId>(detector) &&
                                         m_detection.isEntered(std::get<CircuitId>(detector)));
    }
    m_alarms.set({FaultAlarm::Kind::TrackUnknown}, false);
    return Done{};
}

void Tracker::axlePassed(Heading counter)
{
    if (explain(counter)) {
        if (m_detection.axlesIn(m_infrastructure.circuitAhead(counter.reversed())) <= 0) {
            leaveBehind(*m_trains.watcherOf(counter));
        }
        return;
    }
    suspectRunaway(counter);
    if (const CircuitId ahead = m_infrastructure.circuitAhead(counter);
        m_infrastructure.delimitsCircuits(counter.element) && !m_detection.isEntered(ahead)) {
        m_detection.disturb(ahead);
    }
}

/// A detector knows no direction, so it is whichever train is due at one of its ends.
void Tracker::detected(Device::Part detector, bool isOccupied)
{
    const auto* circuit = std::get_if<CircuitId>(&detector);
    if (const auto occupant = circuit != nullptr ? m_detection.trainIn(*circuit) : std::nullopt) {
        const VehicleId vehicle = *occupant;
        const Followed& followed = *m_followed[vehicle];
        // An early report that is taken back at once was a bounce, and the train has yet to pass the signal.
        if (!isOccupied && *circuit == followed.circuits.back() && m_scheduler.now() < followed.provisionalUntil) {
            goAstray(vehicle, FaultAlarm::Kind::Undetected);
        }
        leaveBehind(vehicle);
        return;
    }
    std::vector<Heading> entries;
    for (const ElementId id : circuit != nullptr ? m_counters[*circuit] : std::vector{std::get<ElementId>(detector)}) {
        for (const Heading entry : {Heading{id, Direction::Up}, Heading{id, Direction::Down}}) {
            const auto vehicle = m_trains.watcherOf(entry);
            const auto* due = vehicle ? m_trains[*vehicle].routeList().awaiting(entry) : nullptr;
            if ((circuit == nullptr || m_infrastructure.circuitAhead(entry) == *circuit) &&
                (due == nullptr || due->axles == 0)) {
                entries.push_back(entry);
            }
        }
    }
    if (isOccupied && std::ranges::none_of(entries, [this](Heading entry) { return explain(entry); })) {
        std::ranges::for_each(entries, [this](Heading entry) { suspectRunaway(entry); });
        if (circuit != nullptr) {
            m_detection.disturb(*circuit);
        }
    }
}

/// If it is the next that a train would come to.
void Tracker::suspectRunaway(Heading counter)
{
    const auto vehicle = m_trains.watcherOf(counter);
    if (!vehicle || m_alarms.open().contains({FaultAlarm::Kind::Runaway, *vehicle})) {
        return;
    }
    const RouteList& list = m_trains[*vehicle].routeList();
    const auto* due = list.awaiting(counter);
    if (due != nullptr ? due->point.at == list.nextCounter()
                       : list.nextCounter() == Length::unlimited() && list.overrunCounter() == counter) {
        if (due == nullptr && !m_setup.isFallible) { // Sound detectors leave no doubt about the cause.
            m_trains[*vehicle].emergencyStop(
                phrase("passed signal %1 at stop", m_infrastructure.label(list.end().element)), Restraint::Astray);
        }
        goAstray(*vehicle, FaultAlarm::Kind::Runaway);
        emit ranAway(m_alarms.open().at({FaultAlarm::Kind::Runaway, *vehicle}).what);
    }
}

bool Tracker::explain(Heading counter)
{
    const auto watcher = m_trains.watcherOf(counter);
    const auto* due = watcher ? m_trains[*watcher].routeList().awaiting(counter) : nullptr;
    if (due == nullptr) {
        return false;
    }
    const VehicleId vehicle = *watcher;
    Train& train = m_trains[vehicle];
    Followed& followed = *m_followed[vehicle];
    if (due->axles > 0) {
        train.axlePassed(*due);
        return true;
    }
    const Length place = due->point.at;
    const Length expected = followed.odometer.expected(m_scheduler.now());
    const bool wouldPassSignal =
        expected < place - 1_m && std::ranges::any_of(train.routeList().path(), [&](const PathPoint& point) {
            return point.at > expected && point.at < place && m_infrastructure.signalAt(point.heading) != nullptr;
        });
    if (train.isUnder(Restraint::Astray) || followed.odometer.isTooEarly(place, m_scheduler.now(), wouldPassSignal)) {
        return false;
    }
    emit headReported(vehicle, followed.odometer.hindmost(place, m_scheduler.now()), place);
    followed.provisionalUntil = wouldPassSignal ? m_scheduler.now() + m_setup.lateness : LabTime::min();
    std::vector<CircuitId> entered;
    std::for_each(train.routeList().counters().data(), std::next(due), [&](const RouteList::Counter& each) {
        if (each.axles == 0 && m_infrastructure.delimitsCircuits(each.point.heading.element)) {
            entered.push_back(m_infrastructure.circuitAhead(each.point.heading));
        }
    });
    const Odometer::Fix fix = followed.odometer.fix(place, m_scheduler.now());
    followed.doubt = fix.before;
    // The train is named before it acts on its new place, and is present only once it knows that place.
    std::ranges::for_each(entered, [&](CircuitId circuit) {
        m_detection.identify(circuit, {vehicle, train.number()});
    });
    train.axlePassed(*due, fix);
    std::ranges::for_each(entered, [&](CircuitId circuit) { enter(vehicle, circuit); });
    return true;
}

void Tracker::enter(VehicleId vehicle, CircuitId circuit)
{
    auto& circuits = m_followed[vehicle]->circuits;
    std::erase(circuits, circuit);
    circuits.push_back(circuit);
    if (const auto& occupant = m_detection.occupant(circuit); !occupant || occupant->vehicle != vehicle) {
        m_detection.identify(circuit, {vehicle, m_trains[vehicle].number()});
    }
    m_detection.setPresent(circuit, true);
}

/// A circuit is left once its detectors say so and the reckoning allows it, or once the reckoning leaves no doubt.
void Tracker::leaveBehind(VehicleId vehicle)
{
    Train& train = m_trains[vehicle];
    Followed& followed = *m_followed[vehicle];
    const Length length = m_network.fleet[vehicle].length;
    const Length slack = length * m_network.rules.speedTolerance + 2_m;
    const Length rear = train.position() - length - followed.doubt;
    const Length margin = train.isStanding() ? Length() : slack + train.speed() * toSeconds(m_setup.lateness);
    train.countOut(rear - slack - margin);
    for (std::size_t index = 0; index < followed.circuits.size();) {
        const CircuitId circuit = followed.circuits[index];
        const bool seemsVacant = m_detection.axlesIn(circuit) == 0;
        const bool isBelieved = seemsVacant && !followed.emptiedEarly.contains(circuit);
        const bool isCovered = train.routeList().covers(circuit, isBelieved ? rear + slack : rear - margin);
        if (isCovered && seemsVacant) {
            followed.emptiedEarly.insert(circuit);
        } else {
            followed.emptiedEarly.erase(circuit);
        }
        if (isCovered) {
            ++index;
        } else {
            std::erase(followed.circuits, circuit);
            m_detection.setPresent(circuit, false);
        }
    }
}

void Tracker::supervise(VehicleId vehicle)
{
    using enum FaultAlarm::Kind;
    Train& train = m_trains[vehicle];
    Followed& followed = *m_followed[vehicle];
    train.allowForDrift(std::max(followed.odometer.drift().value_or(m_network.rules.speedTolerance), 0.0));
    const RouteList& list = train.routeList();
    const LabTime now = m_scheduler.now();
    if (train.speed() > Speed() && train.position() >= list.nextCounter()) {
        query(std::ranges::find(list.counters(), list.nextCounter(), [](const auto& each) {
                  return each.point.at;
              })->point.heading);
        if (followed.odometer.isOverdue(list.nextCounter(), train.curve().back().at, now)) {
            goAstray(vehicle, Overdue);
        }
    }
    // The circuits at its two ends hold an axle each. One between them may be too short to.
    const auto isEmpty = [&](CircuitId circuit) {
        return m_detection.isKnown(circuit) && m_detection.axlesIn(circuit) <= 0;
    };
    const CircuitId doubted = isEmpty(followed.circuits.front()) ? followed.circuits.front() : followed.circuits.back();
    // After a report that came early it may have stopped short, in a circuit that it should have left.
    const bool mayBeShort = followed.doubt > Length() &&
                            !list.covers(followed.circuits.front(), train.position() - m_network.fleet[vehicle].length);
    if (!train.isStanding() || (!isEmpty(doubted) && !mayBeShort) || train.isUnder(Restraint::Astray)) {
        followed.seenAt = now;
    } else if (now - followed.seenAt > 4 * m_setup.lateness + 1s) {
        goAstray(vehicle, Undetected);
        if (std::ranges::all_of(followed.circuits, isEmpty)) { // Then it may be anywhere.
            emit ranAway(m_alarms.open().at({Undetected, vehicle}).what);
        }
    } else {
        queryAbout(doubted);
    }
    const double drift = followed.odometer.drift().value_or(0);
    const bool hasDrifted = m_alarms.open().contains({Drift, vehicle});
    if ((std::abs(drift) > m_network.rules.speedTolerance * (hasDrifted ? 0.5 : 1)) != hasDrifted) {
        m_alarms.set({Drift, vehicle}, !hasDrifted, {fmt::format("{:+.1f}", 100 * drift)});
    }
}

void Tracker::goAstray(VehicleId vehicle, FaultAlarm::Kind kind, const std::string& seenIn)
{
    Train& train = m_trains[vehicle];
    const PlaceOnModel place = placeOnModel(m_infrastructure, train.berth(), m_setup.scale);
    m_alarms.set({kind, vehicle}, true, {place.centimetres, place.before, seenIn});
    train.emergencyStop(m_alarms.open().at({kind, vehicle}).what, Restraint::Astray);
}

void Tracker::reviewCircuits()
{
    std::vector<Device::Part> unexplained;
    std::vector<Device::Part> miscounted;
    for (const auto& [circuit, since] : m_doubtful) {
        const bool isLasting = m_scheduler.now() - since > 4 * m_setup.lateness;
        if (m_detection.isDisturbed(circuit) || isLasting) {
            (m_detection.isDisturbed(circuit) ? unexplained : miscounted).emplace_back(circuit);
        }
        if (!isLasting || (m_scheduler.now() - since) % 5s < 250ms) {
            queryAbout(circuit);
        }
    }
    m_alarms.setAll(FaultAlarm::Kind::Unexplained, unexplained);
    m_alarms.setAll(FaultAlarm::Kind::Miscount, miscounted);
    // One circuit may bounce, but two in quick succession mean that something moves.
    const auto isFresh = [&](Device::Part each) {
        return m_scheduler.now() - m_doubtful.at(std::get<CircuitId>(each)) < 2s;
    };
    if (std::ranges::count_if(unexplained, isFresh) >= 2 && !m_alarms.isOpen(FaultAlarm::Kind::AllStopped)) {
        emit ranAway(
            m_alarms.open().at({FaultAlarm::Kind::Unexplained, *std::ranges::find_if(unexplained, isFresh)}).what);
    }
}

void Tracker::query(Heading counter)
{
    const bool isCircuit =
        m_setup.detection == Detection::Occupancy && m_infrastructure.delimitsCircuits(counter.element);
    m_detection.query(isCircuit ? Device::Part(m_infrastructure.circuitAhead(counter)) : counter.element);
}

void Tracker::queryAbout(CircuitId circuit)
{
    if (m_setup.detection == Detection::Occupancy) {
        m_detection.query(circuit);
    } else {
        std::ranges::for_each(m_counters[circuit], [&](ElementId counter) { m_detection.query(counter); });
    }
}

} // namespace raillab
