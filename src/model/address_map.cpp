#include "raillab/model/address_map.h"

#include <algorithm>
#include <bit>
#include <set>

namespace raillab {
namespace {

std::size_t indexOf(Device::Part part)
{
    return std::visit([](auto id) { return id.index(); }, part);
}

} // namespace

std::string labelOf(const Network& network, Device::Part part)
{
    return std::visit(Overloaded{[&](VehicleId id) { return network.fleet[id].name; },
                                 [&](auto id) { return network.infrastructure.label(id); }},
                      part);
}

std::vector<Device> devicesOf(const Network& network, Detection detection)
{
    using Kind = Device::Kind;
    const Infrastructure& infrastructure = network.infrastructure;
    std::vector<Device> devices;
    std::set<std::pair<Kind, std::string>> names;
    const auto add = [&](Kind kind, Device::Part part, std::string name, std::uint32_t address) {
        name += names.emplace(kind, name).second ? "" : " #" + std::to_string(address);
        devices.push_back({kind, part, std::move(name), address});
    };
    std::uint32_t highest = 0;
    for (const ElementId id : infrastructure.elements().ids()) {
        const Element& element = infrastructure[id];
        const auto* counter = element.as<AxleCounter>();
        highest = std::max(highest, element.address);
        if (element.as<Switch>() != nullptr || element.as<Signal>() != nullptr) {
            add(element.as<Switch>() != nullptr ? Kind::Switch : Kind::Signal, id, infrastructure.label(id),
                element.address);
        } else if (counter != nullptr && (detection != Detection::Occupancy || !counter->delimitsCircuits)) {
            add(Kind::Detector, id, infrastructure.label(id), element.address);
        }
    }
    if (detection == Detection::Occupancy) {
        for (const CircuitId id : infrastructure.circuits().ids()) {
            add(Kind::Detector, id, infrastructure.label(id), ++highest);
        }
    }
    for (const VehicleId id : network.fleet.ids()) {
        add(Kind::Vehicle, id, network.fleet[id].name, network.fleet[id].address);
    }
    std::ranges::stable_sort(devices, {}, &Device::kind);
    return devices;
}

std::vector<Device> distantSignalsOf(const Infrastructure& infrastructure)
{
    std::vector<Device> devices;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (const Element& element = infrastructure[id]; element.is<DistantSignal>()) {
            // It may have the name of its main signal.
            const std::string name =
                infrastructure.label(id) + (element.name.empty() ? "" : " #" + std::to_string(element.address));
            devices.push_back(
                {.kind = Device::Kind::Signal, .part = id, .name = name + " distant", .isOptional = true});
        }
    }
    return devices;
}

AddressMap::AddressMap(std::vector<Device> devices)
    : m_devices(std::move(devices)), m_byAddress(std::bit_ceil(4 * m_devices.size() + 1), vacant)
{
    for (std::size_t index = 0; index < m_devices.size(); ++index) {
        const Device& device = m_devices[index];
        auto& byPart = m_byPart.at(device.part.index());
        byPart.resize(std::max(byPart.size(), indexOf(device.part) + 1));
        byPart[indexOf(device.part)] = index;
        m_byAddress[placeOf(device.kind, device.address)] = static_cast<std::uint32_t>(index);
    }
}

const Device& AddressMap::operator[](Device::Part part) const
{
    return m_devices[m_byPart.at(part.index())[indexOf(part)]];
}

const Device* AddressMap::find(Device::Kind kind, std::uint32_t address) const
{
    const std::uint32_t index = m_byAddress[placeOf(kind, address)];
    return index == vacant ? nullptr : &m_devices[index];
}

std::size_t AddressMap::placeOf(Device::Kind kind, std::uint32_t address) const
{
    constexpr std::uint64_t goldenRatio = 0x9E37'79B9'7F4A'7C15;
    for (std::size_t place = (address * goldenRatio) >> 32U;; ++place) {
        place &= m_byAddress.size() - 1;
        if (const std::uint32_t index = m_byAddress[place];
            index == vacant || (m_devices[index].address == address && m_devices[index].kind == kind)) {
            return place;
        }
    }
}

} // namespace raillab
