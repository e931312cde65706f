#include "raillab/protocol/marklin.h"

#include <algorithm>

namespace raillab {
namespace {

using namespace field;

/// A command's number and the response flag, as bits 16 to 24 of the identifier.
enum MarklinCommand : std::uint32_t {
    systemCommand = 0x00,
    systemResponse = 0x01,
    speed = 0x08,
    direction = 0x0A,
    accessory = 0x16,
    accessoryResponse = 0x17,
    feedbackQuery = 0x22,
    feedback = 0x23,
    ping = 0x30,
    pingReply = 0x31,
};

/// The system's subcommands, by TrackPower: go, halt, stop and overload.
constexpr std::array<std::uint8_t, 4> powerCodes{1, 2, 0, 0x0A};
constexpr std::uint8_t vehicleEmergencyStop = 3;
/// In hundredths of a second. The command station then switches the coil off by itself.
constexpr std::uint8_t coilTime = 20;

int stepWidth(int steps)
{
    return steps == 14 ? 77 : steps == 28 ? 37 : 8;
}

std::uint32_t addressIn(const CanFrame& frame)
{
    std::uint32_t address = 0;
    std::for_each_n(frame.data.begin(), 4, [&](std::uint8_t byte) { address = address << 8U | byte; });
    return address;
}

std::uint8_t codeOf(TrackPower power)
{
    return powerCodes.at(static_cast<std::size_t>(power));
}

std::vector<FieldMessage> decodeSystem(const CanFrame& frame, bool isResponse)
{
    const auto* code = std::ranges::find(powerCodes, frame.data[4]);
    if (frame.length < 5 || code == powerCodes.end()) {
        return {};
    }
    const auto power = static_cast<TrackPower>(code - powerCodes.begin());
    if (isResponse || power == TrackPower::ShortCircuit) {
        return {PowerState{power}};
    }
    return {power == TrackPower::Stopped ? FieldMessage(StopAll{}) : SetPower{power == TrackPower::On}};
}

std::vector<FieldMessage> decodeAccessory(const CanFrame& frame, bool isResponse)
{
    const std::uint32_t address = addressIn(frame);
    const bool isStraight = frame.data[4] == 1;
    if ((frame.length != 6 && frame.length != 8) || frame.data[4] > 1 || frame.data[5] == 0) {
        return {};
    }
    if (isResponse) {
        return {SwitchState{address, !isStraight, false}, SignalState{address, {isStraight}}};
    }
    return {SetSwitch{address, !isStraight}, SetSignal{address, {isStraight}}};
}

} // namespace

std::vector<CanFrame> MarklinProfile::encode(const FieldMessage& message) const
{
    using Frames = std::vector<CanFrame>;
    const auto frame = [&](MarklinCommand command, std::optional<std::uint32_t> address,
                           std::initializer_list<int> rest) {
        CanFrame made{.identifier = command << 16U | m_hash, .isExtended = true};
        for (unsigned byte = address ? 4 : 0; byte-- > 0;) {
            made.data[made.length++] = static_cast<std::uint8_t>(*address >> (8 * byte));
        }
        std::ranges::for_each(rest, [&](int byte) { made.data[made.length++] = static_cast<std::uint8_t>(byte); });
        return Frames{made};
    };
    const auto ofAccessory = [&](MarklinCommand command, std::uint32_t address, bool isStraight) {
        return frame(command, address, {isStraight ? 1 : 0, 1, 0, coilTime});
    };
    const auto ofSpeed = [&](const SetSpeed& set) {
        const int value = set.step == 0 ? 0 : std::min(1 + (set.step - 1) * stepWidth(m_steps.of(set.vehicle)), 1023);
        Frames frames = frame(speed, set.vehicle, {value / 256, value % 256});
        // It goes with every stop and start, so that one lost frame does not send the train the wrong way.
        const SetSpeed last = std::exchange(m_sent[set.vehicle], set);
        if (set.step == 0 || last.step == 0 || last.backward != set.backward) {
            frames.insert(frames.begin(), frame(direction, set.vehicle, {set.backward ? 2 : 1}).front());
        }
        return frames;
    };
    return std::visit(
        Overloaded{
            ofSpeed,
            [&](const SetSwitch& m) { return ofAccessory(accessory, m.toe, !m.diverging); },
            [&](const SwitchState& m) { return ofAccessory(accessoryResponse, m.toe, !m.diverging); },
            [&](const SetSignal& m) { return ofAccessory(accessory, m.signal, m.aspect.proceed); },
            [&](const SignalState& m) { return ofAccessory(accessoryResponse, m.signal, m.aspect.proceed); },
            [&](const Occupancy& m) {
                return frame(feedback, m.detector, {m.occupied ? 0 : 1, m.occupied ? 1 : 0, 0, 0});
            },
            [&](const Query& m) { return frame(feedbackQuery, m.detector, {}); },
            [&](const Ping& /*m*/) { return frame(ping, std::nullopt, {}); },
            [&](const Alive& /*m*/) {
                return frame(pingReply, 0, {0, 0, 0, 0});
            },
            [&](const StopAll& /*m*/) { return frame(systemCommand, 0, {codeOf(TrackPower::Stopped)}); },
            [&](const SetPower& m) {
                return frame(systemCommand, 0, {codeOf(m.on ? TrackPower::On : TrackPower::Off)});
            },
            [&](const PowerState& m) { return frame(systemResponse, 0, {codeOf(m.state)}); },
            [](const auto& /*other*/) { return Frames(); },
        },
        message);
}

std::vector<FieldMessage> MarklinProfile::decode(const CanFrame& frame) const
{
    using Messages = std::vector<FieldMessage>;
    const auto ifLength = [&](int length, FieldMessage message) {
        return frame.length == length ? Messages{message} : Messages();
    };
    const std::uint32_t command = frame.identifier >> 16U & 0x1FFU;
    switch (command) {
    case systemCommand:
    case systemResponse:
        if (command == systemCommand && frame.length == 5 && frame.data[4] == vehicleEmergencyStop &&
            m_heard.contains(addressIn(frame))) {
            m_heard[addressIn(frame)].step = 0;
            return {m_heard[addressIn(frame)]};
        }
        return decodeSystem(frame, command == systemResponse);
    case speed:
    case direction:
        return decodeDriving(frame, command == direction);
    case accessory:
    case accessoryResponse:
        return decodeAccessory(frame, command == accessoryResponse);
    case feedbackQuery:
        return ifLength(4, Query{addressIn(frame)});
    case feedback:
        return ifLength(8, Occupancy{addressIn(frame), frame.data[5] != 0});
    case ping:
        return ifLength(0, Ping{});
    case pingReply:
        return ifLength(8, Alive{});
    default:
        return {};
    }
}

std::vector<FieldMessage> MarklinProfile::decodeDriving(const CanFrame& frame, bool isDirection) const
{
    const std::uint32_t address = addressIn(frame);
    if (frame.length != (isDirection ? 5 : 6) || address > UINT16_MAX || (isDirection && frame.data[4] > 3)) {
        return {};
    }
    SetSpeed& state = m_heard[address];
    state.vehicle = address;
    if (isDirection) {
        const bool backward = std::array{state.backward, false, true, !state.backward}[frame.data[4]];
        state.step = std::exchange(state.backward, backward) == backward ? state.step : 0;
    } else {
        const int value = frame.data[4] * 256 + frame.data[5];
        const int steps = m_steps.of(address);
        state.step = static_cast<std::uint8_t>(value == 0 ? 0 : std::min(1 + (value - 1) / stepWidth(steps), steps));
    }
    return {state};
}

} // namespace raillab
