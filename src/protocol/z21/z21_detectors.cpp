#include "raillab/core/text.h"
#include "z21_records.h"

#include <fmt/format.h>

namespace raillab {
namespace z21 {
namespace {

constexpr unsigned occupancyType = 0x01;
constexpr unsigned vehicleEntersType = 0x02;
constexpr unsigned firstRailComType = 0x11;
constexpr unsigned lastRailComType = 0x1F;
constexpr unsigned vehicleBits = 0x3FFF;
constexpr unsigned inputsOfModule = 8;

unsigned wordAt(const Bytes& bytes, std::size_t index)
{
    return bytes[index] | bytes[index + 1] << 8U;
}

std::vector<CanFrame> detectorRecord(std::uint32_t detector, unsigned canType, unsigned canValue,
                                     const Bytes& ofLocoNet)
{
    if (detector > Z21Profile::canBase) {
        const unsigned module = (detector - Z21Profile::canBase) / 10;
        const unsigned port = (detector - Z21Profile::canBase) % 10 - 1;
        return {recordOf(canHeader, {0x01, 0xD0, module, module >> 8U, port, canType, canValue, canValue >> 8U, 0, 0})};
    }
    if (detector < Z21Profile::locoNetBase) {
        return {};
    }
    const unsigned input = detector - Z21Profile::locoNetBase;
    Bytes bytes = ofLocoNet;
    bytes.insert(bytes.begin() + 1, {input, input >> 8U});
    return {recordOf(locoNetHeader, bytes)};
}

std::vector<FieldMessage> decodeCan(const Bytes& bytes)
{
    // 0x0000 and 0x0100 are vacant, with and without power. All else is occupied, if only by an overload.
    constexpr unsigned occupiedBit = 0x1000;
    const std::uint32_t detector = Z21Profile::canBase + 10 * wordAt(bytes, 2) + bytes[4] + 1;
    if (bytes[5] == occupancyType) {
        return {field::Occupancy{detector, (wordAt(bytes, 6) & occupiedBit) != 0}};
    }
    std::vector<FieldMessage> seen;
    for (std::size_t index = 6; bytes[5] >= firstRailComType && bytes[5] <= lastRailComType && index < bytes.size() &&
                                (wordAt(bytes, index) & vehicleBits) != 0;
         index += 2) {
        seen.emplace_back(field::VehicleSeen{detector, static_cast<std::uint16_t>(wordAt(bytes, index) & vehicleBits)});
    }
    return seen;
}

} // namespace

std::vector<CanFrame> pollsFor(std::uint32_t detector)
{
    if (detector > Z21Profile::canBase) {
        return {recordOf(canHeader, {0x00, 0x00, 0xD0})};
    }
    if (detector >= Z21Profile::locoNetBase) { // Uhlenbrock's detectors have a poll of their own.
        return {recordOf(locoNetHeader, {0x80, 0x00, 0x00}), recordOf(locoNetHeader, {0x81, 0xF8, 0x03})};
    }
    return {recordOf(rBusPoll, {detector > inputsOfGroup ? 1U : 0U})};
}

std::vector<CanFrame> reportOf(const field::Occupancy& occupancy)
{
    return detectorRecord(occupancy.detector, occupancyType, occupancy.occupied ? 0x1100 : 0x0100,
                          {occupancyType, occupancy.occupied ? 1U : 0U});
}

std::vector<CanFrame> reportOf(const field::VehicleSeen& seen)
{
    const unsigned vehicle = seen.vehicle;
    return detectorRecord(seen.detector, firstRailComType, vehicle, {vehicleEntersType, vehicle, vehicle >> 8U});
}

std::vector<FieldMessage> decodeDetectors(const CanFrame& record)
{
    const Bytes bytes = bytesOf(record);
    std::vector<FieldMessage> messages;
    if (record.identifier == rBusReport && bytes.size() == 11 && bytes[0] < 2) {
        for (unsigned input = 0; input < inputsOfGroup; ++input) {
            messages.emplace_back(
                field::Occupancy{bytes[0] * inputsOfGroup + input + 1,
                                 (bytes[1 + input / inputsOfModule] >> input % inputsOfModule & 1U) != 0});
        }
    } else if (record.identifier == locoNetHeader && bytes.size() == 4 && bytes[0] == occupancyType) {
        messages.emplace_back(field::Occupancy{Z21Profile::locoNetBase + wordAt(bytes, 1), bytes[3] != 0});
    } else if (record.identifier == locoNetHeader && bytes.size() == 5 && bytes[0] == vehicleEntersType) {
        messages.emplace_back(field::VehicleSeen{Z21Profile::locoNetBase + wordAt(bytes, 1),
                                                 static_cast<std::uint16_t>(wordAt(bytes, 3) & vehicleBits)});
    } else if (record.identifier == canHeader && bytes.size() == 10 && bytes[4] < inputsOfModule) {
        return decodeCan(bytes);
    }
    return messages;
}

} // namespace z21

std::optional<std::uint32_t> Z21Profile::parseDetector(std::string_view text)
{
    const std::string bus = folded(text.substr(0, 1));
    const auto parts = split(text.substr(std::min<std::size_t>(text.size(), 1)), '.');
    const auto first = parseCount(parts.front());
    const std::uint32_t input = parts.size() == 2 ? parseCount(parts[1]).value_or(0) : 0;
    const bool hasInput = input >= 1U && input <= z21::inputsOfModule;
    if (!first || *first > UINT16_MAX) {
        return std::nullopt;
    }
    if (bus == "r" && hasInput && *first >= 1 && *first * z21::inputsOfModule <= rBusInputs) {
        return (*first - 1) * z21::inputsOfModule + input;
    }
    return bus == "l" && parts.size() == 1 ? std::optional<std::uint32_t>(locoNetBase + *first)
           : bus == "c" && hasInput        ? std::optional<std::uint32_t>(canBase + 10 * *first + input)
                                           : std::nullopt;
}

std::string Z21Profile::nameDetector(std::uint32_t address)
{
    using z21::inputsOfModule;
    return address > canBase ? fmt::format("C{}.{}", (address - canBase) / 10, (address - canBase) % 10)
           : address > locoNetBase
               ? fmt::format("L{}", address - locoNetBase)
               : fmt::format("R{}.{}", (address - 1) / inputsOfModule + 1, (address - 1) % inputsOfModule + 1);
}

} // namespace raillab
