#pragma once

#include "raillab/protocol/z21.h"

namespace raillab::z21 {

enum Header : std::uint32_t {
    lockHeader = 0x18,
    logOffHeader = 0x30,
    xBusHeader = 0x40,
    flagsHeader = 0x50,
    rBusReport = 0x80,
    rBusPoll = 0x81,
    locoNetHeader = 0xA4,
    canHeader = 0xC4,
};

using Bytes = std::vector<unsigned>;

inline constexpr std::uint32_t inputsOfGroup = 80;

[[nodiscard]] CanFrame recordOf(Header header, const Bytes& bytes);
/// It adds the checksum.
[[nodiscard]] CanFrame xBus(Bytes bytes);
[[nodiscard]] Bytes bytesOf(const CanFrame& record);

/// The polls that the detector answers.
[[nodiscard]] std::vector<CanFrame> pollsFor(std::uint32_t detector);
/// Of a LocoNet or CAN detector. One on the R-Bus reports only with its group.
[[nodiscard]] std::vector<CanFrame> reportOf(const field::Occupancy& occupancy);
[[nodiscard]] std::vector<CanFrame> reportOf(const field::VehicleSeen& seen);
[[nodiscard]] std::vector<FieldMessage> decodeDetectors(const CanFrame& record);

} // namespace raillab::z21
