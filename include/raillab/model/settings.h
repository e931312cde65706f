#pragma once

#include "raillab/model/delays.h"
#include "raillab/model/driving_rules.h"

namespace raillab {

/// In which order the interlocking grants requests that wait.
enum class WaitingOrder : std::uint8_t { FirstCome, ByWeight };

struct ControlSettings {
    std::optional<LabTime> start; ///< Of the clock. By default it is shortly before the first train moves.
    WaitingOrder waitingOrder = WaitingOrder::FirstCome;
    Duration routeSetUp = 5s;     ///< From the request for a route until its signal is clear, with some to spare.
    Duration reversing{};         ///< The least time for a change of direction. It passes during the dwell.
    Duration entryNotice = 30min; ///< How long ahead a train from the fiddle yard is announced.
};

/// For calls whose timetable gives none.
struct MinimumDwells {
    Duration passenger = 30s;
    Duration freight{};
};

struct VirtualLabSettings {
    Duration switchThrow = 2s;
    Duration busLatency{};
    /// The share by which each vehicle runs faster than its table says.
    Table<VehicleId, double> speedErrors;
};

/// All that a scenario sets beside its files.
struct Settings {
    ControlSettings control;
    DrivingRules driving;
    MinimumDwells dwells;
    DelayModel delays;
    VirtualLabSettings virtualLab;
};

} // namespace raillab
