#include "raillab/protocol/frame_table.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace raillab {
namespace {

using namespace field;
using Values = std::array<std::uint32_t, 3>;

constexpr std::size_t kinds = std::variant_size_v<FieldMessage>;
constexpr std::uint32_t highestStandardIdentifier = 0x7FF;
constexpr std::uint32_t highestIdentifier = 0x1FFF'FFFF;

/// Each message lists its parts once, for writing and for reading, in the order of its own frame.
// clang-format off
auto partsOf(SetSpeed& m) { return std::tie(m.vehicle, m.step, m.backward); }
auto partsOf(AxlePassed& m) { return std::tie(m.counter, m.down); }
auto partsOf(AxleCount& m) { return std::tie(m.counter, m.up, m.down); }
auto partsOf(Occupancy& m) { return std::tie(m.detector, m.occupied); }
auto partsOf(Query& m) { return std::tie(m.detector); }
auto partsOf(SetSignal& m) { return std::tie(m.signal, m.aspect.proceed, m.aspect.speedKmh); }
auto partsOf(SignalState& m) { return std::tie(m.signal, m.aspect.proceed, m.aspect.speedKmh); }
auto partsOf(SetSwitch& m) { return std::tie(m.toe, m.diverging); }
auto partsOf(SwitchState& m) { return std::tie(m.toe, m.diverging, m.detected); }
auto partsOf(CircuitState& m) { return std::tie(m.circuit, m.occupied, m.vehicle); }
auto partsOf(Ping& m) { return std::tie(m.timeoutTenths); }
auto partsOf(SetPower& m) { return std::tie(m.on); }
auto partsOf(PowerState& m) { return std::tie(m.state); }
auto partsOf(EmergencyStop& m) { return std::tie(m.vehicle, m.backward); }
auto partsOf(SetFunction& m) { return std::tie(m.vehicle, m.number, m.on); }
auto partsOf(QueryVehicle& m) { return std::tie(m.vehicle); }
auto partsOf(SpeedState& m) { return std::tie(m.vehicle, m.step, m.isTaken); }
auto partsOf(VehicleSeen& m) { return std::tie(m.detector, m.vehicle); }
auto partsOf(BusTrouble& m) { return std::tie(m.isBusOff); }
template <typename Bare> auto partsOf(Bare& /*m*/) { return std::tie(); }
// clang-format on

Values valuesOf(const FieldMessage& message)
{
    const auto list = [](auto... parts) { return Values{static_cast<std::uint32_t>(parts)...}; };
    return std::visit([&](auto each) { return std::apply(list, partsOf(each)); }, message);
}

/// Returns whether each value fits into its part.
template <std::size_t Kind = 0>
bool fill(FieldMessage& message, std::size_t kind, const Values& values)
{
    if constexpr (Kind + 1 < kinds) {
        if (kind != Kind) {
            return fill<Kind + 1>(message, kind, values);
        }
    }
    [[maybe_unused]] const auto* value = values.begin();
    return std::apply(
        [&]<typename... Parts>(Parts&... parts) {
            return ((parts = static_cast<Parts>(*value), static_cast<std::uint32_t>(parts) == *value++) && ...);
        },
        partsOf(message.emplace<Kind>()));
}

std::vector<std::string_view> wordsOf(std::string_view text)
{
    auto words = split(text, ' ');
    std::erase(words, "");
    return words;
}

std::vector<std::string_view> partNamesOf(std::size_t kind)
{
    auto names = wordsOf(FrameTable::ownNotation()[kind].bytes);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    return names;
}

bool mayBeLeftOut(std::string_view part)
{
    return part == "kmh" || part == "detected" || part == "vehicle" || part == "timeout";
}

} // namespace

/// A lower identifier wins the bus, so what stops or locates a train comes first.
std::span<const FrameNotation> FrameTable::ownNotation()
{
    static const std::string address = "address address address address ";
    static const std::array<FrameNotation, kinds> table{{
        {"set_speed", 0x100, address + "step backward"},
        {"axle_passed", 0x110, address + "down"},
        {"axle_count", 0x111, address + "up down"},
        {"occupancy", 0x112, address + "occupied"},
        {"query", 0x151, address},
        {"set_signal", 0x120, address + "proceed kmh kmh"},
        {"signal_state", 0x121, address + "proceed kmh kmh"},
        {"set_switch", 0x130, address + "diverging"},
        {"switch_state", 0x131, address + "diverging detected"},
        {"circuit_state", 0x140, address + "occupied vehicle vehicle"},
        {"report_all", 0x150, ""},
        {"ping", 0x090, "timeout timeout"},
        {"alive", 0x091, ""},
        {"stop_all", 0x081, ""},
        {"set_power", 0x080, "on"},
        {"query_power", 0x092, ""},
        {"power_state", 0x082, "state"},
        {"emergency_stop", 0x083, address + "backward"},
        {"set_function", 0x160, address + "number on"},
        {"query_vehicle", 0x152, address},
        {"speed_state", 0x101, address + "step taken"},
        {"vehicle_seen", 0x113, address + "vehicle vehicle"},
        {"bus_trouble", 0x093, "off"},
    }};
    return table;
}

FrameTable FrameTable::own()
{
    FrameTable table;
    std::ranges::for_each(ownNotation(), [&](const FrameNotation& each) { std::ignore = *table.add(each); });
    return table;
}

Result<FrameTable::Byte> FrameTable::parseByte(std::string_view word, std::span<const std::string_view> parts)
{
    const auto sides = split(word, '=');
    const auto named = std::ranges::find(parts, sides.front());
    Byte byte{.part = named == parts.end() ? std::nullopt : std::optional<std::size_t>(named - parts.begin())};
    if (word == "-" || (byte.part && sides.size() == 1)) {
        return byte;
    }
    for (const std::string_view text : byte.part&& sides.size() == 2 ? split(sides[1], '/') : std::vector{word}) {
        const auto code = parseAddress(text);
        if (!code || *code > UINT8_MAX || std::ranges::count(byte.codes, *code) > 0) {
            return Refusal{fmt::format(R"("{}" is no byte; write a number up to 255, a dash{}{})", word,
                                       parts.empty() ? "" : ", or one of: ", fmt::join(parts, ", "))};
        }
        byte.codes.push_back(static_cast<std::uint8_t>(*code));
    }
    if (byte.part && byte.codes.size() != (*named == "state" ? 4 : 2)) {
        return Refusal{fmt::format(R"("{}" needs a code for each of its values, as in {}=1/2)", word, *named)};
    }
    return byte;
}

Result<> FrameTable::add(const FrameNotation& notation)
{
    const auto own = ownNotation();
    const auto kind = std::ranges::find(own, notation.message, &FrameNotation::message) - own.begin();
    Format format{static_cast<std::size_t>(kind), notation};
    const std::uint64_t last = std::uint64_t{notation.identifier} + std::max(notation.identifiers, 1U) - 1;
    format.notation.isExtended = notation.isExtended || last > highestStandardIdentifier;
    const auto parts = partNamesOf(format.kind);
    for (const std::string_view word : wordsOf(notation.bytes)) {
        const auto byte = parseByte(word, parts);
        if (!byte) {
            return byte.error();
        }
        format.bytes.push_back(*byte);
    }
    if (format.bytes.size() > CanFrame().data.size() || last > highestIdentifier) {
        return Refusal{"a frame has at most 8 bytes, and an identifier of 29 bits"};
    }
    if (notation.identifiers > 0 && (parts.empty() || parts.front() != "address")) {
        return Refusal{"it has no address to add to its identifier"};
    }
    for (std::size_t part = 0; part < parts.size(); ++part) {
        const auto width = static_cast<unsigned>(std::ranges::count(format.bytes, part, &Byte::part));
        const bool isInIdentifier = part == 0 && notation.identifiers > 0;
        if (width == 0 && !mayBeLeftOut(parts[part]) && !isInIdentifier) {
            return Refusal{fmt::format("it needs a byte for \"{}\"", parts[part])};
        }
        if (width > (isInIdentifier ? 0 : std::ranges::count(wordsOf(own[format.kind].bytes), parts[part]))) {
            return Refusal{fmt::format("it has too many bytes for \"{}\"", parts[part])};
        }
        for (unsigned rank = 0; Byte & byte : format.bytes) {
            if (byte.part == part) {
                byte.shift = 8 * (notation.isLittleEndian ? rank : width - 1 - rank);
                ++rank;
            }
        }
    }
    for (const Format& other : m_formats) {
        if (format.couldBeTakenFor(other)) {
            return Refusal{fmt::format("it could be taken for {}; give it another identifier, length or constant byte",
                                       other.notation.message)};
        }
    }
    m_formats.push_back(std::move(format));
    m_places.at(m_formats.back().kind) = static_cast<std::uint8_t>(m_formats.size());
    return Done{};
}

bool FrameTable::Format::couldBeTakenFor(const Format& other) const
{
    const auto endOf = [](const FrameNotation& each) { return each.identifier + std::max(each.identifiers, 1U); };
    const auto couldBeEqual = [](const Byte& a, const Byte& b) {
        return a.codes.empty() || b.codes.empty() || std::ranges::find_first_of(a.codes, b.codes) != a.codes.end();
    };
    return notation.identifier < endOf(other.notation) && other.notation.identifier < endOf(notation) &&
           std::ranges::equal(bytes, other.bytes, couldBeEqual);
}

std::uint32_t FrameTable::highestAddress(const FieldMessage& kind) const
{
    const auto format = std::ranges::find(m_formats, kind.index(), &Format::kind);
    if (format == m_formats.end()) {
        return UINT32_MAX;
    }
    const auto width = static_cast<unsigned>(std::ranges::count(format->bytes, 0U, &Byte::part));
    return static_cast<std::uint32_t>((width == 0 ? format->notation.identifiers : 1ULL << (8 * width)) - 1);
}

std::vector<CanFrame> FrameTable::encode(const FieldMessage& message) const
{
    std::vector<CanFrame> frames;
    encodeInto(message, frames);
    return frames;
}

std::vector<FieldMessage> FrameTable::decode(const CanFrame& frame) const
{
    std::vector<FieldMessage> messages;
    decodeInto(frame, messages);
    return messages;
}

void FrameTable::encodeInto(const FieldMessage& message, std::vector<CanFrame>& frames) const
{
    const std::uint8_t place = m_places[message.index()];
    if (place == 0) {
        return;
    }
    const Format* format = &m_formats[place - 1U];
    const Values values = valuesOf(message);
    CanFrame& frame = frames.emplace_back();
    frame.identifier = format->notation.identifier + (format->notation.identifiers > 0 ? values[0] : 0);
    frame.isExtended = format->notation.isExtended;
    for (const Byte& byte : format->bytes) {
        const auto value = static_cast<std::uint8_t>(byte.part ? values[*byte.part] >> byte.shift : 0);
        frame.data[frame.length++] = value < byte.codes.size() ? byte.codes[value] : value;
    }
}

void FrameTable::decodeInto(const CanFrame& frame, std::vector<FieldMessage>& messages) const
{
    FieldMessage& message = messages.emplace_back();
    for (const Format& format : m_formats) {
        if (frame.identifier - format.notation.identifier < std::max(format.notation.identifiers, 1U) &&
            format.read(frame, message)) {
            return;
        }
    }
    messages.pop_back();
}

bool FrameTable::Format::read(const CanFrame& frame, FieldMessage& message) const
{
    Values values{frame.identifier - notation.identifier};
    if (frame.length != bytes.size() || frame.moreLength > 0 || (frame.isExtended && !notation.isExtended)) {
        return false;
    }
    for (std::size_t index = 0; index < bytes.size(); ++index) {
        const auto& [part, shift, codes] = bytes[index];
        const auto code = std::ranges::find(codes, frame.data[index]);
        if (!codes.empty() && code == codes.end()) {
            return false;
        }
        if (part) {
            values[*part] |= static_cast<std::uint32_t>(codes.empty() ? frame.data[index] : code - codes.begin())
                             << shift;
        }
    }
    const bool fits = fill(message, kind, values);
    const auto* power = std::get_if<PowerState>(&message);
    if (!fits || (power != nullptr && power->state > TrackPower::ShortCircuit)) {
        return false;
    }
    if (auto* state = std::get_if<SwitchState>(&message);
        state != nullptr && std::ranges::count(bytes, 2U, &Byte::part) == 0) {
        state->detected = true; // Such hardware reports end positions only.
    }
    return true;
}

} // namespace raillab
