#pragma once

#include "raillab/diagram/schematic.h"
#include "raillab/state/lab_state.h"

namespace raillab {

/// How each piece of track is shown. Of a circuit with switches, only the way of its train or route is coloured.
class TrackLooks {
public:
    /// In the order in which they are drawn, and from thin to thick.
    enum Look : std::uint8_t { Unset, Vacant, InOverlap, TimeLocked, OnRoute, Occupied, Count };

    TrackLooks(const Infrastructure& infrastructure, const LabState& state);

    [[nodiscard]] Look of(const Stroke& stroke) const;

private:
    void followSwitches(CircuitId circuit, Heading entry);

    const Infrastructure& m_infrastructure;
    const LabState& m_state;
    std::map<CircuitId, std::set<SectionId>> m_ways; ///< Where it is known.
};

} // namespace raillab
