#pragma once

#include "raillab/model/trip.h"

namespace raillab {

/// How the railway reports trains.
enum class Detection : std::uint8_t {
    AxleCounts,
    AxlePulses,
    Occupancy ///< A detector for each circuit, and a contact for each counter that only locates.
};

/// Something that is wired to a bus.
struct Device {
    enum class Kind : std::uint8_t { Switch, Signal, Detector, Vehicle };
    using Part = std::variant<ElementId, CircuitId, VehicleId>;

    Kind kind;
    Part part;
    std::string name; ///< No other of its kind has it.
    std::uint32_t address = 0;
    bool isReversed = false;           ///< The two positions of a switch, or the two directions of a counter.
    std::optional<Duration> throwTime; ///< Of a switch that does not report its position.
    int speedSteps = 126;
    std::string aspects;     ///< The codes of a signal that has more than two.
    std::string functions;   ///< Those of a vehicle that are worked.
    bool isOptional = false; ///< It may be left without an address.
};

inline constexpr std::array<std::string_view, 4> deviceKindNames{"switch", "signal", "detector", "vehicle"};

[[nodiscard]] std::string labelOf(const Network& network, Device::Part part);

/// All that needs an address, with that of the infrastructure or trains file. Circuits are numbered on from there.
[[nodiscard]] std::vector<Device> devicesOf(const Network& network, Detection detection);

/// They are optional, and no part of an AddressMap: nothing is heard from them, and nothing depends on them.
[[nodiscard]] std::vector<Device> distantSignalsOf(const Infrastructure& infrastructure);

class AddressMap {
public:
    AddressMap() = default;
    /// No two of a kind share an address.
    explicit AddressMap(std::vector<Device> devices);

    [[nodiscard]] const std::vector<Device>& devices() const { return m_devices; }
    /// Which must be one of them.
    [[nodiscard]] const Device& operator[](Device::Part part) const;
    [[nodiscard]] const Device* find(Device::Kind kind, std::uint32_t address) const;

private:
    static constexpr std::uint32_t vacant = UINT32_MAX;

    /// Where in the table it is, or would be.
    [[nodiscard]] std::size_t placeOf(Device::Kind kind, std::uint32_t address) const;

    std::vector<Device> m_devices;
    std::array<std::vector<std::size_t>, std::variant_size_v<Device::Part>> m_byPart;
    /// A hash table of indices, which goes on to the next place where one is taken. Every frame needs a look into it.
    std::vector<std::uint32_t> m_byAddress = std::vector(1, vacant);
};

/// What control and railway must agree on, beside the frames.
struct FieldSetup {
    /// Frames can be lost and parts can fail, so the railway is supervised.
    bool isFallible = false;
    Detection detection = Detection::AxleCounts;
    AddressMap addresses;
    bool hasDeadMan = true;
    Duration linkTimeout = 1s;
    Duration lateness = 500ms; ///< By which a frame may be late.
    Duration switchTimeout = 10s;
    double scale = 200;                 ///< Of distances and speeds.
    Duration accessoryInterval{};       ///< From one command to a switch or signal to the next.
    bool canAskDetectors = true;        ///< Otherwise they only report changes.
    std::vector<Device> distantSignals; ///< Those that have an address.
    bool accessoriesNeedPower = false;  ///< They get their commands over the track, though the station answers without.
};

} // namespace raillab
