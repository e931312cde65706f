#pragma once

#include "raillab/core/result.h"

#include <array>
#include <cstdint>

namespace raillab {

struct CanFrame {
    std::uint32_t identifier = 0;
    std::uint8_t length = 0;
    std::array<std::uint8_t, 8> data{};

    friend bool operator==(const CanFrame&, const CanFrame&) = default;
};

/// What a signal shows.
struct Aspect {
    bool proceed = false;
    std::uint16_t speedKmh = 0; ///< Zero stands for line speed.

    friend bool operator==(Aspect, Aspect) = default;
};

/// What control and railway say to each other. Elements go by their address; docs/bus.md has the bytes.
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

/// Asks for the state of every switch and signal.
struct ReportAll {};

} // namespace field

using FieldMessage = std::variant<field::SetSpeed, field::AxlePassed, field::SetSignal, field::SignalState,
                                  field::SetSwitch, field::SwitchState, field::CircuitState, field::ReportAll>;

[[nodiscard]] CanFrame encode(const FieldMessage& message);

/// Refuses a foreign identifier, a wrong length and a value out of range.
[[nodiscard]] Result<FieldMessage> decode(const CanFrame& frame);

} // namespace raillab
