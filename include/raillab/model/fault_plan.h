#pragma once

#include "raillab/model/address_map.h"

#include <map>

namespace raillab {

/// Something that goes wrong on the virtual lab. config/faults.toml describes each kind.
struct InjectedFault {
    enum class Kind : std::uint8_t {
        BusLost,
        StationLost,
        PowerCut,
        ShortCircuit,
        SwitchStuck,
        SwitchDetection,
        SignalFailure,
        Miscount,
        Bounce,
        DeadDetector,
        Stall,
        Runaway,
        Drift,
        SwitchLever,
        SignalLever,
        Handheld
    };

    Kind kind;
    std::optional<Device::Part> part; ///< Without one, it strikes a train or what lies just ahead of one.
    std::optional<LabTime> at;
    double perHour = 0;
    std::optional<Duration> lasts; ///< Otherwise until it is repaired.
    double share = 0;              ///< By which a drifting vehicle is faster.
};

struct InjectedFaultTraits {
    std::string_view name;
    std::optional<Device::Kind> strikes;
};

/// By InjectedFault::Kind.
inline constexpr std::array<InjectedFaultTraits, 16> mishapTraits{{
    {"bus-lost"},
    {"station-lost"},
    {"power-cut"},
    {"short-circuit"},
    {"switch-stuck", Device::Kind::Switch},
    {"switch-detection", Device::Kind::Switch},
    {"signal-failure", Device::Kind::Signal},
    {"miscount", Device::Kind::Detector},
    {"bounce", Device::Kind::Detector},
    {"dead-detector", Device::Kind::Detector},
    {"stall", Device::Kind::Vehicle},
    {"runaway", Device::Kind::Vehicle},
    {"drift", Device::Kind::Vehicle},
    {"switch-lever", Device::Kind::Switch},
    {"signal-lever", Device::Kind::Signal},
    {"handheld", Device::Kind::Vehicle},
}};

[[nodiscard]] constexpr const InjectedFaultTraits& traitsOf(InjectedFault::Kind kind)
{
    return mishapTraits.at(static_cast<std::size_t>(kind));
}

/// By the NMRA's rule, a decoder takes this long from rest to its top step for each unit of its CV 3 or CV 4.
inline constexpr Seconds inertiaPerCv = seconds(0.896);

/// What `--faults` does to the virtual lab.
struct FaultPlan {
    std::uint64_t seed = 1;
    /// Shares of all frames.
    double lost = 0;
    double repeated = 0;
    double late = 0;
    Duration lateBy = 200ms; ///< At most.
    Duration jitter{};       ///< By which a detector is late at most.
    std::vector<InjectedFault> mishaps;
    /// The speeds at which vehicles truly run, where they are not those of their tables.
    std::map<VehicleId, SpeedLevels> trueSpeeds;
    /// How long after an alarm a simulated operator does what it says. Without this, there is none.
    std::optional<Duration> recoveryAfter;
    /// @name What real devices do
    /// @{
    int accelerationCv = 0;       ///< CV 3 of every decoder,
    int brakingCv = 0;            ///< and CV 4.
    std::optional<int> mostCoils; ///< That the supply can pull at once.
    bool ignoresHalt = false;     ///< A Märklin station.
    bool isLocked = false;        ///< A z21 start.
    /// @}
};

} // namespace raillab
