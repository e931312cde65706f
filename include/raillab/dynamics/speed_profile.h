#pragma once

#include "raillab/model/trip.h"

#include <algorithm>

namespace raillab {

/// Holds from here until the next one. A speed of zero is a stop.
struct SpeedLimit {
    Length from;
    Speed speed;
};

struct Slope {
    Length from;
    double gradient; ///< Rise per length.
};

/// What the track allows and how it rises. Both lists are sorted, and their first entries also hold before `from`.
struct SpeedProfile {
    std::vector<SpeedLimit> limits;
    std::vector<Slope> slopes;
};

/// The entries that hold between two places.
template <typename Entry>
[[nodiscard]] std::span<const Entry> holding(std::span<const Entry> entries, Length from, Length to)
{
    const auto first = std::ranges::upper_bound(entries, from, {}, &Entry::from);
    return {first == entries.begin() ? first : std::prev(first),
            std::ranges::lower_bound(entries, to, {}, &Entry::from)};
}

/// The limits that signs, signals and switches set along a path, ending in a stop before `target`, a point of it.
/// `conditions` are those at the path's beginning.
///
/// A diverging switch or a sign that is valid from the signal restricts the speed from the main signal before it
/// until the next sign or main signal. From ETCS level 2 on, the restriction begins at the element itself.
[[nodiscard]] SpeedProfile trackProfile(const Network& network, const Vehicle& vehicle, PathView path,
                                        LineConditions conditions, const PathPoint& target);

/// What the head of this vehicle may do: each limit holds until the rear has left it, and is widened by the doubt
/// about the position there.
[[nodiscard]] SpeedProfile clearedProfile(SpeedProfile profile, const Vehicle& vehicle,
                                          const std::function<Length(Length)>& drift);

/// The same for a path, and lowered to the vehicle's speed levels.
[[nodiscard]] SpeedProfile drivingProfile(const Network& network, const Vehicle& vehicle, PathView path,
                                          LineConditions conditions, const PathPoint& target);

/// Lowers the limits between two places to `speed`.
void imposeLimit(SpeedProfile& profile, Length from, Length to, Speed speed);

/// The height gained between two places.
[[nodiscard]] Length rise(std::span<const Slope> slopes, Length from, Length to);

} // namespace raillab
