#pragma once

#include "raillab/protocol/marklin.h"

#include <algorithm>

namespace raillab::marklin {

/// A command's number and the response flag, as bits 16 to 24 of the identifier.
enum Command : std::uint32_t {
    systemCommand = 0x00,
    systemResponse = 0x01,
    speed = 0x08,
    speedResponse = 0x09,
    direction = 0x0A,
    function = 0x0C,
    accessory = 0x16,
    accessoryResponse = 0x17,
    feedbackQuery = 0x22,
    feedback = 0x23,
    ping = 0x30,
    pingReply = 0x31,
};

/// Subcommands of the system.
inline constexpr std::uint8_t halt = 2;
inline constexpr std::uint8_t vehicleEmergencyStop = 3;
inline constexpr std::uint8_t vehicleProtocol = 5;
/// The steps of that subcommand's values. The last two are for long addresses.
inline constexpr std::array dccSteps{28, 14, 126, 28, 126};

[[nodiscard]] inline std::uint32_t commandOf(const CanFrame& frame)
{
    return frame.identifier >> 16U & 0x1FFU;
}

[[nodiscard]] inline std::uint32_t addressIn(const CanFrame& frame)
{
    std::uint32_t address = 0;
    std::for_each_n(frame.data.begin(), 4, [&](std::uint8_t byte) { address = address << 8U | byte; });
    return address;
}

[[nodiscard]] inline CanFrame frameOf(Command command, std::uint16_t hash, std::optional<std::uint32_t> address,
                                      std::initializer_list<int> rest)
{
    CanFrame made{.identifier = command << 16U | hash, .isExtended = true};
    for (unsigned byte = address ? 4 : 0; byte-- > 0;) {
        made.data[made.length++] = static_cast<std::uint8_t>(*address >> (8 * byte));
    }
    std::ranges::for_each(rest, [&](int byte) { made.data[made.length++] = static_cast<std::uint8_t>(byte); });
    return made;
}

} // namespace raillab::marklin
