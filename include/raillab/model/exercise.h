#pragma once

#include "raillab/model/command.h"

#include <string>
#include <vector>

namespace raillab {

/// What a scenario holds for a trainee.
struct Exercise {
    struct Disturbance {
        LabTime time;
        Command command;
    };

    std::string briefing;
    std::vector<Disturbance> disturbances; ///< In order of time.
    std::vector<LabTime> pauses;           ///< At which the workload is rated; sorted.

    [[nodiscard]] bool empty() const { return briefing.empty() && disturbances.empty() && pauses.empty(); }
};

/// Of the instantaneous self-assessment (ISA): 1 is under-used, and this is overloaded.
inline constexpr int highestWorkload = 5;

} // namespace raillab
