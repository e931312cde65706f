#pragma once

#include "raillab/model/timetable.h"

namespace raillab {

/// Passengers change from the feeder to another run. Only a dispatcher makes that run wait.
struct Connection {
    RunId feeder;
    std::size_t feederCall = 0;
    RunId run;
    std::size_t call = 0;
    Duration transfer{};
    /// Beyond its planned departure. If the feeder is later than that allows, the connection is given up.
    std::optional<Duration> longestWait;
};

} // namespace raillab
