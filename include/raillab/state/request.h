#pragma once

#include "raillab/state/lab_state.h"

namespace raillab {

/// What a view can ask of a run, beside a command.
namespace request {

struct StartClock {};
struct PauseClock {};

/// Flat out, and then the clock pauses.
struct RunTo {
    LabTime time;
};

/// Lab time over wall time. It is infinite for flat out.
struct SetSpeed {
    double speed;
};

/// As one answer of a dispatcher.
struct SubmitMeasures {
    std::vector<Message> measures;
};

/// By its index among the published ones.
struct JudgeProposal {
    std::size_t proposal;
    bool accepts;
};

struct SetDispatcher {
    DispatcherSetting setting;
};

/// From 1 to highestWorkload.
struct RateWorkload {
    int workload;
};

/// Stops a real railway's trains and writes the results. `isOver` tells a dispatcher that the run has reached its end.
struct Close {
    bool isOver;
};

} // namespace request

using Request = std::variant<Command, request::StartClock, request::PauseClock, request::RunTo, request::SetSpeed,
                             request::SubmitMeasures, request::JudgeProposal, request::SetDispatcher,
                             request::RateWorkload, request::Close>;

} // namespace raillab
