#include "raillab/dynamics/level_plan.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Speed levelTolerance = kmh(1e-5);

/// Where the curve has a speed between those of two neighbouring points.
CurvePoint pointWithSpeed(const CurvePoint& from, const CurvePoint& to, Speed speed)
{
    const double share = std::clamp((speed - from.speed) / (to.speed - from.speed), 0.0, 1.0);
    const Seconds time = (to.time - from.time) * share;
    return {from.at + (from.speed + speed) / 2 * time, speed, from.time + time};
}

/// Collects stages from the curve's supporting points: those at which it has the speed of a level.
class Stepper {
public:
    Stepper(const SpeedLevels& levels, std::size_t level, CurvePoint start)
        : m_levels(levels), m_level(level), m_support{start.at, levels[level].speed, start.time}
    {
    }

    void follow(const CurvePoint& from, const CurvePoint& to)
    {
        if (to.speed > from.speed + levelTolerance) {
            const std::size_t last = m_levels.atMost(to.speed + levelTolerance);
            for (std::size_t level = m_levels.atMost(from.speed + levelTolerance) + 1; level <= last; ++level) {
                reach(level, pointWithSpeed(from, to, m_levels[level].speed));
            }
        } else if (to.speed < from.speed - levelTolerance) {
            for (std::size_t level = m_levels.atMost(from.speed - levelTolerance) + 1;
                 level-- > 0 && m_levels[level].speed >= to.speed - levelTolerance;) {
                reach(level, pointWithSpeed(from, to, m_levels[level].speed));
            }
        } else if (const std::size_t level = m_levels.atMost(to.speed + levelTolerance);
                   m_levels[level].speed > to.speed - levelTolerance) {
            reach(level, from);
            reach(level, to);
        }
    }

    LevelPlan finish(Length end)
    {
        if (m_level > 0) {
            m_plan.stages.push_back({m_level, end});
        }
        return std::move(m_plan);
    }

private:
    void reach(std::size_t level, const CurvePoint& support)
    {
        if (level != m_level) {
            const Seconds held = timeAtFirstSpeed(m_support, support);
            if (m_level == 0) {
                m_plan.leadIn = held;
            } else if (level == 0) {
                m_plan.stages.push_back({m_level, support.at});
                m_plan.runOut = support.time - m_support.time - held;
            } else {
                m_plan.stages.push_back({m_level, std::min(m_support.at + m_support.speed * held, support.at)});
            }
        }
        m_level = level;
        m_support = support;
    }

    const SpeedLevels& m_levels;
    std::size_t m_level;
    CurvePoint m_support;
    LevelPlan m_plan;
};

} // namespace

Seconds timeAtFirstSpeed(const CurvePoint& first, const CurvePoint& second)
{
    // From d = T1 v1 + (T - T1) v2.
    const Seconds total = second.time - first.time;
    const Seconds held = (second.at - first.at - second.speed * total) / (first.speed - second.speed);
    return std::clamp(held, Seconds(), total);
}

LevelPlan toLevels(const SpeedCurve& curve, const SpeedLevels& levels, std::size_t level)
{
    if (curve.size() < 2) {
        return {};
    }
    // Keep the level that is set if it is one of the two beside the curve; a moving train does not stop to begin.
    const std::size_t below = levels.atMost(curve.front().speed + levelTolerance);
    const bool between = below == 0 || levels[below].speed < curve.front().speed - levelTolerance;
    Stepper stepper(levels, std::clamp(level, below, between ? below + 1 : below), curve.front());
    for (std::size_t i = 1; i < curve.size(); ++i) {
        stepper.follow(curve[i - 1], curve[i]);
    }
    return stepper.finish(curve.back().at);
}

std::size_t stageAt(const LevelPlan& plan, Length at)
{
    const auto stage = std::ranges::upper_bound(plan.stages, at + metres(1e-6), {}, &Stage::until);
    return static_cast<std::size_t>(stage - plan.stages.begin());
}

} // namespace raillab
