#pragma once

#include "raillab/dynamics/line_run.h"
#include "raillab/model/settings.h"

namespace raillab {

/// To be at `target`, a stop or a place that the train passes, in so much time.
struct DrivingTask {
    const Vehicle& vehicle;
    std::span<const SpeedProfile> hops;
    Motion start;
    Length target;
    Seconds time;
    bool holdsLevels = false; ///< A model can hold no other speeds.

    /// It ends at the target.
    [[nodiscard]] SpeedCurve runUnder(const Guidance& guidance) const;
    [[nodiscard]] bool endsInStop() const { return target > hops.back().limits.back().from - 50_m; }
};

/// How to be just on time. A train that cannot be runs flat out, and one that must be early crawls.
[[nodiscard]] Guidance guidanceFor(Strategy strategy, const DrivingTask& task);

} // namespace raillab
