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

/// Over one hop after the other, without dwelling at the stops between them.
[[nodiscard]] SpeedCurve fastestRun(const Vehicle& vehicle, std::span<const SpeedProfile> hops, Motion start,
                                    const Guidance& guidance = {}, Length until = Length::unlimited());

} // namespace raillab
