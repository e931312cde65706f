#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/address_map.h"

namespace raillab {

/// What the hardware asks of an address map.
struct AddressRules {
    std::array<std::uint32_t, deviceKindNames.size()> highest;
    bool sharesAccessories; ///< A switch and a signal cannot have the same address.
    bool reportsSwitches;
    bool hasSpeedSteps;
};

/// Gives the devices what their rows say, and reports those that have none. Returns where each row is.
[[nodiscard]] std::vector<Place> readAddresses(const Source& source, std::vector<Device>& devices,
                                               Diagnostics& diagnostics);

/// Reports clashes, addresses out of range, missing throw times, and speed levels that a decoder has not.
void checkAddresses(const Network& network, std::span<const Device> devices, std::span<const Place> places,
                    const AddressRules& rules, Diagnostics& diagnostics);

[[nodiscard]] std::string writeAddresses(std::span<const Device> devices);

} // namespace raillab
