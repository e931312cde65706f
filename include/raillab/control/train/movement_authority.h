#pragma once

#include "raillab/dynamics/speed_curve.h"

namespace raillab {

/// How far a train may run and how fast, whoever has given it leave. Places are read on the train's odometer.
struct MovementAuthority {
    /// A limit that no sign shows, for the train's head.
    struct Restriction {
        Length from;
        Length to;
        Speed speed;
    };

    PathView path;             ///< From behind the rear to the end of authority.
    LineConditions conditions; ///< At the beginning of the path.
    std::vector<Restriction> restrictions;
};

/// The limits for a train that is to stop at `target`, a point of the path.
[[nodiscard]] SpeedProfile profileWithin(const MovementAuthority& authority, const Network& network,
                                         const Vehicle& vehicle, Motion motion, const PathPoint& target);

} // namespace raillab
