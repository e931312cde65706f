#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/scenario.h"

namespace raillab {

/// Those whom the scenario's timetable would not take to their destination are left out, with a warning.
[[nodiscard]] std::vector<PassengerGroup> readPassengers(const Source& source, const Scenario& scenario,
                                                         Diagnostics& diagnostics);

} // namespace raillab
