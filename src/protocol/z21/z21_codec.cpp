#include "z21_records.h"

#include <algorithm>
#include <numeric>

namespace raillab {
namespace z21 {

CanFrame recordOf(Header header, const Bytes& bytes)
{
    std::string text(bytes.size(), 0);
    std::ranges::transform(bytes, text.begin(), [](unsigned byte) { return static_cast<char>(byte); });
    return CanFrame::ofRecord(header, text);
}

CanFrame xBus(Bytes bytes)
{
    bytes.push_back(std::reduce(bytes.begin(), bytes.end(), 0U, std::bit_xor()));
    return recordOf(xBusHeader, bytes);
}

Bytes bytesOf(const CanFrame& record)
{
    Bytes bytes(record.data.begin(), record.data.begin() + record.length);
    bytes.insert(bytes.end(), record.more.begin(), record.more.begin() + record.moreLength);
    return bytes;
}

namespace {

using namespace field;

/// The first bytes of X-Bus records.
enum XHeader : unsigned {
    turnoutInfo = 0x43,
    signalInfo = 0x44,
    setTurnout = 0x53,
    setSignal = 0x54,
    vehicleQuery = 0xE3,
    drive = 0xE4,
    vehicleInfo = 0xEF
};

constexpr unsigned functionMode = 0xF8;
constexpr unsigned forward = 0x80;
constexpr unsigned emergencyCode = 1;
/// Of a turnout command. Queued ones may overlap.
constexpr unsigned queued = 0xA0;
constexpr unsigned activate = 0x08;
constexpr unsigned signalOffset = 3;
/// The flags of the status, by TrackPower.
constexpr std::array<unsigned, 4> statusFlags{0, 0x01, 0x02, 0x04};
constexpr unsigned programmingMode = 0x20;

unsigned highByteOf(std::uint32_t vehicle)
{
    constexpr std::uint32_t firstLongAddress = 128;
    return (vehicle >> 8U & 0x3FU) | (vehicle >= firstLongAddress ? 0xC0U : 0U);
}

/// Of 28 steps, the lowest bit comes fifth, and codes 2 and 3 are stops too.
unsigned codeOfStep(unsigned wanted, int steps)
{
    const unsigned step = std::min(wanted, static_cast<unsigned>(steps));
    return step == 0 ? 0 : steps == 28 ? (step + 3) >> 1U | ((step + 3) & 1U) << 4U : step + 1;
}

std::uint8_t stepOfCode(unsigned bits, int steps)
{
    const unsigned code = steps == 28 ? (bits & 0x0FU) << 1U | (bits >> 4U & 1U) : bits & (steps == 14 ? 0x0FU : 0x7FU);
    const unsigned stops = steps == 28 ? 3 : 1;
    return static_cast<std::uint8_t>(std::max(code, stops) - stops);
}

CanFrame driving(std::uint32_t vehicle, int steps, unsigned code, bool backward)
{
    return xBus({drive,
                 steps == 14   ? 0x10U
                 : steps == 28 ? 0x12U
                               : 0x13U,
                 highByteOf(vehicle), vehicle & 0xFFU, code | (backward ? 0 : forward)});
}

CanFrame queryOf(std::uint32_t vehicle)
{
    return xBus({vehicleQuery, 0xF0, highByteOf(vehicle), vehicle & 0xFFU});
}

/// Without the checksum.
std::vector<FieldMessage> decodeVehicle(const Bytes& bytes)
{
    const auto vehicleAt = [&](std::size_t index) { return (bytes[index] & 0x3FU) << 8U | bytes[index + 1]; };
    if (bytes[0] == vehicleInfo && bytes.size() >= 5) {
        const unsigned mode = bytes[3] & 0x07U;
        return {SpeedState{vehicleAt(1),
                           stepOfCode(bytes[4], mode == 0   ? 14
                                                : mode == 2 ? 28
                                                            : 126),
                           (bytes[3] & 0x08U) != 0}};
    }
    if (bytes[0] == vehicleQuery && bytes.size() == 4 && bytes[1] == 0xF0) {
        return {QueryVehicle{vehicleAt(2)}};
    }
    if (bytes[0] != drive || bytes.size() != 5) {
        return {};
    }
    if (bytes[1] == functionMode && bytes[4] < 0x80) {
        return {SetFunction{vehicleAt(2), static_cast<std::uint8_t>(bytes[4] & 0x3FU), bytes[4] >= 0x40}};
    }
    const int steps = bytes[1] == 0x10 ? 14 : bytes[1] == 0x12 ? 28 : bytes[1] == 0x13 ? 126 : 0;
    const bool backward = (bytes[4] & forward) == 0;
    if (steps == 0) {
        return {};
    }
    return {(bytes[4] & (steps == 126 ? 0x7FU : 0x0FU)) == emergencyCode
                ? FieldMessage(EmergencyStop{vehicleAt(2), backward})
                : SetSpeed{vehicleAt(2), stepOfCode(bytes[4], steps), backward}};
}

TrackPower powerOf(unsigned status)
{
    using enum TrackPower;
    const auto has = [&](TrackPower power) { return (status & statusFlags.at(static_cast<std::size_t>(power))) != 0; };
    return has(ShortCircuit)                             ? ShortCircuit
           : has(Off) || (status & programmingMode) != 0 ? Off
           : has(Stopped)                                ? Stopped
                                                         : On;
}

std::vector<FieldMessage> decodePower(const Bytes& bytes)
{
    using enum TrackPower;
    static const std::map<Bytes, FieldMessage> fixed{
        {{0x80}, StopAll{}},
        {{0x21, 0x80}, SetPower{false}},
        {{0x21, 0x81}, SetPower{true}},
        {{0x21, 0x24}, QueryPower{}},
        {{0x61, 0x00}, PowerState{Off}},
        {{0x61, 0x01}, PowerState{On}},
        {{0x61, 0x02}, PowerState{Off}}, // Programming mode.
        {{0x61, 0x08}, PowerState{ShortCircuit}},
        {{0x81, 0x00}, PowerState{Stopped}},
    };
    if (bytes.size() == 3 && bytes[0] == 0x62 && bytes[1] == 0x22) {
        return {PowerState{powerOf(bytes[2])}};
    }
    return fixed.contains(bytes) ? std::vector{fixed.at(bytes)} : std::vector<FieldMessage>();
}

} // namespace
} // namespace z21

Z21Profile Z21Profile::of(StationWiring wiring)
{
    Z21Profile profile;
    profile.m_wiring = std::move(wiring);
    return profile;
}

std::vector<CanFrame> Z21Profile::encode(const FieldMessage& message) const
{
    using namespace field;
    using namespace z21;
    using Records = std::vector<CanFrame>;
    const SpeedSteps& steps = m_wiring.steps;
    return std::visit(
        Overloaded{
            [&](const SetSpeed& m) {
                return Records{
                    driving(m.vehicle, steps.of(m.vehicle), codeOfStep(m.step, steps.of(m.vehicle)), m.backward)};
            },
            // Every firmware knows it as a drive value. The station tells only of a change, so it is asked.
            [&](const EmergencyStop& m) {
                return Records{driving(m.vehicle, steps.of(m.vehicle), emergencyCode, m.backward), queryOf(m.vehicle)};
            },
            [](const QueryVehicle& m) { return Records{queryOf(m.vehicle)}; },
            [](const SetFunction& m) {
                return Records{xBus(
                    {drive, functionMode, highByteOf(m.vehicle), m.vehicle & 0xFFU, m.number | (m.on ? 0x40U : 0U)})};
            },
            [&](const SpeedState& m) {
                const int own = steps.of(m.vehicle);
                const unsigned mode = (own == 14 ? 0U : own == 28 ? 2U : 4U) | (m.isTaken ? 0x08U : 0U);
                return Records{xBus({vehicleInfo, m.vehicle >> 8U & 0x3FU, m.vehicle & 0xFFU, mode,
                                     codeOfStep(m.step, own) | forward, 0, 0, 0, 0})};
            },
            [&](const SetSwitch& m) {
                return Records{turnout(m.toe, setTurnout, queued | activate | (m.diverging ? 0U : 1U))};
            },
            [&](const SwitchState& m) { return Records{turnout(m.toe, turnoutInfo, m.diverging ? 1 : 2)}; },
            [&](const SetSignal& m) { return encodeSignal(m.signal, m.aspect, false); },
            [&](const SignalState& m) { return encodeSignal(m.signal, m.aspect, true); },
            [](const Query& m) { return pollsFor(m.detector); },
            [](const Occupancy& m) { return reportOf(m); },
            [](const VehicleSeen& m) { return reportOf(m); },
            [](const Ping& /*m*/) { return Records{recordOf(lockHeader, {})}; },
            [](const Alive& m) { return Records{recordOf(lockHeader, {m.isLocked ? 1U : 0U})}; },
            [](const StopAll& /*m*/) { return Records{xBus({0x80})}; },
            [](const SetPower& m) {
                return Records{xBus({0x21, m.on ? 0x81U : 0x80U})};
            },
            // A Z21 forgets a client after a minute of silence, or when it restarts. The flags ask for the power, the
            // accessories and all vehicles, and for the three buses of detectors.
            [&](const QueryPower& /*m*/) {
                return Records{
                    recordOf(flagsHeader, m_wiring.detectors.empty() ? Bytes{1, 0, 1, 0} : Bytes{3, 0, 9, 8}),
                    xBus({0x21, 0x24})};
            },
            [](const PowerState& m) {
                return Records{xBus({0x62, 0x22, statusFlags.at(static_cast<std::size_t>(m.state))})};
            },
            [](const auto& /*other*/) { return Records(); },
        },
        message);
}

std::vector<CanFrame> Z21Profile::encodeSignal(std::uint32_t signal, Aspect aspect, bool isReport) const
{
    using namespace z21;
    const auto codes = m_wiring.aspects.find(signal);
    if (codes == m_wiring.aspects.end()) {
        return {isReport ? turnout(signal, turnoutInfo, aspect.proceed ? 2 : 1)
                         : turnout(signal, setTurnout, queued | activate | (aspect.proceed ? 1U : 0U))};
    }
    const unsigned wire = signal + signalOffset;
    return {
        xBus({isReport ? signalInfo : setSignal, wire >> 8U & 0xFFU, wire & 0xFFU, codes->second.codeOf(aspect), 0})};
}

CanFrame Z21Profile::turnout(std::uint32_t number, unsigned command, unsigned value) const
{
    const unsigned wire = number - 1 + m_wiring.accessoryOffset;
    return z21::xBus({command, wire >> 8U & 0xFFU, wire & 0xFFU, value});
}

std::vector<CanFrame> Z21Profile::releaseCoil(const FieldMessage& command) const
{
    using namespace z21;
    const Bytes on = bytesOf(encode(command).front());
    return on[0] == setTurnout ? std::vector{xBus({on[0], on[1], on[2], on[3] & ~activate})} : std::vector<CanFrame>();
}

std::vector<CanFrame> Z21Profile::logOff() const
{
    return {z21::recordOf(z21::logOffHeader, {})};
}

std::vector<FieldMessage> Z21Profile::decode(const CanFrame& record) const
{
    using namespace z21;
    Bytes bytes = bytesOf(record);
    if (record.identifier == lockHeader && bytes.size() <= 1) {
        return {bytes.empty() ? FieldMessage(field::Ping{}) : field::Alive{bytes[0] == 1}};
    }
    if (record.identifier != xBusHeader) {
        return decodeDetectors(record);
    }
    if (bytes.size() < 2 || std::reduce(bytes.begin(), bytes.end(), 0U, std::bit_xor()) != 0) {
        return {};
    }
    bytes.pop_back();
    return bytes[0] >= vehicleQuery ? decodeVehicle(bytes)
           : bytes.size() >= 4      ? decodeAccessory(bytes)
                                    : decodePower(bytes);
}

std::vector<FieldMessage> Z21Profile::decodeAccessory(const std::vector<unsigned>& bytes) const
{
    using namespace field;
    using namespace z21;
    const unsigned wire = bytes[1] << 8U | bytes[2];
    if (const auto codes = m_wiring.aspects.find(wire - signalOffset);
        bytes.size() == 5 && codes != m_wiring.aspects.end()) {
        const Aspect aspect = codes->second.aspectOf(static_cast<std::uint8_t>(bytes[3]));
        if (bytes[4] == 0 && (bytes[0] == setSignal || bytes[0] == signalInfo)) { // Or else it is not known.
            return {bytes[0] == setSignal ? FieldMessage(SetSignal{codes->first, aspect})
                                          : SignalState{codes->first, aspect}};
        }
    }
    const std::uint32_t number = wire + 1 - m_wiring.accessoryOffset;
    if (bytes.size() != 4 || m_wiring.aspects.contains(number)) {
        return {};
    }
    if (bytes[0] == setTurnout && (bytes[3] & activate) != 0) {
        const bool isStraight = (bytes[3] & 1U) != 0;
        return {SetSwitch{number, !isStraight}, SetSignal{number, {isStraight}}};
    }
    if (bytes[0] == turnoutInfo && (bytes[3] == 1 || bytes[3] == 2)) {
        return {SwitchState{number, bytes[3] == 1, false}, SignalState{number, {bytes[3] == 2}}};
    }
    return {};
}

} // namespace raillab
