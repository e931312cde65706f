#pragma once

#include "raillab/model/line_requests.h"
#include "raillab/planning/insertion.h"
#include "raillab/planning/routed_timetable.h"

namespace raillab {

/// A line's service for one of its vehicles, with what its arcs stand for.
struct MacroLine {
    /// The calls from one node to the next, with times from the departure. The yard is no call.
    struct Hop {
        std::size_t run = 0; ///< Of the round.
        std::size_t firstCall = 0;
        std::vector<Call> calls;
    };

    Service service;
    std::vector<Hop> hops;            ///< By arc.
    std::vector<std::size_t> nominal; ///< The arcs of a round as it is wished.
    Duration journey{};               ///< From the first time of such a round to its last.
    Duration cycle{};                 ///< From one such round to the soonest next.
};

/// A round with its wished stops and tracks, and times that mean nothing.
[[nodiscard]] std::vector<Run> draftRound(const Scenario& scenario, const LineWish& line, VehicleId vehicle);

/// Works out each way of making a round on the microscopic level, and adds its shapes to the plan. Nothing if the line
/// finds no way.
[[nodiscard]] std::optional<MacroLine> aggregate(const Scenario& scenario, const LineWish& line, VehicleId vehicle,
                                                 MacroPlan& plan, Diagnostics& diagnostics);

} // namespace raillab
