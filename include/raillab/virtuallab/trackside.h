#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/model/element.h"
#include "raillab/protocol/field_message.h"

namespace raillab {

/// The true state of a switch or a signal.
struct TracksideState {
    SwitchPosition position = SwitchPosition::Straight; ///< Where the switch is, or is going.
    bool moving = false;
    Aspect aspect;
    Aspect commanded; ///< What the signal would show if it were sound.
    bool hasFailed = false;
    bool isStuck = false;                 ///< A switch then does not arrive.
    std::optional<LabTime> leverPulledAt; ///< If it was last worked by a lever, and not by a command.
};

using TracksideStates = Table<ElementId, TracksideState>;

} // namespace raillab
