#include "raillab/dynamics/timings.h"

#include <algorithm>
#include <numeric>

namespace raillab {
namespace {

constexpr double wantedError = 0.002;
constexpr std::size_t mostTimings = 120;

Seconds meanOf(const std::vector<Seconds>& times)
{
    return std::reduce(times.begin(), times.end()) / static_cast<double>(std::max<std::size_t>(times.size(), 1));
}

} // namespace

Seconds medianOf(std::vector<Seconds> times)
{
    std::ranges::sort(times);
    return times.empty() ? Seconds() : (times[times.size() / 2] + times[(times.size() - 1) / 2]) / 2;
}

bool Timings::suffice(std::size_t least) const
{
    const std::size_t fewer = std::min(kept(0).size(), kept(1).size());
    const Seconds error = std::max(scatter(), m_usualScatter) / std::sqrt(static_cast<double>(2 * fewer));
    return fewer >= least && (error <= mean() * wantedError || count() >= mostTimings);
}

Seconds Timings::mean() const
{
    return (meanOf(kept(0)) + meanOf(kept(1))) / (m_times[0].empty() || m_times[1].empty() ? 1 : 2);
}

Seconds Timings::scatter() const
{
    double squares = 0;
    for (const std::size_t direction : {0U, 1U}) {
        const auto times = kept(direction);
        for (const Seconds mean = meanOf(times); const Seconds time : times) {
            squares += std::pow((time - mean).seconds(), 2);
        }
    }
    return seconds(std::sqrt(squares / std::max(static_cast<double>(count() - outliers()) - 2, 1.0)));
}

/// By the median and the median deviation from it, which one wild timing cannot move. That is two thirds of a standard
/// deviation.
std::vector<Seconds> Timings::kept(std::size_t direction) const
{
    std::vector<Seconds> times = m_times.at(direction);
    const Seconds median = medianOf(times);
    std::vector<Seconds> deviations(times.size());
    std::ranges::transform(times, deviations.begin(), [&](Seconds time) { return abs(time - median); });
    const Seconds limit = std::max({6 * medianOf(deviations), 4 * m_usualScatter, median * wantedError});
    std::erase_if(times, [&](Seconds time) { return abs(time - median) > limit; });
    return times;
}

} // namespace raillab
