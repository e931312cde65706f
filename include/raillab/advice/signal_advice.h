#pragma once

#include "raillab/dynamics/speed_curve.h"

namespace raillab {

/// A train on its way to its next stop, if every signal clears in time. Times count from `start`.
struct SignalApproach {
    const Vehicle& vehicle;
    const DrivingRules& rules;
    const SpeedProfile& profile;
    Motion start;
    Speed leastSpeed; ///< That may be advised.

    /// Where and when the train would have to begin braking for the signal: the brake entrance point.
    [[nodiscard]] CurvePoint entranceUnder(const Guidance& guidance, Length signal) const;
};

/// When a train should pass a signal.
struct TimeCorridor {
    Length signal;
    Seconds earliest = -Seconds::unlimited();
    Seconds latest = Seconds::unlimited();
    /// Only the train knows how long it takes from its braking point to the signal, and must add that to `earliest`.
    bool lacksApproach = false;
};

struct CruisingAdvice {
    Speed speed = Speed::unlimited();
    Length until;
};

/// The iteration of Liebhold's chapter 7: the highest speed level that keeps to the corridors, which are in order, as
/// far as one speed can.
[[nodiscard]] CruisingAdvice cruisingThrough(const SignalApproach& approach, std::span<const TimeCorridor> corridors);

/// Loses the same time as that advice by coasting up to its signal, if that keeps to the corridors and brings the train
/// to its stop sooner by `gain`. A train that is a little slower as the signal clears is then nearer to it.
[[nodiscard]] std::optional<Guidance> coastingThrough(const SignalApproach& approach,
                                                      std::span<const TimeCorridor> corridors, CruisingAdvice advice,
                                                      Seconds gain = {});

/// Brake, hold `speed`, and accelerate so as to have `target` at the brake entrance point.
struct CrossingAdvice {
    Speed speed;
    Length accelerateAt;
    Speed target;

    [[nodiscard]] Guidance guidance() const { return {{.cruise = speed, .ceiling = speed}, {.from = accelerateAt}}; }
};

/// Kaeslin and Gerber's §3.6: the highest speed at the brake entrance point for a train that must not be there before
/// the signal `clears`. Nothing if it must brake for the signal even so.
[[nodiscard]] std::optional<CrossingAdvice> crossingAdvice(const SignalApproach& approach, Length signal,
                                                           Seconds clears);

/// The same by the simple dynamics of the system that they studied: the train keeps its starting acceleration, and the
/// track is level.
[[nodiscard]] std::optional<CrossingAdvice> simpleCrossingAdvice(const SignalApproach& approach, Length signal,
                                                                 Seconds clears);

} // namespace raillab
