#include "raillab/formats/tested_devices.h"

#include "raillab/formats/output_file.h"

#include <nlohmann/json.hpp>

#include <fstream>

namespace raillab {
namespace {

constexpr int testedDevicesVersion = 1;

nlohmann::json tickOf(const Device& device)
{
    return {{"kind", deviceKindNames.at(static_cast<std::size_t>(device.kind))},
            {"name", device.name},
            {"address", device.address},
            {"reversed", device.isReversed}};
}

} // namespace

Result<std::set<Device::Part>> readTestedDevices(const std::filesystem::path& file, const AddressMap& map)
{
    std::set<Device::Part> tested;
    if (std::error_code ignored; !exists(file, ignored)) {
        return tested;
    }
    auto stored = nlohmann::json::parse(std::ifstream(file), nullptr, false);
    if (!stored.is_object() || stored["version"] != testedDevicesVersion || !stored["tested"].is_array()) {
        return Refusal{"it is damaged, or from a later RailLab"};
    }
    const std::set<nlohmann::json> ticks(stored["tested"].begin(), stored["tested"].end());
    for (const Device& device : map.devices()) {
        if (ticks.contains(tickOf(device))) {
            tested.insert(device.part);
        }
    }
    return tested;
}

Result<> writeTestedDevices(const std::filesystem::path& file, const AddressMap& map,
                            const std::set<Device::Part>& tested)
{
    auto ticks = nlohmann::json::array();
    for (const Device::Part part : tested) {
        ticks.push_back(tickOf(map[part]));
    }
    return writeFile(file, nlohmann::json{{"version", testedDevicesVersion}, {"tested", ticks}}.dump(1));
}

} // namespace raillab
