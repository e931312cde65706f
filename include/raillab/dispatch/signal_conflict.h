#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// A conflict as a signaller sees it.
struct SignalConflict : Conflict {
    /// Where each would have to wait for the other. On single track that is before it.
    TrainOrder waits;
    /// Where their order is decided: the same, or for trains that follow each other where their ways have joined.
    TrainOrder joins;
    bool isOpposing = false;
};

/// Those of the forecast, but for any with a vehicle that has no route left to take.
[[nodiscard]] std::vector<SignalConflict> signalConflictsOf(const Forecast& forecast);

} // namespace raillab
