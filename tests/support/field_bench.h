#pragma once

#include "raillab/control/field/field_level.h"
#include "raillab/protocol/frame_table.h"
#include "raillab/virtuallab/virtual_lab.h"
#include "support/sketch.h"

namespace raillab {

/// A virtual lab and the field level, with nothing between them and the test. Switches take 2 s.
struct FieldBench : Names {
    explicit FieldBench(std::shared_ptr<Network> shared, Duration latency = {});

    /// On the railway and in the field level.
    void place(std::string_view name, const Placement& placement);
    /// Sends the level of that speed, whatever the signals say.
    void drive(std::string_view name, Speed speed, bool backward = false);
    void wait(Duration duration) { scheduler.runUntil(scheduler.now() + duration); }
    [[nodiscard]] bool showsProceed(std::string_view signal) const;

    std::shared_ptr<Network> network;
    Scheduler scheduler;
    FrameTable profile = FrameTable::own();
    FieldSetup setup{.addresses = AddressMap(devicesOf(*network, Detection::AxleCounts))};
    FieldLink controlLink{profile};
    FieldLink railwayLink{profile};
    VirtualLab railway{*network, setup, scheduler, railwayLink, railwayLink, 2s};
    FieldLevel field{*network, setup, scheduler, controlLink, controlLink};
    std::vector<std::string> violations; ///< Who, what and where.
};

} // namespace raillab
