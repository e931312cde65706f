#include "raillab/advice/speed_trace.h"

namespace raillab {

std::vector<LoggedSpeed> smoothed(std::span<const LoggedSpeed> trace, Seconds reach)
{
    std::vector<LoggedSpeed> result(trace.begin(), trace.end());
    for (LoggedSpeed& middle : result) {
        // The share of the triangle that lies after a time.
        const auto after = [&](Seconds time) {
            const double x = std::clamp((time - middle.time) / reach, -1.0, 1.0);
            return 0.5 - x + x * std::abs(x) / 2;
        };
        auto line = std::ranges::upper_bound(trace, middle.time - reach, {}, &LoggedSpeed::time);
        line = line == trace.begin() ? std::next(line) : line;
        middle.speed = std::prev(line)->speed;
        for (; line != trace.end() && line->time < middle.time + reach; ++line) {
            middle.speed += (line->speed - std::prev(line)->speed) * after(line->time);
        }
    }
    return result;
}

Guidance guidanceAlong(std::span<const LoggedSpeed> trace, const Vehicle& vehicle)
{
    const SpeedLevels& levels = vehicle.levels;
    const std::vector<LoggedSpeed> lines = smoothed(trace, seconds(10));
    Guidance guidance;
    for (std::size_t i = 1; i < lines.size(); ++i) {
        // The train heads for the speed of the next line. Where it stands is for its signals to say.
        const Speed wanted = lines[i].speed > Speed() ? lines[i].speed : lines[i - 1].speed;
        const Speed below = levels.within(std::max(wanted, levels[1].speed));
        const Speed above = levels[std::min(levels.atMost(below) + 1, levels.size() - 1)].speed;
        const Speed speed = wanted - below < above - wanted ? below : above;
        if (guidance.empty() || guidance.back().cruise != speed) {
            guidance.push_back({lines[i - 1].at, speed, speed});
        }
    }
    if (!guidance.empty()) {
        guidance.push_back({.from = lines.back().at});
    }
    return guidance;
}

} // namespace raillab
