#pragma once

#include "raillab/dynamics/speed_curve.h"

namespace raillab {

/// Run at one speed level up to a place.
struct Stage {
    std::size_t level;
    Length until;
};

/// A speed curve as a model vehicle can drive it: as one speed level after another. Wherever the curve has the
/// speed of a level, the two agree in place and time.
struct LevelPlan {
    Seconds leadIn; ///< Spent at level 0 after the curve has begun to rise from standstill.
    std::vector<Stage> stages;
    Seconds runOut; ///< Spent at level 0 before the curve has come to rest.
};

/// `level` is the one set at the start. A curve that never reaches the lowest level gives no stages.
[[nodiscard]] LevelPlan toLevels(const SpeedCurve& curve, const SpeedLevels& levels, std::size_t level);

/// How long to stay at the first point's speed before changing to the second's, so as to cover the distance between
/// them in the time between them.
[[nodiscard]] Seconds timeAtFirstSpeed(const CurvePoint& first, const CurvePoint& second);

/// The index of the stage for a place, or the number of stages beyond the last.
[[nodiscard]] std::size_t stageAt(const LevelPlan& plan, Length at);

} // namespace raillab
