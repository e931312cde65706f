#pragma once

#include "raillab/traffic/train_order.h"

#include <map>

namespace raillab {

/// When a train should pass a signal, so that it need not brake for the train before and holds up none behind.
struct SignalCorridor {
    Passage passage;
    std::optional<LabTime> earliest;
    std::optional<LabTime> latest;
    /// From a forecast. `earliest` is then only an estimate, since the approach depends on the train's speed.
    std::optional<LabTime> clears;
    bool isCrossing = false; ///< The train before comes the other way.

    friend bool operator==(SignalCorridor, SignalCorridor) = default;
};

/// When trains that follow advice would have had to brake for their next signals. They ask for the routes as if they
/// did.
using UnadvisedBrakings = std::map<Passage, LabTime>;

} // namespace raillab
