#pragma once

#include "raillab/model/trip.h"

namespace raillab {

/// Builds the network on which a timetable runs, with the outside if it has one.
using NetworkFor = std::function<std::shared_ptr<const Network>(const Timetable&)>;

/// For a layout that comes without a timetable: the first vehicle runs as far across it as can be, and back.
[[nodiscard]] Timetable sampleTimetable(const Infrastructure& infrastructure, const Fleet& fleet,
                                        const NetworkFor& networkFor);

} // namespace raillab
