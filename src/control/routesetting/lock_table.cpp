#include "raillab/control/routesetting/lock_table.h"

#include <algorithm>

namespace raillab {

LockTable::LockTable(const Infrastructure& infrastructure, const FieldLevel& field)
    : m_infrastructure(infrastructure), m_field(field), m_circuits(infrastructure.circuits().size()),
      m_claims(infrastructure.elements().size())
{
}

template <typename Action>
void LockTable::forEachElement(const RouteSection& section, Action action)
{
    for (const auto* settings : {&section.switches, &section.flank.switches}) {
        for (const auto [toe, position] : *settings) {
            action(toe, position == SwitchPosition::Straight ? State::Straight : State::Diverging);
        }
    }
    for (const ElementId signal : section.flank.signalsAtStop) {
        action(signal, State::Stop);
    }
}

bool LockTable::mustRespect(const Applicant& applicant, Holder holder)
{
    const bool isOwn = holder.vehicle == applicant.vehicle;
    const bool leadsHere = holder.use == Use::Overlap && (isOwn || holder.vehicle == applicant.predecessor);
    return !leadsHere && holder.vehicle != applicant.replaced && !(isOwn && applicant.replacesAll);
}

std::optional<Obstacle> LockTable::obstacleTo(const Route& route, const Applicant& applicant) const
{
    for (std::size_t i = 0; i < route.sections.size(); ++i) {
        if (const auto obstacle = obstacleIn(route.sections[i], applicant, i < route.approachSections)) {
            return obstacle;
        }
    }
    for (const RouteSection& section : applicant.needsOverlap ? route.overlap : std::span<const RouteSection>()) {
        if (const auto obstacle = obstacleIn(section, applicant, false)) {
            return obstacle;
        }
    }
    for (const RouteSignal& each : route.clearedSignals) {
        if (const auto obstacle = obstacleAt(each.signal, State::Clear, applicant)) {
            return obstacle;
        }
    }
    for (const Heading entry : route.opposingEntries) {
        const CircuitId circuit = m_infrastructure.circuitAhead(entry);
        const auto& lock = m_circuits[circuit];
        if (lock && lock->entry == entry && lock->holder.vehicle != applicant.vehicle &&
            lock->holder.use == Use::Route) {
            return Obstacle{Obstacle::Kind::OpposingDirection, circuit, lock->holder.vehicle};
        }
    }
    return std::nullopt;
}

std::optional<Obstacle> LockTable::obstacleToThrowing(ElementId toe) const
{
    if (isHeld(toe)) {
        return Obstacle{Obstacle::Kind::Locked, toe, m_claims[toe].front().holder.vehicle};
    }
    const auto obstacle = immobility(toe);
    return obstacle ? obstacle : occupation(m_infrastructure.circuitAhead({toe, Direction::Up}));
}

std::optional<Obstacle> LockTable::obstacleIn(const RouteSection& section, const Applicant& applicant,
                                              bool isApproach) const
{
    auto obstacle = occupation(section.circuit);
    if (obstacle && isApproach && obstacle->holder == applicant.vehicle) {
        obstacle.reset();
    }
    if (const auto& lock = m_circuits[section.circuit]; !obstacle && lock && mustRespect(applicant, lock->holder)) {
        obstacle = {Obstacle::Kind::Locked, section.circuit, lock->holder.vehicle};
    }
    if (!obstacle && !isApproach && isBlocked(section.circuit)) {
        obstacle = {Obstacle::Kind::Blocked, section.circuit, {}};
    }
    forEachElement(section, [&](ElementId element, State wanted) {
        obstacle = obstacle ? obstacle : obstacleAt(element, wanted, applicant);
    });
    for (const auto [toe, position] : section.switches) {
        if (!obstacle && (isBlocked(toe) || m_field.position(toe) != position)) {
            obstacle = immobility(toe);
        }
    }
    for (const auto [toe, position] : section.flank.switches) {
        if (!obstacle && m_field.position(toe) != position) {
            obstacle = immobility(toe);
            obstacle = obstacle ? obstacle : occupation(m_infrastructure.circuitAhead({toe, Direction::Up}));
        }
    }
    return obstacle;
}

std::optional<Obstacle> LockTable::obstacleAt(ElementId element, State wanted, const Applicant& applicant) const
{
    if (wanted == State::Clear && isBlocked(element)) {
        return Obstacle{Obstacle::Kind::Blocked, element, {}};
    }
    for (const Claim claim : m_claims[element]) {
        if ((claim.state != wanted || wanted == State::Clear) && mustRespect(applicant, claim.holder)) {
            return Obstacle{Obstacle::Kind::Locked, element, claim.holder.vehicle};
        }
    }
    return std::nullopt;
}

std::optional<Obstacle> LockTable::immobility(ElementId toe) const
{
    using enum Obstacle::Kind;
    if (!isBlocked(toe) && !m_field.hasFailed(toe) && !isLockedByHand(toe)) {
        return std::nullopt;
    }
    return Obstacle{isBlocked(toe) ? Blocked : m_field.hasFailed(toe) ? Failed : LockedByHand, toe, {}};
}

std::optional<Obstacle> LockTable::occupation(CircuitId circuit) const
{
    if (!m_field.isOccupied(circuit)) {
        return std::nullopt;
    }
    const auto& occupant = m_field.occupant(circuit);
    return Obstacle{Obstacle::Kind::Occupied, circuit,
                    occupant && m_field.isEntered(circuit) ? std::optional(occupant->vehicle) : std::nullopt};
}

void LockTable::lock(const RouteSection& section, VehicleId vehicle, Use use)
{
    m_circuits[section.circuit] = {{vehicle, use}, section.entry};
    forEachElement(section, [&](ElementId id, State state) { m_claims[id].push_back({{vehicle, use}, state}); });
}

void LockTable::unlock(const RouteSection& section, VehicleId vehicle, Use use)
{
    m_circuits[section.circuit].reset();
    forEachElement(section, [&](ElementId id, State state) { drop(id, {{vehicle, use}, state}); });
}

void LockTable::lockClear(ElementId signal, VehicleId vehicle)
{
    m_claims[signal].push_back({{vehicle, Use::Route}, State::Clear});
}

void LockTable::unlockClear(ElementId signal, VehicleId vehicle)
{
    drop(signal, {{vehicle, Use::Route}, State::Clear});
}

void LockTable::block(Place place, bool isBlocked)
{
    m_blocked.erase(place);
    if (isBlocked) {
        m_blocked.insert(place);
    }
}

void LockTable::lockByHand(ElementId toe, bool isLocked)
{
    m_lockedByHand.erase(toe);
    if (isLocked) {
        m_lockedByHand.insert(toe);
    }
}

void LockTable::drop(ElementId element, Claim claim)
{
    m_claims[element].erase(std::ranges::find(m_claims[element], claim));
}

std::optional<SwitchPosition> LockTable::lockedPosition(ElementId toe) const
{
    if (!isHeld(toe)) {
        return std::nullopt;
    }
    return m_claims[toe].front().state == State::Straight ? SwitchPosition::Straight : SwitchPosition::Diverging;
}

std::optional<VehicleId> LockTable::holder(CircuitId circuit) const
{
    const auto& lock = m_circuits[circuit];
    return lock ? std::optional(lock->holder.vehicle) : std::nullopt;
}

std::vector<VehicleId> LockTable::holders(ElementId element) const
{
    std::vector<VehicleId> vehicles;
    for (const Claim claim : m_claims[element]) {
        vehicles.push_back(claim.holder.vehicle);
    }
    return vehicles;
}

} // namespace raillab
