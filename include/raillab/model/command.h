#pragma once

#include "raillab/core/id.h"
#include "raillab/core/lab_time.h"
#include "raillab/core/phrase.h"
#include "raillab/core/result.h"

#include <memory>
#include <optional>
#include <variant>

namespace raillab {

struct Disruption;

/// What people do to a running lab. docs/operating/operation.md has the rules.
namespace command {

/// By the straightest way, across as many signals as lie between. `to` is any element on the last route, such as its
/// end or a border.
struct SetRoute {
    ElementId from;
    ElementId to;
    bool isShunting = false;
};

struct CancelRoute {
    ElementId signal;
};

struct ThrowSwitch {
    ElementId toe;
};

/// A locked switch cannot be thrown, but routes may use it as it lies.
struct LockSwitch {
    ElementId toe;
    bool on;
};

/// No route is set over a blocked circuit, switch or signal.
struct Block {
    std::variant<CircuitId, ElementId> place;
    bool on;
};

/// Without a speed, it lifts the restriction.
struct Restrict {
    CircuitId circuit;
    std::optional<Speed> speed;
};

/// Automatic route setting.
struct SetAutomatic {
    std::variant<VehicleId, StationId> scope;
    bool on;
};

/// Without a speed, it hands the throttle back.
struct SetThrottle {
    VehicleId vehicle;
    std::optional<Speed> speed;
};

struct SetShunting {
    VehicleId vehicle;
    bool on;
};

/// The emergency stop.
struct StopAll {
    bool on;
};

/// The operator has seen that the circuit is vacant.
struct ResetCircuit {
    CircuitId circuit;
};

/// Frees what no train can still need of the route from the signal, without waiting for a time lock.
struct ReleaseRoute {
    ElementId signal;
};

/// Lets a train pass a signal that does not clear for its route.
struct PassSignal {
    ElementId signal;
};

/// The operator has put the vehicle where control believes it to be.
struct PlaceVehicle {
    VehicleId vehicle;
};

/// Of a switch or signal. On hardware, control plays the failure.
struct Fail {
    ElementId element;
    bool on;
};

/// Replaces the run's primary delay at a call or, without one, its delay at entry.
struct SetDelay {
    RunId run;
    std::optional<std::size_t> call;
    Duration delay;
};

/// The operator has seen that each train stands where control has it, and that all other track is vacant. It stands
/// for the answers of detectors that cannot be asked.
struct ConfirmTrack {};

/// All trains brake as usual, and stand until it is taken back.
struct Pause {
    bool on;
};

/// An instructor's. It begins at once, whatever its own time says.
struct Disrupt {
    std::shared_ptr<const Disruption> disruption;
};

} // namespace command

using Command =
    std::variant<command::SetRoute, command::CancelRoute, command::ThrowSwitch, command::LockSwitch, command::Block,
                 command::Restrict, command::SetAutomatic, command::SetThrottle, command::SetShunting, command::StopAll,
                 command::ResetCircuit, command::ReleaseRoute, command::PassSignal, command::PlaceVehicle,
                 command::Fail, command::SetDelay, command::ConfirmTrack, command::Pause, command::Disrupt>;

/// A command's refusal is for the operator to read.
using Outcome = Result<Done, Phrase>;

} // namespace raillab
