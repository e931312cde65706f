#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/disruption.h"

namespace raillab {

/// In order of their beginnings.
[[nodiscard]] std::vector<Disruption> readDisruptions(const Source& source, const Network& network,
                                                      const Timetable& timetable, Diagnostics& diagnostics);
[[nodiscard]] std::string writeDisruptions(std::span<const Disruption> disruptions);

} // namespace raillab
