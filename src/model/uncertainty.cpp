#include "raillab/model/uncertainty.h"

namespace raillab {
namespace {

/// A step of the hash FNV-1a. Unlike std::hash, it is the same on every platform.
std::uint64_t mixed(std::uint64_t hash, std::uint64_t value)
{
    return (hash ^ value) * 0x100000001B3;
}

Duration exponentialTime(Random& random, Duration mean)
{
    return toDuration(toSeconds(mean) * random.exponential(1));
}

} // namespace

Uncertainty Uncertainty::atLevel(double level)
{
    return {.slowness = 0.02 * level,
            .longerDwell = toDuration(seconds(10 * level)),
            .lineDelayChance = 0.01 * level,
            .entryError = toDuration(seconds(60 * level)),
            .messageDelay = toDuration(seconds(5 * level)),
            .messageLoss = 0.01 * level};
}

Random UncertaintyDraws::streamOf(Kind kind, std::uint64_t subject, std::uint64_t part) const
{
    return Random(
        mixed(mixed(mixed(mixed(0xCBF29CE484222325, m_seed), static_cast<std::uint64_t>(kind)), subject), part));
}

double UncertaintyDraws::slowness(RunId run, std::size_t call) const
{
    return m_uncertainty.slowness > 0 ? streamOf(Kind::Slowness, run.index(), call).exponential(m_uncertainty.slowness)
                                      : 0;
}

std::optional<UncertaintyDraws::LineDelay> UncertaintyDraws::lineDelay(RunId run, std::size_t call) const
{
    if (m_uncertainty.lineDelayChance == 0) {
        return std::nullopt;
    }
    Random random = streamOf(Kind::LineDelay, run.index(), call);
    const bool strikes = random.chance(m_uncertainty.lineDelayChance);
    const LineDelay delay{0.2 + 0.4 * random.uniform(), exponentialTime(random, m_uncertainty.lineDelay)};
    return strikes ? std::optional(delay) : std::nullopt;
}

Duration UncertaintyDraws::longerDwell(RunId run, std::size_t call) const
{
    Random random = streamOf(Kind::Dwell, run.index(), call);
    return exponentialTime(random, m_uncertainty.longerDwell);
}

void UncertaintyDraws::varyDwells(const Timetable& timetable, Delays& delays) const
{
    if (m_uncertainty.longerDwell == Duration()) {
        return;
    }
    for (const RunId id : timetable.runs.ids()) {
        const auto& calls = timetable.runs[id].calls;
        delays[id].longerDwells.assign(calls.size(), {});
        for (std::size_t call = 0; call < calls.size(); ++call) {
            if (canBeDelayed(calls[call]) && calls[call].minimumDwell > Duration()) {
                delays[id].longerDwells[call] = longerDwell(id, call);
            }
        }
    }
}

Duration UncertaintyDraws::entryError(RunId run) const
{
    if (m_uncertainty.entryError == Duration()) {
        return {};
    }
    Random random = streamOf(Kind::Entry, run.index());
    const Duration size = exponentialTime(random, m_uncertainty.entryError);
    return random.chance(0.5) ? size : -size;
}

std::optional<Duration> UncertaintyDraws::lagOf(std::string_view subject) const
{
    std::uint64_t hash = 0;
    for (const char each : subject) {
        hash = mixed(hash, static_cast<unsigned char>(each));
    }
    Random random = streamOf(Kind::Report, hash);
    const bool isLost = random.chance(m_uncertainty.messageLoss);
    return isLost ? std::nullopt : std::optional(exponentialTime(random, m_uncertainty.messageDelay));
}

} // namespace raillab
