#include "raillab/desk/track/track_looks.h"

namespace raillab {

TrackLooks::TrackLooks(const Infrastructure& infrastructure, const LabState& state)
    : m_infrastructure(infrastructure), m_state(state)
{
    for (const CircuitId id : infrastructure.circuits().ids()) {
        // What occupies a circuit unexpectedly may be anywhere in it.
        if (const published::Circuit& circuit = state.circuits[id];
            circuit.entry && (circuit.occupant || !circuit.isOccupied())) {
            followSwitches(id, *circuit.entry);
        }
    }
    for (const VehicleId vehicle : state.vehicles()) {
        for (const auto& [heading, at] : state.routeLists[vehicle]) {
            if (const CircuitId id = infrastructure.circuitAhead(heading); state.circuits[id].occupant == vehicle) {
                m_ways[id].insert(infrastructure[heading.element].section);
            }
        }
    }
}

/// As far as they are known to lie in one position.
void TrackLooks::followSwitches(CircuitId circuit, Heading entry)
{
    std::set<Heading> passed; // It bounds the walk on an oval.
    for (std::optional at = entry; at && m_infrastructure.circuitAhead(*at) == circuit && passed.insert(*at).second;) {
        m_ways[circuit].insert(m_infrastructure[at->element].section);
        const auto* leg = m_infrastructure.leavesSection(*at) ? m_infrastructure[at->element].as<SwitchLeg>() : nullptr;
        const auto way =
            m_infrastructure.isFacingSwitch(*at) ? m_state.switches[at->element].position : SwitchPosition::Straight;
        const bool isSet =
            way && (leg == nullptr || m_state.switches[leg->setting.toe].position == leg->setting.position);
        at = isSet ? m_infrastructure.next(*at, *way) : std::nullopt;
    }
}

TrackLooks::Look TrackLooks::of(const Stroke& stroke) const
{
    using Lock = published::Circuit::Lock;
    const published::Circuit& circuit = m_state.circuits[stroke.circuit];
    if (stroke.leg && m_state.switches[stroke.leg->toe].position != stroke.leg->position) {
        return Unset;
    }
    const auto liesOtherwise = [&](SwitchSetting each) {
        return m_state.switches[each.toe].position == opposite(each.position);
    };
    if (const auto way = m_ways.find(stroke.circuit);
        way != m_ways.end() &&
        (!way->second.contains(stroke.section) || std::ranges::any_of(stroke.needs, liesOtherwise))) {
        return Vacant;
    }
    return circuit.isOccupied()             ? Occupied
           : circuit.lock == Lock::None     ? Vacant
           : circuit.lock == Lock::TimeLock ? TimeLocked
           : circuit.lock == Lock::Overlap  ? InOverlap
                                            : OnRoute;
}

} // namespace raillab
