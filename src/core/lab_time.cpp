#include "raillab/core/lab_time.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

std::string format(Duration duration, int hourDigits)
{
    const std::chrono::hh_mm_ss parts(duration);
    return fmt::format("{}{:0{}}:{:02}:{:02}", parts.is_negative() ? "-" : "", parts.hours().count(), hourDigits,
                       parts.minutes().count(), parts.seconds().count());
}

std::optional<std::uint32_t> parseSixtieths(std::string_view text)
{
    const auto value = parseCount(text);
    return text.size() == 2 && value < 60U ? value : std::nullopt;
}

std::optional<Duration> parseSecondsField(std::string_view text)
{
    const std::size_t point = text.find_first_of(".,");
    const auto whole = parseSixtieths(text.substr(0, point));
    const bool plainFraction =
        point == std::string_view::npos || text.find_first_not_of("0123456789", point + 1) == std::string_view::npos;
    const auto value = parseNumber(text);
    return whole && plainFraction && value ? std::optional(toDuration(seconds(*value))) : std::nullopt;
}

/// Never negative.
Duration remainder(Duration duration, Duration period)
{
    return (duration % period + period) % period;
}

} // namespace

LabTime timeOfDay(LabTime time)
{
    return LabTime(remainder(time.time_since_epoch(), 24h));
}

LabTime nearestTo(LabTime other, LabTime time)
{
    return other - 12h + remainder(time - other + 12h, 24h);
}

LabTime Beat::firstAfter(LabTime time) const
{
    return time - remainder(time.time_since_epoch() - offset, period) + period;
}

std::optional<LabTime> parseClock(std::string_view text)
{
    constexpr std::uint32_t hoursInAYear = 24 * 366;
    const auto parts = split(text, ':');
    if (parts.size() != 2 && parts.size() != 3) {
        return std::nullopt;
    }
    const auto hours = parseCount(parts[0]);
    const auto minutes = parseSixtieths(parts[1]);
    const auto rest = parts.size() == 3 ? parseSecondsField(parts[2]) : Duration();
    if (!hours || *hours > hoursInAYear || !minutes || !rest) {
        return std::nullopt;
    }
    return LabTime(std::chrono::hours(*hours) + std::chrono::minutes(*minutes) + *rest);
}

std::string formatClockExactly(LabTime time)
{
    return fmt::format("{}.{:03}", formatClock(time), std::abs(time.time_since_epoch().count() % 1000));
}

std::string formatClock(LabTime time)
{
    return format(time.time_since_epoch(), 2);
}

std::string formatDuration(Duration duration)
{
    return format(std::chrono::round<std::chrono::seconds>(duration), 1);
}

} // namespace raillab
