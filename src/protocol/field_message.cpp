#include "raillab/protocol/field_message.h"

#include <fmt/format.h>

#include <tuple>

namespace raillab {
namespace {

using namespace field;

/// A lower identifier wins the bus, so what stops or locates a train comes first.
enum Identifier : std::uint32_t {
    setSpeed = 0x100,
    axlePassed = 0x110,
    setSignal = 0x120,
    signalState = 0x121,
    setSwitch = 0x130,
    switchState = 0x131,
    circuitState = 0x140,
    reportAll = 0x150,
};

/// Each message lists its fields once, for writing and for reading.
// clang-format off
auto layout(SetSpeed& m) { return std::pair(setSpeed, std::tie(m.vehicle, m.step, m.backward)); }
auto layout(AxlePassed& m) { return std::pair(axlePassed, std::tie(m.counter, m.down)); }
auto layout(SetSignal& m) { return std::pair(setSignal, std::tie(m.signal, m.aspect.proceed, m.aspect.speedKmh)); }
auto layout(SignalState& m) { return std::pair(signalState, std::tie(m.signal, m.aspect.proceed, m.aspect.speedKmh)); }
auto layout(SetSwitch& m) { return std::pair(setSwitch, std::tie(m.toe, m.diverging)); }
auto layout(SwitchState& m) { return std::pair(switchState, std::tie(m.toe, m.diverging, m.detected)); }
auto layout(CircuitState& m) { return std::pair(circuitState, std::tie(m.circuit, m.occupied, m.vehicle)); }
auto layout(ReportAll& /*m*/) { return std::pair(reportAll, std::tie()); }
// clang-format on

template <typename Value>
void put(CanFrame& frame, Value value)
{
    for (std::size_t byte = sizeof(Value); byte-- > 0;) {
        frame.data[frame.length++] = static_cast<std::uint8_t>(static_cast<std::uint32_t>(value) >> (8 * byte));
    }
}

template <typename Value>
bool take(const CanFrame& frame, std::size_t& offset, Value& value)
{
    std::uint32_t number = 0;
    for (std::size_t byte = 0; byte < sizeof(Value); ++byte) {
        number = number << 8U | frame.data[offset++];
    }
    value = static_cast<Value>(number);
    return static_cast<std::uint32_t>(value) == number;
}

template <std::size_t Index = 0>
Result<FieldMessage> decodeAs(const CanFrame& frame)
{
    if constexpr (Index == std::variant_size_v<FieldMessage>) {
        return Refusal{fmt::format("unknown identifier {:#x}", frame.identifier)};
    } else {
        std::variant_alternative_t<Index, FieldMessage> message{};
        const auto [identifier, fields] = layout(message);
        if (identifier != frame.identifier) {
            return decodeAs<Index + 1>(frame);
        }
        std::size_t length = 0;
        const bool inRange = std::apply([&](auto&... values) { return (take(frame, length, values) && ...); }, fields);
        if (!inRange || length != frame.length) {
            return Refusal{fmt::format("frame {:#x} has {}", frame.identifier,
                                       inRange ? "the wrong length" : "a flag that is neither 0 nor 1")};
        }
        return FieldMessage(message);
    }
}

} // namespace

CanFrame encode(const FieldMessage& message)
{
    return std::visit(
        [](auto copy) {
            const auto [identifier, fields] = layout(copy);
            CanFrame frame{.identifier = identifier};
            std::apply([&](auto... values) { (put(frame, values), ...); }, fields);
            return frame;
        },
        message);
}

Result<FieldMessage> decode(const CanFrame& frame)
{
    return decodeAs(frame);
}

} // namespace raillab
