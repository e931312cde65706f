#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/scenario.h"

namespace raillab {

/// A table like a run's speeds.csv. Rows for a vehicle's empty moves, and for one of `absentTrains` that the timetable
/// lacks, are passed over. Without any runs, it only checks the table.
[[nodiscard]] SpeedTraces readTraces(const Source& source, const Timetable& timetable, const Fleet& fleet,
                                     const std::vector<std::string>& absentTrains, Diagnostics& diagnostics);

} // namespace raillab
