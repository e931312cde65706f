#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/model/path.h"

namespace raillab {

/// A standing train does not draw up to a signal at stop that is nearer than this.
inline constexpr Length shortestApproach = 200_m;

/// How cautiously trains are driven.
struct DrivingRules {
    Length signalMargin = 10_m; ///< A train stops this far short of a signal,
    Length stopMargin = 40_m;   ///< of a stopping position,
    Length bumperMargin = 20_m; ///< and of the end of the track.
    /// By what share a vehicle's true speed may differ from its table.
    double speedTolerance = 0.04;
    Duration restart{}; ///< After a halt at a signal, from its clearing until the train moves.

    [[nodiscard]] Length marginAt(const Element& element) const;

    /// How far a train may be from where it is thought to be at `at`, given the last axle counter before it.
    [[nodiscard]] Length drift(const Infrastructure& infrastructure, PathView path, Length at) const;

    /// Where the head is aimed to stop for `target`, a point of the path.
    [[nodiscard]] Length stoppingPoint(const Infrastructure& infrastructure, PathView path,
                                       const PathPoint& target) const;
};

} // namespace raillab
