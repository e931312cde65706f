#pragma once

#include "raillab/core/units.h"

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace raillab {

using namespace std::chrono_literals;

using Duration = std::chrono::milliseconds;

/// Tags lab time. It has no now(): only a Scheduler knows the time.
struct LabClock {};

/// Milliseconds since the midnight before the scenario begins. It runs on past 24:00.
using LabTime = std::chrono::time_point<LabClock, Duration>;

[[nodiscard]] constexpr Seconds toSeconds(Duration duration)
{
    return seconds(static_cast<double>(duration.count()) / 1000);
}

[[nodiscard]] constexpr Seconds toSeconds(LabTime time)
{
    return toSeconds(time.time_since_epoch());
}

[[nodiscard]] constexpr double secondsSinceMidnight(LabTime time)
{
    return toSeconds(time).seconds();
}

/// The nearest whole millisecond.
[[nodiscard]] inline Duration toDuration(Seconds time)
{
    return Duration(std::llround(time.seconds() * 1000));
}

/// The first whole millisecond by which `time` has gone by.
[[nodiscard]] inline Duration roundedUp(Seconds time)
{
    return Duration(static_cast<Duration::rep>(std::ceil(time.seconds() * 1000)));
}

[[nodiscard]] inline LabTime toLabTime(Seconds sinceMidnight)
{
    return LabTime(toDuration(sinceMidnight));
}

/// From 00:00 up to 24:00.
[[nodiscard]] LabTime timeOfDay(LabTime time);

/// The same time of day, on the day that brings it nearest to `other`.
[[nodiscard]] LabTime nearestTo(LabTime other, LabTime time);

/// Something that recurs whenever the clock, less the offset, is a whole number of periods.
struct Beat {
    Duration period;
    Duration offset;

    [[nodiscard]] LabTime firstAfter(LabTime time) const;
    [[nodiscard]] bool fallsOn(LabTime time) const { return firstAfter(time - 1ms) == time; }
};

/// Reads `H:MM`, `HH:MM:SS` or `HH:MM:SS.fff`. Hours may pass 24.
[[nodiscard]] std::optional<LabTime> parseClock(std::string_view text);

/// `HH:MM:SS.mmm`
[[nodiscard]] std::string formatClockExactly(LabTime time);

/// `HH:MM:SS`, cut to the second as a clock shows it.
[[nodiscard]] std::string formatClock(LabTime time);

/// `H:MM:SS`, rounded to the second.
[[nodiscard]] std::string formatDuration(Duration duration);

} // namespace raillab
