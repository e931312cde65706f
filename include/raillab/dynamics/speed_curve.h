#pragma once

#include "raillab/dynamics/speed_profile.h"

namespace raillab {

struct Motion {
    Length at;
    Speed speed;
};

struct CurvePoint {
    Length at;
    Speed speed;
    Seconds time;
};

/// A run with constant acceleration between its points. It has at least one.
using SpeedCurve = std::vector<CurvePoint>;

[[nodiscard]] inline Length brakingDistance(Speed from, Speed to, Acceleration braking)
{
    return (from * from - to * to) / (2 * braking);
}

/// The fastest run from `start` to the profile's stop, or to `until` if that comes first.
/// A train above `ceiling` brakes down to it. One that is too fast for the profile begins at the highest speed
/// from which it can keep to it, so the curve's first speed tells whether service braking suffices.
[[nodiscard]] SpeedCurve fastestRun(const Vehicle& vehicle, const SpeedProfile& profile, Motion start,
                                    Speed ceiling = Speed::unlimited(), Length until = Length::unlimited());

/// The curve's speed and time at a place; its first or last point outside it.
[[nodiscard]] CurvePoint pointAt(const SpeedCurve& curve, Length at);

/// When the curve first gets to a place, where pointAt() tells when it leaves. Infinite beyond its end.
[[nodiscard]] Seconds timeOfReaching(const SpeedCurve& curve, Length at);

/// The curve until a time. If that is before it begins or after it ends, the train stands there.
[[nodiscard]] SpeedCurve upTo(SpeedCurve curve, Seconds time);

/// The index of the last point at rest after `from` and up to `to`.
[[nodiscard]] std::optional<std::size_t> lastDeparture(const SpeedCurve& curve, Length from, Length to);

/// Where the curve's last, unbroken braking begins.
[[nodiscard]] const CurvePoint& brakingPoint(const SpeedCurve& curve);

/// The highest speed at a timing point from which the train, braking to its lowest level, still takes `time` for the
/// `way` to the next.
[[nodiscard]] Speed passingLimit(const Vehicle& vehicle, Length way, Seconds time);

/// Makes the train pass a place at no more than `limit`, or as near to that as braking from `start` gets it.
void slowFor(SpeedProfile& profile, const Vehicle& vehicle, Motion start, Length at, Speed limit);

/// Bends a run: finds, by binary search, the highest speed level that does not bring the train to `target` in less
/// than `available`. Returns no limit if the train cannot be early, and the lowest level if it must be.
[[nodiscard]] Speed bend(const Vehicle& vehicle, const SpeedProfile& profile, Motion start, Length target,
                         Seconds available);

} // namespace raillab
