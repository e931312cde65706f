#pragma once

#include "railjson/railjson.h"

namespace raillab::railjson {

/// A call, with what its schedule asks of it.
struct ScheduledCall {
    Call call;
    std::optional<Duration> arrival; ///< Since the start.
    std::optional<Duration> stop;
    TrainSchedule::Margin margin; ///< On the way here.
};

/// The stations and tracks of the schedule's path, without times. Empty after an error.
[[nodiscard]] std::vector<ScheduledCall> callsOf(const TrainSchedule& schedule, const RailJsonPlaces& places,
                                                 const Infrastructure& infrastructure, const Place& place,
                                                 Diagnostics& diagnostics);

/// Gives the run the calls, a pass at each station in between, and times from its fastest run.
void timeRun(Run& run, std::vector<ScheduledCall> calls, LabTime start, const Network& network, const Place& place,
             Diagnostics& diagnostics);

} // namespace raillab::railjson
