#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/address_map.h"
#include "raillab/protocol/stations.h"

namespace raillab {

/// What the hardware asks of an address map.
struct AddressRules {
    std::array<std::uint32_t, deviceKindNames.size()> highest;
    bool sharesAccessories; ///< A switch and a signal cannot have the same address.
    bool reportsSwitches;
    bool hasSpeedSteps;
    /// Whose ranges hold in place of `highest`, if any.
    const StationKind* accessoryStation = nullptr;
    const StationKind* vehicleStation = nullptr;
};

/// Gives the devices what their rows say, and reports those that have none. Returns where each row is.
[[nodiscard]] std::vector<Place> readAddresses(const Source& source, std::vector<Device>& devices,
                                               Diagnostics& diagnostics);

/// The same, with detectors also in the station's own notation.
[[nodiscard]] std::vector<Place> readAddressesFor(const StationKind* station, const Source& source,
                                                  std::vector<Device>& devices, Diagnostics& diagnostics);

/// Reports clashes, addresses out of range, missing throw times, and speed levels that a decoder has not.
void checkAddresses(const Network& network, std::span<const Device> devices, std::span<const Place> places,
                    const AddressRules& rules, Diagnostics& diagnostics);

/// An optional device with the address 0 gets an empty cell. `aspects` and `functions` are added if a device has any.
[[nodiscard]] std::string writeAddresses(std::span<const Device> devices);
[[nodiscard]] std::string writeAddressesFor(const StationKind* station, std::span<const Device> devices);

/// @name A device's address, in the station's own notation if it has one
/// @{
[[nodiscard]] std::optional<std::uint32_t> parseAddressOf(const StationKind* station, Device::Kind kind,
                                                          std::string_view text);
[[nodiscard]] std::string addressTextOf(const StationKind* station, const Device& device);
/// @}

/// Writes the addresses of these devices into the user's map, and leaves all else in it as it stands.
Result<> saveAddresses(const std::filesystem::path& file, const StationKind* station, std::span<const Device> devices);

} // namespace raillab
