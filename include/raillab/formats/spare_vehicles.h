#pragma once

#include "raillab/formats/timetable_file.h"

namespace raillab {

// A vehicle with a name such as `RB spare 3` needs no entry in the trains file. It is a usual one of its class.

/// Adds those that the timetable names.
void addSpareVehicles(const ListedTimetable& listed, Fleet& fleet);

/// Adds so many of a class, by the lowest numbers that the fleet has not.
void addSpareVehicles(TrainClass trainClass, std::size_t count, Fleet& fleet);

} // namespace raillab
