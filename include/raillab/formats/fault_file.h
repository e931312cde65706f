#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/fault_plan.h"

namespace raillab {

/// config/faults.toml describes it. `seed` counts if the file has none.
[[nodiscard]] FaultPlan readFaultFile(const Source& source, std::uint64_t seed, std::span<const Device> devices,
                                      InputFiles& files, Diagnostics& diagnostics);

} // namespace raillab
