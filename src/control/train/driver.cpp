#include "raillab/control/train/driver.h"

#include <algorithm>

namespace raillab {

bool Driver::recommend(Guidance guidance, Speed passing)
{
    if (guidance == m_guidance && passing == m_passingLimit) {
        return false;
    }
    m_guidance = std::move(guidance);
    m_passingLimit = passing;
    return true;
}

SpeedCurve Driver::draw(SpeedProfile& profile, Motion motion, const PathPoint* timingPoint, bool isShunting) const
{
    if (!m_throttle && m_halts.none()) {
        if (timingPoint != nullptr) {
            slowFor(profile, m_vehicle, motion, timingPoint->at, m_passingLimit);
        }
        return m_ceiling == Speed::unlimited()
                   ? fastestRun(m_vehicle, profile, motion, m_guidance)
                   : fastestRun(m_vehicle, profile, motion, lowerOf(m_guidance, cruisingAt(m_ceiling)));
    }
    if (!wantsToStand()) {
        const Speed wanted = isShunting ? std::min(*m_throttle, shuntingSpeed) : *m_throttle;
        return fastestRun(m_vehicle, profile, motion, cruisingAt(m_vehicle.levels.within(wanted)));
    }
    const Length rest =
        motion.at + brakingDistance(motion.speed, {}, weakestBraking(m_vehicle, profile.slopes, motion.at));
    if (rest < profile.limits.back().from) {
        std::erase_if(profile.limits, [&](const SpeedLimit& limit) { return limit.from >= rest; });
        profile.limits.push_back({rest, {}});
    }
    return fastestRun(m_vehicle, profile, motion);
}

void Driver::follow(SpeedCurve curve, std::size_t level)
{
    m_curve = std::move(curve);
    m_plan = toLevels(m_curve, m_vehicle.levels, level);
}

std::size_t Driver::lowestLevel(Length from, Length to) const
{
    const std::size_t first = stageAt(m_plan, from);
    const std::size_t last = std::min(stageAt(m_plan, to), m_plan.stages.size() - 1);
    return std::ranges::min(std::span(m_plan.stages).subspan(first, last - first + 1), {}, &Stage::level).level;
}

std::optional<Length> Driver::fallsBelow(std::size_t level, Length from) const
{
    for (std::size_t stage = stageAt(m_plan, from); stage + 1 < m_plan.stages.size(); ++stage) {
        if (m_plan.stages[stage + 1].level < level) {
            return m_plan.stages[stage].until;
        }
    }
    return std::nullopt;
}

DrivingMode Driver::modeAt(Length head) const
{
    const Speed speed = pointAt(m_curve, head).speed;
    const Speed gain = pointAt(m_curve, head + 10_m).speed - speed;
    const bool brakes = brakingDistance(speed, speed + gain, m_vehicle.braking) > 5_m;
    if (!m_throttle && !brakes && speed > regimeAt(m_guidance, head).cruise + kmh(0.01)) {
        return DrivingMode::Coasting;
    }
    if (abs(gain) < kmh(0.01)) {
        return DrivingMode::Cruising;
    }
    return gain > Speed() ? DrivingMode::Accelerating : DrivingMode::Braking;
}

} // namespace raillab
