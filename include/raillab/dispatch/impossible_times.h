#pragma once

#include "raillab/traffic/working_plan.h"

namespace raillab {

/// The timetable allows less time for something than it takes.
struct ImpossibleTime {
    enum class Kind : std::uint8_t {
        Running,    ///< From the call before.
        Dwell,      ///< At the call.
        Turnaround, ///< From the vehicle's run before, with any empty move and the ways to and from the yard.
    };

    Kind kind;
    RunId run;
    std::size_t call;
    Seconds allowed;
    Seconds needed;
};

/// Those that fall short by a second or more, by vehicle and time.
[[nodiscard]] std::vector<ImpossibleTime> impossibleTimesOf(const WorkingPlan& plan);

} // namespace raillab
