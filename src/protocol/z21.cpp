#include "raillab/protocol/z21.h"

#include <algorithm>
#include <numeric>

namespace raillab {
namespace {

using namespace field;

constexpr std::uint32_t xBusHeader = 0x40;
/// Asks for the broadcasts about power.
constexpr CanFrame subscription{0x50, 4, {1, 0, 0, 0}};
constexpr std::uint8_t drive = 0xE4;
constexpr std::uint32_t firstLongAddress = 128;
constexpr unsigned forward = 0x80;
/// The flags of the status, by TrackPower.
constexpr std::array<unsigned, 4> statusFlags{0, 0x01, 0x02, 0x04};
constexpr unsigned programmingMode = 0x20;

CanFrame xBus(std::initializer_list<unsigned> bytes)
{
    CanFrame record{.identifier = xBusHeader};
    std::ranges::for_each(bytes,
                          [&](unsigned byte) { record.data[record.length++] = static_cast<std::uint8_t>(byte); });
    record.data[record.length++] =
        static_cast<std::uint8_t>(std::reduce(bytes.begin(), bytes.end(), 0U, std::bit_xor()));
    return record;
}

/// Code 1 is the emergency stop. Of 28 steps, the lowest bit comes fifth, and codes 2 and 3 are stops too.
CanFrame driving(const SetSpeed& set, int steps)
{
    const unsigned step = std::min<unsigned>(set.step, static_cast<unsigned>(steps));
    const unsigned code = step == 0 ? 0 : steps == 28 ? (step + 3) >> 1U | ((step + 3) & 1U) << 4U : step + 1;
    const unsigned mode = steps == 14 ? 0x10 : steps == 28 ? 0x12 : 0x13;
    return xBus({drive, mode, (set.vehicle >> 8U & 0x3FU) | (set.vehicle >= firstLongAddress ? 0xC0U : 0U),
                 set.vehicle & 0xFFU, code | (set.backward ? 0 : forward)});
}

std::vector<FieldMessage> decodeDriving(const CanFrame& record)
{
    const unsigned mode = record.data[1];
    const unsigned bits = record.data[4];
    if (mode != 0x10 && mode != 0x12 && mode != 0x13) {
        return {};
    }
    const unsigned code =
        mode == 0x12 ? (bits & 0x0FU) << 1U | (bits >> 4U & 1U) : bits & (mode == 0x10 ? 0x0FU : 0x7FU);
    const unsigned stops = mode == 0x12 ? 3 : 1;
    return {SetSpeed{(record.data[2] & 0x3FU) << 8U | record.data[3],
                     static_cast<std::uint8_t>(std::max(code, stops) - stops), (bits & forward) == 0}};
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

} // namespace

std::vector<CanFrame> Z21Profile::encode(const FieldMessage& message) const
{
    using Records = std::vector<CanFrame>;
    return std::visit(Overloaded{
                          [&](const SetSpeed& m) { return Records{driving(m, m_steps.of(m.vehicle))}; },
                          [](const StopAll& /*m*/) { return Records{xBus({0x80})}; },
                          [](const SetPower& m) {
                              return Records{xBus({0x21, m.on ? 0x81U : 0x80U})};
                          },
                          // A Z21 forgets a client after a minute of silence, or when it restarts.
                          [](const QueryPower& /*m*/) {
                              return Records{subscription, xBus({0x21, 0x24})};
                          },
                          [](const PowerState& m) {
                              return Records{xBus({0x62, 0x22, statusFlags.at(static_cast<std::size_t>(m.state))})};
                          },
                          [](const auto& /*other*/) { return Records(); },
                      },
                      message);
}

std::vector<FieldMessage> Z21Profile::decode(const CanFrame& record) const
{
    using enum TrackPower;
    static const std::array<std::pair<CanFrame, FieldMessage>, 9> fixed{{
        {xBus({0x80}), StopAll{}},
        {xBus({0x21, 0x80}), SetPower{false}},
        {xBus({0x21, 0x81}), SetPower{true}},
        {xBus({0x21, 0x24}), QueryPower{}},
        {xBus({0x61, 0x00}), PowerState{Off}},
        {xBus({0x61, 0x01}), PowerState{On}},
        {xBus({0x61, 0x02}), PowerState{Off}}, // Programming mode.
        {xBus({0x61, 0x08}), PowerState{ShortCircuit}},
        {xBus({0x81, 0x00}), PowerState{Stopped}},
    }};
    const auto& data = record.data;
    if (record == xBus({drive, data[1], data[2], data[3], data[4]})) {
        return decodeDriving(record);
    }
    if (record == xBus({0x62, 0x22, data[2]})) {
        return {PowerState{powerOf(data[2])}};
    }
    const auto* known = std::ranges::find(fixed, record, &std::pair<CanFrame, FieldMessage>::first);
    return known == fixed.end() ? std::vector<FieldMessage>() : std::vector{known->second};
}

} // namespace raillab
