#pragma once

#include "raillab/core/result.h"
#include "raillab/model/address_map.h"

#include <filesystem>
#include <set>

namespace raillab {

/// The devices that commissioning has ticked off, in a file of JSON. One whose address has changed since is left out.
/// There are none if there is no file.
[[nodiscard]] Result<std::set<Device::Part>> readTestedDevices(const std::filesystem::path& file,
                                                               const AddressMap& map);
Result<> writeTestedDevices(const std::filesystem::path& file, const AddressMap& map,
                            const std::set<Device::Part>& tested);

} // namespace raillab
