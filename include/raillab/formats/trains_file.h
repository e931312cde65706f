#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/infrastructure.h"
#include "raillab/model/vehicle.h"

namespace raillab {

/// Reads the trains XML and the tables that it names. A faulty vehicle is kept, so that its runs can be checked.
/// Initial signals are looked up only if the infrastructure has elements.
[[nodiscard]] Fleet readFleet(const Source& source, const Infrastructure& infrastructure, InputFiles& files,
                              Diagnostics& diagnostics);

/// `trains.xml`, and the tables that it names.
[[nodiscard]] std::vector<FileCopy> writeFleet(const Fleet& fleet, const Infrastructure& infrastructure);

/// Columns `level` and `speed`, in km/h. Levels at which the vehicle stands still are left out.
[[nodiscard]] std::optional<SpeedLevels> readSpeedLevels(const Source& source, Diagnostics& diagnostics);
[[nodiscard]] std::string writeSpeedLevels(std::span<const SpeedLevel> levels);

/// Columns `speed`, in km/h, and `acceleration`, in m/s². Empty after an error.
[[nodiscard]] std::vector<AccelerationBand> readAccelerationTable(const Source& source, Diagnostics& diagnostics);

} // namespace raillab
