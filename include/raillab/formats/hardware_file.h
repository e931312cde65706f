#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/fault_plan.h"
#include "raillab/protocol/bus_address.h"
#include "raillab/protocol/frame_table.h"

namespace raillab {

/// Which railway a lab drives, and how it talks to it. By default it is a virtual one that never fails.
struct Hardware {
    BusAddress bus;
    std::optional<BusAddress> z21;                        ///< Without one, the trains are driven over the bus.
    std::optional<FrameTable> frames = FrameTable::own(); ///< Without them, they are Märklin's.
    FieldSetup setup;                                     ///< An empty address map stands for the layout's addresses.
    std::optional<FaultPlan> faults;

    [[nodiscard]] bool isVirtual() const { return bus.kind == BusAddress::Kind::Virtual; }
};

/// With this, a key of `--set` is one of the hardware file.
inline constexpr std::string_view hardwarePrefix = "hardware.";

/// Also reads and checks its address map. config/hardware.toml describes it.
[[nodiscard]] Hardware readHardwareFile(const Source& source, const std::vector<std::string>& changes,
                                        const Network& network, InputFiles& files, Diagnostics& diagnostics);

} // namespace raillab
