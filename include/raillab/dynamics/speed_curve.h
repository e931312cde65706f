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

/// How a train is driven from here until the next regime: under power up to `cruise`, coasting above that, and braking
/// above `ceiling`.
struct Regime {
    Length from = -Length::unlimited();
    Speed cruise = Speed::unlimited();
    Speed ceiling = Speed::unlimited();

    friend bool operator==(Regime, Regime) = default;
};

/// Sorted. Before the first, and without any, the train runs flat out.
using Guidance = std::vector<Regime>;

[[nodiscard]] inline Guidance cruisingAt(Speed speed)
{
    return speed < Speed::unlimited() ? Guidance{{.cruise = speed, .ceiling = speed}} : Guidance();
}

[[nodiscard]] Regime regimeAt(const Guidance& guidance, Length at);

/// Keeps to both.
[[nodiscard]] Guidance lowerOf(const Guidance& a, const Guidance& b);

/// On level track.
[[nodiscard]] inline Acceleration coastingAt(const Vehicle& vehicle, Speed speed)
{
    return -vehicle.resistance.at(speed) / vehicle.massFactor;
}

[[nodiscard]] inline Length brakingDistance(Speed from, Speed to, Acceleration braking)
{
    return (from * from - to * to) / (2 * braking);
}

/// On the steepest fall between two places.
[[nodiscard]] Acceleration weakestBraking(const Vehicle& vehicle, std::span<const Slope> slopes, Length from,
                                          Length to = Length::unlimited());

/// The fastest run that the guidance allows, from `start` to the profile's stop, or to `until` if that comes first.
/// A train above a ceiling brakes down to it. One that is too fast for the profile begins at the highest speed
/// from which it can keep to it, so the curve's first speed tells whether service braking suffices.
[[nodiscard]] SpeedCurve fastestRun(const Vehicle& vehicle, const SpeedProfile& profile, Motion start,
                                    const Guidance& guidance = {}, Length until = Length::unlimited());

/// How long that run takes to `target`.
[[nodiscard]] Seconds timeTo(const Vehicle& vehicle, const SpeedProfile& profile, Motion start,
                             const Guidance& guidance, Length target);

/// The curve's speed and time at a place; its first or last point outside it.
[[nodiscard]] CurvePoint pointAt(const SpeedCurve& curve, Length at);

/// When the curve first gets to a place, where pointAt() tells when it leaves. Infinite beyond its end.
[[nodiscard]] Seconds timeOfReaching(const SpeedCurve& curve, Length at);

/// The curve until a time. If that is before it begins or after it ends, the train stands there.
[[nodiscard]] SpeedCurve upTo(SpeedCurve curve, Seconds time);

/// The index of the last point at rest after `from` and up to `to`.
[[nodiscard]] std::optional<std::size_t> lastDeparture(const SpeedCurve& curve, Length from, Length to);

/// Where the curve's last, unbroken braking begins. Coasting is none.
[[nodiscard]] const CurvePoint& brakingPoint(const SpeedCurve& curve, Acceleration braking);

/// The highest speed at a timing point from which the train, braking to its lowest level, still takes `time` for the
/// `way` to the next.
[[nodiscard]] Speed passingLimit(const Vehicle& vehicle, Length way, Seconds time);

/// Makes the train pass a place at no more than `limit`, or as near to that as braking from `start` gets it.
void slowFor(SpeedProfile& profile, const Vehicle& vehicle, Motion start, Length at, Speed limit);

/// Finds, by binary search, the highest speed level at which the train is not early. Returns no limit if it cannot be
/// early, and the lowest level if it must be. A good guess only saves time.
[[nodiscard]] Speed highestLevel(const Vehicle& vehicle, const std::function<bool(Speed)>& isEarly, Speed guess = {});

/// Bends a run: the highest level that does not bring the train to `target` in less than `available`.
[[nodiscard]] Speed bend(const Vehicle& vehicle, const SpeedProfile& profile, Motion start, Length target,
                         Seconds available);

} // namespace raillab
