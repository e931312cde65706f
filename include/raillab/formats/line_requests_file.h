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

} // namespace raillab
