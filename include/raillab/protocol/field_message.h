#pragma once

#include "raillab/core/result.h"

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace raillab {

/// A command station's record fits into one too: a Z21's with its header for the identifier, and DCC-EX's text.
struct CanFrame {
    std::uint32_t identifier = 0;
    std::uint8_t length = 0;
    std::array<std::uint8_t, 8> data{};
    bool isExtended = false;
    std::uint8_t moreLength = 0;
    std::array<std::uint8_t, 25> more{}; ///< What a record has beyond the eight bytes of a frame.

    static constexpr std::size_t longestRecord = 33;

    /// The bytes must not be more than that.
    [[nodiscard]] static CanFrame ofRecord(std::uint32_t identifier, std::string_view bytes);
    [[nodiscard]] std::string bytes() const;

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

struct Alive {
    bool isLocked = false; ///< The station will neither drive nor switch.
};

/// Every train, while the power stays on.
struct StopAll {};

struct SetPower {
    bool on;
};

struct QueryPower {};

struct PowerState {
    TrackPower state;
    std::uint32_t booster = 0; ///< Zero speaks for all.
};

/// Cuts the motor at once, whatever inertia the decoder has.
struct EmergencyStop {
    std::uint32_t vehicle;
    bool backward;
};

/// Function 0 is the headlights.
struct SetFunction {
    std::uint32_t vehicle;
    std::uint8_t number;
    bool on;
};

struct QueryVehicle {
    std::uint32_t vehicle;
};

/// What the station sends to a vehicle.
struct SpeedState {
    std::uint32_t vehicle;
    std::uint8_t step;
    bool isTaken; ///< By a handheld.
};

/// A decoder has told its address to a detector, by RailCom.
struct VehicleSeen {
    std::uint32_t detector;
    std::uint16_t vehicle;
};

/// The interface has had error frames, or could not send.
struct BusTrouble {
    bool isBusOff; ///< It has left the bus.
};

} // namespace field

using FieldMessage =
    std::variant<field::SetSpeed, field::AxlePassed, field::AxleCount, field::Occupancy, field::Query, field::SetSignal,
                 field::SignalState, field::SetSwitch, field::SwitchState, field::CircuitState, field::ReportAll,
                 field::Ping, field::Alive, field::StopAll, field::SetPower, field::QueryPower, field::PowerState,
                 field::EmergencyStop, field::SetFunction, field::QueryVehicle, field::SpeedState, field::VehicleSeen,
                 field::BusTrouble>;

/// Where one kind of hardware differs from RailLab's own, beyond its bytes.
struct StationTraits {
    bool canStopAll = true;      ///< Otherwise StopAll would let the trains roll out, and is not to be sent.
    bool confirmsSpeeds = false; ///< With a SpeedState.
    bool namesVehicles = false;  ///< With a VehicleSeen.
    bool hasRecords = false;     ///< They may be longer than a frame,
    bool isText = false;         ///< and be for people to read.
};

/// How one kind of hardware writes the messages. It serves both ends of a link.
class FrameProfile {
public:
    virtual ~FrameProfile() = default;

    /// None if this hardware has no such message.
    [[nodiscard]] virtual std::vector<CanFrame> encode(const FieldMessage& message) const = 0;
    /// None for a foreign or faulty frame, and several where only the address tells what a frame means.
    [[nodiscard]] virtual std::vector<FieldMessage> decode(const CanFrame& frame) const = 0;

    /// The same, added to a list that can be used again and again.
    virtual void encodeInto(const FieldMessage& message, std::vector<CanFrame>& frames) const;
    virtual void decodeInto(const CanFrame& frame, std::vector<FieldMessage>& messages) const;

    [[nodiscard]] virtual StationTraits traits() const { return {}; }
    /// @name What a station must be told beside the messages, if anything
    /// @{
    [[nodiscard]] virtual std::vector<CanFrame> setUpVehicle(std::uint32_t /*address*/) const { return {}; }
    [[nodiscard]] virtual std::vector<CanFrame> setUpDetector(std::uint32_t /*address*/) const { return {}; }
    /// Ends the current that this command has sent through a coil.
    [[nodiscard]] virtual std::vector<CanFrame> releaseCoil(const FieldMessage& /*command*/) const { return {}; }
    [[nodiscard]] virtual std::vector<CanFrame> logOff() const { return {}; }
    /// @}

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
