#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/fault_plan.h"
#include "raillab/protocol/bus_address.h"
#include "raillab/protocol/frame_table.h"
#include "raillab/protocol/stations.h"

namespace raillab {

/// Which railway a lab drives, and how it talks to it. By default it is a virtual one that never fails.
struct Hardware {
    BusAddress bus;
    std::optional<BusAddress> z21;                        ///< Without one, the trains are driven over the bus.
    std::optional<FrameTable> frames = FrameTable::own(); ///< Without them, see station().
    FieldSetup setup;                                     ///< An empty address map stands for the layout's addresses.
    std::optional<FaultPlan> faults;
    const StationKind* stationKind = nullptr;
    std::uint32_t accessoryOffset = 0;
    std::filesystem::path addressFile;

    /// Whose protocol the bus speaks, unless it has `frames`. By default that is Märklin's.
    [[nodiscard]] const StationKind* station() const
    {
        return frames ? nullptr : stationKind != nullptr ? stationKind : &marklinStation();
    }
    [[nodiscard]] bool isVirtual() const { return bus.kind == BusAddress::Kind::Virtual; }
};

/// With this, a key of `--set` is one of the hardware file.
inline constexpr std::string_view hardwarePrefix = "hardware.";

struct AddressRules;
[[nodiscard]] AddressRules addressRulesOf(const Hardware& hardware);

/// Also reads and checks its address map. config/hardware.toml describes it.
[[nodiscard]] Hardware readHardwareFile(const Source& source, const std::vector<std::string>& changes,
                                        const Network& network, InputFiles& files, Diagnostics& diagnostics);
/// The same for a run of RailLab 0.1.0, which took any address.
[[nodiscard]] Hardware readFirstHardwareFile(const Source& source, const std::vector<std::string>& changes,
                                             const Network& network, InputFiles& files, Diagnostics& diagnostics);

} // namespace raillab
