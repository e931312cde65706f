#pragma once

#include "raillab/dynamics/speed_curve.h"

namespace raillab {

/// A line without signals, as running-time tools describe it.
struct Line {
    struct Landmark {
        std::string name;
        Length at;
        double behindHead = 0; ///< The share of the train's length that has passed it when it is timed.
    };

    std::string name;
    SpeedProfile profile;      ///< From the first stop to the last.
    std::vector<Length> stops; ///< At least two.
    std::vector<Landmark> landmarks;
};

/// What the vehicle's head may do from one of the line's stops to the next.
[[nodiscard]] std::vector<SpeedProfile> hopsOf(const Line& line, const Vehicle& vehicle);

/// From rest at the first stop to rest at the last, without dwelling at the others.
[[nodiscard]] SpeedCurve fastestRun(const Vehicle& vehicle, const Line& line);

[[nodiscard]] Energy energyOver(const Vehicle& vehicle, const SpeedCurve& curve, std::span<const Slope> slopes);

} // namespace raillab
