#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/line_requests.h"
#include "raillab/model/scenario.h"

#include <set>

namespace raillab {

/// A list of lines, as in config/lines.toml. `busy` vehicles have runs that are to be kept. Nothing if there is an
/// error.
[[nodiscard]] std::optional<LineRequests> readWishes(const Source& source, const Scenario& scenario,
                                                     std::set<VehicleId> busy, Diagnostics& diagnostics);

/// Adds the spare vehicles that the list's lines need, beyond those of the fleet that are not busy.
void addVehiclesForLines(const Source& source, const std::set<VehicleId>& busy, Fleet& fleet);

} // namespace raillab
