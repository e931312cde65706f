#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/scenario.h"
#include "raillab/model/wishes.h"

#include <set>

namespace raillab {

/// A list of lines, as in config/lines.toml. `busy` vehicles have runs that are to be kept. Nothing if there is an
/// error.
[[nodiscard]] std::optional<Wishes> readWishes(const Source& source, const Scenario& scenario, std::set<VehicleId> busy,
                                               Faults& faults);

} // namespace raillab
