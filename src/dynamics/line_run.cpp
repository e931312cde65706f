#include "raillab/dynamics/line_run.h"

namespace raillab {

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

SpeedCurve fastestRun(const Vehicle& vehicle, std::span<const SpeedProfile> hops, Motion start,
                      const Guidance& guidance, Length until)
{
    SpeedCurve curve = fastestRun(vehicle, hops.front(), start, guidance, until);
    for (const SpeedProfile& hop : hops.subspan(1)) {
        const CurvePoint stop = curve.back();
        const SpeedCurve own = fastestRun(vehicle, hop, {stop.at, {}}, guidance, until);
        for (const CurvePoint& point : own | std::views::drop(1)) {
            curve.push_back({point.at, point.speed, stop.time + point.time});
        }
    }
    return curve;
}

} // namespace raillab
