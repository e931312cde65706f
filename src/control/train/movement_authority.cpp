#include "raillab/control/train/movement_authority.h"

#include <algorithm>

namespace raillab {

SpeedProfile profileWithin(const MovementAuthority& authority, const Network& network, const Vehicle& vehicle,
                           Motion motion, const PathPoint& target)
{
    SpeedProfile profile = drivingProfile(network, vehicle, authority.path, authority.conditions, target);
    for (const MovementAuthority::Restriction& restriction : authority.restrictions) {
        // One that is imposed within the braking distance is reached as soon as service braking can.
        const Speed speed = vehicle.levels.within(restriction.speed);
        const Length from =
            std::max(restriction.from, motion.at + brakingDistance(motion.speed, speed,
                                                                   weakestBraking(vehicle, profile.slopes, motion.at)));
        if (from < restriction.to) {
            imposeLimit(profile, from, restriction.to, speed);
        }
    }
    return profile;
}

} // namespace raillab
