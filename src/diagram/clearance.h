#pragma once

#include "orientation.h"
#include "raillab/diagram/schematic.h"

namespace raillab {

/// New columns for the signals that another track or signal touches. Each slides along its own track, as little as it
/// must, and passes nothing else that is drawn there.
[[nodiscard]] std::map<ElementId, double> clearerPlacesOfSignals(const Infrastructure& infrastructure,
                                                                 const Schematic& schematic,
                                                                 const std::vector<SectionRow>& rows);

} // namespace raillab
