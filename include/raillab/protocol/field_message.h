#pragma once

#include "raillab/core/result.h"

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace raillab {

/// A record of the Z21 fits into one too, with its header for the identifier.
struct CanFrame {
    std::uint32_t identifier = 0;
    std::uint8_t length = 0;
    std::array<std::uint8_t, 8> data{};
    bool isExtended = false;

    friend bool operator==(const CanFrame&, const CanFrame&) = default;
};

/// What a signal shows.
struct Aspect {
    bool proceed = false;
    std::uint16_t speedKmh = 0; ///< Zero stands for line speed.

    /// A speed at stop is the substitute signal.
    [[nodiscard]] bool isOnOrder() const { return !proceed && speedKmh > 0; }

    friend bool operator==(Aspect, Aspect) = default;
};

enum class TrackPower : std::uint8_t {
    On,
    Stopped, ///< Every train is told to stand.
    Off,
    ShortCircuit
};

/// What control and railway say to each other. Elements go by their address; docs/reference/bus.md has the bytes.
namespace field {

struct SetSpeed {
    std::uint32_t vehicle;
    std::uint8_t step;
    bool backward;
};

struct AxlePassed {
    std::uint32_t counter;
    bool down; ///< Against the order in which its section lists the elements.
};

/// All that a counter has counted, modulo 256, so that the next report makes up for a lost one.
struct AxleCount {
    std::uint32_t counter;
    std::uint8_t up;
    std::uint8_t down;
};

/// Of a circuit, or of a contact that locates trains.
struct Occupancy {
    std::uint32_t detector;
    bool occupied;
};

/// Asks for a count or an occupancy.
struct Query {
    std::uint32_t detector;
};

struct SetSignal {
    std::uint32_t signal;
    Aspect aspect;
};

struct SignalState {
    std::uint32_t signal;
    Aspect aspect;
};

struct SetSwitch {
    std::uint32_t toe;
    bool diverging;
};

struct SwitchState {
    std::uint32_t toe;
    bool diverging;
    bool detected; ///< In its end position.
};

/// Published by control, for panels.
struct CircuitState {
    std::uint32_t circuit;
    bool occupied;
    std::uint16_t vehicle; ///< Zero if vacant or unknown.
};

/// Asks for the state of every switch, signal and detector.
struct ReportAll {};

/// A railway with a dead man's relay cuts the power if trains move and the next does not come in time.
struct Ping {
    std::uint16_t timeoutTenths; ///< Of a second.
};

struct Alive {};

/// Every train, while the power stays on.
struct StopAll {};

struct SetPower {
    bool on;
};

struct QueryPower {};

struct PowerState {
    TrackPower state;
};

} // namespace field

using FieldMessage =
    std::variant<field::SetSpeed, field::AxlePassed, field::AxleCount, field::Occupancy, field::Query, field::SetSignal,
                 field::SignalState, field::SetSwitch, field::SwitchState, field::CircuitState, field::ReportAll,
                 field::Ping, field::Alive, field::StopAll, field::SetPower, field::QueryPower, field::PowerState>;

/// How one kind of hardware writes the messages. It serves both ends of a link.
class FrameProfile {
public:
    virtual ~FrameProfile() = default;

    /// None if this hardware has no such message.
    [[nodiscard]] virtual std::vector<CanFrame> encode(const FieldMessage& message) const = 0;
    /// None for a foreign or faulty frame, and several where only the address tells what a frame means.
    [[nodiscard]] virtual std::vector<FieldMessage> decode(const CanFrame& frame) const = 0;

    template <typename Message>
    [[nodiscard]] bool carries() const
    {
        return !encode(Message{}).empty();
    }
};

/// How many speed steps each vehicle's decoder has, by its address: 14, 28 or 126.
class SpeedSteps {
public:
    static constexpr int most = 126;

    void set(std::uint32_t vehicle, int steps) { m_steps[vehicle] = steps; }
    [[nodiscard]] int of(std::uint32_t vehicle) const { return m_steps.contains(vehicle) ? m_steps.at(vehicle) : most; }

private:
    std::map<std::uint32_t, int> m_steps;
};

/// As can-utils write it: `130#0000139401`, with eight digits for an extended identifier.
[[nodiscard]] std::string toString(const CanFrame& frame);
[[nodiscard]] std::optional<CanFrame> parseFrame(std::string_view text);

} // namespace raillab
