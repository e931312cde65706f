#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/delays.h"
#include "raillab/model/infrastructure.h"

namespace raillab {

/// A table of minutes: `train`, `entry` and a column per station. Rows of `absentTrains` that the timetable lacks are
/// passed over. Without stations in the infrastructure, only the table's form is checked.
[[nodiscard]] Delays readDelays(const Source& source, const Infrastructure& infrastructure, const Timetable& timetable,
                                const std::vector<std::string>& absentTrains, Diagnostics& diagnostics);

[[nodiscard]] std::string writeDelays(const Delays& delays, const Infrastructure& infrastructure,
                                      const Timetable& timetable);

} // namespace raillab
