#pragma once

#include "raillab/editing/lab_files.h"
#include "raillab/model/vehicle.h"

namespace raillab {

/// The scenario's trains file in RailLab's own format, if it has one.
[[nodiscard]] std::optional<std::filesystem::path> ownTrainsFile(const LabFiles& files);

/// The vehicles of that file, with nothing but their names.
[[nodiscard]] Fleet listedFleet(const LabFiles& files);

/// The files in which a name stands for one of those vehicles: of the scenarios that share them, and the address maps.
[[nodiscard]] std::vector<std::filesystem::path> filesNamingVehicles(const LabFiles& files);

/// Whether it is a name such as `RB spare 3`, which needs no entry in the trains file.
[[nodiscard]] bool isSpareVehicle(const std::string& name);

} // namespace raillab
