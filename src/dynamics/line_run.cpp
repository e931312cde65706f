#include "raillab/dynamics/line_run.h"

#include "raillab/dynamics/energy.h"

#include <algorithm>

namespace raillab {
namespace {

/// The entries that hold between two places.
template <typename Entry>
std::span<const Entry> holding(std::span<const Entry> entries, Length from, Length to)
{
    const auto first = std::ranges::upper_bound(entries, from, {}, &Entry::from);
    return {first == entries.begin() ? first : std::prev(first),
            std::ranges::lower_bound(entries, to, {}, &Entry::from)};
}

} // namespace

std::vector<SpeedProfile> hopsOf(const Line& line, const Vehicle& vehicle)
{
    const SpeedProfile whole = clearedProfile(line.profile, vehicle, [](Length /*at*/) { return Length(); });
    std::vector<SpeedProfile> hops;
    for (std::size_t i = 1; i < line.stops.size(); ++i) {
        const auto limits = holding<SpeedLimit>(whole.limits, line.stops[i - 1], line.stops[i]);
        const auto slopes = holding<Slope>(whole.slopes, line.stops[i - 1], line.stops[i]);
        hops.push_back({{limits.begin(), limits.end()}, {slopes.begin(), slopes.end()}});
        hops.back().limits.push_back({line.stops[i], {}});
    }
    return hops;
}

SpeedCurve fastestRun(const Vehicle& vehicle, const Line& line)
{
    SpeedCurve curve{{line.stops.front(), {}, {}}};
    for (const SpeedProfile& hop : hopsOf(line, vehicle)) {
        const CurvePoint start = curve.back();
        const SpeedCurve own = fastestRun(vehicle, hop, {start.at, {}});
        for (const CurvePoint& point : own | std::views::drop(1)) {
            curve.push_back({point.at, point.speed, start.time + point.time});
        }
    }
    return curve;
}

Energy energyOver(const Vehicle& vehicle, const SpeedCurve& curve, std::span<const Slope> slopes)
{
    Energy energy;
    for (std::size_t i = 1; i < curve.size(); ++i) {
        const CurvePoint& from = curve[i - 1];
        const CurvePoint& to = curve[i];
        energy += energyOver(
            vehicle, {from.speed, to.speed, to.at - from.at, rise(holding(slopes, from.at, to.at), from.at, to.at)});
    }
    return energy;
}

} // namespace raillab
