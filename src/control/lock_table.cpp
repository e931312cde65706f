#include "raillab/control/lock_table.h"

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

std::optional<Obstacle> LockTable::obstacleTo(const Route& route, VehicleId vehicle) const
{
    const Applicant applicant{vehicle, route.approachSections > 0};
    for (std::size_t i = 0; i < route.sections.size(); ++i) {
        if (const auto obstacle = obstacleIn(route.sections[i], applicant, i < route.approachSections)) {
            return obstacle;
        }
    }
    for (const RouteSection& section : route.overlap) {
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
        if (lock && lock->entry == entry && lock->holder.vehicle != vehicle && lock->holder.use == Use::Route) {
            return Obstacle{Obstacle::Kind::OpposingDirection, circuit, lock->holder.vehicle};
        }
    }
    return std::nullopt;
}

std::optional<Obstacle> LockTable::obstacleIn(const RouteSection& section, Applicant applicant, bool isApproach) const
{
    auto obstacle = occupation(section.circuit);
    if (obstacle && isApproach && obstacle->holder == applicant.vehicle) {
        obstacle.reset();
    }
    if (const auto& lock = m_circuits[section.circuit]; !obstacle && lock && applicant.mustRespect(lock->holder)) {
        obstacle = {Obstacle::Kind::Locked, section.circuit, lock->holder.vehicle};
    }
    forEachElement(section, [&](ElementId element, State wanted) {
        obstacle = obstacle ? obstacle : obstacleAt(element, wanted, applicant);
    });
    for (const auto [toe, position] : section.flank.switches) {
        if (!obstacle && m_field.position(toe) != position) {
            obstacle = occupation(m_infrastructure.circuitAhead({toe, Direction::Up}));
        }
    }
    return obstacle;
}

std::optional<Obstacle> LockTable::obstacleAt(ElementId element, State wanted, Applicant applicant) const
{
    for (const Claim claim : m_claims[element]) {
        if ((claim.state != wanted || wanted == State::Clear) && applicant.mustRespect(claim.holder)) {
            return Obstacle{Obstacle::Kind::Locked, element, claim.holder.vehicle};
        }
    }
    return std::nullopt;
}

std::optional<Obstacle> LockTable::occupation(CircuitId circuit) const
{
    if (!m_field.isOccupied(circuit)) {
        return std::nullopt;
    }
    const auto& occupant = m_field.occupant(circuit);
    return Obstacle{Obstacle::Kind::Occupied, circuit, occupant ? std::optional(occupant->vehicle) : std::nullopt};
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

void LockTable::drop(ElementId element, Claim claim)
{
    m_claims[element].erase(std::ranges::find(m_claims[element], claim));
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
