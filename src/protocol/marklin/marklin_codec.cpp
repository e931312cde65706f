#include "marklin_frames.h"

namespace raillab {
namespace marklin {
namespace {

using namespace field;

/// The system's subcommands, by TrackPower: go, halt, stop and overload.
constexpr std::array<std::uint8_t, 4> powerCodes{1, halt, 0, 0x0A};
/// In hundredths of a second. The command station then switches the coil off by itself.
constexpr std::uint8_t coilTime = 20;
constexpr std::uint32_t firstLongVehicle = 0xC080;

int stepWidth(int steps)
{
    return steps == 14 ? 77 : steps == 28 ? 37 : 8;
}

int valueOf(std::uint8_t step, int steps)
{
    return step == 0 ? 0 : std::min(1 + (step - 1) * stepWidth(steps), 1023);
}

std::uint8_t stepIn(const CanFrame& frame, int steps)
{
    const int value = frame.data[4] * 256 + frame.data[5];
    return static_cast<std::uint8_t>(value == 0 ? 0 : std::min(1 + (value - 1) / stepWidth(steps), steps));
}

std::uint8_t codeOf(TrackPower power)
{
    return powerCodes.at(static_cast<std::size_t>(power));
}

std::vector<FieldMessage> decodeSystem(const CanFrame& frame, bool isResponse)
{
    if (frame.length == 4 && !isResponse) {
        return {QueryPower{}};
    }
    if (frame.length == 5 && frame.data[4] == vehicleEmergencyStop) {
        return {isResponse ? FieldMessage(SpeedState{addressIn(frame), 0, false})
                           : EmergencyStop{addressIn(frame), false}};
    }
    const auto* code = std::ranges::find(powerCodes, frame.data[4]);
    if (frame.length < 5 || code == powerCodes.end()) {
        return {};
    }
    const auto power = static_cast<TrackPower>(code - powerCodes.begin());
    if (isResponse || power == TrackPower::ShortCircuit) {
        return {PowerState{power, addressIn(frame)}};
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
} // namespace marklin

std::vector<CanFrame> MarklinProfile::encode(const FieldMessage& message) const
{
    using namespace field;
    using namespace marklin;
    using Frames = std::vector<CanFrame>;
    const auto frame = [&](marklin::Command command, std::optional<std::uint32_t> address,
                           std::initializer_list<int> rest) { return Frames{frameOf(command, m_hash, address, rest)}; };
    const auto ofAccessory = [&](marklin::Command command, std::uint32_t address, bool isStraight) {
        return frame(command, address, {isStraight ? 1 : 0, 1, 0, coilTime});
    };
    const auto ofStep = [&](marklin::Command command, std::uint32_t vehicle, std::uint8_t step) {
        const int value = valueOf(step, m_steps.of(vehicle));
        return frame(command, vehicle, {value / 256, value % 256});
    };
    const auto ofSpeed = [&](const SetSpeed& set) {
        Frames frames = ofStep(speed, set.vehicle, set.step);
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
            [&](const SpeedState& m) { return ofStep(speedResponse, m.vehicle, m.step); },
            [&](const EmergencyStop& m) { return frame(systemCommand, m.vehicle, {vehicleEmergencyStop}); },
            [&](const SetFunction& m) {
                return frame(function, m.vehicle, {m.number, m.on ? 1 : 0});
            },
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
            [&](const StopAll& /*m*/) { return frame(systemCommand, 0, {halt}); },
            [&](const SetPower& m) {
                return frame(systemCommand, 0, {codeOf(m.on ? TrackPower::On : TrackPower::Off)});
            },
            [&](const QueryPower& /*m*/) { return frame(systemCommand, 0, {}); },
            [&](const PowerState& m) { return frame(systemResponse, m.booster, {codeOf(m.state)}); },
            [](const auto& /*other*/) { return Frames(); },
        },
        message);
}

std::vector<CanFrame> MarklinProfile::setUpVehicle(std::uint32_t address) const
{
    using namespace marklin;
    const auto* mode =
        std::find(dccSteps.begin() + (address >= firstLongVehicle ? 3 : 0), dccSteps.end(), m_steps.of(address));
    if (address <= firstDccVehicle || mode == dccSteps.end()) {
        return {};
    }
    return {frameOf(systemCommand, m_hash, address, {vehicleProtocol, static_cast<int>(mode - dccSteps.begin())})};
}

std::vector<FieldMessage> MarklinProfile::decode(const CanFrame& frame) const
{
    using namespace field;
    using namespace marklin;
    using Messages = std::vector<FieldMessage>;
    const auto ifLength = [&](int length, FieldMessage message) {
        return frame.length == length ? Messages{message} : Messages();
    };
    const std::uint32_t command = commandOf(frame);
    const std::uint32_t address = addressIn(frame);
    switch (command) {
    case systemCommand:
    case systemResponse:
        if (command == systemCommand && frame.length == 5 && frame.data[4] == vehicleEmergencyStop &&
            m_heard.contains(address)) {
            m_heard[address].step = 0;
        }
        return decodeSystem(frame, command == systemResponse);
    case speed:
    case direction:
        return decodeDriving(frame, command == direction);
    case speedResponse:
        return ifLength(6, SpeedState{address, stepIn(frame, m_steps.of(address)), false});
    case function:
        return ifLength(6, SetFunction{address, frame.data[4], frame.data[5] != 0});
    case accessory:
    case accessoryResponse:
        return decodeAccessory(frame, command == accessoryResponse);
    case feedbackQuery:
        return ifLength(4, Query{address});
    case feedback:
        return ifLength(8, Occupancy{address, frame.data[5] != 0});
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
    const std::uint32_t address = marklin::addressIn(frame);
    if (frame.length != (isDirection ? 5 : 6) || address > UINT16_MAX || (isDirection && frame.data[4] > 3)) {
        return {};
    }
    field::SetSpeed& state = m_heard[address];
    state.vehicle = address;
    if (isDirection) {
        const bool backward = std::array{state.backward, false, true, !state.backward}[frame.data[4]];
        state.step = std::exchange(state.backward, backward) == backward ? state.step : 0;
    } else {
        state.step = marklin::stepIn(frame, m_steps.of(address));
    }
    return {state};
}

} // namespace raillab
